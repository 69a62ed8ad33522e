/** Finds a saved Lisp's own variables and packages, by the names that the image itself gives to things. */
import type { CoreHeap, HeapObject, Package } from '../../src/plugin.js';

const CONTAINERS = ['struct', 'pair', 'vector', 'hash-vector'];
/** The table of packages has far fewer parts; a damaged one might lead anywhere. */
const MOST_PARTS = 2 ** 20;
/** Where the runtime's own symbols are likeliest to be comes first. */
const SYMBOL_SPACES = ['static', 'fixedobj', 'dynamic'];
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

function referredTo(holder: HeapObject): HeapObject[] {
  const objects: HeapObject[] = [];
  holder.eachReference((reference) => {
    const object = holder.model.objectAt(holder.memory, reference);
    if (object?.isWhole()) objects.push(object);
  });
  return objects;
}

/** Every package in the table of their names, whatever kind of table that is. */
export function packageObjects(landmarks: Landmarks): HeapObject[] {
  const table = landmarks.get('*PACKAGE-NAMES*');
  const parts = new Map(table === undefined ? [] : [[table.address, table]]);
  for (const part of parts.values()) {
    if (!CONTAINERS.includes(part.shape.type) || parts.size > MOST_PARTS) continue;
    for (const object of referredTo(part)) if (!parts.has(object.address)) parts.set(object.address, object);
  }
  return [...parts.values()].filter(({ shape }) => shape.type === 'package');
}

/** `cells` names the slot of a package's symbol table that holds the vector of symbols. */
export function packagesOf(objects: readonly HeapObject[], cells: string): Package[] {
  const symbolsIn = (object: HeapObject, table: string): HeapObject[] => {
    const vector = slotNamed(slotNamed(object, table), cells);
    return vector === undefined ? [] : referredTo(vector).filter(({ shape }) => shape.type === 'symbol');
  };
  const packages = objects.map(
    (object): Package => ({
      names: [slotNamed(object, 'NAME'), ...itemsOf(slotNamed(object, 'NICKNAMES'))].map((name) => name?.text() ?? ''),
      present: () => [...symbolsIn(object, 'INTERNAL-SYMBOLS'), ...symbolsIn(object, 'EXTERNAL-SYMBOLS')],
      inherited: () => itemsOf(slotNamed(object, 'USE-LIST')).flatMap((used) => symbolsIn(used, 'EXTERNAL-SYMBOLS')),
    }),
  );
  return packages.sort((a, b) => Number(b.names[0] === USER_PACKAGE) - Number(a.names[0] === USER_PACKAGE));
}
