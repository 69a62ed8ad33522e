/**
 * Finds the edges that keep objects alive, and settles the weak ones last. What it means to reach an object is the
 * visitor's to say: a collector copies it, marks it or counts it.
 */
import type { Memory } from '../memory/memory.js';
import type { Address, Reference } from '../memory/word.js';
import { eachElementEdge, eachFieldEdge, eachStoredEdge } from '../model/edges.js';
import type { Model } from '../model/model.js';
import type { HeapObject } from '../model/object.js';
import type { Shape } from '../model/shape.js';
import type { Arena, Cell } from './arena.js';
import type { Blocks } from './blocks.js';
import type { GcListener } from './events.js';
import { HeldEdges, type Survivor } from './held-edges.js';
import type { MovedKey, Rehash } from './policy.js';

export interface Visitor {
  /**
   * A strong edge leads to the block at `at`. Returns where that block is now. `slot` is the cell that holds the edge
   * as a whole word, or -1 if it is a root, is packed or untagged, or is only implied.
   */
  reach(at: Cell, tag: number, slot: Cell): Cell;
  /** Its own way to reach all that a run of slots leads to. */
  reachFrom?(from: Cell, to: Cell): void;
  /** Told after each scan of a vector with hash keys. */
  scannedKeys?(vector: HeapObject, moved: readonly MovedKey[]): Rehash | undefined;
  /** It moves objects only after the trace. `settleWeak` then also redirects each edge whose `slot` was -1. */
  readonly movesLater?: boolean;
}

export class Tracer {
  listener: GcListener | undefined = undefined;
  private readonly held: HeldEdges;

  constructor(
    private readonly model: Model,
    private readonly memory: Memory,
    private readonly arena: Arena,
    private readonly blocks: Blocks,
    private readonly visitor: Visitor,
  ) {
    this.held = new HeldEdges(model, memory, (event) => this.listener?.(event));
  }

  /** A word anywhere, such as a root. */
  traceSlot(slot: Address): void {
    this.listener?.({ type: 'visit', slot });
    const target = this.model.referenceIn(this.memory, slot);
    if (target !== undefined) this.traceEdge(undefined, slot, target);
  }

  /** Words of the arena. */
  traceRun(from: Cell, to: Cell): void {
    const { arena, visitor, listener } = this;
    if (visitor.reachFrom !== undefined) return void visitor.reachFrom(from, to);
    for (let slot = from; slot < to; slot += arena.wordCells) {
      listener?.({ type: 'visit', slot: arena.addressOf(slot) });
      const at = arena.targetOf(slot);
      if (at < 0) continue;
      const moved = visitor.reach(at, arena.tagAt(slot), slot);
      if (moved !== at) arena.cells[slot] += (moved - at) << 2;
    }
  }

  /** A block of the arena. It is opened only if the block table does not give its edges. */
  traceBlock(shape: Shape, at: Cell): void {
    if (this.blocks.isPlain(this.arena.cells, shape, at)) {
      this.traceRuns(shape, at);
      if (shape.elementsAreValues) this.traceElements(shape, at);
      return;
    }
    const object = this.open(shape, at);
    this.traceFieldsAt(object.shape, at);
    if (object.shape.knowsItsPlace && this.visitor.movesLater) this.held.holdPlaced(object);
    this.traceImplied(object);
    if (object.shape.elementsAreValues && !this.traceSpecialElements(object)) this.traceElements(object.shape, at);
  }

  traceFieldsAt(shape: Shape, at: Cell): void {
    if (shape.hasPlainFields) this.traceRuns(shape, at);
    else this.traceFields(this.blocks.object(shape, at));
  }

  /** An object anywhere, such as in static space. */
  traceObject(object: HeapObject): void {
    this.traceFields(object);
    this.traceImplied(object);
    if (object.shape.elementsAreValues && !this.traceSpecialElements(object))
      eachElementEdge(object, (_, slot) => this.traceSlot(slot));
  }

  traceFields(object: HeapObject): void {
    eachFieldEdge(object, (target, slot, strength) => {
      if (strength === 'weak') return this.held.hold({ object, slot, target });
      if (object.holdsWholeWord(slot)) this.listener?.({ type: 'visit', slot });
      this.traceEdge(object, slot, target);
    });
  }

