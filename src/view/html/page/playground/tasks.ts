/**
 * What the page offers for each command. A task opens with its first example. Where a paste can show its own runtime, no
 * example names one, since that would overrule the paste that replaces it.
 */

export interface Task {
  readonly title: string;
  readonly purpose: string;
  /** The names of the field of its operands, if it has one, and of the editor of its input. */
  readonly subject?: string;
  readonly input?: string;
  readonly isInputTabular?: boolean;
  /** It has a collector to choose. */
  readonly collects?: boolean;
  readonly fields?: readonly (readonly [title: string, flag: string, example: string])[];
  readonly examples: readonly (readonly [title: string, line: string])[];
}

const LESSON = /^examples\/(?:(hazards)\/|collectors\/)?(\d+)-(.*)\.scm$/;
/** The lessons that show nothing without them. */
const LESSON_OPTIONS: Readonly<Record<string, string>> = {
  pinning: '--scheme sbcl,cmucl',
  'only-under-stress': '--scheme all --stress',
};

/** The scripts of the course, in its order. */
function lessons(files: Readonly<Record<string, string>>): Task['examples'] {
  const numberOf = (path: string): number => Number(LESSON.exec(path)?.[2] ?? 0);
  return Object.keys(files)
    .sort((a, b) => numberOf(a) - numberOf(b))
    .flatMap((path) => {
      const [, hazard, number, name] = LESSON.exec(path) ?? [];
      if (name === undefined) return [];
      const title = `${Number(number)}. ${hazard ? 'Hazard: ' : ''}${name.replaceAll('-', ' ')}`;
      // A collector's lesson gives its flags in its first line.
      const flags = /^.*?(--collector [^.]*)/.exec(files[path])?.[1];
      return [[title, `run ${path} ${flags ?? LESSON_OPTIONS[name] ?? '--scheme all'}`] as const];
    });
}

export function tasksFor(files: Readonly<Record<string, string>>): ReadonlyMap<string, Task> {
  const tasks: Record<string, Task> = {
    show: {
      title: 'Datum',
      purpose: 'Type any Lisp or Scheme datum, and see each word that the runtime makes of it.',
      subject: 'Datum',
      examples: [
        ['A list, on two runtimes', `show '(1 "two")' --scheme chicken,sbcl`],
        ['A number that needs no block', 'show 42 --scheme all'],
        ['A float', 'show 1.5d0 --scheme sbcl,sbcl:32'],
        ['Four ways to hold a float', 'show 1.5 --scheme study@low-tags,study@nan-boxing,study@self-tagging,luajit'],
        ['A cycle', `show '#1=(a . #1#)' --scheme vicare`],
        ['A big number', 'show 18446744073709551616 --scheme vicare,sbcl'],
      ],
    },
    alloc: {
      title: 'Object',
      purpose: 'Name a type and its arguments, such as vector 3, string hello or struct point x=1 y=2.',
      subject: 'Subject',
      examples: [
        ['A vector', 'alloc vector 3 --scheme vicare'],
        ['A structure', 'alloc struct point x=1 y=2 --scheme sbcl,cmucl'],
        ['Unboxed floats', 'alloc vector 3 --element-type double-float --scheme sbcl'],
        ['A hash table', 'alloc hash-table 2 --scheme sbcl'],
      ],
    },
    diff: {
      title: 'Compare',
      purpose: 'Set runtimes side by side for one subject. The rows that differ are marked.',
      subject: 'Subject',
      examples: [
        ['A structure everywhere', 'diff struct point x=1 y=2 --scheme all'],
        ['64 bits and 32', 'diff string hello --scheme sbcl,sbcl:32'],
        ['A list or a vector?', 'diff list 100 --with vector 100 --scheme sbcl'],
      ],
    },
    size: {
      title: 'Size',
      purpose: 'Count the bytes that a subject takes, with all that it reaches.',
      subject: 'Subject',
      examples: [
        ['Some data everywhere', `size '(("ann" . 1.5d0) ("bob" . 2.5d0))' --scheme all`],
        ['Vectors that waste their pages', 'size vector 2100 --count 10000 --scheme sbcl'],
      ],
    },
    types: {
      title: 'Types',
      purpose: 'Paste definitions of structures, classes or records, and see where each field lies.',
      input: 'Definitions',
      examples: [
        ['Common Lisp', 'types examples/types/shapes.lisp'],
        ['Scheme', 'types examples/types/shapes.scm'],
      ],
    },
    gc: {
      title: 'Collect',
      purpose:
        'The subject is kept alive among garbage. Step through the collection that follows, or give budgets to see its cost.',
      subject: 'Subject',
      collects: true,
      fields: [
        ['Workload', '--workload', 'steady:1000,50000'],
        ['Budgets', '--budget', '40k,80k,160k'],
      ],
      examples: [
        ["Cheney's collector", `gc '(1 "two")' --scheme cmucl --collector cheney`],
        ['A cycle', `gc '#1=(1 2 . #1#)' --scheme chicken`],
        ['Growing old', `gc '(1 2)' --minor --times 3 --scheme sbcl`],
        ['Mark and sweep', `gc '(1 "two")' --scheme vicare --collector mark-sweep`],
        [
          'What each collector costs',
          'gc --workload steady:1000,50000 --scheme vicare --collector semispace,mark-sweep,mark-compact,refcount --budget 40k,60k,100k,200k',
        ],
        ['A large heap, by its pages', 'gc --workload tree:16 --scheme all'],
      ],
    },
    run: {
      title: 'Script',
      purpose: 'A script allocates, stores and collects. A hazard is shown at its line.',
      input: 'Script',
      collects: true,
      examples: lessons(files),
    },
    decode: {
      title: 'Decode',
      purpose: 'Type raw words, or clear them and paste a dump from gdb, xxd, hexdump or od.',
      subject: 'Words',
      input: 'Dump',
      isInputTabular: true,
      examples: [
        ['A dump from gdb', 'decode -f examples/pastes/gdb.txt'],
        ["A dump from SBCL's hexdump", 'decode -f examples/pastes/hexdump.txt'],
        ['Single words', `decode 0x54 0x6151 '{1001DB4B23}'`],
      ],
    },
    explain: {
      title: 'Crash',
      purpose: 'Paste what a runtime printed when it ran out of memory or faulted.',
      input: 'Crash or log',
      isInputTabular: true,
      examples: [
        ['Heap exhausted', 'explain examples/pastes/heap-exhausted.txt'],
        ['A memory fault', 'explain examples/pastes/memory-fault.txt'],
      ],
    },
  };
  return new Map(Object.entries(tasks));
}
