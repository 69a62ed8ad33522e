/** The edges that a trace cannot finish with when it meets them: weak ones, and those to objects that have yet to move. */
import type { Memory } from '../memory/memory.js';
import type { Address, Reference } from '../memory/word.js';
import { breakEdge } from '../model/edges.js';
import type { Model } from '../model/model.js';
import type { HeapObject } from '../model/object.js';
import type { GcListener } from './events.js';

/** Where an object is after this pass, or undefined if nothing has reached it. */
export type Survivor = (reference: Reference) => Reference | undefined;

/** Without an object, the slot holds the whole reference or else the bare address. */
export interface Edge {
  readonly object?: HeapObject;
  readonly slot: Address;
  readonly target: Reference;
}

interface HeldEdge extends Edge {
  /** In a weak table: what must be alive for this edge to keep its target so. */
  readonly partner?: Reference;
}

export class HeldEdges {
  private edges: HeldEdge[] = [];
  private waiting: HeldEdge[] = [];
  private placed: HeapObject[] = [];

  constructor(
    private readonly model: Model,
    private readonly memory: Memory,
    private readonly emit: GcListener,
  ) {}

  hold(edge: HeldEdge): void {
    this.edges.push(edge);
    if (edge.partner !== undefined) this.waiting.push(edge);
  }

  /** An object that must be told of its move. */
  holdPlaced(object: HeapObject): void {
    this.placed.push(object);
  }

  /** The targets of the edges whose partners are now known to be alive. */
  takeDependents(survivor: Survivor): Reference[] {
    const all = this.waiting;
    const isAlive = all.map(({ partner }) => survivor(partner as Reference) !== undefined);
    this.waiting = all.filter((_, i) => !isAlive[i]);
    return all.filter((_, i) => isAlive[i]).map(({ target }) => target);
  }

  redirect({ object, slot, target }: Edge, to: Reference): void {
    if (to === target) return;
    const { model, memory } = this;
    const place = object?.referencePlaceAt(slot);
    if (place !== undefined) object?.setValueAt(place, model.wordOf(to));
    else if (memory.number(slot) === model.addressOf(target)) memory.setNumber(slot, model.addressOf(to));
    else model.setReference(memory, slot, to);
    this.emit({ type: 'update', slot });
  }

  settle(survivor: Survivor): void {
    const { edges, placed, model } = this;
    [this.edges, this.waiting, this.placed] = [[], [], []];
    const dead: HeldEdge[] = [];
    for (const edge of edges) {
      const moved = survivor(edge.target);
      if (moved === undefined) dead.push(edge);
      else this.redirect(edge, moved);
    }
    // These come last, since a dead entry takes its live half with it.
    for (const { object, slot } of dead as Required<HeldEdge>[]) {
      breakEdge(object, slot);
      this.emit({ type: 'break', address: object.address });
    }
    for (const object of placed) object.willMoveTo(model.addressOf(survivor(object.reference) as Reference));
  }
}
