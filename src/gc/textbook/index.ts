/** The collectors of the textbooks. Each works on any scheme, from its block table alone. */
import { type CollectorDefinition, type CollectorTraits, withBothNames } from '../collector.js';
import { semispaceCollector } from '../semispace.js';
import { MarkCompactHeap } from './mark-compact.js';
import { MarkSweepHeap } from './mark-sweep.js';
import { RefcountHeap } from './refcount.js';

const traits: CollectorTraits = semispaceCollector.traits;

export const markSweepCollector = withBothNames({
  name: 'mark-sweep',
  summary: 'marks what is live, and sweeps the rest onto free lists; nothing moves',
  traits,
  remedies: {},
  createHeap: (context) => new MarkSweepHeap(context),
});

export const markCompactCollector = withBothNames({
  name: 'mark-compact',
  summary: 'marks what is live, and slides it down over the holes',
  traits,
  remedies: {},
  createHeap: (context) => new MarkCompactHeap(context),
});

export const refcountCollector = withBothNames({
  name: 'refcount',
  summary: 'frees an object when its last reference goes; a cycle leaks',
  traits: { ...traits, zeroesMemory: true, countsReferences: true },
  remedies: {
    barrier: "add one to the new target's count, and take one from the old target's, at every store",
    local: 'count the variable as a reference, by making it a root, for as long as it is used',
  },
  createHeap: (context) => new RefcountHeap(context),
});

export const textbookCollectors = [semispaceCollector, markSweepCollector, markCompactCollector, refcountCollector];

export function isTextbook({ name, summary }: CollectorDefinition): boolean {
  return textbookCollectors.some((each) => each.name === name && each.summary === summary);
}
