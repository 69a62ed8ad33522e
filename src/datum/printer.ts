import { abbreviationOf } from './abbreviations.js';
import { printCharacter } from './characters.js';
import {
  type Atom,
  type Compound,
  type ConstantName,
  type Datum,
  float,
  type HashTable,
  isEmpty,
  isInteger,
  type List,
  list,
  type MultiArray,
  type NumberVector,
  symbol,
  type TypedArray,
} from './datum.js';
import type { Dialect } from './dialect.js';
import { printNumber } from './print-number.js';
import { printSymbol } from './print-symbol.js';
import { CONSTANT_WORDS } from './sharp.js';
import { printString } from './strings.js';
import { hexEscape, replaceUnprintable } from './unprintable.js';

export interface PrintOptions {
  /** A longer text is cut to this length, the last character being `…`. */
  readonly maxLength?: number;
}

/** The written form of one datum: finished text, and the data that go between. */
type Pieces = Iterator<string | Datum>;

const PIECES_PER_BATCH = 256;

function hasIdentity(datum: Datum): boolean {
  if (isInteger(datum) || datum.shared !== true) return false;
  if (datum.kind === 'symbol') return datum.home === 'uninterned';
  return 'items' in datum || datum.kind === 'string' || datum.kind === 'numbers';
}

function printConstant(name: ConstantName, dialect: Dialect): string {
  if (dialect.family === 'lisp') return CONSTANT_WORDS[name] ?? (name === 'true' ? 'T' : 'NIL');
  return CONSTANT_WORDS[name] ?? (name === 'empty' ? '()' : name === 'true' ? '#t' : '#f');
}

function printAtom(atom: Exclude<Atom, NumberVector>, dialect: Dialect, room: number): string {
  if (isInteger(atom)) return String(atom);
  switch (atom.kind) {
    case 'char':
      return printCharacter(atom.code, dialect);
    case 'string':
      return printString(
        atom.text.length > room ? atom.text.slice(0, room).replace(/[\ud800-\udbff]$/, '?') : atom.text,
        dialect,
      );
    case 'symbol':
      return printSymbol(atom, dialect);
    case 'constant':
      return printConstant(atom.name, dialect);
    default:
      return printNumber(atom, dialect);
  }
}

function* numberPieces({ element, numbers }: NumberVector, dialect: Dialect): Pieces {
  const { byteVectorPrefix } = dialect;
  const names: Partial<Record<string, string>> =
    byteVectorPrefix === 'both' ? { byte: 'vu8' } : { u8: byteVectorPrefix };
  const packed = element === 'bit' || (element === 'byte' && names.byte === undefined);
  if (packed) yield element === 'bit' ? '#*' : '#${';
  else yield `#${names[element] ?? element}(`;
  for (let i = 0; i < numbers.length; i++) {
    if (packed) yield numbers[i].toString(16).padStart(element === 'bit' ? 1 : 2, '0');
    else {
      if (i > 0) yield ' ';
      yield element[0] === 'f' ? float(Number(numbers[i]), element === 'f32' ? 'single' : 'double') : numbers[i];
    }
  }
  if (element !== 'bit') yield packed ? '}' : ')';
}

function* arrayPieces({ dimensions, items }: MultiArray): Pieces {
  const zero = dimensions.indexOf(0);
  // Rows cannot show the lengths that come after a zero.
  const hidden = zero >= 0 && dimensions.slice(zero).some((length) => length > 0);
  const axes = zero < 0 ? dimensions : dimensions.slice(0, zero);
  if (hidden && zero === 0) return yield `#A((${dimensions.join(' ')}) T)`;
  yield hidden ? `#A((${dimensions.join(' ')}) T ` : `#${dimensions.length}A`;
  const counters = axes.map(() => 0);
  let opened = hidden ? axes.length - 1 : axes.length;
  for (let index = 0; ; index++) {
    yield '('.repeat(opened);
    yield zero < 0 ? items[index] : '()';
    let axis = axes.length - 1;
    while (axis >= 0 && ++counters[axis] === axes[axis]) counters[axis--] = 0;
    opened = axes.length - 1 - axis;
    yield ')'.repeat(opened);
    if (axis < 0) return;
    yield ' ';
  }
}

function* typedArrayPieces({ dimensions, elementType, fillPointer, items }: TypedArray): Pieces {
  yield `#A((${dimensions.join(' ')}) `;
  yield elementType;
  const shown = fillPointer === undefined ? dimensions : [fillPointer];
  let rows: Datum[] = items;
  for (let axis = shown.length - 1; axis > 0; axis--) {
    const [cells, length] = [rows, shown[axis]];
    const count = shown.slice(0, axis).reduce((a, b) => a * b, 1);
    rows = Array.from({ length: count }, (_, i) => list(cells.slice(i * length, (i + 1) * length)));
  }
  for (const row of rows) yield* [shown.length === 0 ? ' . ' : ' ', row];
  yield ')';
}

function* hashTablePieces({ test, size, items }: HashTable): Pieces {
  yield `#.(%STUFF-HASH-TABLE (MAKE-HASH-TABLE :TEST '${test}${size === undefined ? '' : ` :SIZE ${size}`}) '(`;
  for (let i = 0; i < items.length; i += 2) yield* [i === 0 ? '(' : ' (', items[i], ' . ', items[i + 1], ')'];
  yield '))';
}

