/** The functions without effects that constants, types and defining macros are usually made with. */
import { type Datum, EMPTY, integer, isEmpty, isInteger, list, nameOf, symbol, text } from '../../../src/plugin.js';
import { designated, isSymbol } from './packages.js';
import { areSame, isClosure, isOpaque, knownItems, partOf, spliced, truth, UNKNOWN } from './values.js';

/** `home` is the current package. Undefined is a result that is unknown. */
type Known = (args: readonly Datum[], home: string) => Datum | undefined;

/** Keeps a wild power or shift, or a text or list that doubles, from filling memory. */
const MOST_BITS = 4096n;
const MOST_LENGTH = 10_000;

function onIntegers(work: (...numbers: bigint[]) => bigint | boolean | undefined): Known {
  return (args) => {
    const isFit = args.length >= work.length && args.every(isInteger);
    const result = isFit ? work(...args.map((each) => BigInt(each))) : undefined;
    if (typeof result === 'boolean') return truth(result);
    return result !== undefined && BigInt.asIntN(Number(MOST_BITS), result) === result ? integer(result) : undefined;
  };
}

const folded = (step: (a: bigint, b: bigint) => bigint): Known => onIntegers((a, ...rest) => rest.reduce(step, a));
const ordered = (holds: (a: bigint, b: bigint) => boolean): Known =>
  onIntegers((...all) => all.slice(1).every((each, i) => holds(all[i], each)));
const floor = (a: bigint, b: bigint): bigint => a / b - BigInt(a % b !== 0n && a < 0n !== b < 0n);
const divided = (divide: (a: bigint, b: bigint) => bigint | undefined): Known =>
  onIntegers((a, b = 1n) => (b === 0n ? undefined : divide(a, b)));
const tested =
  (holds: (datum: Datum) => boolean): Known =>
  ([datum = UNKNOWN]) =>
    isOpaque(datum) ? undefined : truth(holds(datum));
const isOfKind = (datum: Datum, kind: string): boolean => !isInteger(datum) && datum.kind === kind;
const same: Known = ([a = UNKNOWN, b = UNKNOWN]) => {
  const result = areSame(a, b);
  return result === undefined ? undefined : truth(result);
};
const appended = (lists: readonly Datum[]): Datum | undefined => {
  const items = lists.flatMap(spliced);
  return items.length > MOST_LENGTH ? undefined : list(items);
};

const reversed: Known = ([items]) => {
  const all = knownItems(items);
  return all && list(all.toReversed());
};

function joined(parts: readonly Datum[]): string | undefined {
  const texts = parts.map((part) => (isInteger(part) ? String(part) : designated(part)));
  return texts.includes(undefined) || texts.join('').length > MOST_LENGTH ? undefined : texts.join('');
}

const asText = (name: string | undefined): Datum | undefined => (name === undefined ? undefined : text(name));

function interned(name: string | undefined, home: string | undefined): Datum | undefined {
  if (name === undefined || home === undefined) return undefined;
  return home === 'KEYWORD' ? symbol(name, 'keyword') : { ...symbol(name), package: home };
}

/** `format`, with just `~A` and `~D`. */
function formatted([control, ...args]: readonly Datum[]): string | undefined {
  const pieces = designated(control)?.split(/~[ad]/i);
  if (pieces === undefined || pieces.some((piece) => piece.includes('~'))) return undefined;
  return joined(pieces.flatMap((piece, i) => (i === 0 ? [text(piece)] : [args[i - 1] ?? UNKNOWN, text(piece)])));
}

function mapped([applied, ...lists]: readonly Datum[]): Datum[] | undefined {
  const columns = lists.map(knownItems);
  if (!isClosure(applied) || columns.length === 0) return undefined;
  if (!columns.every((column) => column !== undefined)) return undefined;
  const length = Math.min(...columns.map((column) => column.length));
  return Array.from({ length }, (_, i) => applied.call(columns.map((column) => column[i])));
}

function nth(index: Datum | undefined, items: Datum | undefined): Datum | undefined {
  const all = knownItems(items);
  return all && typeof index === 'number' ? (all[index] ?? EMPTY) : undefined;
}

