/** Backtraces, as the Lisp debuggers and ldb print them. */
import { type Call, type Diagnosis, grouped, type PrintedWord, plural } from '../../src/plugin.js';

export interface Frame {
  readonly number: number;
  readonly name: string;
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
/** These report an error, and say nothing of where it was. */
const REPORTING =
  /^(?:SB-DEBUG:|SB-DI:|ERROR$|SIGNAL$|INVOKE-DEBUGGER$|"?foreign\s+function|\S+-(?:FAULT|EXHAUSTED)-ERROR$)/i;

const SIGNALLING = /^\S+-(?:FAULT|EXHAUSTED)-ERROR$/;
const FOREIGN = /^"?(?:foreign\s+function|bogus\s+stack\s+frame)/i;
/** These start, load or evaluate any program, or lead from it into the runtime. */
const SCAFFOLDING =
  /^(?:EVAL|LOAD)$|^SB-VM:.*TRAMP|SB-\w+::?(?:%?SIMPLE-EVAL|EVAL-TLF|%HALT|INTERNAL-ERROR|PROCESS-(?:EVAL|SCRIPT|INIT)|TOPLEVEL-INIT|%?START-LISP|LOAD-AS-SOURCE)/;
/** One of SBCL's functions, or a local function of one. */
const INTERNAL = /^SB-|:IN\s+"?(?:SB-|SYS:|LOAD\))[^()]*\)?$/;
/** So many frames of one function are taken for a recursion. */
const DEEP = 20;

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
    if (!REPORTING.test(name)) for (const [, , digits] of rest.split('\n\n')[0].matchAll(REFERENCE)) passed.add(digits);
    return [{ number: Number(number), name: name.replace(/\s+/g, ' ') }];
  });
  const references = new Map([...text.matchAll(REFERENCE)].map(([, name, digits]) => [digits, name]));
  const words = [...references].map(([digits, name]) => ({
    word: BigInt(`0x${digits}`),
    name,
    isArgument: passed.has(digits),
  }));
  return { frames, words };
}

/** The frames that only signal the error are left out. */
function namesIn({ frames }: Stack): string[] {
  const first = frames.findLastIndex(({ name }) => SIGNALLING.test(name)) + 1;
  return (first < frames.length ? frames.slice(first) : frames).map(({ name }) => name);
}

/** The program's own functions, and of the runtime's only the innermost and any that recurs. */
function callsIn(stack: Stack): Call[] {
  const counts = new Map<string, number>();
  for (const name of namesIn(stack))
    if (![REPORTING, FOREIGN, SCAFFOLDING].some((pattern) => pattern.test(name)))
      counts.set(name, (counts.get(name) ?? 0) + 1);
  return Array.from(counts, ([name, count]) => ({ name, count })).filter(
    ({ name, count }, index) => index === 0 || count >= DEEP || !INTERNAL.test(name),
  );
}

/** The innermost frame, if it is not Lisp's. */
export function foreignFrameOf(stack: Stack): string | undefined {
  return namesIn(stack)
    .slice(0, 1)
    .find((name) => FOREIGN.test(name));
}

/** What to look for when a stack runs out. A backtrace stops after so many frames, so its count is a lower bound. */
export function recursionIn(stack: Stack): string {
  const [deepest] = callsIn(stack).sort((a, b) => b.count - a.count);
  return deepest === undefined || deepest.count < DEEP
    ? 'runaway recursion'
    : `runaway recursion in ${deepest.name}, which is on the stack at least ${grouped(deepest.count)} times`;
}

export function stackParts(stack: Stack): Pick<Diagnosis, 'frames' | 'calls' | 'words'> {
  const words = stack.words.filter(({ isArgument }) => isArgument);
  return stack.frames.length === 0 ? { words } : { frames: namesIn(stack), calls: callsIn(stack), words };
}

export function diagnoseStack(stack: Stack): Diagnosis {
  const { frames } = stack;
  const { name } = callsIn(stack)[0] ?? frames.find((frame) => !REPORTING.test(frame.name)) ?? frames[0];
  return {
    kind: 'backtrace',
    ...stackParts(stack),
    frames: frames.map((frame) => frame.name),
    summary: `This backtrace of ${plural(frames.length, 'frame')} shows no failure of memory by itself: look first at ${name}.`,
  };
}
