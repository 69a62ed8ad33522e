/** Splits SBCL's output into crashes and reports. One crash prints several messages, which are put together here. */
import type { PrintedWord } from '../../../src/plugin.js';
import { readStack, type Stack } from '../../lisp/backtrace.js';
import { type Room, readRoom } from '../../lisp/room.js';
import { readTable, type Table } from './table.js';

export interface Exhaustion {
  readonly type: 'exhaustion';
  readonly during?: 'collection' | 'allocation';
  readonly availableBytes?: number;
  readonly requestedBytes?: number;
  readonly table: Table;
  /** False for a table that a healthy process printed. */
  readonly hasFailed: boolean;
  readonly isFatal: boolean;
  readonly isInhibited: boolean;
  readonly hasLostInvariant: boolean;
}

export interface Fault {
  readonly type: 'fault';
  /** A warning of corruption may come with none. */
  readonly address?: bigint;
  readonly pc?: bigint;
  readonly sp?: bigint;
  readonly isInLispCode: boolean;
  readonly isReadOnly: boolean;
}

type Body =
  | Exhaustion
  | Fault
  | Omit<Room, 'at'>
  | { readonly type: 'invariant'; readonly file?: string; readonly line?: number; readonly followsExhaustion: boolean }
  | { readonly type: 'small heap'; readonly neededBytes: number; readonly heapBytes: number }
  | { readonly type: 'refused heap'; readonly heapBytes: number }
  | { readonly type: 'stack'; readonly name: string }
  | { readonly type: 'print'; readonly words: readonly PrintedWord[] }
  | { readonly type: 'backtrace' };

export type Message = Body & { readonly at: number; readonly stack: Stack };

