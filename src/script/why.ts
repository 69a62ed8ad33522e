import type { Machine } from '../gc/machine.js';
import { liveRoots } from '../gc/verifier.js';
import { hex, type Reference } from '../memory/word.js';
import type { HeapObject } from '../model/object.js';
import { slotName } from '../model/parts.js';
import { findPath } from '../model/walk.js';

/** A longer path shows this many links from each end. */
const SHOWN_AT_EACH_END = 10;

/** The shortest path from a root that keeps an object alive, a link to a line. */
export function explainWhy(machine: Machine, object: HeapObject): string {
  const { model, memory, roots, collector } = machine;
  const names = new Map<Reference, string>();
  for (const [slot, name] of [...liveRoots(machine)].reverse()) {
    const reference = model.referenceIn(memory, slot);
    if (reference !== undefined)
      names.set(
        reference,
        roots.exact.has(slot) ? `the root ${name}` : roots.locals.has(slot) ? `the C variable ${name}` : name,
      );
  }
  for (const { reference } of collector.traits.scansStatic ? machine.statics : [])
    if (!names.has(reference)) names.set(reference, 'static space');
  const subject = `the ${object.shape.type} at ${hex(object.address)}`;
  const path = findPath(model, memory, [...names.keys()].reverse(), object.reference);
  if (path === undefined) return `nothing keeps ${subject} alive: no root reaches it`;
  const links = path.links.map(
    ({ holder, slot }) => `  → ${slotName(holder, slot)} of the ${holder.shape.type} at ${hex(holder.address)}`,
  );
  const hidden = links.length - 2 * SHOWN_AT_EACH_END;
  if (hidden > 1) links.splice(SHOWN_AT_EACH_END, hidden, `  … ${hidden} more`);
  return [`${subject} is kept alive by ${names.get(path.root)}`, ...links].join('\n');
}
