import { LayoutError } from '../support/errors.js';
import { unknownNameMessage } from '../support/suggest.js';

interface TypeSyntax {
  readonly arguments: string;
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
    counts: one,
    takes: [...FILLS, '--each', '--element-type'],
    aliases: ['simple-vector'],
  },
  list: { arguments: 'N [--fill DATUM] [--each DATUM]', counts: one, takes: ['--fill', '--each'] },
  pair: { arguments: '[CAR CDR]', counts: (n) => n === 0 || n === 2, aliases: ['cons'] },
  string: {
    arguments: 'TEXT | --length N [--fill CHAR] [--element-type TYPE]',
    counts: (n) => n <= 1,
    takes: [...FILLS, '--length', '--element-type'],
    aliases: ['simple-string', 'simple-character-string'],
  },
  bytevector: {
    arguments: 'N [--fill BYTE]',
    counts: one,
    takes: FILLS,
    aliases: ['blob', 'byte-vector', 'simple-array-unsigned-byte-8'],
  },
  symbol: { arguments: 'NAME', counts: one },
  fixnum: { arguments: 'N', counts: one },
  char: { arguments: 'C', counts: one, aliases: ['character', 'base-char'] },
  flonum: { arguments: 'X', counts: one, aliases: ['double-float', 'double', 'float'] },
  'single-float': { arguments: 'X', counts: one },
  bignum: { arguments: 'N', counts: one },
  ratio: { arguments: 'N D', counts: two, aliases: ['ratnum'] },
  complex: { arguments: 'RE IM', counts: two, aliases: ['compnum', 'cflonum', 'cplxnum'] },
  weak: { arguments: 'DATUM', counts: one, aliases: ['weak-pair', 'weak-pointer', 'locative', 'weak-locative'] },
  struct: { arguments: 'NAME FIELD[:TYPE][=DATUM]…', counts: some, takes: FILLS, aliases: ['structure', 'instance'] },
  'struct-type': { arguments: 'NAME FIELD…', counts: some, aliases: ['std', 'struct-type-descriptor'] },
  record: { arguments: 'NAME FIELD[=DATUM]…', counts: some, takes: FILLS },
  'standard-object': { arguments: 'CLASS SLOT[=DATUM]…', counts: some, takes: FILLS, aliases: ['standard-instance'] },
  code: { arguments: 'BYTES [FREE-VARIABLES]', counts: (n) => n === 1 || n === 2, aliases: ['code-header'] },
  closure: { arguments: 'FREE-VARIABLES', counts: one, takes: FILLS, aliases: ['procedure', 'closure-header'] },
  port: { arguments: '', counts: (n) => n === 0 },
  pointer: { arguments: 'ADDRESS', counts: one, aliases: ['sap'] },
  'tagged-pointer': { arguments: 'ADDRESS TAG', counts: two },
  array: {
    arguments: 'DIMENSION… [--fill-pointer N] [--element-type TYPE]',
    counts: some,
    takes: [...FILLS, '--fill-pointer', '--element-type'],
    aliases: ['simple-array', 'complex-vector', 'complex-array'],
  },
  'hash-table': { arguments: 'N [--test eq|eql|equal|equalp]', counts: one, takes: ['--test'], aliases: ['hashtable'] },
  'hash-vector': { arguments: 'ENTRIES', counts: one, aliases: ['kv-vector'] },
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
