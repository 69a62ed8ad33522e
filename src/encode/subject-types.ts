import { LayoutError } from '../support/errors.js';
import { unknownNameMessage } from '../support/suggest.js';

interface TypeSyntax {
  readonly arguments: string;
  /** What may follow its name on a command line. */
  readonly example: string;
  counts(given: number): boolean;
  readonly takes?: readonly string[];
  /** The runtimes' own words for it. */
  readonly aliases?: readonly string[];
}

const one = (n: number): boolean => n === 1;
const two = (n: number): boolean => n === 2;
const some = (n: number): boolean => n >= 1;
const FILLS = ['--fill', '--no-init'];

const types = {
  vector: {
    arguments: 'N [--fill DATUM] [--each DATUM] [--no-init] [--element-type TYPE]',
    example: '3',
    counts: one,
    takes: [...FILLS, '--each', '--element-type'],
    aliases: ['simple-vector'],
  },
  list: { arguments: 'N [--fill DATUM] [--each DATUM]', example: '3', counts: one, takes: ['--fill', '--each'] },
  pair: { arguments: '[CAR CDR]', example: '1 2', counts: (n) => n === 0 || n === 2, aliases: ['cons'] },
  string: {
    arguments: 'TEXT | --length N [--fill CHAR] [--element-type TYPE]',
    example: 'hello',
    counts: (n) => n <= 1,
    takes: [...FILLS, '--length', '--element-type'],
    aliases: ['simple-string', 'simple-character-string'],
  },
  bytevector: {
    arguments: 'N [--fill BYTE]',
    example: '5',
    counts: one,
    takes: FILLS,
    aliases: ['blob', 'byte-vector', 'simple-array-unsigned-byte-8'],
  },
  symbol: { arguments: 'NAME', example: 'hello', counts: one },
  fixnum: { arguments: 'N', example: '42', counts: one },
  char: { arguments: 'C', example: 'a', counts: one, aliases: ['character', 'base-char'] },
  flonum: { arguments: 'X', example: '1.5', counts: one, aliases: ['double-float', 'double', 'float'] },
  'single-float': { arguments: 'X', example: '1.5 -s sbcl', counts: one },
  bignum: { arguments: 'N', example: '100000000000000000000', counts: one },
  ratio: { arguments: 'N D', example: '1 3', counts: two, aliases: ['ratnum'] },
  complex: { arguments: 'RE IM', example: '1.5 2.5', counts: two, aliases: ['compnum', 'cflonum', 'cplxnum'] },
  weak: {
    arguments: 'DATUM',
    example: "'(1 2)'",
    counts: one,
    aliases: ['weak-pair', 'weak-pointer', 'locative', 'weak-locative'],
  },
  struct: {
    arguments: 'N | NAME FIELD[:TYPE][=DATUM]…',
    example: 'point x=1 y=2',
    counts: some,
    takes: FILLS,
    aliases: ['structure', 'instance'],
  },
  'struct-type': {
    arguments: 'NAME FIELD…',
    example: 'point x y',
    counts: some,
    aliases: ['std', 'struct-type-descriptor'],
  },
  record: { arguments: 'NAME FIELD[=DATUM]…', example: 'point x=1 y=2', counts: some, takes: FILLS },
  'standard-object': {
    arguments: 'CLASS SLOT[=DATUM]…',
    example: 'point x=1 y=2 -s sbcl',
    counts: some,
    takes: FILLS,
    aliases: ['standard-instance'],
  },
  code: {
    arguments: 'BYTES [FREE-VARIABLES]',
    example: '16',
    counts: (n) => n === 1 || n === 2,
    aliases: ['code-header'],
  },
  closure: {
    arguments: 'FREE-VARIABLES',
    example: '2',
    counts: one,
    takes: FILLS,
    aliases: ['procedure', 'closure-header'],
  },
  port: { arguments: '', example: '', counts: (n) => n === 0 },
  pointer: { arguments: 'ADDRESS', example: '0x1000', counts: one, aliases: ['sap'] },
  'tagged-pointer': { arguments: 'ADDRESS TAG', example: '0x1000 7 -s chicken', counts: two },
  array: {
    arguments: 'DIMENSION… [--fill-pointer N] [--element-type TYPE]',
    example: '2 3 -s sbcl',
    counts: some,
    takes: [...FILLS, '--fill-pointer', '--element-type'],
    aliases: ['simple-array', 'complex-vector', 'complex-array'],
  },
  'hash-table': {
    arguments: 'N [--test eq|eql|equal|equalp]',
    example: '10 -s sbcl',
    counts: one,
    takes: ['--test'],
    aliases: ['hashtable'],
  },
  'hash-vector': { arguments: 'ENTRIES', example: '4 -s cmucl', counts: one, aliases: ['kv-vector'] },
} satisfies Record<string, TypeSyntax>;

