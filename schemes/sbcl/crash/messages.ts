/** Splits SBCL's output into crashes and reports. One crash prints several messages, which are put together here. */
import type { CrashMessage, PrintedWord, Recognised } from '../../../src/plugin.js';
import { CMUCL_FRAME, errorIn, readStack, type Stack, stackEnd } from '../../lisp/backtrace.js';
import { type Room, readRoom } from '../../lisp/room.js';
import { knownMessages } from './known-messages.js';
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
  | { readonly type: 'fatal' | 'warning'; readonly said: string }
  | { readonly type: 'known'; readonly known: Recognised }
  | { readonly type: 'killed'; readonly residentBytes?: number }
  | { readonly type: 'stack'; readonly name: string }
  | { readonly type: 'print'; readonly words: readonly PrintedWord[] }
  | { readonly type: 'backtrace'; readonly error?: string };

export type Message = Body & CrashMessage & { readonly stack: Stack };

/** The kinds of message that a backtrace may follow. */
const FAILURES = [
  'exhaustion',
  'table',
  'condition',
  'invariant',
  'corruption',
  'fault',
  'signalled',
  'stack',
  'known',
  'fatal',
  'invalid',
] as const;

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
  invariant: [/GC\s+invariant\s+lost(?!!)/, 'exhaustion', 'table'],
  corruption: [/CORRUPTION\s+WARNING/],
  fault: [/Memory\s+fault\s+at/, 'corruption'],
  signalled: [
    /[Uu]nhandled\s+[Mm]emory\s+[Ff]ault|memory\s+fault\s+at\s+[#0]x|modify\s+a\s+read-only\s+object\s+at|EXCEPTION_ACCESS_VIOLATION/,
    'corruption',
    'fault',
    'signalled',
  ],
  small: [/dynamic\s+space\s+too\s+small\s+for\s+core/],
  refused: [/Can't\s+allocate\s+0x[\da-f]+\s+bytes\s+for\s+space\s+1\b/],
  stack: [/(?:Control|Binding|Alien)\s+stack\s+(?:exhausted|guard\s+page\s+(?:un|temp))/, 'stack', 'corruption'],
  invalid: [/#<invalid\s+object/, ...FAILURES, 'backtrace'],
  known: [knownMessages.any, 'known', 'fatal', 'corruption', 'fault'],
  // The fatal errors that are known have phrases of their own.
  fatal: [
    /fatal\s+error\s+encountered\s+in\s+SBCL(?![\s\S]{0,160}?(?:Heap\s+exhausted,|GC\s+invariant|stack\s+exhausted|too\s+small\s+for\s+core|bytes\s+for\s+space\s+1\b))/,
    'known',
    'fault',
  ],
  segfault: [/\bsbcl\[\d{1,10}\]:\s+segfault\s+at/],
  killed: [/Killed\s+process\s+\d{1,10}\s+\(sbcl\)/],
  room: [/Dynamic\s+space\s+usage\s+is/],
  print: [/0x[\da-f]+:\s+(?:other|list|instance|fun(?:ction)?)\s+pointer/, 'print'],
  backtrace: [/^[ \t]{0,12}0:\s{1,40}(?:\(|fp=|0x[\da-f]+\s+pc=|\S[^\n]{0,200},\s+pc\s=)/, ...FAILURES],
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
const LATER_FRAME =
  /^[ \t]{0,12}\d{1,5}:\s{1,40}(?:fp=0x|\((?=[\s\S]{0,2000}?\bSB-[A-Z]+:|[^a-z\n]+\n\s*\d+:\s+\(+[A-Z]))/m;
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
  // A whole table with no word of a failure was printed by a healthy process.
  if (phrase === 'invariant')
    return (
      !/game\s+over|PROCEED\s+WITH/.test(own) && (/exhausted|GC\s+control/.test(own) || !/max\]|size\s+bytes/.test(own))
    );
  if (phrase === 'known' && span.phrase === 'fault') return /fatal\s+error/.test(own);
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
      if (span.phrase === 'corruption' && phrase !== 'backtrace' && phrase !== 'invalid') span.phrase = phrase;
    }
  }
  // Later frames count only where nothing else does, since they are the end of any crash.
  const tail = spans.length === 0 ? text.search(LATER_FRAME) : -1;
  return tail < 0 ? spans : [{ phrase: 'backtrace', at: tail, last: tail }];
}

function readKnown(text: string): Body | undefined {
  const known = knownMessages.find(text);
  return known && { type: 'known', known };
}

/** Where a backtrace has lost its message, its frames may still show the failure. */
function readBacktrace(text: string, before: string): Body {
  if (text.includes('MEMORY-FAULT-ERROR')) return readFault(text);
  const [, name] = /(\w+)-STACK-EXHAUSTED/.exec(text) ?? [];
  if (name !== undefined) return { type: 'stack', name: name.toLowerCase() };
  return readKnown(text) ?? { type: 'backtrace', error: errorIn(before) };
}

/** `before` is the text since the last message. */
function readBody(phrase: Phrase, text: string, before: string, hasExhausted: boolean): Body | undefined {
  switch (phrase) {
    case 'exhaustion':
    case 'table':
    case 'condition':
      return readExhaustion(text, before);
    case 'corruption': {
      const said = /^[^:]*:[ \t]*\n[ \t]*\S/.test(text) ? fatalMessageIn(text) : '';
      return said === '' ? readFault(text) : { type: 'warning', said };
    }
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
    case 'invalid':
    case 'known':
      return readKnown(text);
    case 'fatal':
      return readKnown(text) ?? { type: 'fatal', said: fatalMessageIn(text) };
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
      return readBacktrace(text, before);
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

const SURVIVED_FAULTS = /(?:CORRUPTION\s+WARNING[\s\S]{0,300}?fingers\s+crossed\.\s*){1,200}/g;

/** Printing a damaged argument faults again, in the middle of the backtrace. Those sequels become blanks. */
function withoutSequels(text: string): string {
  return text.replace(SURVIVED_FAULTS, (faults: string, at: number) => {
    const [, next] = /^(\d{1,5}): \(/.exec(text.slice(at + faults.length, at + faults.length + 10)) ?? [];
    const isInside =
      next === '0' ? /Backtrace for:[^>]*>\s*$/.test(text.slice(Math.max(0, at - 200), at)) : next !== undefined;
    return isInside ? faults.replace(/./g, ' ') : faults;
  });
}

export function readMessages(whole: string): Message[] {
  const text = withoutSequels(whole);
  const spans = spansOf(text);
  const messages = spans.flatMap(({ phrase, at, last }, index): Message[] => {
    // A table without its heading is noticed only at its end, so the rows before that are read too.
    const isHeadless = phrase === 'table' && !text.startsWith('Gen', at);
    const start = isHeadless ? Math.max(at - REACH, spans[index - 1]?.last ?? 0) : at;
    const limit = spans[index + 1]?.at ?? text.length;
    const own = text.slice(start, Math.min(last + REACH, limit));
    const before = spans[index - 1];
    const hasExhausted = before?.phrase === 'exhaustion' && !/game\s+over/.test(text.slice(before.at, at));
    const body = readBody(phrase, own, text.slice(Math.max(0, at - REACH, before?.last ?? 0), at), hasExhausted);
    if (body === undefined) return [];
    const stack = readStack(text.slice(start, stackEnd(text, last + REACH, limit)));
    // CMUCL's debugger prints its frames in the same way.
    const isAmbiguous = phrase === 'backtrace' && !/\bSB-|fp=/.test(own);
    return isAmbiguous && CMUCL_FRAME.test(own) ? [] : [{ ...body, at, stack, isAmbiguous }];
  });
  return messages.flatMap((message, index) => {
    const [before, next] = [messages[index - 1], messages[index + 1]];
    if (isMention(message, next) || isStackOf(message, next)) return [];
    return [isStackOf(before, message) ? { ...message, stack: before.stack } : message];
  });
}
