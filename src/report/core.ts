/** The documents of `inspect` for a whole core. One object of it is an objects report. */

import type { Amount, Census } from '../analysis/census.js';
import type { Duplicates } from '../analysis/duplicates.js';
import type { Estimate } from '../analysis/estimate.js';
import type { Path, RootKind, Strength } from '../analysis/why.js';
import { hex, type Reference } from '../memory/word.js';
import { printWord } from '../model/decoder.js';
import type { Model } from '../model/model.js';
import type { HeapObject } from '../model/object.js';
import { slotName } from '../model/parts.js';
import type { Shape } from '../model/shape.js';
import type { Damage } from '../snapshot/core/format.js';
import type { OpenCore } from '../snapshot/core/open.js';
import { grouped } from '../support/english.js';
import { type Heading, headingOf, LazyList } from './common.js';
import { summaryOf } from './words.js';

export interface CoreHeading extends Heading {
  /** As the runtime reports it. It is missing only from a damaged core. */
  readonly version?: string;
  /** What could not be read. */
  readonly damage?: readonly Damage[];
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

export interface CensusReport extends CoreHeading, Amount {
  readonly spaces: readonly (Amount & {
    readonly name: string;
    readonly address: string;
    readonly types: readonly TypeAmount[];
  })[];
  /** Over all spaces. */
  readonly types: readonly TypeAmount[];
  /** A type with no name has the name `?`. */
  readonly structs: readonly (Amount & { readonly name: string; readonly package?: string })[];
  readonly largest: readonly Mention[];
  readonly notes?: readonly string[];
}

export interface WhyReport extends CoreHeading {
  readonly object: Mention;
  /** False if only a weak reference leads to it, or nothing does. Missing if damage or a weak table leaves it open. */
  readonly alive?: boolean;
  readonly strength?: Strength;
  readonly root?: RootKind;
  /** From the root to the object. `through` names the word that leads to the next. */
  readonly path: LazyList<Mention & { readonly through?: string; readonly weak?: true }>;
}

export interface DuplicatesReport extends CoreHeading {
  readonly strings: Amount;
  readonly wastedBytes: number;
  /** The most wasteful first. `reference` is the smallest copy; a long `datum` is cut short. */
  readonly duplicates: LazyList<
    Amount & {
      readonly datum: string;
      readonly length: number;
      readonly wastedBytes: number;
      readonly reference: string;
    }
  >;
}

export interface EstimateReport extends CoreHeading, Estimate {
  readonly as: Omit<Heading, 'format'>;
  /** Of the objects that were priced: here, and there. */
  readonly bytes: number;
  readonly estimatedBytes: number;
}

export type CorePresentation =
  | { readonly kind: 'census'; readonly report: CensusReport }
  | { readonly kind: 'why'; readonly report: WhyReport }
  | { readonly kind: 'duplicates'; readonly report: DuplicatesReport }
  | { readonly kind: 'estimate'; readonly report: EstimateReport };

const DATUM_LENGTH = 200;

/** Call it last: damage is met while the rest is worked out. */
function coreHeading({ heap, version }: OpenCore): CoreHeading {
  return { ...headingOf(heap.model), version, damage: heap.damage.length === 0 ? undefined : heap.damage };
}

export function totalOf(amounts: readonly Amount[]): Amount {
  const sum = (key: keyof Amount): number => amounts.reduce((total, amount) => total + amount[key], 0);
  return { count: sum('count'), bytes: sum('bytes') };
}

function largestFirst<Entry extends Amount>(entries: readonly Entry[]): Entry[] {
  return [...entries].sort((a, b) => b.bytes - a.bytes || b.count - a.count);
}

function byType(blocks: readonly (readonly [Shape, Amount])[]): TypeAmount[] {
  const shapes = [...new Set(blocks.map(([shape]) => shape))];
  const amountOf = (wanted: Shape): Amount =>
    totalOf(blocks.flatMap(([shape, each]) => (shape === wanted ? each : [])));
  const types = [...new Set(shapes.map(({ type }) => type))].map((type) => {
    const names = shapes
      .filter((shape) => shape.type === type)
      .map((shape) => ({ name: shape.name, ...amountOf(shape) }));
    return { type, ...totalOf(names), names: largestFirst(names) };
  });
  return largestFirst(types);
}

function describe(core: OpenCore, object: HeapObject): string {
  const { model, memory, shape, count } = object;
  const printed = (other: HeapObject): string => printWord(model, memory, BigInt(other.reference), DATUM_LENGTH);
  const name = shape.type === 'struct' ? core.structName(object) : undefined;
  if (name !== undefined) return `struct ${printed(name)}`;
  if (shape.type === 'fdefn' && shape.place('name'))
    return `fdefn ${printWord(model, memory, object.value('name'), DATUM_LENGTH)}`;
  const entry = shape.type === 'closure' && shape.place('entry point') ? object.follow('entry point') : undefined;
  if (entry?.shape.type === 'function') return `closure of ${summaryOf(entry)}`;
  const summary = shape.type === 'symbol' ? `symbol ${printed(object)}` : summaryOf(object);
  const unit = shape.block.rest === undefined ? shape.block.elements?.name : undefined;
  return summary !== shape.type || unit === undefined
    ? summary
    : `${summary} of ${count} ${unit}${count === 1 ? '' : 's'}`;
}

function mention(core: OpenCore, object: HeapObject): Mention {
  const { reference, address, shape, size } = object;
  const space = core.heap.spaceAt(address)?.name ?? '';
  return {
    reference: hex(reference),
    type: shape.type,
    name: shape.name,
    size,
    space,
    summary: describe(core, object),
  };
}

export function censusReport(core: OpenCore, census: Census): CensusReport {
  const spaces = census.spaces.map(({ space, blocks }) => ({
    name: space.name,
    address: hex(space.start),
    ...totalOf([...blocks.values()]),
    types: byType([...blocks]),
  }));
  const structs = census.structs.map(({ name, count, bytes }) => ({
    name: name?.text() ?? '?',
    package: name && core.homeOf(name),
    count,
    bytes,
  }));
  const notes = Array.from(
    census.split,
    ([{ name }, { count, bytes, into }]) =>
      `As in the runtime's own census, the ${grouped(bytes)} bytes of ${grouped(count)} ${name} objects count as ${into.type}s.`,
  );
  notes.push(...core.heap.notes);
  const largest = census.largest.map((object) => mention(core, object));
  return {
    ...coreHeading(core),
    ...totalOf(spaces),
    spaces: largestFirst(spaces),
    types: byType(census.spaces.flatMap(({ blocks }) => [...blocks])),
    structs: largestFirst(structs),
    largest,
    notes: notes.length === 0 ? undefined : notes,
  };
}

export function whyReport(core: OpenCore, target: Reference, path: Path | undefined): WhyReport {
  const length = path?.length ?? 0;
  const object = mention(core, core.heap.model.objectAt(core.heap.memory, target) as HeapObject);
  const isOpen = core.heap.damage.length > 0 || path?.strength === 'weak table';
  return {
    ...coreHeading(core),
    object,
    alive: path?.strength === 'strong' ? true : isOpen ? undefined : false,
    strength: path?.strength,
    root: path?.root,
    path: new LazyList(length, (index) => {
      const { object, slot, isWeak } = (path as Path).stepAt(index);
      const through = slot !== undefined ? slotName(object, slot) : index < length - 1 ? 'lies in' : undefined;
      return { ...mention(core, object), through, weak: isWeak || undefined };
    }),
  };
}

export function duplicatesReport(core: OpenCore, found: Duplicates): DuplicatesReport {
  const { model, memory } = core.heap;
  return {
    ...coreHeading(core),
    strings: { count: found.strings, bytes: found.bytes },
    wastedBytes: found.wastedBytes,
    duplicates: new LazyList(found.groupCount, (rank) => {
      const { kept, ...amounts } = found.groupAt(rank);
      const datum = printWord(model, memory, BigInt(kept.reference), DATUM_LENGTH);
      return { datum, length: kept.count, ...amounts, reference: hex(kept.reference) };
    }),
  };
}

export function estimateReport(core: OpenCore, target: Model, { types, leftOut }: Estimate): EstimateReport {
  const { scheme, bits } = headingOf(target);
  return {
    ...coreHeading(core),
    as: { scheme, bits },
    bytes: totalOf(types).bytes,
    estimatedBytes: types.reduce((sum, { estimatedBytes }) => sum + estimatedBytes, 0),
    types: largestFirst(types),
    leftOut: largestFirst(leftOut),
  };
}
