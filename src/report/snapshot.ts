import { type Amount, addTo, mergeByName, type StructAmount } from '../census/census.js';
import type { Kind } from '../census/struct-keys.js';
import type { Path } from '../graph/paths.js';
import { type Address, hex } from '../memory/word.js';
import { printWord } from '../model/decoder.js';
import type { HeapObject } from '../model/object.js';
import { annexSlotName, slotName } from '../model/parts.js';
import type { Shape } from '../model/shape.js';
import { countedShape, isStruct, type Snapshot } from '../snapshot/snapshot.js';
import type { Damage } from '../snapshot/space.js';
import { type Heading, headingOf, LazyList } from './common.js';
import { summaryOf } from './words.js';

export interface SnapshotHeading extends Heading {
  readonly source: Snapshot['source'];
  /** As the runtime reports it. A damaged core may lack it, and a simulated heap does. */
  readonly version?: string;
  /** What could not be read. */
  readonly damage?: readonly Damage[];
  /** What `--at-most` allowed, and the bytes that were held against it. */
  readonly budget?: { readonly atMost: number; readonly bytes: number; readonly exceeded: boolean };
}

export interface TypeAmount extends Amount {
  /** The neutral name. */
  readonly type: string;
  /** The same, divided among the runtime's own types. */
  readonly names: readonly (Amount & { readonly name: string })[];
}

/** An object in a few words. */
export interface Mention {
  readonly reference: string;
  readonly type: string;
  readonly name: string;
  readonly size: number;
  readonly space: string;
  readonly summary: string;
}

export interface Totals extends Amount {
  readonly types: readonly TypeAmount[];
  /** A type with no name has the name `?`. A class's `bytes` include its instances' slot vectors. */
  readonly structs: readonly (Amount & {
    readonly name: string;
    readonly package?: string;
    readonly slotVectorBytes?: number;
  })[];
}

export interface PathStep extends Mention {
  /** The name of the word that leads to the next step. */
  readonly through?: string;
  /** What that word is filed under: its key in a hash table, or the symbol in the car of a pair that is an entry. */
  readonly key?: string;
  readonly weak?: true;
  /** For an entry of a weak table: the key or value that must be alive for it to last. */
  readonly whileAlive?: Mention;
}

export const SUMMARY_LENGTH = 200;
const KEY_LENGTH = 40;

/** Call it last: damage is met while the rest is worked out. */
export function snapshotHeading({ model, source, spaces: { damage }, version }: Snapshot): SnapshotHeading {
  return { ...headingOf(model), source, version, damage: damage.length === 0 ? undefined : damage };
}

export function totalOf(amounts: readonly Amount[]): Amount {
  const sum = (key: keyof Amount): number => amounts.reduce((total, amount) => total + amount[key], 0);
  return { count: sum('count'), bytes: sum('bytes') };
}

export function largestFirst<Entry extends Amount>(entries: readonly Entry[]): Entry[] {
  return [...entries].sort((a, b) => b.bytes - a.bytes || b.count - a.count);
}

export function byType(blocks: readonly (readonly [Shape, Amount])[]): TypeAmount[] {
  const amounts = new Map<Shape, Amount>();
  for (const [shape, { count, bytes }] of blocks) addTo(amounts, shape, count, bytes);
  const shapes = [...amounts.keys()];
  const types = [...new Set(shapes.map(({ type }) => type))].map((type) => {
    const names = shapes
      .filter((shape) => shape.type === type)
      .map((shape) => ({ name: shape.name, ...(amounts.get(shape) as Amount) }));
    return { type, ...totalOf(names), names: largestFirst(names) };
  });
  return largestFirst(types);
}

export function structRows(structs: readonly StructAmount[]): Totals['structs'] {
  return largestFirst(structs).map(({ name, count, bytes, slotVectorBytes }) => ({
    name: name?.name ?? '?',
    get package() {
      return name?.package;
    },
    count,
    bytes,
    ...(slotVectorBytes > 0 && { slotVectorBytes }),
  }));
}