/** What each phrase starts, unless it belongs to one of the listed kinds of message just before it. */
const PHRASES = {
  exhaustion: [/Heap\s+exhausted\s+during/],
  table: [
    /\bGen#?\s+(?:StaPg|Boxed|layout|GF|Raw)\b|\b2000000\s+\d+\s+\d+\s+\d+[.,]\d{4}|Total\s+bytes\s+allocated|%\s+of\s+\d+\s+max\]/,
    'exhaustion',
    'table',
  ],
  condition: [
    /Heap\s+exhausted\s*\(no|HEAP-EXHAUSTED-ERROR|Heap\s+exhausted,\s+game/,
    'exhaustion',
    'table',
    'condition',
  ],
  invariant: [/GC\s+invariant\s+lost/, 'exhaustion', 'table'],
  corruption: [/CORRUPTION\s+WARNING/],
  fault: [/Memory\s+fault\s+at/, 'corruption'],
  signalled: [
    /[Uu]nhandled\s+memory\s+fault\s+at|modify\s+a\s+read-only\s+object\s+at/,
    'corruption',
    'fault',
    'signalled',
  ],
  small: [/dynamic\s+space\s+too\s+small\s+for\s+core/],
  refused: [/Can't\s+allocate\s+0x[\da-f]+\s+bytes\s+for\s+space\s+1\b/],
  stack: [/(?:Control|Binding|Alien)\s+stack\s+(?:exhausted|guard\s+page\s+(?:un|temp))/, 'stack', 'corruption'],
  room: [/Dynamic\s+space\s+usage\s+is/],
  print: [/0x[\da-f]+:\s+(?:other|list|instance|fun(?:ction)?)\s+pointer/, 'print'],
  backtrace: [
    /^[ \t]{0,12}0:\s{1,40}(?:\(|fp=|0x[\da-f]+\s+pc=|\S[^\n]{0,200},\s+pc\s=)/,
    'exhaustion',
    'table',
    'condition',
    'invariant',
    'corruption',
    'fault',
    'signalled',
    'stack',
  ],
} as const;
type Phrase = keyof typeof PHRASES;
const ANY_PHRASE = new RegExp(
  Object.values(PHRASES)
    .map(([{ source }]) => `(${source})`)
    .join('|'),
  'gm',
);
const NAMES = Object.keys(PHRASES) as Phrase[];
/** In characters: how far apart two phrases of one message may be, and how much is read after the last. */
const REACH = 6000;
const ADDRESS =
  /(?:fault|object)\s+at\s+(?:(?:0x)?([\da-fA-F]{1,16})\s*\(pc|#[xX]([\dA-Fa-f]{1,16})\.|(\(nil\))|0x([\da-f]{1,16})[ \t]*\n)/;

const SAID_ONCE = /^(?:Unhandled memory fault|Heap exhausted \(no)/;

interface Span {
  phrase: Phrase;
  readonly at: number;
  last: number;
}

function addressIn(text: string): bigint | undefined {
  const match = ADDRESS.exec(text);
  return match ? BigInt(`0x${match[1] ?? match[2] ?? match[4] ?? 0}`) : undefined;
}

function continues(text: string, span: Span, phrase: Phrase, at: number): boolean {
  const [, ...owners]: readonly unknown[] = PHRASES[phrase];
  if (!owners.includes(span.phrase) || at - span.last > REACH) return false;
  const own = text.slice(span.at, Math.min(at, span.at + REACH));
  // A table ends with its totals, and an error that names another address is another fault.
  if (phrase === 'table') return !/GC\s+control|max\]|size\s+bytes/.test(own);
  if (phrase === 'invariant') return !/game\s+over|PROCEED\s+WITH/.test(own);
  // A crash says each thing once, though its backtrace may quote it.
  const [said] = SAID_ONCE.exec(text.slice(at, at + 100)) ?? [];
  const isQuoted = /\d: \(/.test(own.slice(own.lastIndexOf('\n') + 1));
  if (said !== undefined && !isQuoted && own.includes(said)) return false;
  const [before, now] = [addressIn(own), addressIn(text.slice(at, at + 100))];
  return phrase !== 'signalled' || before === undefined || now === undefined || before === now;
}

function spansOf(text: string): Span[] {
  const spans: Span[] = [];
  for (const match of text.matchAll(ANY_PHRASE)) {
    const phrase = NAMES[match.findIndex((group, index) => index > 0 && group !== undefined) - 1];
    const span = spans.at(-1);
    if (span === undefined || !continues(text, span, phrase, match.index))
      spans.push({ phrase, at: match.index, last: match.index });
    else {
      span.last = match.index;
      if (span.phrase === 'corruption') span.phrase = phrase === 'backtrace' ? 'fault' : phrase;
    }
  }
  return spans;
}

function readExhaustion(text: string): Exhaustion {
  const [, available, requested] = /(?<!\d)(\d{1,18})\s+bytes\s+available,\s*(\d{1,18})\s/.exec(text) ?? [];
  const [, phase] =
    /exhausted\s+during\s+(garbage|allocation)/.exec(text) ??
    /exhausted\s*\(no\s+more\s+space\s+for\s+(allocation)/.exec(text) ??
    [];
  return {
    type: 'exhaustion',
    during: phase === undefined ? undefined : phase === 'garbage' ? 'collection' : 'allocation',
    availableBytes: available === undefined ? undefined : Number(available),
    requestedBytes: requested === undefined ? undefined : Number(requested),
    table: readTable(text),
    hasFailed: /exhausted|EXHAUSTED|GC\s+control\s+variables/.test(text),
    isFatal: /game\s+over/.test(text),
    isInhibited: /GC-INHIBIT\*?\s*=\s*true/.test(text),
    hasLostInvariant: /GC\s+invariant\s+lost/.test(text),
  };
}

function readFault(text: string): Fault {
  const register = (pattern: RegExp): bigint | undefined => {
    const digits = pattern.exec(text)?.[1];
    return digits === undefined ? undefined : BigInt(`0x${digits}`);
  };
  return {
    type: 'fault',
    address: addressIn(text),
    pc: register(/\(pc=(?:0x)?([\da-fA-F]{1,16})[\s,)]/),
    sp: register(/\bsp=(?:0x)?([\da-fA-F]{1,16})\)/),
    isInLispCode: /\[code\s/.test(text),
    isReadOnly: /read-only\s+object/.test(text),
  };
}

function readPrinted(text: string): PrintedWord[] {
  const lines = text.matchAll(/(?:(?<![\w-])([a-z_-]{1,20}|\d{1,9}):\s+)?0x([\da-f]{1,16}):\s/g);
  return Array.from(lines, ([, name = 'the object', digits]) => ({
    word: BigInt(`0x${digits}`),
    name: /^\d/.test(name) ? `element ${name}` : name,
    isHeader: name === 'header',
  }));
}

function readBody(phrase: Phrase, text: string, hasExhausted: boolean): Body | undefined {
  switch (phrase) {
    case 'exhaustion':
    case 'table':
    case 'condition':
      return readExhaustion(text);
    case 'corruption':
    case 'fault':
    case 'signalled':
      return readFault(text);
    case 'invariant': {
      const [, file, line] = /file\s+"([^"\s]{1,80})",\s+line\s+(\d{1,7})/.exec(text) ?? [];
      return { type: 'invariant', file, line: line ? Number(line) : undefined, followsExhaustion: hasExhausted };
    }
    case 'small': {
      const [, needed, given] = /(\d{1,12})KiB\s+required,\s+(\d{1,12})KiB/.exec(text) ?? [];
      return given
        ? { type: 'small heap', neededBytes: 1024 * Number(needed), heapBytes: 1024 * Number(given) }
        : undefined;
    }
    case 'refused':
      return { type: 'refused heap', heapBytes: Number(/0x[\da-f]+/.exec(text)?.[0]) };
    case 'stack':
      return { type: 'stack', name: (/(\w+)\s+stack/.exec(text)?.[1] ?? 'control').toLowerCase() };
    case 'room':
      return readRoom(text, 0);
    case 'print':
      return { type: 'print', words: readPrinted(text) };
    case 'backtrace':
      return { type: 'backtrace' };
  }
}

/** A title or a sentence may quote a crash that is given in full after it. */
function isMention(message: Message, next: Message | undefined): boolean {
  if (message.type === 'backtrace') return message.stack.frames.length === 0;
  if (message.type === 'fault') return message.address === undefined && next?.type === 'fault';
  if (message.type !== 'exhaustion') return false;
  const { table, requestedBytes, hasFailed } = message;
  if (table.generations.length > 0 || table.allocatedBytes !== undefined) return false;
  if (!hasFailed) return true;
  if (next?.type !== 'exhaustion') return false;
  return requestedBytes === undefined || (requestedBytes === next.requestedBytes && next.table.generations.length > 0);
}

/** A dying SBCL writes its backtrace to standard output, which a log may put before standard error. */
function isStackOf(message: Message | undefined, next: Message | undefined): boolean {
  if (message?.type !== 'backtrace' || next?.type !== 'exhaustion') return false;
  return next.stack.frames.length === 0 && next.at - message.at < REACH;
}

export function readMessages(text: string): Message[] {
  const spans = spansOf(text);
  const messages = spans.flatMap(({ phrase, at, last }, index): Message[] => {
    // A table without its heading is noticed only at its end, so the rows before that are read too.
    const isHeadless = phrase === 'table' && !text.startsWith('Gen', at);
    const start = isHeadless ? Math.max(at - REACH, spans[index - 1]?.last ?? 0) : at;
    const own = text.slice(start, Math.min(last + REACH, spans[index + 1]?.at ?? Infinity));
    const before = spans[index - 1];
    const hasExhausted = before?.phrase === 'exhaustion' && !/game\s+over/.test(text.slice(before.at, at));
    const body = readBody(phrase, own, hasExhausted);
    return body === undefined ? [] : [{ ...body, at, stack: readStack(own) }];
  });
  return messages.flatMap((message, index) => {
    const [before, next] = [messages[index - 1], messages[index + 1]];
    if (isMention(message, next) || isStackOf(message, next)) return [];
    return [isStackOf(before, message) ? { ...message, stack: before.stack } : message];
  });
}
