/** Chooses a format and a style from the options and the terminal, and writes a command's result. */

import { extname } from 'node:path';
import { spellOut } from '../document/escape.js';
import { colourPainter, plainStyle, type Style } from '../document/terminal/style.js';
import { textLines } from '../document/text.js';
import { LayoutError } from '../support/errors.js';
import { chooseName } from '../support/suggest.js';
import { documentOf } from '../view/documents/index.js';
import type { Presentation } from '../view/presentation.js';
import { reportsOf } from '../view/presentation.js';
import { warnOfAssumptions } from './checks.js';
import { type CommonOptions, parseCount } from './options.js';
import { leadsToTerminal, writeDiagnostic, writeOutput } from './output.js';

const ALL_FORMATS = ['text', 'json', 'markdown', 'svg', 'dot', 'html', 'heapsnapshot', 'junit', 'c'];
const FORMAT_OF_ENDING: Readonly<Record<string, string>> = {
  '.json': 'json',
  '.jsonl': 'json',
  '.md': 'markdown',
  '.svg': 'svg',
  '.dot': 'dot',
  '.gv': 'dot',
  '.html': 'html',
  '.htm': 'html',
  '.heapsnapshot': 'heapsnapshot',
  '.xml': 'junit',
  '.h': 'c',
};
const STANDARD_OUTPUT = ['-', '/dev/stdout'];
const LEAST_WIDTH = 30;
const SHOWN_DATUM_LENGTH = 1000;

export function formatOf({ format, json, output = '', formats }: CommonOptions): string {
  const named =
    format === undefined ? undefined : chooseName('format', format.replace(/^md$/i, 'markdown'), ALL_FORMATS);
  if (json && named !== undefined && named !== 'json')
    throw new LayoutError(`--json and --format ${named} contradict each other`);
  const chosen = named ?? (json ? 'json' : (FORMAT_OF_ENDING[extname(output).toLowerCase()] ?? 'text'));
  if (named === undefined && !json && /\.(png|jpe?g|gif|pdf)$/i.test(output))
    throw new LayoutError(`cannot write ${output}: pictures are SVG, so name it .svg`);
  if (named === undefined && !json && /\.(csv|tsv|xlsx?|ya?ml)$/i.test(output))
    throw new LayoutError(`cannot write ${output}: tables are written as .json, .md or .txt`);
  if (!formats.includes(chosen))
    throw new LayoutError(`this command cannot write ${chosen}; it writes ${formats.join(', ')}`);
  return chosen;
}

/** Where to cut a report's datum: past what any view shows when it folds. */
export function datumLengthOf(options: CommonOptions): number | undefined {
  return options.all || formatOf(options) === 'json' ? undefined : SHOWN_DATUM_LENGTH;
}

function wantsColour({ color, output = '-' }: CommonOptions, isTerminal: boolean): boolean {
  const when =
    typeof color === 'string'
      ? chooseName('--color value', color, ['always', 'never', 'auto'])
      : color === undefined
        ? 'auto'
        : color
          ? 'always'
          : 'never';
  if (when !== 'auto') return when === 'always';
  // The environment speaks of standard output only.
  if (!STANDARD_OUTPUT.includes(output)) return false;
  const { FORCE_COLOR, NO_COLOR, TERM } = process.env;
  if (FORCE_COLOR !== undefined) return FORCE_COLOR !== '0' && FORCE_COLOR !== 'false';
  return isTerminal && !NO_COLOR && TERM !== 'dumb';
}

export async function styleOf(options: CommonOptions): Promise<Style> {
  const isTerminal = STANDARD_OUTPUT.includes(options.output ?? '-') && leadsToTerminal('stdout');
  const width =
    options.width === undefined
      ? (isTerminal && process.stdout.columns) || plainStyle.width
      : parseCount('--width', options.width, LEAST_WIDTH);
  const paint = wantsColour(options, isTerminal) ? await colourPainter() : plainStyle.paint;
  return { width: Math.max(LEAST_WIDTH, width), ascii: options.ascii ?? false, all: options.all ?? false, paint };
}

function* withNewlines(lines: Iterable<string>): Generator<string> {
  for (const line of lines) yield `${line}\n`;
}

async function piecesOf(options: CommonOptions, presentation: Presentation): Promise<Iterable<string>> {
  const [format, all] = [formatOf(options), options.all ?? false];
  if (format === 'text') return withNewlines(textLines(await styleOf(options), await documentOf(presentation, all)));
  if (format === 'json') return (await import('../view/json.js')).jsonLines(reportsOf(presentation));
  return (await import('../view/render.js')).render(presentation, format, { all });
}

export async function present(options: CommonOptions, presentation: Presentation): Promise<void> {
  warnOfAssumptions(presentation);
  await writeOutput(options.output, await piecesOf(options, presentation));
}

/** Whether the report goes as text to standard output. */
export function printsText(options: CommonOptions): boolean {
  return formatOf(options) === 'text' && STANDARD_OUTPUT.includes(options.output ?? '-');
}

/** Marks the run as having found something: the exit status is 1. */
export function reportFinding(message?: string): void {
  if (message !== undefined) writeDiagnostic(`layout: ${spellOut(message)}\n`);
  process.exitCode = 1;
}