/** The amounts of an index's kinds, as a census has them. */
export function totalsOf(snapshot: Snapshot, kinds: readonly Kind[], amounts: readonly Amount[]): Totals {
  const present = kinds.map((kind, at) => ({ ...kind, amount: amounts[at] })).filter(({ amount }) => amount.count > 0);
  const structs = present.flatMap(({ shape, typeName: name, slotVectorBytes = 0, amount }) =>
    isStruct(shape) ? { name, ...amount, slotVectorBytes: amount.count * slotVectorBytes } : [],
  );
  const types = byType(present.map(({ shape, amount }) => [countedShape(snapshot, shape) ?? shape, amount]));
  return { ...totalOf(types), types, structs: structRows(mergeByName(structs)) };
}

function describe(snapshot: Snapshot, object: HeapObject): string {
  const { model, memory, shape, count } = object;
  const printed = (other: HeapObject): string => printWord(model, memory, other.asWord, SUMMARY_LENGTH);
  const name = isStruct(shape) || snapshot.namedTypes?.includes(shape.type) ? snapshot.typeName(object) : undefined;
  if (name !== undefined) {
    const symbol = typeof name.identity === 'number' ? model.blockAt(memory, name.identity) : undefined;
    return `${shape.type} ${symbol === undefined ? name.name : printed(symbol)}`;
  }
  const title = shape.block.runtimeObject ? undefined : shape.block.title?.(object);
  if (title !== undefined) return `${shape.type} ${title}`;
  const summary = shape.type === 'symbol' ? `symbol ${printed(object)}` : summaryOf(object);
  const unit = shape.block.rest === undefined ? shape.block.elements?.name : undefined;
  return summary !== shape.type || unit === undefined
    ? summary
    : `${summary} of ${count} ${unit}${count === 1 ? '' : 's'}`;
}

export function mention(snapshot: Snapshot, object: HeapObject): Mention {
  const { address, shape, size } = object;
  const space = snapshot.spaces.at(address)?.name ?? '';
  return {
    reference: hex(object.asWord),
    type: shape.type,
    name: shape.name,
    size,
    space,
    summary: describe(snapshot, object),
  };
}

function keyOf(object: HeapObject, slot: Address, holder: HeapObject | undefined): string | undefined {
  const { model, memory, shape } = object;
  const { firstKey } = shape.block.elements ?? {};
  const index = (slot - object.slot(0)) / model.wordBytes;
  const isValue = firstKey !== undefined && index > firstKey && (index - firstKey) % 2 === 1;
  if (isValue) return printWord(model, memory, object.word(index - 1), KEY_LENGTH);
  const isEntry = shape.type === 'pair' && (holder?.shape.type !== 'pair' || holder.word('car') === object.asWord);
  const name = isEntry && slot === object.slot('cdr') ? object.follow('car') : undefined;
  return name?.shape.type === 'symbol' ? printWord(model, memory, name.asWord, KEY_LENGTH) : undefined;
}

export function pathSteps(snapshot: Snapshot, path: Path | undefined): LazyList<PathStep> {
  return new LazyList(path?.length ?? 0, (index) => {
    const { object, slot, strength, partner, isFinalized } = (path as Path).stepAt(index);
    const holder = index === 0 ? undefined : path?.stepAt(index - 1).object;
    const other = partner === undefined ? undefined : snapshot.model.objectAt(snapshot.memory, partner);
    const through = slot === undefined ? undefined : (annexSlotName(holder, object, slot) ?? slotName(object, slot));
    return {
      ...mention(snapshot, object),
      through: isFinalized ? 'its finalizer' : through,
      key: slot === undefined || partner !== undefined ? undefined : keyOf(object, slot, holder),
      weak: strength === 'weak' || (other !== undefined && !path?.isAlive) || undefined,
      whileAlive: other?.isWhole() ? mention(snapshot, other) : undefined,
    };
  });
}
