/** Chooses a format and a style from the options and the terminal, and writes a command's result. */

import { extname } from 'node:path';
import { spellOut } from '../document/escape.js';
import { colourPainter, plainStyle, type Style } from '../document/terminal/style.js';
import { LayoutError } from '../support/errors.js';
import { chooseName } from '../support/suggest.js';
import { documentsOf, type Presentation } from '../view/presentation.js';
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

export interface Renderings {
  /** The documents, which go one to a line. */
  json(): Iterable<object>;
  /** The lines. */
  text(style: Style): Iterable<string> | Promise<Iterable<string>>;
  /** The whole file, in pieces, in any other format that the command declared. */
  other?(format: string): Iterable<string> | Promise<Iterable<string>>;
}

export async function emit(options: CommonOptions, renderings: Renderings): Promise<void> {
  const format = formatOf(options);
  if (format === 'text') await writeOutput(options.output, withNewlines(await renderings.text(await styleOf(options))));
  else if (format === 'json')
    await writeOutput(options.output, (await import('../view/json.js')).jsonLines(renderings.json()));
  else await writeOutput(options.output, (await renderings.other?.(format)) ?? []);
}

/** Draws a presentation in any format. Its reports are the JSON documents, unless `documents` gives others. */
export function present(
  options: CommonOptions,
  presentation: Presentation,
  documents?: Renderings['json'],
): Promise<void> {
  warnOfAssumptions(presentation);
  return emit(options, {
    json: documents ?? (() => documentsOf(presentation)),
    text: async (style) => (await import('../view/text/index.js')).renderText(presentation, style),
    other: async (format) =>
      (await import('../view/render.js')).render(presentation, format, { all: options.all ?? false }),
  });
}

/** Marks the run as having found something: the exit status is 1. */
export function reportFinding(message?: string): void {
  if (message !== undefined) writeDiagnostic(`layout: ${spellOut(message)}\n`);
  process.exitCode = 1;
}
