/** Backtraces, as the Lisp debuggers and ldb print them. */
import { oneLine, type PrintedWord } from '../../src/plugin.js';

export interface Frame {
  readonly number: number;
  readonly name: string;
  /** Those of its arguments that are integers or characters, as they are printed. */
  readonly values: readonly string[];
  /** Those that are system-area pointers. */
  readonly pointers: readonly bigint[];
}

export interface Stack {
  readonly frames: readonly Frame[];
  /** An argument is one that the program passed. The others name the thread or the condition. */
  readonly words: readonly (PrintedWord & { readonly isArgument: boolean })[];
}

const FRAME_START = /^[ \t]{0,12}(\d{1,5}):\s+/gm;
/** After its number: ldb since 2.2, older ldb, and the debugger. */
const FRAME_NAMES = [
  /^(?:fp=)?0x[\da-f]+\s+(?:\[.\]\s*)?pc=0x[\da-f]+\s+(?:\{[^}]*\}\s+)?(?![{\s])(\(.*\)|Foreign\s+function\s+\S+|\S+)/,
  /^([^\n]{1,200}?),\s+(?:pc|fp)\s+=\s+0x/,
  /^\(("[^"]{1,200}"|\((?:[^()]|\([^()]{0,200}\)){1,200}\)|[^\s()"a-z]{1,200}(?=[\s)]))/,
];
const REFERENCE = /(?:#<\(?([^\s<>{}()]{1,80})[^<>{}]{0,200})?\{([\dA-F]{6,16})\}>/g;
const LONGEST_FRAME = 500;
export const CMUCL_FRAME = /\((?:LISP|KERNEL|UNIX)::/;
/** These signal or report an error, so they and the handlers that they call say nothing of where it was. */
export const SIGNALLING =
  /^(?:C?ERROR|WARN|BREAK|INVOKE-DEBUGGER|(?:\S+:%)?SIGNAL|\S+-(?:FAULT|EXHAUSTED)-ERROR|\S*UNIX::?SIG\w+-HANDLER|\S*KERNEL::?(?:\S+-ERROR(?:-HANDLER)?|ERROR-ERROR|\S+-OVERFLOW\S*|WITH-SIMPLE-CONDITION-RESTARTS)|\S+:HANDLE-WIN32-EXCEPTION)$|^(?:SB-)?(?:DEBUG|DI):/;

/** Where a backtrace that is still going on at `from` ends. */
export function stackEnd(text: string, from: number, limit: number): number {
  let end = Math.min(from, limit);
  while (end < limit && text.slice(Math.max(0, end - LONGEST_FRAME), end).search(FRAME_START) >= 0)
    end = Math.min(end + LONGEST_FRAME, limit);
  return end;
}

export function readStack(text: string): Stack {
  const starts = [...text.matchAll(FRAME_START)];
  const passed = new Set<string>();
  const frames = starts.flatMap(({ 0: whole, 1: number, index }, place) => {
    const rest = text.slice(
      index + whole.length,
      Math.min(index + LONGEST_FRAME, starts[place + 1]?.index ?? Infinity),
    );
    const name = FRAME_NAMES.map((pattern) => pattern.exec(rest)?.[1]).find(Boolean);
    if (name === undefined) return [];
    const [call] = SIGNALLING.test(name) ? [''] : rest.split('\n\n');
    for (const [, , digits] of call.matchAll(REFERENCE)) passed.add(digits);
    const values = call.startsWith('(') ? (call.split('\n')[0].match(/(?<=\s)(?:-?\d+|#\\\w+)(?=[\s)])/g) ?? []) : [];
    const pointers = Array.from(call.matchAll(/INT-SAP\s+#[xX]([\dA-F]{1,16})\)/g), ([, at]) => BigInt(`0x${at}`));
    return [{ number: Number(number), name: oneLine(name), values, pointers }];
  });
  const references = new Map([...text.matchAll(REFERENCE)].map(([, name, digits]) => [digits, name]));
  const words = [...references].map(([digits, name]) => ({
    word: BigInt(`0x${digits}`),
    name,
    isArgument: passed.has(digits),
  }));
  // Where the numbers start again, another backtrace has begun.
  const end = frames.findIndex(({ number }, index) => index > 0 && number === 0);
  return { frames: end < 0 ? frames : frames.slice(0, end), words };
}

const ANNOUNCEMENT =
  /(?:Unhandled|debugger\s+invoked\s+on\s+an?)\s+([A-Z][^\s:a-z]*(?::+[^\s:a-z]+)?)(?:\s+@\w+)?(?:\s+in\s+thread\s+#<[^>]{0,200}>)?:\s+([^\n]*(?:\n {2,}\S[^\n]*){0,4})|(Error\s+in\s+function\s+\S+):\s+([^\n]*)/g;

/** The last error that the debugger announces in the text before a backtrace. */
export function errorIn(text: string): string | undefined {
  const [, ...parts] = [...text.matchAll(ANNOUNCEMENT)].at(-1) ?? [];
  return oneLine(parts.filter(Boolean).join(': ')).slice(0, 200) || undefined;
}
