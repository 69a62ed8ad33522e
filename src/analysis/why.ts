/** A shortest path that keeps an object of a core alive. */
import { AddressSet } from '../memory/address-set.js';
import type { Address, Reference } from '../memory/word.js';
import type { HeapObject, ReferenceVisitor } from '../model/object.js';
import type { OpenCore } from '../snapshot/core/open.js';
import { internedSymbols } from './lookup.js';
import { NumberList } from './number-list.js';

export type RootKind = 'symbol' | 'start function' | 'permanent space';

/** The weakest kind of step in a path. */
export type Strength = 'strong' | 'weak table' | 'weak';

export interface Step {
  readonly object: HeapObject;
  /** The word that leads to the next step. There is none in the last, nor from a block to the one around it. */
  readonly slot?: Address;
  /** It leads there without keeping it alive. */
  readonly isWeak?: boolean;
}

export interface Path {
  readonly root: RootKind;
  readonly strength: Strength;
  readonly length: number;
  /** From the root to the object. */
  stepAt(index: number): Step;
}

const NO_HOLDER = -1;
const PROGRESS_EVERY = 2 ** 14;

/** Breadth first, and able to take up again from further roots. */
class Search {
  /** In the order of discovery: each reference, and the index of what holds it. */
  private readonly references = new NumberList();
  private readonly holders = new NumberList();
  private readonly weakHolders = new NumberList();
  private readonly seen = new AddressSet();
  private readonly rootsFrom: [index: number, kind: RootKind][] = [];
  private opened = 0;
  private bytes = 0;
  private strength: Strength = 'strong';
  private found: number | undefined;

  constructor(
    private readonly core: OpenCore,
    private readonly target: Reference,
  ) {}

  beginRoots(kind: RootKind): void {
    this.rootsFrom.push([this.references.length, kind]);
  }

  add(reference: Reference, holder = NO_HOLDER): void {
    const { heap } = this.core;
    const address = heap.model.addressOf(reference);
    if (heap.spaceAt(address) === undefined || !this.seen.add(address)) return;
    if (reference === this.target) this.found = this.references.length;
    this.references.push(reference);
    this.holders.push(holder);
  }

  /** Follows strong references until the target is found or nothing is left. */
  run(): Path | undefined {
    const { heap } = this.core;
    let holdsWeakly = false;
    const meet: ReferenceVisitor = (reference, _, weak) => {
      if (weak) holdsWeakly = true;
      else this.add(reference, this.opened);
    };
    for (; this.found === undefined && this.opened < this.references.length; this.opened++) {
      if (this.opened % PROGRESS_EVERY === 0) heap.progress('searching', this.bytes, heap.size);
      const object = this.objectAt(this.opened);
      if (!object?.isWhole()) continue;
      this.bytes += object.size;
      holdsWeakly = this.core.holdsWeakly(object);
      if (!holdsWeakly) object.eachReference(meet);
      if (holdsWeakly) this.weakHolders.push(this.opened);
      if (object.shape.block.enclosing) this.add(object.shape.block.enclosing(object), this.opened);
    }
    return this.found === undefined ? undefined : this.pathTo(this.found);
  }

  /** Goes on through weak tables, or through every weak reference, the nearest first. */
  runWeakly(strength: Exclude<Strength, 'strong'>): Path | undefined {
    this.strength = strength;
    for (let next = 0; next < this.weakHolders.length; next++) {
      const holder = this.weakHolders.at(next);
      const object = this.objectAt(holder) as HeapObject;
      if (strength === 'weak table' && !(this.core.holdsWeakly(object) && this.core.isWeakTable?.(object))) continue;
      object.eachReference((reference) => this.add(reference, holder));
      const path = this.run();
      if (path !== undefined) return path;
    }
    return undefined;
  }

  private objectAt(index: number): HeapObject | undefined {
    return this.core.heap.model.objectAt(this.core.heap.memory, this.references.at(index));
  }

  private pathTo(last: number): Path {
    // From the target back. A list's last cell may be millions of steps away.
    const chain = new NumberList();
    for (let index = last; index !== NO_HOLDER; index = this.holders.at(index)) chain.push(index);
    const first = chain.at(chain.length - 1);
    const [, root] = this.rootsFrom.filter(([from]) => from <= first).at(-1) as [number, RootKind];
    const stepAt = (place: number): Step => {
      const back = chain.length - 1 - place;
      const object = this.objectAt(chain.at(back)) as HeapObject;
      const held = back === 0 ? undefined : this.references.at(chain.at(back - 1));
      let step: Step = { object };
      object.eachReference((reference, slot, weak) => {
        if (reference === held && step.slot === undefined)
          step = { object, slot, isWeak: weak || this.core.holdsWeakly(object) };
      });
      return step;
    };
    return { root, strength: this.strength, length: chain.length, stepAt };
  }
}

/**
 * A path from an interned symbol says most, as it names a variable or a function, so those are tried first although
 * the true roots are the permanent spaces. A weak table may keep what it holds, so it comes before other weak steps.
 */
export function findWhy(core: OpenCore, target: Reference): Path | undefined {
  const { heap } = core;
  const search = new Search(core, target);
  search.beginRoots('symbol');
  for (const { reference } of internedSymbols(core)) search.add(reference);
  search.beginRoots('start function');
  if (heap.model.asReference(core.start) !== undefined) search.add(core.start);
  const path = search.run();
  if (path !== undefined) return path;
  search.beginRoots('permanent space');
  heap.scan(
    'searching',
    () => (shape, address) => void search.add(address + shape.displacement),
    heap.spaces.filter(({ isPermanent }) => isPermanent),
  );
  return search.run() ?? search.runWeakly('weak table') ?? search.runWeakly('weak');
}
