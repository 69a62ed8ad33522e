/** The `#.` and `#P` forms that a Lisp prints so as to read them back. They are recognised, and never evaluated. */
import { buildTypedArray, dimensionsIn } from './arrays.js';
import { type Datum, EMPTY, float, HASH_TESTS, isEmpty, isInteger, list, symbol, text } from './datum.js';
import { keywordArguments, listItems, nameOf, unquoted } from './lists.js';
import type { Scanner } from './scanner.js';

export const NEVER_EVALUATED = '#. asks to evaluate code, which is never done here: write the value instead';

const INFINITY = /^(short|single|double|long)-float-(positive|negative)-infinity$/i;

function hashTable(scanner: Scanner, parts: Datum[], at: number): Datum {
  const options = keywordArguments(parts);
  const option = (name: string): Datum | undefined => unquoted(options.get(name));
  const test = HASH_TESTS.find((name) => name === (nameOf(option('TEST')) ?? 'eql').toLowerCase());
  if (test === undefined) return scanner.fail(`a hash table's test must be one of ${HASH_TESTS.join(', ')}`, at);
  const usual: Record<string, number> = { 'REHASH-SIZE': 1.5, 'REHASH-THRESHOLD': 1 };
  for (const name of options.keys()) {
    const value = option(name);
    const number = typeof value === 'object' && value.kind === 'float' ? value.value : value;
    if (name !== 'TEST' && name !== 'SIZE' && !isEmpty(value) && number !== usual[name])
      scanner.fail(`a hash table with its own :${name} is not modelled`, at);
  }
  const size = option('SIZE');
  if (typeof size === 'number') scanner.imply(size * 32, at);
  return { kind: 'hash-table', test, size: typeof size === 'number' ? size : undefined, items: [] };
}

function recognised(scanner: Scanner, form: Datum, at: number): Datum | undefined {
  const [, format, sign] = INFINITY.exec(nameOf(form) ?? '') ?? [];
  if (format !== undefined) {
    const isSingle = /^s/i.test(format) && scanner.dialect.family === 'lisp';
    return float(/^p/i.test(sign) ? Infinity : -Infinity, isSingle ? 'single' : 'double');
  }
  const [head, first, ...rest] = listItems(form) ?? [];
  switch (nameOf(head)?.toUpperCase()) {
    case 'MAKE-HASH-TABLE':
      return hashTable(scanner, first === undefined ? [] : [first, ...rest], at);
    case '%STUFF-HASH-TABLE': {
      const table = first === undefined ? undefined : recognised(scanner, first, at);
      const entries = listItems(unquoted(rest[0]));
      if (typeof table !== 'object' || table.kind !== 'hash-table' || entries === undefined) return undefined;
      for (const entry of entries) {
        if (isInteger(entry) || entry.kind !== 'list') return undefined;
        table.items.push(entry.items[0], list(entry.items.slice(1), entry.tail));
      }
      return table;
    }
    case 'MAKE-ARRAY': {
      const options = keywordArguments(rest);
      const [dimensions, type] = [dimensionsIn(unquoted(first)), unquoted(options.get('ELEMENT-TYPE'))];
      const contents = unquoted(options.get('INITIAL-CONTENTS'));
      if (dimensions === undefined || type === undefined || options.size > (contents === undefined ? 1 : 2))
        return undefined;
      if (contents !== undefined) return buildTypedArray(scanner, dimensions, type, contents, at);
      return isEmpty(type) ? { kind: 'typed-array', dimensions, elementType: type, items: [] } : undefined;
    }
    default:
      return undefined;
  }
}

export function buildEvaluated(scanner: Scanner, form: Datum, at: number): Datum {
  return recognised(scanner, form, at) ?? scanner.fail(NEVER_EVALUATED, at);
}

const PATHNAME_FIELDS = ['NAMESTRING', 'HOST', 'DEVICE', 'DIR+HASH', 'NAME', 'TYPE', 'VERSION'];

/** `#P"/a/b.c"` is a structure of its parts. */
export function buildPathname(scanner: Scanner, name: Datum, at: number): Datum {
  if (isInteger(name) || name.kind !== 'string') return scanner.fail('#P needs a string, as in #P"a/b.c"', at);
  const folders = name.text.split('/');
  const [, stem, type] = /^(.+?)(?:\.([^.]*))?$/s.exec(folders.pop() ?? '') ?? [];
  const start = symbol(folders[0] === '' ? 'ABSOLUTE' : 'RELATIVE', 'keyword');
  const directory = folders.length === 0 ? EMPTY : list([list([start, ...folders.filter(Boolean).map(text)])], 0);
  const parts = [stem, type].map((part) => (part === undefined ? EMPTY : text(part)));
  return {
    kind: 'struct',
    name: 'PATHNAME',
    fields: PATHNAME_FIELDS,
    items: [EMPTY, EMPTY, EMPTY, directory, ...parts, EMPTY],
    assumed:
      'A pathname is taken to be a structure of seven slots with parts of its own. Its host, hash and version are not modelled, nor are the parts that a runtime shares among pathnames.',
  };
}
