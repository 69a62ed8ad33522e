/** Whose each frame of a backtrace is, and so where the program was when it failed. */
import { type Call, type Diagnosis, grouped, hex, plural } from '../../src/plugin.js';
import { type Frame, SIGNALLING, type Stack } from './backtrace.js';
import { STANDARD_FUNCTIONS } from './standard-functions.js';

const FOREIGN = /^"?(?:foreign\s+function|bogus\s+stack\s+frame|\S+\+#x)/i;
/** The runtime's C functions between a signal and Lisp's handler. */
const DELIVERING =
  /\b(?:call_into_lisp|funcall\d|interrupt_(?:handle|internal)|handle_(?:memory_fault|trap|exception)|lisp_memory_fault|\w+_handler\b|post_signal_tramp|NIL\+#x)/;
const NAMELESS = /function:?\s+(?:#x|\(null\))/;
const COLLECTING = /\b(?:collect_garbage|garbage_collect|\w*scav\w+|trans_\w+)|:(?:SUB-GC|COLLECT-GARBAGE)\b/;
/** These start, load or evaluate any program, or lead from it into the runtime. */
const SCAFFOLDING =
  /^(?:EVAL|LOAD)$|^SB-VM:.*TRAMP|(?:^|:)(?:EVAL-TLF|INTERACTIVE-EVAL|%TOP-LEVEL|%DO-FORMS-FROM-INFO|%WITH-COMPILATION-UNIT\)?)$|SB-\w+::?(?:%?SIMPLE-EVAL|%HALT|PROCESS-(?:EVAL|SCRIPT|INIT)|TOPLEVEL-INIT|%?START-LISP|LOAD-AS-SOURCE)|^"(?:undefined\s+function|assembly\s+routine|[Tt]op.[Ll]evel\s+[Ff]orm)/;
/** SBCL's packages and those of its contributed modules. Some libraries' names start with `SB-` too. */
const SBCL_NAME =
  /^SB-(?:ACLREPL|ALIEN|APROF|ASSEM|BIGNUM|BROTHERTREE|BSD-SOCKETS|C|CLTL2|CONCURRENCY|COVER|DEBUG|DI|DISASSEM|EVAL|EXT|FASL|FORMAT|GMP|GRAY|GROVEL|IMPL|INT|INTERPRETER|INTROSPECT|KERNEL|LOCKLESS|LOOP|MD5|MOP|MPFR|PCL|POSIX|PRETTY|PROFILE|QUEUE|RBTREE|REGALLOC|ROTATE-BYTE|SEQUENCE|SIMD|SIMPLE-STREAMS|SPROF|SYS|THREAD|UNICODE|UNIX|VM|WALKER|WIN32|[\w-]+-ASM)(?:[-.][\w.-]+)?:/;
/** The packages of CMUCL and of the tools that load a program. */
const RUNTIME_NAME =
  /^(?:LISP|KERNEL|UNIX|SYSTEM|EXT(?:ENSIONS)?|C|VM|X86|PCL|EVAL|ALIEN|CONDITIONS|PRETTY-PRINT|(?:SWANK|SLYNK|ASDF|UIOP)[\w/-]*):|^"?SYS:/;
/** The outermost frames of a thread. */
const OUTERMOST = /START-LISP|NEW-LISP-THREAD-TRAMPOLINE|new_thread_trampoline/;
const COMPILER_NAME = /^(?:SB-C|SB-REGALLOC|SB-ASSEM|C)::?/;
/** So many frames of one function are taken for a recursion. */
const DEEP = 20;

/** The global function that a frame belongs to. A method is its author's, whoever defined the generic function. */
function functionOf(name: string): string {
  if (!name.startsWith('(')) return name;
  if (/^\(\S*METHOD\s/.test(name)) return /^\(\S+\s+(SB-\S+)/.exec(name)?.[1] ?? name;
  // An anonymous function may show its package only in its parameters.
  const [, parameter] = /^\(LAMBDA \((SB-[^\s)]+)[^)]*\)\)$/.exec(name) ?? [];
  if (parameter !== undefined) return parameter;
  const last = /([^\s()]+)\)+$/.exec(name)?.[1];
  return last === undefined || (name.startsWith('(LAMBDA') && !name.includes(':IN')) ? name : last;
}

function isRuntime(name: string): boolean {
  const owner = functionOf(name);
  return (
    SBCL_NAME.test(owner) || RUNTIME_NAME.test(owner) || STANDARD_FUNCTIONS.has(owner.replace(/^COMMON-LISP::?/, ''))
  );
}

/** The frames from where the first error arose, without those that deliver and handle it. */
function framesOfFailure({ frames }: Stack): readonly Frame[] {
  let first = frames.findLastIndex(({ name }) => SIGNALLING.test(name)) + 1;
  const signalled = first;
  while (first < frames.length && FOREIGN.test(frames[first].name) && DELIVERING.test(frames[first].name)) first++;
  // The function that the kernel calls is static, so it has no name.
  if (first > signalled && NAMELESS.test(frames[first]?.name ?? '')) first++;
  return first < frames.length ? frames.slice(first) : frames;
}

