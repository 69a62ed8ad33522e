/** What CMUCL prints when its heap overflows or it faults, and its `(room)`. */
import {
  type CrashFormat,
  checkAdvice,
  corruptionRows,
  type Diagnosis,
  grouped,
  hex,
  isLargeRequest,
  MessageTable,
  type Model,
  type Recognised,
  roughSize,
  simulations,
} from '../../src/plugin.js';
import { CMUCL_FRAME, errorIn, readStack, type Stack, stackEnd } from '../lisp/backtrace.js';
import { diagnoseRoom, type Room, readRoom } from '../lisp/room.js';
import { badPointersIn, diagnoseStack, placeIn, recursionIn, stackParts } from '../lisp/stack-owners.js';
import { MOST_MEBIBYTES, runtimeRoom } from './collectors.js';

interface Overflow {
  readonly type: 'overflow';
  readonly at: number;
  requestedBytes?: number;
  heapBytes?: number;
  /** On a command line before it. */
  readonly askedMebibytes?: number;
  /** What the collector said before it, if `*gc-verbose*` is on: the bytes in use, and what began then. */
  readonly notes: { readonly allocatedBytes: number; readonly during: 'collection' | 'allocation' }[];
}

type Body =
  | Overflow
  | Room
  | { readonly type: 'stack'; readonly at: number }
  | { readonly type: 'fault'; readonly at: number; readonly pc?: bigint }
  | { readonly type: 'known'; readonly at: number; readonly known: Recognised }
  | { readonly type: 'backtrace'; readonly at: number; readonly error?: string };

type Message = Body & { readonly stack: Stack };

/** The runtime makes the option's megabytes into bytes in 32 bits. */
const WRAP_MEBIBYTES = 4096;
/** Where code can lie on x86 Linux: the read-only space, the static one and the dynamic one. */
const LISP_SPACES = [
  [0x1000_0000n, 0x2000_0000n],
  [0x2800_0000n, 0x3800_0000n],
  [0x6000_0000n, 0xbfa0_0000n],
];
const corruption = corruptionRows([checkAdvice('save a core before it fails')]);

const knownMessages = new MessageTable([
  corruption(
    /GC invariant lost! File "(?:[^"]*\/)?([^"]+)", line (\d+)/,
    "CMUCL's collector failed its check at line $2 of $1, as it does when the heap has been overwritten",
  ),
  corruption(/GC invariant lost!/, "CMUCL's collector failed a check, as it does when the heap has been overwritten"),
  corruption(
    /(?:GC|Size) lossage\. No \w+ function for object (?:at )?(\w+)/,
    "CMUCL's collector met $1, which is no object, so a reference is bad or a header was overwritten",
  ),
  corruption(/Hash table invariant failed during scavenging/, "CMUCL's collector found a hash table overwritten"),
  {
    pattern: /Escaped stack-allocated object (\w+)/,
    meaning: 'The heap refers to $1, which was made on the stack',
    remedy: 'look for a dynamic-extent declaration on an object that is kept',
  },
  {
    pattern: /(-[a-z-]{1,20}-size) must be no greater than (\d+) MBytes/,
    meaning: 'This build of CMUCL accepts a $1 of at most $2',
    remedy: 'give no more than that, and make the data smaller or use a 64-bit Lisp if it is too little',
  },
  {
    pattern: /ensure_space: Failed to validate (\d+) bytes at (\w+)/,
    meaning: 'CMUCL could not start, because it could not map $1 bytes at the fixed address $2',
    remedy: "find what else is mapped there, lower -dynamic-space-size, or raise the process's limit (ulimit -v)",
  },
]);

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
    /(?<fault>SIG(?:SEGV|BUS)-HANDLER:|(?=Segmentation\s+Violation\s+at\s+#x[\dA-F]))(?:\s*(?:Segmentation\s+Violation|Bus\s+Error)\s+at\s+#x(?<pc>[\dA-F]{1,8})\b)?/,
    /(?<stack>(?:A|[Ff]atal)\s+control\s+stack\s+overflow|Control\s+stack\s+overflow|KERNEL:STACK-OVERFLOW)/,
    /(?<room>Dynamic\s+Space\s+Usage)/,
    { source: `(?<known>${knownMessages.any.source})` },
  ]
    .map(({ source }) => source)
    .join('|'),
  'g',
);