  /** Traces elements among which are raw words, bare addresses, weak ones or hash keys. False if this object's are ordinary after all. */
  traceSpecialElements(object: HeapObject): boolean {
    const { firstKey, rawAmong, weakness, untagged } = object.shape.block.elements ?? {};
    if ((firstKey ?? untagged ?? rawAmong?.(object) ?? weakness?.(object)) === undefined) return false;
    const moved: MovedKey[] = [];
    if (firstKey !== undefined && object.count > 0) this.traceOwner(object);
    eachElementEdge(object, (target, slot, strength, partner) => {
      if (strength !== 'strong') return this.held.hold({ object, slot, target, partner });
      if (untagged !== undefined) return this.traceEdge(object, slot, target);
      const index = (slot - object.slot(0)) / object.model.wordBytes;
      if (index > 0 || firstKey === undefined) this.traceSlot(slot);
      const isKey = firstKey !== undefined && index >= firstKey && (index - firstKey) % 2 === 0;
      if (isKey && this.model.referenceIn(this.memory, slot) !== target)
        moved.push({ index, was: this.model.wordOf(target) });
    });
    const rehash = firstKey === undefined ? undefined : this.visitor.scannedKeys?.(object, moved);
    if (rehash !== undefined && rehash.changed.length > 0) this.listener?.({ type: 'note', ...rehash });
    return true;
  }

  /** Notes an object's weak fields, and traces none of its others. */
  holdsWeakly(object: HeapObject): void {
    eachFieldEdge(object, (target, slot, strength) => {
      if (strength === 'weak') this.held.hold({ object, slot, target });
    });
  }

  /** Reaches the entries of weak tables whose partners have turned out to be alive. Says whether there were any. */
  reachDependents(survivor: Survivor): boolean {
    const targets = this.held.takeDependents(survivor);
    for (const target of targets) this.reach(target);
    return targets.length > 0;
  }

  /** Once all that is live has been found: points each weak edge at its target's new place, or breaks it. */
  settleWeak(survivor: Survivor): void {
    this.held.settle(survivor);
  }

  /** The block as whichever of its variants has other edges, if it is one. */
  open(shape: Shape, at: Cell): HeapObject {
    const object = this.blocks.object(shape, at);
    const variant = shape.unlikeVariants.find(({ block }) => block.variant?.when(object));
    return variant === undefined ? object : this.blocks.object(variant, at);
  }

  private traceRuns({ valueRuns }: Shape, at: Cell): void {
    for (let i = 0; i < valueRuns.length; i += 2) this.traceRun(at + valueRuns[i], at + valueRuns[i + 1]);
  }

  private traceElements(shape: Shape, at: Cell): void {
    const first = at + shape.headCells;
    this.traceRun(first, first + this.blocks.count(this.arena.cells, shape, at) * this.arena.wordCells);
  }

  private traceEdge(object: HeapObject | undefined, slot: Address, target: Reference): void {
    if (this.visitor.movesLater) this.held.hold({ object, slot, target });
    this.held.redirect({ object, slot, target }, this.reach(target));
  }

  private reach(reference: Reference): Reference {
    const { arena, model } = this;
    const address = model.addressOf(reference);
    if (!arena.contains(address)) return reference;
    const at = arena.cellOf(address);
    return reference + 4 * (this.visitor.reach(at, model.tagOf(reference), -1) - at);
  }

  private traceImplied(object: HeapObject): void {
    const targets = object.shape.block.implied?.flatMap((each) => each.targets(object)) ?? [];
    if (targets.length === 0) return;
    const stored = new Set<Address>();
    eachStoredEdge(object, (_, slot) => stored.add(slot));
    const { model, memory } = this;
    const copiesOf = (target: Reference): Address[] =>
      Array.from(
        { length: object.size / model.wordBytes },
        (_, word) => object.address + word * model.wordBytes,
      ).filter(
        (slot) =>
          !stored.has(slot) &&
          (model.referenceIn(memory, slot) === target || memory.number(slot) === model.addressOf(target)),
      );
    for (const [target, slots] of new Map(targets.map((target) => [target, copiesOf(target)]))) {
      const moved = this.reach(target);
      for (const slot of slots) {
        if (this.visitor.movesLater) this.held.hold({ slot, target });
        this.held.redirect({ slot, target }, moved);
      }
    }
  }

  /** A hash vector's first element may be its table, which the collector edits: that must be in its new place. */
  private traceOwner(vector: HeapObject): void {
    this.traceSlot(vector.slot(0));
    const owner = this.visitor.scannedKeys && vector.follow(0);
    if (owner?.shape.type === 'struct') this.traceObject(owner);
  }
}
