import type { Machine } from '../../gc/machine.js';
import { AddressSet } from '../../heap/address-set.js';
import type { HeapObject } from '../../model/object.js';
import { bytesByRole } from '../../model/parts.js';
import type { Value } from '../../model/value.js';
import { walk } from '../../model/walk.js';
import { type Heading, headingOf } from './common.js';

export interface Footprint {
  readonly count: number;
  readonly bytes: number;
  /** Headers, length words and references to descriptors. */
  readonly overhead: number;
  readonly padding: number;
}

export interface SizeReport extends Heading, Footprint {
  /** The largest first. */
  readonly types: readonly (Footprint & { readonly type: string })[];
}

/** Adds objects up by type. */
export class Tally {
  private readonly byType = new Map<
    string,
    { type: string; count: number; bytes: number; overhead: number; padding: number }
  >();

  add(object: HeapObject): void {
    const { type } = object.shape;
    const entry = this.byType.get(type) ?? { type, count: 0, bytes: 0, overhead: 0, padding: 0 };
    const { header, length, descriptor, padding } = bytesByRole(object);
    this.byType.set(type, entry);
    entry.count++;
    entry.bytes += object.size;
    entry.overhead += header + length + descriptor;
    entry.padding += padding;
  }

  totals(): Omit<SizeReport, keyof Heading> {
    const types = [...this.byType.values()].sort((a, b) => b.bytes - a.bytes || (a.type < b.type ? -1 : 1));
    const sum = (key: keyof Footprint): number => types.reduce((total, entry) => total + entry[key], 0);
    return { count: sum('count'), bytes: sum('bytes'), overhead: sum('overhead'), padding: sum('padding'), types };
  }
}

/** The footprint of the values together: what they share, such as symbols, counts once. The machine must not collect. */
export function sizeReport(machine: Machine, values: Iterable<Value>): SizeReport {
  const { model, memory } = machine;
  const tally = new Tally();
  const seen = new AddressSet();
  const slot = machine.roots.add('datum');
  for (const value of values) {
    machine.allocateInto(slot, value);
    const root = model.referenceIn(memory, slot);
    if (root !== undefined) walk(model, memory, [root], (object) => void tally.add(object), { seen });
  }
  return { ...headingOf(model), ...tally.totals() };
}
