import type { Command } from 'commander';
import { type Answer, inspect, type Question } from '../../api/inspect.js';
import { parseWord } from '../../memory/parse-word.js';
import { nodeHost } from '../../node/host.js';
import { loadTargets } from '../../node/targets.js';
import type { SnapshotAnswer } from '../../report/snapshot.js';
import { isLayoutError, LayoutError } from '../../support/errors.js';
import { datumLengthOf, formatOf, present } from '../emit.js';
import {
  addExamples,
  addOutputOptions,
  addTargetOptions,
  type CommonOptions,
  chosenBits,
  parseCount,
  raisedLimits,
  targetsOf,
} from '../options.js';
import { progressBar } from '../progress.js';

interface Options extends CommonOptions {
  readonly symbol?: string;
  readonly why?: string;
  readonly duplicates?: boolean;
  readonly as?: string;
  readonly largest?: string;
}

const LIKE_A_NAME = /^[^\d#{'][^']{0,99}$/;
const WHOLE_HEAP_FORMATS = ['text', 'json', 'markdown'];

/** A name is the likeliest thing to be given in place of a word. */
function parseReference(typed: string): bigint {
  try {
    return parseWord(typed);
  } catch (error) {
    if (!isLayoutError(error) || !LIKE_A_NAME.test(typed)) throw error;
    throw new LayoutError(`${error.message} For a symbol's reference and its value's, use --symbol '${typed}'`);
  }
}

async function questionOf(reference: string | undefined, options: Options): Promise<Question> {
  const { symbol, why, duplicates, as, largest } = options;
  const flags = {
    'a reference': reference,
    '--symbol': symbol,
    '--why': why,
    '--duplicates': duplicates,
    '--as': as,
    '--largest': largest,
  };
  const asked = Object.entries(flags).flatMap(([flag, value]) => (value === undefined ? [] : flag));
  if (asked.length > 1) throw new LayoutError(`${asked.slice(0, 2).join(' and ')} cannot be used together`);
  if (reference !== undefined) return { kind: 'object', word: parseReference(reference) };
  if (symbol !== undefined) return { kind: 'symbol', name: symbol };
  const format = formatOf(options);
  if (!WHOLE_HEAP_FORMATS.includes(format))
    throw new LayoutError(`only one object can be drawn as ${format}; choose from: ${WHOLE_HEAP_FORMATS.join(', ')}`);
  if (why !== undefined) return { kind: 'why', word: parseReference(why) };
  if (duplicates) return { kind: 'duplicates' };
  if (as !== undefined) return { kind: 'estimate', targets: await loadTargets(as) };
  return { kind: 'census', largest: largest === undefined ? undefined : parseCount('--largest', largest) };
}

function presentAnswers(options: Options, answers: readonly Answer[]): Promise<void> {
  const [first] = answers;
  if (first.kind === 'object') return present(options, { kind: 'objects', reports: [first.report] });
  return present(options, { kind: 'snapshot', answers: answers as SnapshotAnswer[] });
}

async function run(path: string, reference: string | undefined, options: Options): Promise<void> {
  if (path === '-') throw new LayoutError('a core cannot come from standard input: save it to a file');
  if (options.collector !== undefined && (reference === undefined || options.scheme === undefined))
    throw new LayoutError(
      "--collector says how to read a process dump's forwarding marks: give a reference and --scheme too",
    );
  const bar = await progressBar();
  const request = {
    host: nodeHost,
    question: await questionOf(reference, options),
    targets: options.scheme === undefined ? [] : await targetsOf(options),
    bits: chosenBits(options),
    limits: raisedLimits(options),
    datumLength: datumLengthOf(options),
    progress: bar.show,
  };
  const { damage } = await inspect(nodeHost.open(path), request, (answers) => {
    bar.clear();
    return presentAnswers(options, answers);
  }).finally(bar.clear);
  if (damage !== undefined) throw new LayoutError(damage);
}

export function define(command: Command): void {
  command
    .description('census of a real core file, or one object in it')
    .argument('<core>', "a Lisp's saved image, or a Linux process dump")
    .argument('[reference]', 'show the object that this word refers to')
    .option('--symbol <name>', 'show a symbol and what it holds')
    .option('--why <reference>', 'find a path that keeps an object alive')
    .option('--duplicates', 'list equal strings and the bytes that they waste')
    .option('--as <targets>', 'estimate what the data would take in other schemes')
    .option('--largest <count>', 'how many of the largest objects to list (default: 10)')
    .action(run);
  addOutputOptions(addTargetOptions(command, "the core's own"), ['text', 'json', 'markdown', 'svg', 'dot', 'html']);
  addExamples(command, [
    'inspect /usr/lib/sbcl/sbcl.core',
    `inspect app.core --symbol '*features*'`,
    'inspect app.core --why 0x1000a5c00f',
    'inspect app.core --as chicken',
    'inspect core.1234 0x7f3220ef4820 --scheme chicken',
  ]);
}
