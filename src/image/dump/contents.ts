/** What there is to show of a dump in one scheme: its top-level objects, and what should be said of each. */
import { AddressSet } from '../../heap/address-set.js';
import { hex, type Reference } from '../../heap/word.js';
import type { Model } from '../../model/model.js';
import type { HeapObject } from '../../model/object.js';
import { walk } from '../../model/walk.js';
import type { Limits } from '../../support/limits.js';
import type { Fit } from './fit.js';
import { FORWARDED, forwardedTo } from './forwarded.js';
import { Fragment, FragmentModel, knownSize } from './fragments.js';
import { type Survey, survey } from './survey.js';

export interface Root {
  readonly reference: Reference;
  readonly remarks: readonly string[];
}

export interface Contents {
  /** Read the roots with this: it opens objects that are cut off. */
  readonly model: Model;
  /** The first word's object, and then those that nothing else in the dump refers to. */
  readonly roots: readonly Root[];
  /** The references that the first block could have, the likeliest first. */
  readonly readings: readonly Reference[];
}

export interface ContentsOptions {
  readonly limits: Limits;
  /** With 1, the dump is not searched for further objects. */
  readonly mostRoots: number;
}

const SURVEYED_WORDS_PER_ROOT = 256;
const LEAST_SURVEYED_WORDS = 2 ** 14;
/** Roots may share what they reach, and each shows all of it. */
const MOST_BYTES_IN_FURTHER_ROOTS = 4 * 2 ** 20;
const MOST_REMARKS = 4;
const NAMED_REFERENCES = 3;

function remarkOnFragment({ whole, shortfall, address, size }: Fragment, { memory, start }: Fit): string {
  const what = `The ${whole.shape.type} at ${hex(address)}`;
  const wholeSize = knownSize(whole);
  if (shortfall === 'abridged')
    return `${what} has ${wholeSize} bytes, and only its first ${size} are shown. --limit object=N opens more, and --limit digits=N a longer number.`;
  if (shortfall === 'unsized')
    return `${what} keeps its length in a descriptor that is outside the dump, so the last words shown may not be its own.`;
  const { start: rangeStart, end } = memory.rangeAt(address) ?? { start: start.address, end: address };
  const of = wholeSize === undefined ? 'bytes' : `of its ${BigInt(wholeSize)} bytes`;
  return `${what} is cut off: the dump ends at ${hex(end)} (offset ${end - rangeStart}), after ${end - address} ${of}.`;
}

function remarkOn(object: HeapObject, fit: Fit): string | undefined {
  if (object instanceof Fragment) return remarkOnFragment(object, fit);
  const to = object.shape.type === FORWARDED ? forwardedTo(object) : undefined;
  if (to === undefined) return undefined;
  return `The word at ${hex(object.address)} is a forwarding mark: a collection has moved this object, and its reference is now ${hex(to)}.`;
}

/** Walks all that a root reaches, adding it to `shown`. */
function examine(fit: Fit, model: Model, reference: Reference, shown: AddressSet): Root & { bytes: number } {
  const remarks: string[] = [];
  const outside = new Set<Reference>();
  let [bytes, leaving, unsaid] = [0, 0, 0];
  const visit = (object: HeapObject): undefined => {
    shown.add(object.address);
    bytes += object.size;
    const remark = remarkOn(object, fit);
    if (remark !== undefined && remarks.length < MOST_REMARKS) remarks.push(remark);
    else if (remark !== undefined) unsaid++;
  };
  const follow = (target: Reference): boolean => {
    if (fit.memory.covers(model.addressOf(target), model.wordBytes)) return true;
    if (outside.size < NAMED_REFERENCES) outside.add(target);
    if (!outside.has(target)) leaving++;
    return false;
  };
  walk(model, fit.memory, [reference], visit, { follow });
  if (unsaid > 0) remarks.push(`More objects are incomplete or forwarded: ${unsaid}.`);
  const named = [...outside].map((target) => hex(target)).join(', ') + (leaving > 0 ? ` and ${leaving} more` : '');
  if (outside.size > 0)
    remarks.push(`${outside.size === 1 ? 'A reference leaves' : 'References leave'} the dump: ${named}.`);
  return { reference, remarks, bytes };
}

/** Those that no other object refers to come first. The rest matter only if they form a cycle. */
function candidatesIn({ objects }: Survey, model: Model, fit: Fit, first: HeapObject | undefined): Reference[] {
  const referenced = new Set<Reference>();
  const others = objects
    .map(({ object }) => object)
    .filter(
      ({ address }) =>
        first === undefined || address < first.address || address >= first.address + first.size || fit.isFlawed,
    );
  for (const { reference } of others) {
    model.objectAt(fit.memory, reference)?.eachReference((target) => {
      if (target !== reference && fit.memory.covers(model.addressOf(target), model.wordBytes)) referenced.add(target);
    });
  }
  return others.map(({ reference }) => reference).sort((a, b) => Number(referenced.has(a)) - Number(referenced.has(b)));
}

export function contentsOf(fit: Fit, { limits, mostRoots }: ContentsOptions): Contents {
  const { memory, start, root } = fit;
  const model = new FragmentModel(fit.model, memory, limits);
  const words = mostRoots === 1 ? 1 : Math.max(LEAST_SURVEYED_WORDS, mostRoots * SURVEYED_WORDS_PER_ROOT);
  const surveyed = survey(fit.model, memory, start, words);
  const shown = new AddressSet();
  const first = examine(fit, model, root, shown);
  const remarks = [...fit.remarks];
  if (model.addressOf(root) !== start.address)
    remarks.push(`No object starts at the first word; the first that does is at ${hex(model.addressOf(root))}.`);
  if (fit.isFlawed)
    remarks.push(
      `Some of these words are not what ${model.label} would hold here: the scheme or the start may be wrong.`,
    );
  const further: Root[] = [];
  let bytes = 0;
  let next: number | undefined = mostRoots === 1 ? undefined : surveyed.stoppedAt;
  for (const reference of mostRoots === 1 ? [] : candidatesIn(surveyed, model, fit, model.objectAt(memory, root))) {
    if (shown.has(model.addressOf(reference))) continue;
    if (further.length + 1 >= mostRoots || bytes > MOST_BYTES_IN_FURTHER_ROOTS) {
      next = reference;
      break;
    }
    const each = examine(fit, model, reference, shown);
    further.push(each);
    bytes += each.bytes;
  }
  const roots: Root[] = [{ reference: root, remarks: [...remarks, ...first.remarks] }, ...further];
  const last = roots[roots.length - 1];
  if (next !== undefined)
    roots[roots.length - 1] = {
      ...last,
      remarks: [...last.remarks, `The dump goes on: --at ${hex(next)} shows what is there.`],
    };
  const others = surveyed.readings.map(({ object }) => object.reference).filter((reference) => reference !== root);
  return { model, roots, readings: [root, ...others] };
}
