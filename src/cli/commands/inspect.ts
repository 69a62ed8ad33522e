import type { Command } from 'commander';
import { type Answer, inspect } from '../../api/inspect.js';
import { type QuestionOptions, questionOf } from '../../api/inspect-options.js';
import { nodeHost } from '../../node/host.js';
import { loadTargets } from '../../node/targets.js';
import type { SnapshotAnswer } from '../../report/answers.js';
import { LISTED_HOLDERS } from '../../report/retained.js';
import { grouped } from '../../support/english.js';
import { LayoutError } from '../../support/errors.js';
import { datumLengthOf, formatOf, present, reportFinding } from '../emit.js';
import { readText } from '../input.js';
import {
  addExamples,
  addOutputOptions,
  addTargetOptions,
  type CommonOptions,
  chosenBits,
  limitsOf,
  parseCount,
  parseSize,
  raisedLimits,
  targetsOf,
} from '../options.js';
import { writeDiagnostic } from '../output.js';
import { progressBar } from '../progress.js';

interface Options extends CommonOptions, Omit<QuestionOptions, 'reference' | 'largest' | 'atMost'> {
  readonly largest?: string;
  readonly atMost?: string;
}

const TABLE_FORMATS = ['text', 'json', 'markdown'];
const GRAPH_FORMATS = ['html', 'heapsnapshot'];

function largestOf({ largest }: Options): number | undefined {
  return largest === undefined ? undefined : parseCount('--largest', largest);
}

/** A map or a graph is of the whole heap, so its format alone asks who holds the memory. */
function askedIn(reference: string | undefined, options: Options): QuestionOptions {
  const { symbol, why, against, duplicates, as, all } = options;
  const format = formatOf(options);
  const isObject = (reference ?? symbol) !== undefined;
  const isGraph = !isObject && GRAPH_FORMATS.includes(format);
  if (isObject ? format === 'heapsnapshot' : isGraph && (why ?? against ?? duplicates ?? as) !== undefined)
    throw new LayoutError(`${format} shows the whole heap; for this question choose from: ${TABLE_FORMATS.join(', ')}`);
  if (!isObject && !isGraph && !TABLE_FORMATS.includes(format))
    throw new LayoutError(
      `only one object can be drawn as ${format}; choose from: ${[...TABLE_FORMATS, ...GRAPH_FORMATS].join(', ')}`,
    );
  const isRanked = options.retained && !isGraph && against === undefined;
  const given = largestOf(options) ?? (all && isRanked ? Number.POSITIVE_INFINITY : undefined);
  return {
    ...options,
    reference,
    retained: options.retained || isGraph,
    // A table adds shared holders up before it ranks them, so it needs more of them than it has rows.
    largest: given !== undefined && isRanked && format !== 'json' ? Math.max(given, LISTED_HOLDERS) : given,
    atMost: options.atMost === undefined ? undefined : parseSize('--at-most', options.atMost),
  };
}

async function presentAnswers(options: Options, answers: readonly Answer[]): Promise<void> {
  const [{ kind, report }] = answers;
  if (kind === 'object') return present(options, { kind: 'objects', reports: [report] });
  await present(options, { kind: 'snapshot', answers: answers as SnapshotAnswer[], rows: largestOf(options) });
  if (!report.budget?.exceeded) return;
  const { bytes, atMost } = report.budget;
  const what =
    kind === 'growth' ? 'the heap has grown by' : kind === 'holders' ? `${report.type} takes` : 'the heap holds';
  writeDiagnostic(
    `layout: ${what} ${grouped(bytes)} bytes, which is ${grouped(bytes - atMost)} more than --at-most allows\n`,
  );
  reportFinding();
}

async function run(path: string, reference: string | undefined, options: Options): Promise<void> {
  if (path === '-') throw new LayoutError('a core cannot come from standard input: save it to a file');
  if (options.collector !== undefined && (reference === undefined || options.scheme === undefined))
    throw new LayoutError(
      "--collector says how to read a process dump's forwarding marks: give a reference and --scheme too",
    );
  const asked = askedIn(reference, options);
  const bar = await progressBar();
  const sources = {
    host: nodeHost,
    progress: bar.show,
    loadTargets,
    readText: (file: string) => readText(file, limitsOf(options)).text,
  };
  try {
    const request = {
      ...sources,
      question: await questionOf(asked, sources),
      targets: options.scheme === undefined ? [] : await targetsOf(options),
      bits: chosenBits(options),
      limits: raisedLimits(options),
      atMost: asked.atMost,
      datumLength: datumLengthOf(options),
    };
    const { damage } = await inspect(nodeHost.open(path), request, (answers) => {
      bar.clear();
      return presentAnswers(options, answers);
    });
    if (damage !== undefined) throw new LayoutError(damage);
  } finally {
    bar.clear();
  }
}

export function define(command: Command): void {
  command
    .description('count the objects in a core or a process dump, and find who holds them')
    .argument('<core>', "a Lisp's saved image, a Linux process dump, or with --scheme a pasted dump")
    .argument('[reference]', 'show the object that this word refers to')
    .option('--retained', 'say who holds the memory')
    .option('--why <reference|type>', "find the path that keeps an object alive, or a type's objects")
    .option('--against <old>', 'say what grew since an earlier core or dump, or its saved JSON')
    .option('--at-most <size>', 'exit 1 if the heap holds more; with --against, if it grew by more')
    .option('--symbol <name>', 'show a symbol and what it holds')
    .option('--duplicates', 'list equal strings and the bytes that they waste')
    .option('--as <targets>', 'estimate what the data would take in other schemes')
    .option('--largest <count>', 'how many objects, holders or paths to list')
    .action(run);
  addOutputOptions(addTargetOptions(command, "the core's own"), [...TABLE_FORMATS, 'svg', 'dot', ...GRAPH_FORMATS]);
  addExamples(command, [
    'inspect /usr/lib/sbcl/sbcl.core',
    'inspect core.1234 --retained',
    'inspect app.core --why session',
    'inspect new.core --against old.core --at-most 1m',
    'inspect app.core -o heap.html',
    `inspect app.core --symbol '*features*'`,
    'inspect core.1234 0x7f3220ef4820 --scheme chicken',
  ]);
}
