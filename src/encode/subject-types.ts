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
  vector: { arguments: 'N [--fill DATUM] [--no-init]', counts: one, takes: FILLS, aliases: ['simple-vector'] },
  pair: { arguments: '[CAR CDR]', counts: (n) => n === 0 || n === 2, aliases: ['cons'] },
  string: { arguments: 'TEXT', counts: one, aliases: ['simple-string', 'simple-character-string'] },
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
  struct: { arguments: 'NAME FIELD[=DATUM]…', counts: some, takes: FILLS, aliases: ['structure', 'instance'] },
  'struct-type': { arguments: 'NAME FIELD…', counts: some, aliases: ['std', 'struct-type-descriptor'] },
  record: { arguments: 'NAME FIELD[=DATUM]…', counts: some, takes: FILLS },
  code: { arguments: 'BYTES [FREE-VARIABLES]', counts: (n) => n === 1 || n === 2, aliases: ['code-header'] },
  closure: { arguments: 'FREE-VARIABLES', counts: one, takes: FILLS, aliases: ['procedure', 'closure-header'] },
  port: { arguments: '', counts: (n) => n === 0 },
  pointer: { arguments: 'ADDRESS', counts: one, aliases: ['sap'] },
  'tagged-pointer': { arguments: 'ADDRESS TAG', counts: two },
  array: {
    arguments: 'DIMENSION… [--fill-pointer N]',
    counts: some,
    takes: [...FILLS, '--fill-pointer'],
    aliases: ['simple-array', 'complex-vector', 'complex-array'],
  },
  'hash-vector': { arguments: 'ENTRIES', counts: one, aliases: ['kv-vector'] },
} satisfies Record<string, TypeSyntax>;

export type SubjectType = keyof typeof types;

/** The types that `alloc` makes, by their neutral names. */
export const SUBJECT_TYPES: Readonly<Record<SubjectType, TypeSyntax>> = types;

const names = Object.keys(types) as SubjectType[];

export function findSubjectType(typed: string): SubjectType | undefined {
  const name = typed.toLowerCase();
  return names.find((type) => type === name || SUBJECT_TYPES[type].aliases?.includes(name));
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

export function usageOf(type: SubjectType): string {
  return `${type} ${SUBJECT_TYPES[type].arguments}`.trim();
}
