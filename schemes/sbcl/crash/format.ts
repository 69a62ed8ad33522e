import { type CrashFormat, type Diagnosis, type Model, plural, roughSize } from '../../../src/plugin.js';
import { diagnoseStack, recursionIn, stackParts } from '../../lisp/backtrace.js';
import { diagnoseRoom } from '../../lisp/room.js';
import { dynamicSpaceOption } from '../heap-size.js';
import { isBefore, OLDEST } from '../releases.js';
import { BANNER, guessBuild, NOT_MODELLED, releaseNamedIn, type Sign, signsIn } from '../signs.js';
import { diagnoseExhaustion } from './exhaustion.js';
import { diagnoseFault, faultSigns } from './fault.js';
import { type Message, readMessages } from './messages.js';
import type { Table } from './table.js';

function predatesModel({ releases }: Table): boolean {
  const until = releases?.[1];
  return until !== undefined && isBefore(until, OLDEST);
}

/** Columns that are older than the model count as those of its oldest release. */
function hasColumns(table: Table, release: string): boolean {
  const [since, until] = table.releases ?? [OLDEST];
  if (predatesModel(table)) return !isBefore(OLDEST, release);
  return !isBefore(release, since) && (until === undefined || isBefore(release, until));
}

function tableSigns(table: Table): Sign[] {
  const [since, until] = table.releases ?? [];
  const range = until === undefined ? `${since} or later` : `${since} or later, before ${until}`;
  const [first] = table.generations;
  return [
    { what: `the table's columns (${range})`, fits: (_, release) => hasColumns(table, release) },
    { what: "the heap's size", fits: ({ bits }) => (table.heapBytes ?? table.allocatedBytes ?? 0) < 2 ** bits },
    { what: 'the size of a page', fits: ({ pageBytes }) => pageBytes === first?.pageBytes },
  ];
}

function diagnose(message: Message, model: Model): Diagnosis {
  switch (message.type) {
    case 'exhaustion':
      return diagnoseExhaustion(message, model);
    case 'fault':
      return diagnoseFault(message, model, message.stack);
    case 'room':
      return diagnoseRoom(message);
    case 'backtrace':
      return diagnoseStack(message.stack);
    case 'print':
      return {
        kind: 'printed-object',
        summary: `This is ldb's print of objects, and no crash: ${plural(message.words.length, 'word')} can be read from it.`,
        words: message.words,
      };
    case 'stack':
      return {
        kind: 'stack-exhausted',
        summary: `The ${message.name} stack ran out, and not the heap: look for ${recursionIn(message.stack)}${message.name === 'control' ? ', or raise --control-stack-size' : ''}.`,
      };
    case 'fatal':
      if (message.lacksThreadStorage)
        return {
          kind: 'fatal-error',
          summary:
            'SBCL stopped with "Thread local storage exhausted": bind fewer distinct special variables, or start it with a larger --tls-limit.',
          evidence: [
            'Each symbol that is ever bound dynamically takes a slot in every thread, and never gives it back.',
          ],
          advice: [
            'Look for progv, or code compiled at run time, that binds fresh symbols. No limit is enough for a loop of those.',
          ],
        };
      return message.said === ''
        ? {
            kind: 'fatal-error',
            cause: 'unknown',
            summary: 'SBCL stopped with a fatal error: paste the line after it, which says why.',
            missing: ["the error's message"],
          }
        : {
            kind: 'fatal-error',
            cause: 'unknown',
            summary: `SBCL stopped with a fatal error whose cause is not known here: "${message.said}"`,
          };
    case 'killed':
      return {
        kind: 'heap-exhausted',
        cause: 'unknown',
        summary:
          'The kernel killed SBCL because the machine or its container ran out of memory: keep less alive, or give it more memory. A larger --dynamic-space-size will not help.',
        evidence:
          message.residentBytes === undefined
            ? []
            : [`The process held ${roughSize(message.residentBytes)} of its own in memory.`],
        missing: ['how much of the memory was the Lisp heap, which (room) shows'],
        advice: [
          'With a --dynamic-space-size below the memory that there is, a full heap gives a report of its own first.',
        ],
      };
    case 'small heap':
      return {
        kind: 'heap-exhausted',
        cause: 'large-request',
        heapBytes: message.heapBytes,
        requestedBytes: message.neededBytes,
        summary: `The core's ${roughSize(message.neededBytes)} do not fit in a heap of ${roughSize(message.heapBytes)}: start SBCL with well over ${dynamicSpaceOption(Math.ceil(message.neededBytes / 2 ** 20))}.`,
      };
    case 'refused heap':
      return {
        kind: 'heap-exhausted',
        cause: 'large-request',
        requestedBytes: message.heapBytes,
        summary: `The system refused SBCL its heap of ${roughSize(message.heapBytes)} at the start: lower --dynamic-space-size, or raise the process's limit (ulimit -v).`,
      };
    case 'invariant':
      return {
        kind: 'invariant-lost',
        summary: message.followsExhaustion
          ? 'The collector failed a check of its own after the heap had run out: cure that first.'
          : 'The collector failed a check of its own, and no exhausted heap comes before it in the text: suspect unsafe or foreign code that overwrote the heap, or a fault in SBCL.',
        evidence:
          message.file === undefined
            ? []
            : [`The check is at line ${message.line} of ${message.file} in SBCL's runtime.`],
        missing: message.followsExhaustion
          ? []
          : ['any "Heap exhausted" before it, which would make this a mere sequel'],
      };
  }
}

export const crashFormat: CrashFormat<Message> = {
  runtime: 'SBCL',
  banner: BANNER,
  read: readMessages,
  buildOf(message, text, banner) {
    if (message.type !== 'exhaustion')
      return guessBuild([...(message.type === 'fault' ? faultSigns(message) : []), ...signsIn(text)], banner);
    // A version that is named somewhere in a log need not be the one that printed the table.
    const isBelied = !hasColumns(message.table, releaseNamedIn(banner) ?? OLDEST);
    const guess = guessBuild([...tableSigns(message.table), ...signsIn(text)], isBelied ? undefined : banner);
    return predatesModel(message.table) ? { ...guess, caveat: NOT_MODELLED } : guess;
  },
  diagnose: (message, model) => ({ ...stackParts(message.stack), ...diagnose(message, model) }),
};
