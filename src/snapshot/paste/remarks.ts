/** What should be said of the objects that a root reaches, where memory is known only in part. */

import type { AddressSet } from '../../memory/address-set.js';
import { type Address, hex, type Reference, type Word } from '../../memory/word.js';
import type { HeapObject } from '../../model/object.js';
import { walk } from '../../model/walk.js';
import { grouped } from '../../support/english.js';
import { FORWARDED, forwardedTo } from './forwarded.js';
import { Fragment, type FragmentModel, knownSize } from './fragments.js';
import { remarkOnLength } from './lengths.js';
import type { PartialMemory } from './partial-memory.js';

export interface Examined {
  readonly remarks: readonly string[];
  /** Of all that the root reaches. */
  readonly bytes: number;
}

export interface ExamineOptions {
  /** Gains the address of each object that is reached. */
  readonly shown?: AddressSet;
  /** What is known of an address that the dump lacks: a phrase that can follow "it is". */
  absence?(address: Address): string;
}

const MOST_REMARKS = 4;
const NAMED_REFERENCES = 3;

function remarkOnFragment(
  { whole, shortfall, address, size }: Fragment,
  memory: PartialMemory,
  { absence }: ExamineOptions,
): string {
  const what = `The ${whole.shape.type} at ${hex(address)}`;
  const wholeSize = knownSize(whole);
  if (shortfall === 'abridged')
    return `${what} has ${grouped(wholeSize ?? size)} bytes, and only its first ${grouped(size)} are shown. --limit object=N opens more, and --limit digits=N a longer number.`;
  if (shortfall === 'unsized')
    return `${what} keeps its length in a descriptor that is outside the dump, so the last words shown may not be its own.`;
  const { start, end } = memory.rangeAt(address) ?? { start: address, end: address };
  const offset = absence === undefined ? ` (offset ${end - start})` : '';
  const of = wholeSize === undefined ? 'bytes' : `of its ${grouped(BigInt(wholeSize))} bytes`;
  const why = absence === undefined ? '' : ` What follows is ${absence(end)}.`;
  const shown = size < end - address ? ` Only its first ${grouped(size)} are shown.` : '';
  return `${what} is cut off: the dump ends at ${hex(end)}${offset}, after ${grouped(end - address)} ${of}.${shown}${why}`;
}

function remarkOnForwarding(object: HeapObject): string | undefined {
  const to = object.shape.type === FORWARDED ? forwardedTo(object) : undefined;
  if (to === undefined) return undefined;
  return `The word at ${hex(object.address)} is a forwarding mark: a collection has moved this object, and its reference is now ${hex(to)}.`;
}

function remarkOnLeaving(where: string | undefined, references: readonly Word[]): string {
  const named = references.slice(0, NAMED_REFERENCES).map((reference) => hex(reference));
  const more = references.length > named.length ? ` and ${references.length - named.length} more` : '';
  const [subject, verb] = references.length === 1 ? ['A reference leaves', 'It is'] : ['References leave', 'They are'];
  return `${subject} the dump: ${named.join(', ')}${more}.${where === undefined ? '' : ` ${verb} ${where}.`}`;
}

export function examine(model: FragmentModel, root: Reference, options: ExamineOptions = {}): Examined {
  const { memory } = model;
  const remarks: string[] = [];
  const leaving = new Set<Reference>();
  let [bytes, unsaid] = [0, 0];
  const visit = (object: HeapObject): undefined => {
    options.shown?.add(object.address);
    bytes += object.size;
    const remark = object instanceof Fragment ? remarkOnFragment(object, memory, options) : remarkOnForwarding(object);
    const said = [remark, remarkOnLength(object)].filter((each) => each !== undefined);
    if (remarks.length < MOST_REMARKS) remarks.push(...said);
    else if (said.length > 0) unsaid++;
  };
  const follow = (target: Reference): boolean => {
    const isInside = memory.covers(model.addressOf(target), model.wordBytes);
    if (!isInside) leaving.add(target);
    return isInside;
  };
  walk(model, memory, [root], visit, { follow });
  if (unsaid > 0) remarks.push(`More objects are incomplete or forwarded: ${unsaid}.`);
  const groups = new Map<string | undefined, Reference[]>();
  for (const reference of leaving) {
    const where = options.absence?.(model.addressOf(reference));
    const group = groups.get(where) ?? [];
    groups.set(where, group);
    group.push(reference);
  }
  return {
    remarks: [
      ...remarks,
      ...[...groups].map(([where, group]) =>
        remarkOnLeaving(
          where,
          group.map((each) => model.wordOf(each)),
        ),
      ),
    ],
    bytes,
  };
}
