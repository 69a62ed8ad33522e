/** The names of the slots in an instance of a real image's class, from its layout. */
import type { HeapObject, Reference } from '../../src/plugin.js';
import { itemsOf, slotNamed } from './image.js';

type Names = (string | undefined)[];

const MOST_SLOTS = 2 ** 16;

/** The slot definitions that describe slot definitions are their own description, so they are told by their contents. */
function placesAmong(vectors: readonly HeapObject[]): { name: number; location: number } | undefined {
  const indexes = [...Array(Math.min(64, vectors[0].count)).keys()];
  const holding = (index: number, name: string): HeapObject | undefined =>
    vectors.find((vector) => index < vector.count && vector.follow(index)?.text() === name);
  const name = indexes.find((index) => holding(index, 'NAME') && holding(index, 'LOCATION'));
  const last = name === undefined ? undefined : holding(name, 'LOCATION');
  const location = indexes.find((index) => last !== undefined && index < last.count && last.fixnum(index) === index);
  return name === undefined || location === undefined ? undefined : { name, location };
}

/**
 * CMUCL lists the names. SBCL lists the effective slot definitions, which are instances of a class themselves.
 * `layoutOf` gives an instance's layout.
 */
export function classSlotNames(layout: HeapObject, layoutOf: (instance: HeapObject) => Reference): Names | undefined {
  const listed = slotNamed(layout, 'INSTANCE-SLOTS-LAYOUT');
  if (listed !== undefined) return itemsOf(listed).map((name) => name.text());
  const definitions = itemsOf(slotNamed(layout, 'SLOT-LIST') ?? slotNamed(layout, 'INFO')).filter(
    (each) => each.shape.type === 'struct' && each.count > 0 && each.follow(0)?.shape.type === 'vector',
  );
  const vectors = definitions.map((each) => each.follow(0) as HeapObject);
  if (definitions.length === 0) return undefined;
  const own = layoutOf(definitions[0]) === layout.reference ? placesAmong(vectors) : undefined;
  const names: Names = [];
  for (const [index, vector] of vectors.entries()) {
    const parts = own ? [] : (definitions[index].shape.block.annex?.(definitions[index])?.names ?? []);
    const { name, location } = own ?? { name: parts.indexOf('NAME'), location: parts.indexOf('LOCATION') };
    if (Math.min(name, location) < 0 || Math.max(name, location) >= vector.count) return undefined;
    const place = vector.fixnum(location) ?? -1;
    if (place >= 0 && place < MOST_SLOTS) names[place] = vector.follow(name)?.text() ?? `slot ${place}`;
  }
  return names;
}