const FUNCTIONS: Readonly<Record<string, Known>> = {
  '+': onIntegers((...all) => all.reduce((a, b) => a + b, 0n)),
  '*': onIntegers((...all) => all.reduce((a, b) => a * b, 1n)),
  '-': onIntegers((a, ...rest) => (rest.length === 0 ? -a : rest.reduce((x, y) => x - y, a))),
  '/': (args, home) =>
    args.length === 2 ? divided((a, b) => (a % b === 0n ? a / b : undefined))(args, home) : undefined,
  '1+': onIntegers((a) => a + 1n),
  '1-': onIntegers((a) => a - 1n),
  FLOOR: divided(floor),
  CEILING: divided((a, b) => -floor(-a, b)),
  TRUNCATE: divided((a, b) => a / b),
  MOD: divided((a, b) => a - b * floor(a, b)),
  EXPT: onIntegers((a, b) => (b >= 0n && b <= MOST_BITS && a * a < 1n << 128n ? a ** b : undefined)),
  ASH: onIntegers((a, b) => (b <= MOST_BITS && b >= -MOST_BITS ? a << b : undefined)),
  'INTEGER-LENGTH': onIntegers((a) => BigInt((a < 0n ? ~a : a).toString(2).replace(/^0$/, '').length)),
  MIN: folded((a, b) => [a, b][Number(b < a)]),
  MAX: folded((a, b) => [a, b][Number(b > a)]),
  LOGAND: folded((a, b) => a & b),
  LOGIOR: folded((a, b) => a | b),
  '=': ordered((a, b) => a === b),
  '<': ordered((a, b) => a < b),
  '>': ordered((a, b) => a > b),
  '<=': ordered((a, b) => a <= b),
  '>=': ordered((a, b) => a >= b),
  EQ: same,
  EQL: same,
  EQUAL: same,
  NOT: tested(isEmpty),
  NULL: tested(isEmpty),
  ATOM: tested((datum) => !isOfKind(datum, 'list')),
  CONSP: tested((datum) => isOfKind(datum, 'list')),
  LISTP: tested((datum) => isOfKind(datum, 'list') || isEmpty(datum)),
  SYMBOLP: tested((datum) => nameOf(datum) !== undefined),
  KEYWORDP: tested((datum) => isSymbol(datum) && datum.home === 'keyword'),
  STRINGP: tested((datum) => isOfKind(datum, 'string')),
  INTEGERP: tested(isInteger),
  LIST: (args) => list([...args]),
  'LIST*': (args) => list(args.slice(0, -1), args.at(-1)),
  CONS: (args) => list(args.slice(0, 1), args[1]),
  APPEND: appended,
  REST: ([pair = UNKNOWN]) => partOf(pair, 'cdr'),
  FIRST: ([pair = UNKNOWN]) => partOf(pair, 'car'),
  SECOND: ([items]) => nth(1, items),
  THIRD: ([items]) => nth(2, items),
  NTH: ([index, items]) => nth(index, items),
  LENGTH: ([items]) => knownItems(items)?.length,
  'ENSURE-LIST': ([datum = UNKNOWN]) =>
    isOpaque(datum) ? undefined : isOfKind(datum, 'list') || isEmpty(datum) ? datum : list([datum]),
  MEMBER: ([item = UNKNOWN, items, ...options]) => {
    const all = options.length === 0 ? knownItems(items) : undefined;
    const index = all?.findIndex((each) => areSame(item, each) !== false) ?? -1;
    return all && (index < 0 ? EMPTY : areSame(item, all[index]) ? list(all.slice(index)) : undefined);
  },
  GETF: ([plist, key = UNKNOWN, absent = EMPTY]) => {
    const items = knownItems(plist);
    const index = items?.findIndex((each, i) => i % 2 === 0 && areSame(each, key) !== false) ?? -1;
    return items && (index < 0 ? absent : areSame(items[index], key) ? items[index + 1] : undefined);
  },
  ASSOC: ([key = UNKNOWN, alist, ...options]) => {
    const entries = options.length === 0 ? knownItems(alist) : undefined;
    const found = entries?.find((entry) => areSame(partOf(entry, 'car'), key) !== false);
    return entries && (found === undefined ? EMPTY : areSame(partOf(found, 'car'), key) ? found : undefined);
  },
  REVERSE: reversed,
  NREVERSE: reversed,
  'COPY-LIST': ([items]) => items,
  FUNCALL: ([applied, ...args]) => (isClosure(applied) ? applied.call(args) : undefined),
  APPLY: ([applied, ...args]) => {
    const spread = knownItems(list(args.slice(0, -1), args.at(-1)));
    return spread && isClosure(applied) ? applied.call(spread) : undefined;
  },
  MAPCAR: (args) => {
    const results = mapped(args);
    return results && list(results);
  },
  MAPCAN: (args) => appended(mapped(args) ?? [UNKNOWN]),
  IDENTITY: ([value]) => value,
  VALUES: ([value]) => value,
  STRING: ([name]) => asText(designated(name)),
  'SYMBOL-NAME': ([name]) => asText(nameOf(name)),
  'STRING-UPCASE': ([name]) => asText(designated(name)?.toUpperCase()),
  CONCATENATE: ([, ...parts]) => (parts.every((part) => isOfKind(part, 'string')) ? asText(joined(parts)) : undefined),
  FORMAT: ([stream, ...rest]) => (isEmpty(stream) ? asText(formatted(rest)) : undefined),
  INTERN: ([name, where], home) => interned(designated(name), where === undefined ? home : designated(where)),
  'READ-FROM-STRING': ([name], home) =>
    interned(/^[a-z%*+][\w%*+/.-]*$/i.exec(designated(name) ?? '')?.[0].toUpperCase(), home),
  SYMBOLICATE: (parts, home) => interned(joined(parts), home),
};

export function knownFunction(name: string): Known | undefined {
  if (Object.hasOwn(FUNCTIONS, name)) return FUNCTIONS[name];
  const path = /^C([AD]{1,4})R$/.exec(name)?.[1];
  if (path === undefined) return undefined;
  return ([pair = UNKNOWN]) => [...path].reduceRight((at, step) => partOf(at, step === 'A' ? 'car' : 'cdr'), pair);
}