const isCall = ({ name }: Frame): boolean => ![SIGNALLING, FOREIGN, SCAFFOLDING].some((kind) => kind.test(name));

/** The program's own functions, and of the runtime's only the innermost and any that recurs. */
function callsIn(stack: Stack): Call[] {
  const counts = new Map<string, number>();
  for (const { name } of framesOfFailure(stack).filter(isCall)) counts.set(name, (counts.get(name) ?? 0) + 1);
  return Array.from(counts, ([name, count]) => ({ name, count })).filter(
    ({ name, count }, index) => (index === 0 && !isTail(stack)) || count >= DEEP || !isRuntime(name),
  );
}

const isTail = ({ frames }: Stack): boolean => frames.length > 0 && frames.every(({ number }) => number > 1);

export interface Place {
  /** The innermost frame, if it is not Lisp's. */
  readonly foreign?: string;
  /** The innermost of Lisp's frames, if it is the runtime's own. */
  readonly runtime?: string;
  /** The innermost frame of the program's own. */
  readonly user?: Frame;
  /** The part of the runtime that was at work inside that frame. */
  readonly part?: 'compiler' | 'collector';
}

/** A backtrace without its head shows nothing of this. */
export function placeIn(stack: Stack): Place {
  const frames = isTail(stack) ? [] : framesOfFailure(stack);
  const calls = frames.filter(isCall);
  const user = calls.find(({ name }) => !isRuntime(name));
  const inner = user === undefined ? frames : frames.slice(0, frames.indexOf(user));
  const isCompiling = inner.some((frame) => isCall(frame) && COMPILER_NAME.test(functionOf(frame.name)));
  return {
    foreign: FOREIGN.test(frames[0]?.name ?? '') ? frames[0].name : undefined,
    runtime: calls[0] === user ? undefined : calls[0].name,
    user,
    part: inner.some(({ name }) => COLLECTING.test(name)) ? 'collector' : isCompiling ? 'compiler' : undefined,
  };
}

/** A sentence on each pointer in a frame that no memory can be at. */
export function badPointersIn({ user }: Place): string[] {
  return (user?.pointers ?? [])
    .filter((pointer) => pointer < 0x1_0000n)
    .map((pointer) => `${user?.name} holds ${pointer === 0n ? 'a null pointer' : `the bad pointer ${hex(pointer)}`}.`);
}

/** What to look for when a stack runs out. A backtrace stops after so many frames, so its count is a lower bound. */
export function recursionIn(stack: Stack): string {
  const [deepest] = callsIn(stack).sort((a, b) => b.count - a.count);
  if (deepest !== undefined && deepest.count >= DEEP)
    return `runaway recursion in ${deepest.name}, which is on the stack at least ${grouped(deepest.count)} times`;
  const { frames } = stack;
  const isWhole = frames.at(-1)?.number === frames.length - 1 && frames.some(({ name }) => OUTERMOST.test(name));
  if (!isWhole) return 'runaway recursion';
  const { user } = placeIn(stack);
  return `a very long list given to apply or a large object made on the stack${user ? `, in ${user.name}` : ''}, since the backtrace is whole and nothing in it recurs`;
}

export function stackParts(stack: Stack): Pick<Diagnosis, 'frames' | 'calls' | 'words'> {
  const words = stack.words.filter(({ isArgument }) => isArgument);
  const frames = framesOfFailure(stack).map(({ name }) => name);
  return frames.length === 0 ? { words } : { frames, calls: callsIn(stack), words };
}

function whereToLook({ user, runtime, part }: Place): string {
  const inside = part === undefined ? `the runtime's own ${runtime}` : `the runtime's ${part}`;
  if (runtime === undefined) return user ? `look first at ${user.name}` : "none of its frames is the program's own";
  return user
    ? `look first at ${user.name}, which led into ${inside}`
    : `it is in ${inside}, and no frame is the program's own`;
}

/** `error` is what the debugger announced before it. */
export function diagnoseStack(stack: Stack, error?: string): Diagnosis {
  const { frames } = stack;
  const parts = { kind: 'backtrace', ...stackParts(stack), frames: frames.map(({ name }) => name) } as const;
  const subject = `This backtrace of ${plural(frames.length, 'frame')}`;
  if (isTail(stack)) {
    const head = `${error === undefined ? 'the error and ' : ''}frames 0 to ${frames[0].number - 1}`;
    return {
      ...parts,
      summary: `This is only the tail of a backtrace: paste ${head}, which name the cause.`,
      missing: [head],
    };
  }
  const where = whereToLook(placeIn(stack));
  return error === undefined
    ? { ...parts, summary: `${subject} comes with no message that is known as a failure of memory: ${where}.` }
    : {
        ...parts,
        summary: `${subject} follows an error that is not known as a failure of memory: ${where}.`,
        evidence: [`The error is "${error}".`],
      };
}
