/** Finds a saved Lisp's own variables and packages, by the names that the image itself gives to things. */
import {
  type CoreHeap,
  eachFieldEdge,
  HeapObject,
  once,
  type Package,
  type Reference,
  type Root,
  type Shape,
} from '../../src/plugin.js';

const CONTAINERS = ['struct', 'pair', 'vector', 'hash-vector'];
/** The table of packages has far fewer parts; a damaged one might lead anywhere. */
const MOST_PARTS = 2 ** 20;
/** Where the runtime's own symbols are likeliest to be comes first. */
const SYMBOL_SPACES = ['static', 'dynamic'];
const USER_PACKAGE = 'COMMON-LISP-USER';

export function isGeneralVector({ shape }: HeapObject): boolean {
  return shape.type === 'vector' || shape.type === 'hash-vector';
}

/** The runtime's own symbols that a reader starts from, each with the field that it wants. */
export const VARIABLES = { '*FEATURES*': 'value', '*PACKAGE-NAMES*': 'value' };
export type Landmarks = ReadonlyMap<string, HeapObject>;

/** What those fields hold, by the symbols' names. One pass finds them all. */
export function findLandmarks(heap: CoreHeap, wanted: Readonly<Record<string, string>>): Landmarks {
  const lengths = Object.keys(wanted).map(({ length }) => length);
  const found = new Map<string, HeapObject>();
  heap.find('symbol', SYMBOL_SPACES, (symbol) => {
    const string = symbol.follow('name');
    const name = string?.shape.type === 'string' && lengths.includes(string.count) ? (string.text() ?? '') : '';
    const held = Object.hasOwn(wanted, name) && !found.has(name) ? symbol.follow(wanted[name]) : undefined;
    // A keyword of the same name holds itself.
    if (held !== undefined && held.shape.type !== 'symbol') found.set(name, held);
    return found.size === lengths.length;
  });
  return found;
}

/** The objects in a list, as far as it is one. */
export function itemsOf(list: HeapObject | undefined): HeapObject[] {
  const items: HeapObject[] = [];
  const seen = new Set<number>();
  for (let pair = list; pair?.shape.type === 'pair' && !seen.has(pair.address); pair = pair.follow('cdr')) {
    const item = pair.follow('car');
    seen.add(pair.address);
    if (item !== undefined) items.push(item);
  }
  return items;
}

/** The names of the keywords in `*features*`. Undefined unless they can all be read. */
export function featuresOf(heap: CoreHeap, landmarks: Landmarks): string[] | undefined {
  const list = itemsOf(landmarks.get('*FEATURES*'));
  const names = list.flatMap((feature) => feature.text() ?? []);
  return names.length === 0 || (names.length < list.length && heap.damage.length > 0) ? undefined : names;
}

/** How a build falls short of the wanted features, if it does. */
export function lackOf(wanted: readonly string[], features: readonly string[] = wanted): string | undefined {
  const missing = wanted.filter((feature) => !features.includes(feature));
  return missing.length === 0 ? undefined : `its build lacks :${missing.join(' and :').toLowerCase()}`;
}

/** The index of a structure's slot. Either Lisp marks some of its names with a percent sign. */
export function slotIndex(struct: HeapObject, name: string): number | undefined {
  for (let index = 0; index < struct.count; index++) {
    const own = struct.shape.block.elements?.nameOf?.(struct, index);
    if (own === undefined) return undefined;
    if (own.replace(/^%/, '') === name) return index;
  }
  return undefined;
}

export function slotNamed(struct: HeapObject | undefined, name: string): HeapObject | undefined {
  const index = struct === undefined ? undefined : slotIndex(struct, name);
  return index === undefined ? undefined : struct?.follow(index);
}

function referencesIn(holder: HeapObject): Reference[] {
  const references: Reference[] = [];
  holder.eachReference((reference) => void references.push(reference));
  return references;
}

function referredTo(holder: HeapObject): HeapObject[] {
  return referencesIn(holder)
    .map((reference) => holder.model.objectAt(holder.memory, reference))
    .filter((object): object is HeapObject => object?.isWhole() === true);
}

/** Every package in the table of their names, whatever kind of table that is. */
export function packageObjects(tables: readonly HeapObject[]): HeapObject[] {
  const parts = new Map(tables.map((table) => [table.address, table]));
  for (const part of parts.values()) {
    if (!CONTAINERS.includes(part.shape.type) || parts.size > MOST_PARTS) continue;
    for (const object of referredTo(part)) if (!parts.has(object.address)) parts.set(object.address, object);
  }
  return [...parts.values()].filter(({ shape }) => shape.type === 'package');
}

/** A symbol table's vector is in the named slot, or is the cdr of a pair there. */
function vectorOf(table: HeapObject | undefined, cells: string): HeapObject[] {
  const held = slotNamed(table, cells);
  return [(held?.shape.type === 'pair' ? held.follow('cdr') : held) ?? []].flat();
}

export function symbolVectors(home: HeapObject, cells: string): HeapObject[] {
  return ['INTERNAL-SYMBOLS', 'EXTERNAL-SYMBOLS'].flatMap((name) => vectorOf(slotNamed(home, name), cells));
}

function symbolsIn(vector: HeapObject): HeapObject[] {
  return referredTo(vector).filter(({ shape }) => shape.type === 'symbol');
}

/** `cells` names the slot of a package's symbol table that holds the vector of symbols. */
export function packagesOf(objects: readonly HeapObject[], cells: string): Package[] {
  const packages = objects.map((object): Package => {
    // Newer SBCLs keep all names in one vector, and the tables of the used packages in place of a list of them.
    const [keys, tables] = ['KEYS', 'TABLES'].map((name) => slotNamed(object, name));
    const names = [
      slotNamed(object, 'NAME'),
      ...itemsOf(slotNamed(object, 'NICKNAMES')),
      ...(keys ? referredTo(keys) : []),
    ];
    const used = itemsOf(slotNamed(object, 'USE-LIST')).map((each) => slotNamed(each, 'EXTERNAL-SYMBOLS'));
    return {
      names: [...new Set(names.map((name) => name?.text() ?? ''))],
      reference: object.reference,
      present: once(() => symbolVectors(object, cells).flatMap(symbolsIn)),
      references: () => symbolVectors(object, cells).flatMap(referencesIn),
      inherited: () =>
        (keys && tables ? referredTo(tables) : used).flatMap((table) => vectorOf(table, cells)).flatMap(symbolsIn),
    };
  });
  return packages.sort((a, b) => Number(b.names[0] === USER_PACKAGE) - Number(a.names[0] === USER_PACKAGE));
}

/** To the model NIL and T are words, not objects. They are symbols all the same, and hold what a symbol does. */
export function* singletonRoots({ model, memory }: CoreHeap, nil: bigint, t: bigint): Generator<Root> {
  const shape = model.shape('symbol') as Shape;
  const addresses = { NIL: model.addressOf(Number(nil)) - model.wordBytes, T: model.addressOf(Number(t)) };
  for (const [name, address] of Object.entries(addresses)) {
    const [symbol, held] = [new HeapObject(model, memory, shape, address), [] as number[]];
    if (memory.covers(address, shape.headBytes)) eachFieldEdge(symbol, (reference) => void held.push(reference));
    for (const reference of held) yield { reference, kind: 'symbol', name: `the symbol ${name}` };
  }
}
