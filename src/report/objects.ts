/** The document of `alloc`, `show`, `decode -f` and `inspect CORE REFERENCE`. */

import { AddressSet } from '../memory/address-set.js';
import type { Memory } from '../memory/memory.js';
import { hex, type Reference, type Word } from '../memory/word.js';
import { printWord } from '../model/decoder.js';
import type { Model } from '../model/model.js';
import type { HeapObject } from '../model/object.js';
import { bytesByRole, partAt, type RoleBytes } from '../model/parts.js';
import type { Annex } from '../model/scheme.js';
import { type WalkOptions, walk } from '../model/walk.js';
import { type BitsReport, valueBits } from './bits.js';
import { type Heading, headingOf, LazyList } from './common.js';
import { summaryOf, type WordReport, wordReport } from './words.js';

export interface ObjectReport {
  readonly address: string;
  readonly reference: string;
  /** The neutral name. */
  readonly type: string;
  /** The runtime's own word for it. */
  readonly name: string;
  readonly size: number;
  readonly bytes: RoleBytes;
  /** How many elements follow its fields, if its type has any. */
  readonly elements?: number;
  /** Set if it holds slots for another object, whose names its words then have: what that one calls it. */
  readonly annex?: string;
  readonly words: LazyList<WordReport>;
}

export type TypedAs =
  | { readonly datum: string }
  | {
      readonly type: string;
      readonly args: readonly string[];
      readonly flags: Readonly<Record<string, string | true>>;
    };

export interface ObjectsReport extends Heading {
  /** Printed from memory. */
  readonly datum: string;
  readonly root: string;
  /** The root's type, whether it is a block or an immediate. */
  readonly type: string;
  readonly rootFields: readonly BitsReport[];
  /** The root's descriptor, that one's descriptor, and so on. The last is its own if `selfDescribing` is set. */
  readonly descriptors?: readonly string[];
  readonly selfDescribing?: true;
  readonly notes?: readonly string[];
  /** The subject as it was asked for, so that `diff --against` can make it again. */
  readonly typed?: TypedAs;
  /** The bytes of all the objects. */
  readonly totalBytes: number;
  /** How many of the first objects are the data and their descriptors; the rest are what descriptors hold. */
  readonly mainObjects: number;
  /** Every block that the root reaches, its own first. */
  readonly objects: LazyList<ObjectReport>;
}

export interface ObjectsOptions {
  /** Cuts `datum` to this many characters, for a view that would fold it anyway. */
  readonly datumLength?: number;
  readonly notes?: readonly string[];
}

export const DESCRIPTOR_TYPES = ['struct-type', 'record-type', 'code'];

function annexWord(object: HeapObject, index: number, { names }: Annex): WordReport {
  const word = wordReport(object, index);
  const element = index - object.shape.headBytes / object.model.wordBytes;
  return word.role === 'payload'
    ? Object.assign(word, { name: names[element] ?? (names.length === 0 ? word.name : 'padding') })
    : word;
}

function objectReport(object: HeapObject, annex?: Annex): ObjectReport {
  const { shape, size } = object;
  return {
    address: hex(object.address),
    reference: hex(object.asWord),
    type: shape.type,
    name: shape.name,
    size,
    bytes: bytesByRole(object),
    ...(shape.block.elements && { elements: object.count }),
    ...(annex && { annex: annex.name }),
    words: new LazyList(size / object.model.wordBytes, (index) =>
      annex ? annexWord(object, index, annex) : wordReport(object, index),
    ),
  };
}

function descriptorChain(root: HeapObject): Pick<ObjectsReport, 'descriptors' | 'selfDescribing'> {
  const chain: HeapObject[] = [];
  for (let object = root; object.shape.place('descriptor') !== undefined && chain.length < 8; ) {
    const next = object.follow('descriptor');
    if (next === undefined) break;
    if (next.address === object.address) return { descriptors: chain.map(summaryOf), selfDescribing: true };
    chain.push(next);
    object = next;
  }
  return chain.length === 0 ? {} : { descriptors: chain.map(summaryOf) };
}

function notesOn({ model, shape }: HeapObject): string[] {
  const { dataAlignment } = shape.block;
  if (dataAlignment === undefined || model.scheme.hole === undefined) return [];
  return [
    `Its data must start on a multiple of ${dataAlignment}. Where it would not, the collector leaves the hole word ${hex(model.scheme.hole)} before the header.`,
  ];
}

/** What a word reaches: first the data with their descriptors, then the names and lists inside the descriptors. */
function reach(
  model: Model,
  memory: Memory,
  root: Reference,
): { references: Reference[]; annexes?: Map<Reference, Annex>; mainObjects: number; totalBytes: number } {
  const references: Reference[] = [];
  const setAside: Reference[] = [];
  const seen = new AddressSet();
  const annexes = new Map<Reference, Annex>();
  let totalBytes = 0;
  const visit = (object: HeapObject): undefined => {
    references.push(object.reference);
    totalBytes += object.size;
    const annex = object.shape.block.annex?.(object);
    if (annex !== undefined) annexes.set(Number(object.word(annex.element)), annex);
  };
  // Wild references are scattered, and each would cost `seen` a chunk of its own.
  const isMapped = (reference: Reference): boolean => memory.covers(model.addressOf(reference), model.wordBytes);
  const follow: WalkOptions['follow'] = (reference, slot, holder) => {
    if (!isMapped(reference)) return false;
    const isInsideDescriptor =
      DESCRIPTOR_TYPES.includes(holder.shape.type) && partAt(holder, slot - holder.address).name !== 'descriptor';
    if (isInsideDescriptor) setAside.push(reference);
    return !isInsideDescriptor;
  };
  walk(model, memory, [root], visit, { seen, follow });
  const mainObjects = references.length;
  walk(
    model,
    memory,
    setAside.filter((reference) => !model.objectAt(memory, reference)?.isRuntimeObject),
    visit,
    { seen, follow: isMapped },
  );
  return { references, annexes, mainObjects, totalBytes };
}

export function objectsReport(model: Model, memory: Memory, root: Word, options: ObjectsOptions = {}): ObjectsReport {
  const reference = model.asReference(root);
  const { references, annexes, mainObjects, totalBytes }: ReturnType<typeof reach> =
    reference === undefined ? { references: [], mainObjects: 0, totalBytes: 0 } : reach(model, memory, reference);
  const open = (index: number): HeapObject => model.objectAt(memory, references[index]) as HeapObject;
  const first = references.length > 0 ? open(0) : undefined;
  const notes = [...(first === undefined ? [] : notesOn(first)), ...(options.notes ?? [])];
  return {
    ...headingOf(model),
    datum: printWord(model, memory, root, options.datumLength),
    root: hex(root),
    type: first?.shape.type ?? model.immediates.read(root)?.type ?? 'unknown',
    rootFields: valueBits(model, root),
    ...(first && descriptorChain(first)),
    notes: notes.length === 0 ? undefined : notes,
    totalBytes,
    mainObjects,
    objects: new LazyList(references.length, (index) => objectReport(open(index), annexes?.get(references[index]))),
  };
}
