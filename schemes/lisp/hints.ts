/** What the two Lisps' blocks tell the questions about a heap. */
import {
  type Aside,
  type BlockHints,
  type HeapObject,
  printWord,
  runtimeNameOf,
  type Saving,
  type Shape,
  type Word,
} from '../../src/plugin.js';
import { closedCells, printedName } from './cells.js';
import { isGeneralVector, itemsOf, slotIndex, slotNamed } from './image.js';

const DOCUMENTATION = /^%?(DOC|DOC-STRING|DOCUMENTATION)$/;
/** The structures that only the debugger and the editor's search for definitions read. */
const DEBUG_TYPES = /^(DEFINITION-SOURCE-LOCATION.*|(COMPILED-)?DEBUG-INFO)$/;

/** A name may be a list, such as (SETF FOO). A method of a standard function goes with the class that it is for. */
function symbolOfName(fdefn: HeapObject): HeapObject | undefined {
  const name = fdefn.follow('name');
  if (name?.shape.type !== 'pair') return name;
  const symbols = itemsOf(name)
    .slice(1)
    .flatMap((each) => [each, ...itemsOf(each)])
    .filter(({ shape }) => shape.type === 'symbol');
  return symbols.find(({ model, memory, asWord }) => printWord(model, memory, asWord).includes('::')) ?? symbols.at(0);
}

export const fdefnHints: BlockHints = {
  title: (fdefn) => printedName(fdefn, fdefn.value('name')),
  cells: (fdefn) => closedCells(fdefn, symbolOfName),
  owner: { noun: 'function', symbol: symbolOfName },
};

export function closureTitle(closure: HeapObject): string | undefined {
  const entry = closure.follow('entry point');
  return entry?.shape.type === 'function' ? `of ${runtimeNameOf(entry)}` : undefined;
}

export function asides(is: Aside['is'], parts: readonly (HeapObject | undefined)[]): Aside[] {
  return parts.flatMap((part) =>
    part === undefined || (is === 'documentation' && part.shape.type !== 'string')
      ? []
      : { reference: part.reference, is },
  );
}

export function instanceAsides(instance: HeapObject, type = ''): Aside[] | undefined {
  if (DEBUG_TYPES.test(type)) return asides('debug', [instance]);
  const { annex, elements } = instance.shape.block;
  const vector = instance.shape.block.slotVector?.(instance);
  const index = vector
    ? (annex?.(instance)?.names ?? []).findIndex((name) => DOCUMENTATION.test(name ?? ''))
    : [...Array(instance.count).keys()].findIndex((at) => DOCUMENTATION.test(elements?.nameOf?.(instance, at) ?? ''));
  return index < 0 ? undefined : asides('documentation', [(vector ?? instance).follow(index)]);
}

/** SBCL's vector starts with its high-water mark, and CMUCL's with the table and the word that marks a free entry. */
function* entriesIn(vector: HeapObject): Generator<[Word, Word]> {
  const mark = vector.fixnum(0);
  const end = Math.min(vector.count - 1, 2 * (mark ?? vector.count) + 2);
  const isFree = (word: Word): boolean =>
    mark === undefined ? word === vector.word(1) : word === vector.model.immediates.singleton('unbound')?.word;
  for (let index = 2; index < end; index += 2)
    if (!isFree(vector.word(index)) || !isFree(vector.word(index + 1)))
      yield [vector.word(index), vector.word(index + 1)];
}

export function tableIn(table: HeapObject, type = ''): ReturnType<NonNullable<BlockHints['table']>> {
  if (!/^(GENERAL-)?HASH-TABLE$/.test(type)) return undefined;
  const vector = slotNamed(table, 'PAIRS') ?? slotNamed(table, 'TABLE');
  const index = slotIndex(table, 'COUNT') ?? slotIndex(table, 'NUMBER-ENTRIES');
  const count = index === undefined ? undefined : table.fixnum(index);
  return vector && isGeneralVector(vector) && vector.count > 2 && count !== undefined
    ? { count, entries: entriesIn(vector) }
    : undefined;
}

/**
 * For a table that is less than half full, and larger than a fresh one: what its vectors take beyond those of one that was
 * made to fit. `lengthsFor` gives those by slot, and leaves out a vector that such a table shares with others.
 */
export function spareIn(
  table: HeapObject,
  usualSize: number,
  lengthsFor: (entries: number) => Record<string, number>,
): Saving | undefined {
  const entries = table.shape.block.table?.(table)?.count;
  if (entries === undefined) return undefined;
  const lengths = lengthsFor(entries);
  let bytes = 0;
  const capacity = (slotNamed(table, 'PAIRS') ?? slotNamed(table, 'TABLE'))?.count ?? 0;
  if (capacity > 2 * Math.max(2 * entries, usualSize) + 3)
    for (const name of ['PAIRS', 'TABLE', 'INDEX-VECTOR', 'NEXT-VECTOR', 'HASH-VECTOR']) {
      const vector = slotNamed(table, name);
      if (vector !== undefined) bytes += vector.size - (name in lengths ? vector.shape.sizeFor(lengths[name]) : 0);
    }
  return { bytes, change: 'copy the table into one of the :size that it needs' };
}

export const vectorHints: BlockHints = {
  unboxed: ({ model, size, count }) => ({
    bytes: size - (model.shape('simple-array-double-float') as Shape).sizeFor(count),
    change: "make the array with :element-type 'double-float",
  }),
};

export const arrayHints: BlockHints = {
  storage(array) {
    const vector = array.follow('data');
    if (vector === undefined || vector.shape.type === 'array' || vector.shape.block.elements === undefined)
      return undefined;
    const isOwn = array.word('displaced p') === array.model.immediates.singleton('empty')?.word;
    return { vector, used: (isOwn && array.count === 1 ? array.fixnum('fill pointer') : undefined) ?? vector.count };
  },
  spare(array) {
    const { vector, used = 0 } = arrayHints.storage?.(array) ?? {};
    // Another array may be displaced to what lies past the fill pointer.
    const isShared = array.shape.place('displaced from') && array.follow('displaced from');
    return {
      bytes: vector === undefined || isShared ? 0 : vector.size - vector.shape.sizeFor(used),
      change: 'cut the array to its fill pointer with adjust-array',
    };
  },
};
