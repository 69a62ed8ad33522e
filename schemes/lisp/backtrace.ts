/** Backtraces, as the Lisp debuggers and ldb print them. */
import { type Diagnosis, type PrintedWord, plural } from '../../src/plugin.js';

export interface Frame {
  readonly number: number;
  readonly name: string;
}

export interface Stack {
  readonly frames: readonly Frame[];
  readonly words: readonly PrintedWord[];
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

export function readStack(text: string): Stack {
  const starts = [...text.matchAll(FRAME_START)];
  const frames = starts.flatMap(({ 0: whole, 1: number, index }, place) => {
    const rest = text.slice(
      index + whole.length,
      Math.min(index + LONGEST_FRAME, starts[place + 1]?.index ?? Infinity),
    );
    const name = FRAME_NAMES.map((pattern) => pattern.exec(rest)?.[1]).find(Boolean);
    return name === undefined ? [] : [{ number: Number(number), name: name.replace(/\s+/g, ' ') }];
  });
  const references = new Map([...text.matchAll(REFERENCE)].map(([, name, digits]) => [digits, name]));
  return { frames, words: [...references].map(([digits, name]) => ({ word: BigInt(`0x${digits}`), name })) };
}

/** The frames that only signal the error are left out. */
export function stackParts({ frames, words }: Stack): Pick<Diagnosis, 'frames' | 'words'> {
  const first = frames.findLastIndex(({ name }) => SIGNALLING.test(name)) + 1;
  const shown = first < frames.length ? frames.slice(first) : frames;
  return { frames: shown.length === 0 ? undefined : shown.map(({ name }) => name), words };
}

export function diagnoseStack(stack: Stack): Diagnosis {
  const { frames } = stack;
  const { name } = frames.find((frame) => !REPORTING.test(frame.name)) ?? frames[0];
  return {
    kind: 'backtrace',
    frames: frames.map((frame) => frame.name),
    words: stack.words,
    summary: `This backtrace of ${plural(frames.length, 'frame')} shows no failure of memory by itself: look first at ${name}, the innermost call in Lisp.`,
  };
}
