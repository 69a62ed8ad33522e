import { type ReadOptions, readEach } from '../datum/reader.js';
import { Measurer, type ShapeTotal } from '../encode/measurer.js';
import type { Machine } from '../gc/machine.js';
import type { Reference } from '../memory/word.js';
import type { Model } from '../model/model.js';
import type { HeapObject } from '../model/object.js';
import { bytesByRole, divideBytes, partAt, type RoleBytes } from '../model/parts.js';
import type { Value } from '../model/value.js';
import type { WalkOptions } from '../model/walk.js';
import { walk } from '../model/walk.js';
import { defaultLimits, type Limits } from '../support/limits.js';
import { assumedBy, type Heading, headingOf } from './common.js';
import { DESCRIPTOR_TYPES } from './objects.js';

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
  /** If the subject is an instance: how many of the bytes are its type or code, which all instances share. */
  readonly typeBytes?: number;
  /** A sentence for each thing that the input left open, if any. */
  readonly assumed?: readonly string[];
}

/** Adds objects up by type. */
class Tally {
  private readonly byType = new Map<
    string,
    { type: string; count: number; bytes: number; overhead: number; padding: number }
  >();

  add(object: HeapObject): void {
    this.addMany(object.shape.type, 1, bytesByRole(object));
  }

  addMany(type: string, count: number, { header, length, descriptor, payload, padding }: RoleBytes): void {
    const entry = this.byType.get(type) ?? { type, count: 0, bytes: 0, overhead: 0, padding: 0 };
    this.byType.set(type, entry);
    entry.count += count;
    entry.bytes += header + length + descriptor + payload + padding;
    entry.overhead += header + length + descriptor;
    entry.padding += padding;
  }

  totals(): Omit<SizeReport, keyof Heading> {
    const types = [...this.byType.values()].sort((a, b) => b.bytes - a.bytes || (a.type < b.type ? -1 : 1));
    const sum = (key: keyof Footprint): number => types.reduce((total, entry) => total + entry[key], 0);
    return { count: sum('count'), bytes: sum('bytes'), overhead: sum('overhead'), padding: sum('padding'), types };
  }
}

/** What an instance reaches apart from descriptors. Undefined for an object that has none, or is one. */
function instanceBytes({ model, memory }: Machine, root: Reference): number | undefined {
  const isType = (reference: Reference): boolean =>
    DESCRIPTOR_TYPES.includes(model.objectAt(memory, reference)?.shape.type ?? '');
  let [bytes, isInstance] = [0, false];
  const follow: WalkOptions['follow'] = (reference, slot, holder) => {
    const isDescriptor = partAt(holder, slot - holder.address).role === 'descriptor' || isType(reference);
    isInstance ||= isDescriptor && holder.reference === root;
    return !isDescriptor;
  };
  const count = ({ size }: HeapObject): undefined => {
    bytes += size;
  };
  walk(model, memory, [root], count, { follow });
  return isInstance && !isType(root) ? bytes : undefined;
}

/** The footprint of one value, read from memory. The machine must not collect. */
export function sizeReport(machine: Machine, value: Value): SizeReport {
  const { model, memory } = machine;
  const tally = new Tally();
  const root = model.referenceIn(memory, machine.allocate(value));
  if (root !== undefined) walk(model, memory, [root], (object) => void tally.add(object));
  const totals = tally.totals();
  const typeBytes = root === undefined ? 0 : totals.bytes - (instanceBytes(machine, root) ?? totals.bytes);
  return { ...headingOf(model), ...totals, ...(typeBytes > 0 && { typeBytes }), ...assumedBy(machine.encoder) };
}

/** The footprint of the values that `supply` adds, which are measured and never made. */
export function measuredReport(
  model: Model,
  limits: Limits,
  supply: (add: (value: Value) => void) => void,
): SizeReport {
  const measurer = new Measurer(model, limits);
  supply((value) => measurer.add(value));
  return { ...totalsReport(model, measurer.totals), ...assumedBy(measurer) };
}

export function totalsReport(model: Model, totals: readonly ShapeTotal[]): SizeReport {
  const tally = new Tally();
  for (const { shape, count, bytes, contentBytes } of totals)
    if (count > 0) tally.addMany(shape.type, count, divideBytes(shape, count, bytes, contentBytes));
  return { ...headingOf(model), ...tally.totals() };
}

/** The footprint of all the data in a text, which are measured as they are read and never held. */
export function textSizeReport(model: Model, text: string, options: ReadOptions): SizeReport {
  return measuredReport(model, options.limits ?? defaultLimits, (consume) => {
    for (const datum of readEach(text, model.scheme.dialect, { ...options, consume })) consume(datum);
  });
}
