import {
  type CrashFormat,
  type Diagnosis,
  diagnoseUnknown,
  type Model,
  plural,
  type Recognised,
  roughSize,
} from '../../../src/plugin.js';
import { diagnoseRoom } from '../../lisp/room.js';
import { diagnoseStack, placeIn, recursionIn, stackParts } from '../../lisp/stack-owners.js';
import { dynamicSpaceOption } from '../heap-size.js';
import { isBefore, OLDEST } from '../releases.js';
import { BANNER, guessBuild, NOT_MODELLED, releaseNamedIn, type Sign, signsIn } from '../signs.js';
import { diagnoseExhaustion } from './exhaustion.js';
import { diagnoseFault, faultSigns } from './fault.js';
import { CHECK_ADVICE, knownMessages } from './known-messages.js';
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

function diagnoseKnown(known: Recognised, model: Model): Diagnosis {
  const diagnosis = knownMessages.diagnose(known);
  const [, widetag] = /widetag (0x[\da-f]+)/.exec(known.said) ?? [];
  const type = widetag && model.immediates.read(BigInt(widetag))?.type;
  if (!type) return diagnosis;
  const sentence = `${widetag} ends a ${type === 'char' ? 'character' : type}, so the reference may lead into the middle of an object that holds one.`;
  return { ...diagnosis, evidence: [...(diagnosis.evidence ?? []), sentence] };
}

function diagnose(message: Message, model: Model): Diagnosis {
  switch (message.type) {
    case 'exhaustion':
      return diagnoseExhaustion(message, model, placeIn(message.stack));
    case 'fault':
      return diagnoseFault(message, model, message.stack);
    case 'room':
      return diagnoseRoom(message);
    case 'backtrace':
      return diagnoseStack(message.stack, message.error);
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
    case 'known':
      return diagnoseKnown(message.known, model);
    case 'warning':
      return {
        kind: 'fault',
        cause: 'unknown',
        summary: `SBCL warned of corruption with a message that is not known here: "${message.said}"`,
        advice: [CHECK_ADVICE],
      };
    case 'fatal':
      return message.said === ''
        ? {
            kind: 'fatal-error',
            cause: 'unknown',
            summary: 'SBCL stopped with a fatal error: paste the line after it, which says why.',
            missing: ["the error's message"],
          }
        : diagnoseUnknown('SBCL', message.said);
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
        advice: message.followsExhaustion ? [] : [CHECK_ADVICE],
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
