import { NumberList } from '../../analysis/number-list.js';
import { AddressSet } from '../../memory/address-set.js';
import type { Reference } from '../../memory/word.js';
import { HeapObject } from '../../model/object.js';
import type { AddressRange, CoreSpace } from './format.js';
import type { MountedCore } from './mounted.js';

/** The stretches of a space that the other spaces and one more root reach, for a space that cannot be walked. */
export function liveRanges(heap: MountedCore, space: CoreSpace, root: Reference): AddressRange[] {
  const { model, memory } = heap;
  const seen = new AddressSet();
  const live = new NumberList();
  const meet = (reference: Reference): void => {
    if (reference < space.start || reference >= space.end || !seen.add(model.addressOf(reference))) return;
    let object = model.objectAt(memory, reference);
    if (object?.shape.block.enclosing) {
      object.eachReference(hold);
      const outer = object.shape.block.enclosing(object);
      object = outer >= space.start && seen.add(model.addressOf(outer)) ? model.objectAt(memory, outer) : undefined;
    }
    const isSound = object?.isWhole() && model.blockAt(memory, object.address)?.shape === object.shape;
    if (object !== undefined && isSound && !object.shape.block.enclosing) live.push(object.address);
  };
  const waiting: Reference[] = model.asReference(root) === undefined ? [] : [root];
  const hold = (reference: Reference): void => void waiting.push(reference);
  const others = heap.spaces.filter((other) => other !== space);
  heap.scan(
    'tracing',
    () => (shape, address) => void new HeapObject(model, memory, shape, address).eachReference(meet),
    others,
  );
  for (let opened = 0; waiting.length > 0 || opened < live.length; ) {
    if (waiting.length > 0) meet(waiting.pop() as Reference);
    else model.blockAt(memory, live.at(opened++))?.eachReference(meet);
  }
  const ranges: { start: number; end: number }[] = [];
  for (const start of live.sorted()) {
    const [last, end] = [ranges.at(-1), start + (model.blockAt(memory, start) as HeapObject).size];
    if (last?.end === start) last.end = end;
    else if (last === undefined || last.end < start) ranges.push({ start, end });
  }
  return ranges;
}
