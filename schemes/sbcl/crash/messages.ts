/** Splits SBCL's output into crashes and reports. One crash prints several messages, which are put together here. */
import type { PrintedWord } from '../../../src/plugin.js';
import { readStack, type Stack, stackEnd } from '../../lisp/backtrace.js';
import { type Room, readRoom } from '../../lisp/room.js';
import {
  addressIn,
  type Exhaustion,
  type Fault,
  fatalMessageIn,
  readExhaustion,
  readFault,
  readPrinted,
  readSegfault,
} from './readers.js';

type Body =
  | Exhaustion
  | Fault
  | Omit<Room, 'at'>
  | { readonly type: 'invariant'; readonly file?: string; readonly line?: number; readonly followsExhaustion: boolean }
  | { readonly type: 'small heap'; readonly neededBytes: number; readonly heapBytes: number }
  | { readonly type: 'refused heap'; readonly heapBytes: number }
  | { readonly type: 'fatal'; readonly said: string; readonly lacksThreadStorage: boolean }
  | { readonly type: 'killed'; readonly residentBytes?: number }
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
  storage: [/Thread\s+local\s+storage\s+exhausted/],
  // The fatal errors that are known have phrases of their own.
  fatal: [
    /fatal\s+error\s+encountered\s+in\s+SBCL(?![\s\S]{0,160}?(?:Heap\s+exhausted,|GC\s+invariant|stack\s+exhausted|too\s+small\s+for\s+core|bytes\s+for\s+space\s+1\b))/,
    'storage',
    'fault',
  ],
  segfault: [/\bsbcl\[\d{1,10}\]:\s+segfault\s+at/],
  killed: [/Killed\s+process\s+\d{1,10}\s+\(sbcl\)/],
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
    'storage',
    'fatal',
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
const SAID_ONCE = /^(?:Unhandled memory fault|Heap exhausted \(no)/;

interface Span {
  phrase: Phrase;
  readonly at: number;
  last: number;
}

function continues(text: string, span: Span, phrase: Phrase, at: number): boolean {
  const [, ...owners]: readonly unknown[] = PHRASES[phrase];
  if (!owners.includes(span.phrase) || at - span.last > REACH) return false;
  const own = text.slice(span.at, Math.min(at, span.at + REACH));
  // A table ends with its totals, and an error that names another address is another fault.
  if (phrase === 'table') return !/GC\s+control|max\]|size\s+bytes/.test(own);
  if (phrase === 'invariant') return !/game\s+over|PROCEED\s+WITH/.test(own);
  // A fault may kill SBCL before Lisp hears of it.
  if (phrase === 'fatal') return !/[Uu]nhandled\s+memory|read-only\s+object|fatal\s+error/.test(own);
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
    case 'storage':
    case 'fatal':
      return { type: 'fatal', said: fatalMessageIn(text), lacksThreadStorage: phrase === 'storage' };
    case 'segfault':
      return readSegfault(text);
    case 'killed': {
      const [, kibibytes] = /^[\s\S]{0,120}?anon-rss:(\d{1,12})kB/.exec(text) ?? [];
      return { type: 'killed', residentBytes: kibibytes ? 1024 * Number(kibibytes) : undefined };
    }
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
    const limit = spans[index + 1]?.at ?? text.length;
    const own = text.slice(start, Math.min(last + REACH, limit));
    const before = spans[index - 1];
    const hasExhausted = before?.phrase === 'exhaustion' && !/game\s+over/.test(text.slice(before.at, at));
    const body = readBody(phrase, own, hasExhausted);
    return body === undefined
      ? []
      : [{ ...body, at, stack: readStack(text.slice(start, stackEnd(text, last + REACH, limit))) }];
  });
  return messages.flatMap((message, index) => {
    const [before, next] = [messages[index - 1], messages[index + 1]];
    if (isMention(message, next) || isStackOf(message, next)) return [];
    return [isStackOf(before, message) ? { ...message, stack: before.stack } : message];
  });
}