function abbreviation({ items, tail }: List): string | undefined {
  const [head, operand] = items;
  if (items.length !== 2 || !isEmpty(tail) || isInteger(head) || head.kind !== 'symbol') return undefined;
  // `,` before `@a` would read as `,@`.
  if (!isInteger(operand) && operand.kind === 'symbol' && operand.name.startsWith('@')) return undefined;
  return head.home === 'interned' ? abbreviationOf(head.name) : undefined;
}

function* listPieces(list: List, dialect: Dialect, labelled: (datum: Datum) => boolean): Pieces {
  const mark = dialect.printsAbbreviations ? abbreviation(list) : undefined;
  if (mark !== undefined) {
    yield mark;
    return yield list.items[1];
  }
  let before = '(';
  let rest: Datum = list;
  do {
    for (let i = 0; i < rest.items.length; i++) {
      yield before;
      yield rest.items[i];
      before = ' ';
    }
    rest = rest.tail;
  } while (!isInteger(rest) && rest.kind === 'list' && !labelled(rest));
  if (!isEmpty(rest)) {
    yield ' . ';
    yield rest;
  }
  yield ')';
}

function* itemPieces(node: Exclude<Compound, List | MultiArray | TypedArray | HashTable>, dialect: Dialect): Pieces {
  if (node.kind === 'vector') yield '#(';
  else if (node.kind === 'struct') yield `#S(${printSymbol(symbol(node.name), dialect)}`;
  else yield `#<${replaceUnprintable(node.label, hexEscape)}`;
  for (let i = 0; i < node.items.length; i++) {
    if (i > 0 || node.kind !== 'vector') yield ' ';
    if (node.kind === 'struct') yield `${printField(node.fields[i], dialect)} `;
    yield node.items[i];
  }
  yield node.kind === 'opaque' ? '>' : ')';
}

function printField(name: string, dialect: Dialect): string {
  if (/^\d+$/.test(name)) return `:${name}`;
  if (dialect.keywords === 'prefix') return printSymbol(symbol(name, 'keyword'), dialect);
  return /^[a-z][\w*?!-]*$/i.test(name) ? `:${name}` : printSymbol(symbol(`:${name}`), dialect);
}

/** The shared nodes that are reached twice. Only those within `reach` of the start can be printed, so only they count. */
function findRepeats(root: Datum, reach: number): Set<Datum> {
  const seen = new Set<Datum>();
  const repeats = new Set<Datum>();
  const nodes: Compound[] = [];
  const cursors: number[] = [];
  const visit = (datum: Datum): void => {
    if (isInteger(datum)) return;
    if (hasIdentity(datum)) {
      if (seen.has(datum)) return void repeats.add(datum);
      seen.add(datum);
    }
    if (!('items' in datum)) return;
    nodes.push(datum);
    cursors.push(0);
  };
  visit(root);
  for (let visited = 0; nodes.length > 0 && visited < reach; ) {
    const node = nodes[nodes.length - 1];
    const index = cursors[cursors.length - 1]++;
    if (index < node.items.length) {
      visited++;
      visit(node.items[index]);
    } else {
      nodes.pop();
      cursors.pop();
      if (node.kind === 'list') visit(node.tail);
    }
  }
  return repeats;
}

function cut(text: string, maxLength: number): string {
  if (text.length <= maxLength) return text;
  return `${text.slice(0, Math.max(0, maxLength - 1)).replace(/[\ud800-\udbff]$/, '')}…`;
}

/** The text that reads back as `root` in this dialect. It holds no raw control character. */
export function print(
  root: Datum,
  dialect: Dialect,
  { maxLength = Number.POSITIVE_INFINITY }: PrintOptions = {},
): string {
  const repeats = findRepeats(root, 2 * maxLength);
  const isRepeat = (datum: Datum): boolean => repeats.has(datum);
  const labels = new Map<Datum, number>();
  const stack: Pieces[] = [[root].values()];
  const finished: string[] = [];
  let texts: string[] = [];
  let length = 0;
  const emit = (text: string): void => {
    length += text.length;
    // Joining in batches keeps a long text from being millions of small strings.
    if (texts.push(text) < PIECES_PER_BATCH) return;
    finished.push(texts.join(''));
    texts = [];
  };
  while (stack.length > 0 && length <= maxLength) {
    const { done, value } = stack[stack.length - 1].next();
    const piece: string | Datum = value;
    if (done) stack.pop();
    else if (typeof piece !== 'object') emit(String(piece));
    else if (labels.has(piece)) emit(`#${labels.get(piece)}#`);
    else {
      if (isRepeat(piece)) emit(`#${labels.set(piece, labels.size + 1).size}=`);
      if (piece.kind === 'list') stack.push(listPieces(piece, dialect, isRepeat));
      else if (piece.kind === 'array') stack.push(arrayPieces(piece));
      else if (piece.kind === 'typed-array') stack.push(typedArrayPieces(piece));
      else if (piece.kind === 'hash-table') stack.push(hashTablePieces(piece));
      else if (piece.kind === 'numbers') stack.push(numberPieces(piece, dialect));
      else if ('items' in piece) stack.push(itemPieces(piece, dialect));
      else emit(printAtom(piece, dialect, maxLength - length));
    }
  }
  return cut(finished.join('') + texts.join(''), maxLength);
}
