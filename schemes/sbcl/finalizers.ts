/** The functions that SBCL will call when an object has died, from the value of `**FINALIZER-STORE**`. */
import type { HeapObject, Reference, Root } from '../../src/plugin.js';
import { slotIndex, slotNamed } from '../lisp/image.js';

export const FINALIZER_STORE = '**FINALIZER-STORE**';

function rootIn(keeper: HeapObject, index: number, object: Reference | undefined): Root[] {
  const reference = index < keeper.count ? keeper.model.referenceIn(keeper.memory, keeper.slot(index)) : undefined;
  if (reference === undefined || object === undefined) return [];
  return [{ reference, kind: 'permanent space', name: 'a finalizer', finalizer: { object, keeper: keeper.reference } }];
}

/** The second element is a weak table, which has each object's index in the vector. */
function* inVector(store: HeapObject): Generator<Root> {
  const { model } = store;
  const table = store.count > 1 ? store.follow(1) : undefined;
  for (const [key, value] of table?.shape.block.table?.(table)?.entries ?? []) {
    const index = model.immediates.read(value)?.datum;
    if (typeof index === 'number' && index >= 0) yield* rootIn(store, index, model.asReference(key));
  }
}

/** Each node's key is its object's address, which looks like a fixnum. So does the link in a node that has been deleted. */
function* inList(store: HeapObject): Generator<Root> {
  const { model, memory } = store;
  const seen = new Set<number>();
  const untagged = (node: HeapObject, index: number): HeapObject | undefined =>
    model.blockAt(memory, memory.number(node.slot(index)));
  for (let node = slotNamed(store, 'HEAD'); node?.isWhole() && !seen.has(node.address); ) {
    seen.add(node.address);
    const link = slotIndex(node, 'NODE-NEXT');
    const [key, data] = [slotIndex(node, 'SO-KEY'), slotIndex(node, 'SO-DATA')];
    if (link === undefined) return;
    const next: HeapObject | undefined = node.follow(link);
    if (next && key !== undefined && data !== undefined) yield* rootIn(node, data, untagged(node, key)?.reference);
    node = next ?? untagged(node, link);
  }
}

export function finalizerRoots(store: HeapObject): Iterable<Root> {
  return store.shape.type === 'vector' ? inVector(store) : store.shape.type === 'struct' ? inList(store) : [];
}
