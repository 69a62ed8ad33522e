/** What CMUCL prints when its heap overflows or it faults, and its `(room)`. */
import {
  type CrashFormat,
  type Diagnosis,
  grouped,
  hex,
  isLargeRequest,
  type Model,
  roughSize,
  simulations,
} from '../../src/plugin.js';
import { diagnoseRoom, type Room, readRoom } from '../lisp/room.js';
import { runtimeRoom } from './collectors.js';

interface Overflow {
  readonly type: 'overflow';
  readonly at: number;
  requestedBytes?: number;
  heapBytes?: number;
  /** What the collector said before it, if `*gc-verbose*` is on: the bytes in use, and what began then. */
  readonly notes: { readonly allocatedBytes: number; readonly during: 'collection' | 'allocation' }[];
}

type Message =
  | Overflow
  | Room
  | { readonly type: 'stack'; readonly at: number }
  | { readonly type: 'fault'; readonly at: number; readonly pc?: bigint };

const MEBIBYTE = 2 ** 20;
const ROOM_LENGTH = 4000;
const STACK_MESSAGE_LENGTH = 1000;
const PHRASE = new RegExp(
  [
    /GC\s+threshold\s+exceeded\s+with\s+(?<inUse>[\d,.]{1,20})\s+bytes/,
    /GC\s+completed\s+with\s+(?<retained>[\d,.]{1,20})\s+bytes/,
    /gc_alloc_\w{1,12}\s+failed,\s+nbytes=(?<requested>-?\d{1,10})\./,
    /out\s+of\s+dynamic\s+heap\s+space(?:\s+\((?<heap>\d{1,7})\s+MB)?/,
    /(?<condition>Heap\s+\(dynamic\s+space\)\s+overflow|KERNEL:HEAP-OVERFLOW)/,
    /(?<fault>SIGSEGV-HANDLER:|(?=Segmentation\s+Violation\s+at\s+#x\w+\.))(?:\s*Segmentation\s+Violation\s+at\s+#x(?<pc>[\dA-F]{1,8})\.)?/,
    /(?<stack>(?:A|[Ff]atal)\s+control\s+stack\s+overflow|Control\s+stack\s+overflow|KERNEL:STACK-OVERFLOW)/,
    /(?<room>Dynamic\s+Space\s+Usage)/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'g',
);

function read(text: string): Message[] {
  const messages: Message[] = [];
  let notes: Overflow['notes'] = [];
  /** The overflow whose messages are still coming. */
  let open: Overflow | undefined;
  for (const { groups = {}, index: at } of text.matchAll(PHRASE)) {
    const { inUse, retained, requested, heap, condition, fault, pc, stack, room } = groups;
    if ((inUse ?? retained) !== undefined) {
      const allocatedBytes = Number((inUse ?? retained).replace(/\D/g, ''));
      notes.push({ allocatedBytes, during: inUse === undefined ? 'allocation' : 'collection' });
    } else if (fault !== undefined) messages.push({ type: 'fault', at, pc: pc ? BigInt(`0x${pc}`) : undefined });
    else if (stack !== undefined) {
      // The condition repeats the announcement.
      const last = messages.at(-1);
      const isRepeat = last?.type === 'stack' && !stack.startsWith('A') && at - last.at < STACK_MESSAGE_LENGTH;
      if (!isRepeat) messages.push({ type: 'stack', at });
    } else if (room !== undefined) {
      const [own] = text.slice(at, at + ROOM_LENGTH).split(/(?<=.)Dynamic\s+(?:Space\s+Usage|space\s+usage)/s);
      messages.push(...[readRoom(own, at) ?? []].flat());
    } else {
      // The condition may come first or last, since it goes to another stream.
      const isRepeat =
        (requested !== undefined && open?.requestedBytes !== undefined) ||
        (condition === undefined && open?.heapBytes !== undefined);
      if (open === undefined || isRepeat) {
        open = { type: 'overflow', at, notes };
        messages.push(open);
        notes = [];
      }
      // The size is printed as a signed number.
      if (requested !== undefined) open.requestedBytes = Number(requested) >>> 0;
      if (heap !== undefined) open.heapBytes = Number(heap) * MEBIBYTE;
    }
  }
  return messages;
}

function diagnoseOverflow({ requestedBytes, heapBytes, notes }: Overflow, model: Model): Diagnosis {
  const { allocatedBytes, during } = notes.at(-1) ?? {};
  const request = requestedBytes ?? 0;
  const isLarge = during !== 'collection' && isLargeRequest(request, heapBytes);
  const cause = isLarge ? 'large-request' : during === 'collection' ? 'no-room-to-copy' : 'unknown';
  const held = during === 'collection' ? allocatedBytes : heapBytes;
  const needed =
    held === undefined || cause === 'unknown'
      ? undefined
      : (isLarge ? held + request : 2 * held) + runtimeRoom.ownBytes;
  const mebibytes = needed === undefined ? undefined : Math.ceil((1.1 * Math.max(needed, heapBytes ?? 0)) / MEBIBYTE);
  const option = mebibytes !== undefined && mebibytes < 2048 ? runtimeRoom.option?.(mebibytes) : undefined;
  const larger = option === undefined ? 'raise -dynamic-space-size' : `start CMUCL with at least ${option}`;
  const wording = {
    'large-request': {
      summary: `One request for ${roughSize(request)} did not fit in the heap: make that object smaller, or ${larger}.`,
      simulation: simulations.largeObject(model, request),
    },
    'no-room-to-copy': {
      summary: `The collector had no room to copy the live data: keep less alive, or ${larger}.`,
      simulation: simulations.copying(model, request, allocatedBytes ?? 0),
    },
    unknown: {
      summary: `The heap was full, and the text does not show how much of it was live: keep less alive, or ${larger}.`,
    },
  }[cause];
  return {
    kind: 'heap-exhausted',
    cause,
    during,
    heapBytes,
    allocatedBytes,
    requestedBytes,
    suggestedHeapBytes: option === undefined ? undefined : (mebibytes ?? 0) * MEBIBYTE,
    option,
    ...wording,
    evidence: [
      requestedBytes !== undefined && `A request for ${grouped(requestedBytes)} bytes failed.`,
      heapBytes !== undefined && `The heap is ${roughSize(heapBytes)}.`,
      during === 'collection' && `A collection began with ${roughSize(allocatedBytes ?? 0)} in use, and never ended.`,
      during === 'allocation' && `The last collection kept ${roughSize(allocatedBytes ?? 0)}.`,
    ].filter((sentence) => typeof sentence === 'string'),
    missing:
      cause === 'unknown' && during === undefined ? ["the collector's notes, which ext:*gc-verbose* turns on"] : [],
  };
}

export const crashFormat: CrashFormat<Message> = {
  runtime: 'CMUCL',
  read,
  diagnose(message, model) {
    if (message.type === 'room') return diagnoseRoom(message);
    if (message.type === 'overflow') return diagnoseOverflow(message, model);
    if (message.type === 'stack')
      return {
        kind: 'stack-exhausted',
        summary: 'The control stack ran out, and not the heap: look for runaway recursion.',
        advice: ["The debugger's command backtrace shows which function recurs."],
      };
    return {
      kind: 'fault',
      cause: 'unknown',
      summary: `${message.pc === undefined ? 'The program' : `The instruction at ${hex(message.pc)}`} touched memory that is not there: compile the suspect code with (safety 3), and check its foreign calls.`,
      missing: ["the address that it touched, since CMUCL prints only the instruction's"],
    };
  },
};
