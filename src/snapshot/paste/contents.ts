/** What there is to show of a paste in one scheme: its top-level objects, and what should be said of each. */
import { AddressSet } from '../../memory/address-set.js';
import { hex, type Reference } from '../../memory/word.js';
import type { Model } from '../../model/model.js';
import type { HeapObject } from '../../model/object.js';
import type { Limits } from '../../support/limits.js';
import type { Fit } from './fit.js';
import { FragmentModel } from './fragments.js';
import { examine } from './remarks.js';
import { type Survey, survey } from './survey.js';

export interface PastedRoot {
  readonly reference: Reference;
  readonly remarks: readonly string[];
}

export interface Contents {
  /** Read the roots with this: it opens objects that are cut off. */
  readonly model: Model;
  /** The first word's object, and then those that nothing else in the paste refers to. */
  readonly roots: readonly PastedRoot[];
  /** The references that the first block could have, the likeliest first. */
  readonly readings: readonly Reference[];
}

export interface ContentsOptions {
  readonly limits: Limits;
  /** With 1, the paste is not searched for further objects. */
  readonly mostRoots: number;
}

const SURVEYED_WORDS_PER_ROOT = 256;
const LEAST_SURVEYED_WORDS = 2 ** 14;
/** Roots may share what they reach, and each shows all of it. */
const MOST_BYTES_IN_FURTHER_ROOTS = 4 * 2 ** 20;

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

function remarksOnStart({ model, root, start, isFlawed, remarks }: Fit): string[] {
  const address = model.addressOf(root);
  return [
    ...remarks,
    ...(address === start.address
      ? []
      : [`No object starts at the first word; the first that does is at ${hex(address)}.`]),
    ...(isFlawed
      ? [`Some of these words are not what ${model.label} would hold here: the scheme or the start may be wrong.`]
      : []),
  ];
}

export function contentsOf(fit: Fit, { limits, mostRoots }: ContentsOptions): Contents {
  const { memory, start, root } = fit;
  const model = new FragmentModel(fit.model, memory, limits);
  const words = mostRoots === 1 ? 1 : Math.max(LEAST_SURVEYED_WORDS, mostRoots * SURVEYED_WORDS_PER_ROOT);
  const surveyed = survey(fit.model, memory, start, words);
  const readings = [...new Set([root, ...surveyed.readings.map(({ object }) => object.reference)])];
  const shown = new AddressSet();
  const roots = [{ reference: root, remarks: [...remarksOnStart(fit), ...examine(model, root, { shown }).remarks] }];
  if (mostRoots === 1) return { model, roots, readings };

  let [bytes, next] = [0, surveyed.stoppedAt as number | undefined];
  for (const reference of candidatesIn(surveyed, model, fit, model.objectAt(memory, root))) {
    if (shown.has(model.addressOf(reference))) continue;
    if (roots.length >= mostRoots || bytes > MOST_BYTES_IN_FURTHER_ROOTS) {
      next = reference;
      break;
    }
    const examined = examine(model, reference, { shown });
    roots.push({ reference, remarks: [...examined.remarks] });
    bytes += examined.bytes;
  }
  const isStopped = next === surveyed.stoppedAt;
  if (next !== undefined)
    roots
      .at(-1)
      ?.remarks.push(`The dump goes on: --at ${hex(isStopped ? next : model.wordOf(next))} shows what is there.`);
  return { model, roots, readings };
}
