/** Ikarus and Vicare have no limit on their heap, so they stop when the system refuses them memory, or the heap is damaged. */
import {
  type CrashFormat,
  checkAdvice,
  corruptionRows,
  diagnoseUnknown,
  grouped,
  isLargeRequest,
  MessageTable,
  oneLine,
  type Recognised,
  roughSize,
  simulations,
} from '../../src/plugin.js';

/** It has the bytes of a mapping that failed, a known message, or the words of another. */
interface Message {
  readonly at: number;
  readonly bytes?: number;
  readonly known?: Recognised;
  readonly said: string;
}

const RAISE = "raise the process's limit on memory (ulimit -v, or its container's)";
const corruption = corruptionRows([checkAdvice('dump the process with gcore before it fails')]);

const knownMessages = new MessageTable([
  corruption(
    /unhandled (?:vector|string \w+) with (?:fst|first_word)=(\w+)/,
    'The collector met an object whose first word, $1, starts no object, so a reference is bad or the word was overwritten',
  ),
  corruption(
    /(?<=vicare: error: \w{1,40}: |^|\n)unhandled tag: (\d)/,
    'The collector met a word with the tag $1, which no object has',
  ),
  corruption(
    /frames did not match up|invalid (?:caller function |redirected )framesize|(?<=(?:vicare:|internal) error: )invalid frame\s?size/,
    'The collector could not walk the Scheme stack, so a frame or a return address was overwritten',
  ),
  corruption(
    /unhandled dirty scan for page|BUG: unhandled scan of type|unknown page type bits|(?<=vicare: error: )integrity check failed/,
    "The collector's tables of pages disagree with the heap",
  ),
  {
    pattern: /(?:collector did not leave|unable to reserve) enough room for (\d+)/,
    kind: 'heap-exhausted',
    cause: 'unknown',
    meaning: 'A collection left no room for a request of $1 bytes',
    remedy: `make that object smaller, or ${RAISE}`,
  },
  {
    pattern:
      /(?<=vicare: error: )(?:malloc failed|failed memory allocation|failed to (?:fake )?mmap|not enough memory|error allocating space)/,
    kind: 'heap-exhausted',
    cause: 'unknown',
    meaning: 'The system had no more memory for the process',
    remedy: `keep less alive, or ${RAISE}`,
  },
  {
    pattern: /expected proper list as argument with maximum length (\d+)/,
    meaning: 'apply was given a list of more than $1 items, which is a limit that no option raises',
    remedy: 'use a fold, or pass the list itself',
  },
]);

const PHRASE = new RegExp(
  String.raw`[Mm]apping\s+\(0x(?<digits>[\da-f]{1,16})\s+bytes\)\s+failed|(?<known>${knownMessages.any.source})|(?<=vicare: error: )(?![^\n]{0,40}unhandled tag)[^\n]{1,200}`,
  'g',
);

export const crashFormat: CrashFormat<Message> = {
  runtime: 'Ikarus or Vicare',
  read: (text) =>
    Array.from(text.matchAll(PHRASE), ({ 0: said, groups: { digits, known } = {}, index: at }) => ({
      at,
      bytes: digits === undefined ? undefined : Number.parseInt(digits, 16),
      known:
        known === undefined
          ? undefined
          : knownMessages.find(text.slice(Math.max(text.lastIndexOf('\n', at), at - 80, 0), at + said.length)),
      said: oneLine(said),
    })),
  diagnose({ bytes, known, said }, model) {
    if (known !== undefined) return knownMessages.diagnose(known);
    if (bytes === undefined) return diagnoseUnknown('Vicare', said);
    const isLarge = isLargeRequest(bytes);
    return {
      kind: 'heap-exhausted',
      cause: isLarge ? 'large-request' : 'unknown',
      requestedBytes: bytes,
      summary: isLarge
        ? `The system refused one request for ${roughSize(bytes)}: make that object smaller, or ${RAISE}.`
        : `The system had no more memory for the process: keep less alive, or ${RAISE}.`,
      evidence: [`It could not map ${grouped(bytes)} more bytes. This runtime sets no limit of its own on the heap.`],
      missing: ['how much the process already held, and whether it was collecting, which the runtime does not print'],
      simulation: isLarge ? simulations.largeObject(model, bytes) : undefined,
    };
  },
};