export type SubjectType = keyof typeof types;

/** The types that `alloc` makes, by their neutral names. */
export const SUBJECT_TYPES: Readonly<Record<SubjectType, TypeSyntax>> = types;

const names = Object.keys(types) as SubjectType[];

/** The runtimes' words for a vector or a string of one element type, such as `f64vector`. */
export function specialisedWord(typed: string): { type: 'vector' | 'string'; elementType: string } | undefined {
  const name = typed.toLowerCase();
  if (/^(simple-)?base-string$/.test(name)) return { type: 'string', elementType: 'base-char' };
  const elementType =
    /^([us](?:8|16|32|64)|f32|f64)vector$/.exec(name)?.[1] ??
    /^(?:simple-)?(bit)-vector$/.exec(name)?.[1] ??
    /^simple-array-(?!unsigned-byte-8$)(.+)/
      .exec(name)?.[1]
      .replace(/^(complex|.*-byte)-(.*)/, '($1 $2)')
      .replace('unsigned-fixnum', '(and fixnum unsigned-byte)');
  return elementType === undefined ? undefined : { type: 'vector', elementType };
}

export function findSubjectType(typed: string): SubjectType | undefined {
  const name = typed.toLowerCase();
  return (
    names.find((type) => type === name || SUBJECT_TYPES[type].aliases?.includes(name)) ?? specialisedWord(name)?.type
  );
}

export function subjectTypeOf(typed: string): SubjectType {
  const type = findSubjectType(typed);
  if (type !== undefined) return type;
  const withAliases = unknownNameMessage('type', typed, [
    ...names,
    ...names.flatMap((name) => SUBJECT_TYPES[name].aliases ?? []),
  ]);
  throw new LayoutError(withAliases.endsWith('?') ? withAliases : unknownNameMessage('type', typed, names));
}

/** `vector 4200` has 4,200 slots, so `string 4200` is easily taken for as many characters. */
export function cautionOn(type: string, [text = '']: readonly string[]): string | undefined {
  if (findSubjectType(type) !== 'string' || !/^\d+(?:[,_]\d{3})*$/.test(text)) return undefined;
  return `${type} ${text} is the text "${text}": for a string of that length, write ${type} --length ${text.replace(/\D/g, '')}`;
}

export function usageOf(type: SubjectType): string {
  return `${type} ${SUBJECT_TYPES[type].arguments}`.trim();
}

/** The flags that take a value and go with some types, by their names as options. */
export const VALUE_FLAGS = {
  fill: '--fill',
  each: '--each',
  fillPointer: '--fill-pointer',
  elementType: '--element-type',
  length: '--length',
  test: '--test',
} as const;

export type ValueFlag = keyof typeof VALUE_FLAGS;

export const VALUE_FLAG_NAMES = Object.keys(VALUE_FLAGS) as ValueFlag[];

export function valueFlagOf(word: string): ValueFlag | undefined {
  return VALUE_FLAG_NAMES.find((name) => VALUE_FLAGS[name] === word);
}

/** The words of a subject that is written as one text. A space in parentheses or in a string does not end one. */
export function wordsOf(line: string): string[] {
  const words = [''];
  let depth = 0;
  for (const [piece] of line.matchAll(/"(?:\\.|[^"\\])*"|\\.|./gs)) {
    depth += Number(piece === '(') - Number(piece === ')');
    if (depth <= 0 && /^\s$/.test(piece)) words.push('');
    else words[words.length - 1] += piece;
  }
  return words.filter((word) => word !== '');
}
