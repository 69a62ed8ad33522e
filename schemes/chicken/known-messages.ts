/** The panics and errors of `runtime.c` that concern memory, apart from a heap that has run out. */
import { checkAdvice, corruptionRows, MessageTable } from '../../src/plugin.js';

export const CHECK_ADVICE = checkAdvice('dump the process with gcore before it panics');
const corruption = corruptionRows([
  'The call history shows only when the collection came, and not what did the damage.',
  CHECK_ADVICE,
]);

export const knownMessages = new MessageTable([
  corruption(
    /Detected corrupted data in stack/,
    'The collector met an object in the nursery whose header claims more bytes than the whole stack',
  ),
  corruption(
    /Detected corrupted data in heap/,
    'The collector met an object whose header claims more than half of the heap, as when C writes past the end of a blob',
  ),
  corruption(
    /Unexpected forwarding pointer in scratch space|(?:Unp|P)ersistable symbol found in \w+ pair|bad locative type/,
    'The runtime found one of its own objects overwritten',
  ),
  {
    pattern: /Error: segmentation violation|unrecoverable segmentation violation/,
    kind: 'fault',
    cause: 'unknown',
    meaning: 'The program touched memory that is not there',
    remedy:
      'look first at $call. If that is a foreign procedure, check its arguments for a null or stale pointer; if not, compile without -unsafe',
    advice: ['CHICKEN does not print the address.'],
  },
  {
    pattern:
      /Error: (?:bus error|illegal instruction)(?= Call history)|unrecoverable (?:bus|illegal instruction) error/,
    kind: 'fault',
    cause: 'unknown',
    meaning: 'The program followed a bad pointer to data or code',
    remedy: 'look first at $call, check the foreign calls, and compile without -unsafe',
  },
  {
    pattern: /callback invoked in non-safe context/,
    meaning: 'C code called back into Scheme from $call, which was declared with foreign-lambda',
    remedy: 'declare it with foreign-safe-lambda',
  },
  {
    pattern: /callback returned twice|unbalanced callback continuation stack/,
    meaning: 'A continuation or a thread left a callback from C, or entered it again',
    remedy: 'let each callback return exactly once, the innermost first',
  },
  {
    pattern: /Error: \(apply\) stack overflow/,
    kind: 'stack-exhausted',
    meaning: 'apply was given a list too long to spread on the stack, and this is not runaway recursion',
    remedy:
      'use a fold in place of the apply at or under $call, or a larger stack than it had (the usual 1 MiB becomes 4 with -:s4m)',
  },
  {
    pattern: /fixed temporary stack overflow/,
    kind: 'stack-exhausted',
    meaning: 'A call had more arguments than the temporary stack holds, whose size -:A has fixed',
    remedy: 'use a fold in place of the apply at or under $call, or leave out -:A',
  },
  {
    pattern: /Error: (?:\(\S{1,40}\) )?(?:stack overflow|recursion too deep)(?=[\s\S]{0,400}?Call history)/,
    kind: 'stack-exhausted',
    meaning: 'The C stack ran out, and not the heap',
    remedy: 'look for runaway recursion or circular data at $call, or give a larger stack with -:s',
  },
  {
    pattern: /Error: (?:\(\S{1,40}\) )?not enough memory(?=[\s\S]{0,400}?Call history)/,
    kind: 'heap-exhausted',
    cause: 'unknown',
    meaning: 'The system refused the memory for $call',
    remedy: "ask for less, or raise the process's limit (ulimit -v, or its container's)",
  },
  {
    pattern: /nursery is too small|there is not enough stack-space/,
    kind: 'stack-exhausted',
    meaning: 'The stack, which is the nursery, is too small for the program to start',
    remedy: 'raise -:s',
  },
  {
    pattern: /there is not enough heap-space/,
    kind: 'heap-exhausted',
    cause: 'large-request',
    meaning: "The program's literals do not fit in the heap",
    remedy: 'raise -:h, or leave it out',
  },
]);