function readBodies(text: string): Body[] {
  const messages: Body[] = [];
  let notes: Overflow['notes'] = [];
  /** The overflow whose messages are still coming. */
  let open: Overflow | undefined;
  for (const { groups = {}, index: at } of text.matchAll(PHRASE)) {
    const { inUse, retained, requested, heap, condition, fault, pc, stack, room, known } = groups;
    if ((inUse ?? retained) !== undefined) {
      const allocatedBytes = Number((inUse ?? retained).replace(/\D/g, ''));
      notes.push({ allocatedBytes, during: inUse === undefined ? 'allocation' : 'collection' });
    } else if (fault !== undefined) messages.push({ type: 'fault', at, pc: pc ? BigInt(`0x${pc}`) : undefined });
    else if (known !== undefined) {
      // A check that fails just after an overflow or another check is its sequel.
      const last = messages.at(-1);
      const isSequel =
        /invariant|lossage/.test(known) &&
        last !== undefined &&
        /overflow|known/.test(last.type) &&
        at - last.at < STACK_MESSAGE_LENGTH;
      const found = knownMessages.find(known);
      if (found && !isSequel) messages.push({ type: 'known', at, known: found });
    } else if (stack !== undefined) {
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
        const asked = [
          ...text.slice(Math.max(0, at - ROOM_LENGTH), at).matchAll(/-dynamic-space-size\s+(\d{1,7})\b/g),
        ].at(-1);
        open = { type: 'overflow', at, notes, askedMebibytes: asked && Number(asked[1]) };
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

function read(text: string): Message[] {
  const bodies = readBodies(text);
  const isOwnBacktrace = bodies.length === 0 && CMUCL_FRAME.test(text) && !/\bSB-[A-Z]/.test(text);
  const at = isOwnBacktrace ? text.search(/^[ \t]{0,12}\d{1,5}:\s+\(/m) : -1;
  if (at >= 0)
    bodies.push(
      text.includes('SIGSEGV-HANDLER')
        ? { type: 'fault', at }
        : { type: 'backtrace', at, error: errorIn(text.slice(0, at)) },
    );
  return bodies
    .map((body, index) => {
      const end = stackEnd(text, body.at + ROOM_LENGTH, bodies[index + 1]?.at ?? text.length);
      return { ...body, stack: readStack(text.slice(body.at, end)) };
    })
    .filter(({ type, stack }) => type !== 'backtrace' || stack.frames.length > 0);
}

/** How to get a heap of so many mebibytes, if that is known. */
function largerHeap({ heapBytes = 0, requestedBytes = 0 }: Overflow, mebibytes = 0): string {
  const most = `${MOST_MEBIBYTES} MB, the most that CMUCL accepts on Linux`;
  if (heapBytes >= MOST_MEBIBYTES * MEBIBYTE) return `use a 64-bit Lisp. The heap cannot be raised above ${most}`;
  if (requestedBytes >= MOST_MEBIBYTES * MEBIBYTE) return `use a 64-bit Lisp. It is more than ${most}`;
  if (mebibytes > MOST_MEBIBYTES) return `raise -dynamic-space-size to ${most}, which may still be too little`;
  return mebibytes === 0
    ? `raise -dynamic-space-size, to at most ${MOST_MEBIBYTES}`
    : `start CMUCL with at least ${runtimeRoom.option?.(mebibytes)}`;
}

function diagnoseFault(pc: bigint | undefined, stack: Stack): Diagnosis {
  const place = placeIn(stack);
  const { user, runtime } = place;
  const isForeign = pc !== undefined && !LISP_SPACES.some(([start, end]) => pc >= start && pc < end);
  const lead = `${pc === undefined ? 'The program' : `The instruction at ${hex(pc)}`} touched memory that is not there`;
  const within = user ? `, in ${user.name}` : '';
  const summary = isForeign
    ? pc < 0x1_0000n
      ? `The program jumped to ${hex(pc)}, where there is no code: look for a bad function pointer or return address${within}.`
      : `${lead}, and it is in foreign code: check the arguments of the innermost foreign call${within}.`
    : runtime
      ? `${lead}, in CMUCL's own ${runtime}: look for unsafe or foreign code that damaged what ${user?.name ?? 'the program'} gave it.`
      : `${lead}${within}: compile the suspect code with (safety 3), and check its foreign calls.`;
  return {
    kind: 'fault',
    cause: 'unknown',
    summary,
    evidence: [
      ...(isForeign ? ["The pc lies in none of Lisp's spaces, as they are placed on Linux."] : []),
      ...badPointersIn(place),
    ],
    missing: ["the address that it touched, since CMUCL prints only the instruction's"],
  };
}

function diagnoseOverflow(overflow: Overflow, model: Model): Diagnosis {
  const { requestedBytes, heapBytes, notes, askedMebibytes = 0 } = overflow;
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
  const option = mebibytes === undefined ? undefined : runtimeRoom.option?.(mebibytes);
  const larger = largerHeap(overflow, mebibytes);
  const hasWrapped = askedMebibytes > WRAP_MEBIBYTES && (askedMebibytes % WRAP_MEBIBYTES) * MEBIBYTE === heapBytes;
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
    ...(hasWrapped && {
      summary: `-dynamic-space-size ${askedMebibytes} overflowed 32 bits and wrapped round at ${WRAP_MEBIBYTES}, so the heap was only ${askedMebibytes % WRAP_MEBIBYTES} MB: give a size of at most ${MOST_MEBIBYTES}.`,
      advice: [wording.summary],
    }),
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

function diagnose(message: Message, model: Model): Diagnosis {
  switch (message.type) {
    case 'room':
      return diagnoseRoom(message);
    case 'overflow':
      return diagnoseOverflow(message, model);
    case 'known':
      return knownMessages.diagnose(message.known);
    case 'backtrace':
      return diagnoseStack(message.stack, message.error);
    case 'fault':
      return diagnoseFault(message.pc, message.stack);
    case 'stack':
      return {
        kind: 'stack-exhausted',
        summary: `The control stack ran out, and not the heap: look for ${recursionIn(message.stack)}.`,
        advice:
          message.stack.frames.length > 0 ? [] : ["The debugger's command backtrace shows which function recurs."],
      };
  }
}

export const crashFormat: CrashFormat<Message> = {
  runtime: 'CMUCL',
  read,
  diagnose: (message, model) => ({ ...stackParts(message.stack), ...diagnose(message, model) }),
};
