/** What a collector that copies nothing has on its mind, at one moment of a recorded pass. */

import { rangesOf } from '../memory/ranges.js';
import { hex } from '../memory/word.js';
import type { Extent, PassTrace, Step } from '../report/trace.js';

export type Colour = 'white' | 'grey' | 'black' | 'freed' | 'moved';

/** Objects go by the addresses that they had before the pass. */
export interface InPlace {
  /** Under counting, only those that are freed. */
  readonly colours: ReadonlyMap<string, Colour>;
  /** A word or two about an object: its count, or where it slid to. */
  readonly badges: ReadonlyMap<string, string>;
  /** The top last. Undefined if nothing is marked. */
  readonly stack?: readonly string[];
  readonly freeList?: readonly Extent[];
}

export function isInPlace({ before, steps }: PassTrace): boolean {
  return before.freeList !== undefined || steps.some(({ type }) => type === 'mark' || type === 'slide');
}

function coalesced(extents: readonly Extent[]): Extent[] {
  const spans = extents.map(({ address, bytes }) => ({ start: Number(address), end: Number(address) + bytes }));
  return rangesOf(spans.sort((a, b) => a.start - b.start)).map(({ start, end }) => ({
    address: hex(start),
    bytes: end - start,
  }));
}

export function inPlaceAfter({ before }: PassTrace, played: readonly Step[]): InPlace {
  const objects = before.objects ?? [];
  const marks = objects.every(({ count }) => count === undefined);
  const colours = new Map<string, Colour>(marks ? objects.map(({ address }) => [address, 'white']) : []);
  const badges = new Map(marks ? [] : objects.map(({ address, count }) => [address, `count ${count}`]));
  const [stack, holes]: [string[], Extent[]] = [[], [...(before.freeList ?? [])]];
  for (const { type, object = '', count, freed, slide } of played) {
    if (type === 'mark') stack.push(object);
    if (type === 'scan') stack.pop();
    if (type === 'mark' || type === 'scan') colours.set(object, type === 'mark' ? 'grey' : 'black');
    if (count !== undefined) badges.set(object, `count ${count}`);
    if (slide !== undefined) {
      colours.set(slide.from, 'moved');
      badges.set(slide.from, `now at ${slide.to}`);
    }
    if (freed === undefined) continue;
    holes.push(freed);
    const start = Number(freed.address);
    for (const { address } of objects.filter(
      (each) => Number(each.address) >= start && Number(each.address) < start + freed.bytes,
    )) {
      colours.set(address, 'freed');
      badges.delete(address);
    }
  }
  return { colours, badges, stack: marks ? stack : undefined, freeList: before.freeList && coalesced(holes) };
}
