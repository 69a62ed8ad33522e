import { isInteger, type List, type Sym } from '../datum/datum.js';
import type { Memory } from '../memory/memory.js';
import type { Address, Reference } from '../memory/word.js';
import type { Model } from '../model/model.js';
import { HeapObject } from '../model/object.js';
import type { Shape } from '../model/shape.js';
import type { Held, Interned, RawWord, Recipe, Request, Value } from '../model/value.js';
import type { Limits } from '../support/limits.js';
import { checkedSize, elementCount, shapeOf } from './block-size.js';
import { BlockWriter } from './block-writer.js';
import { lacks, symbolKey, translate } from './standard.js';

/** Where the encoder gets memory. Of the blocks for one value, only the first may cause a collection. */
export interface Supply {
  readonly memory: Memory;
  readonly limits: Limits;
  allocate(shape: Shape, bytes: number): Address;
  allocateRuntimeObject(shape: Shape, bytes: number): Address;
  isRuntimeObject(address: Address): boolean;
  /** The root that holds what was interned under this key. */
  findInterned(key: string): Address | undefined;
  intern(key: string, reference: Reference): void;
  /** Told of each slot that is left as it was found. */
  leftUninitialised?(slot: Address): void;
}

const SIZE_CLASS_NOTE =
  "A block is rounded up to one of the allocator's size classes, which earlier requests may change.";

type ListValue = List<Request | Recipe | Interned | RawWord | Held>;

/** Puts values into memory, breadth first and without recursion, so a value's own block is made before all others. */
export class Encoder {
  /** What the input left open, and what drawings must say of the blocks made so far. */
  readonly assumed = new Set<string>();
  readonly notes = new Set<string>();
  private readonly assume = (sentence: string): void => void this.assumed.add(sentence);
  private readonly memory: Memory;
  private readonly writer: BlockWriter;
  private pendingSlots: Address[] = [];
  private pendingValues: Value[] = [];
  private finishers: (() => void)[] = [];
  private readonly shared = new Map<object, Reference>();

  constructor(
    private readonly model: Model,
    private readonly supply: Supply,
  ) {
    this.memory = supply.memory;
    this.writer = new BlockWriter(model, supply, {
      now: (slot, item) => this.store(slot, item),
      later: (slot, item) => this.defer(slot, item),
    });
  }

  /** Makes the value and all that it holds, and leaves its word in `slot`. */
  encode(value: Value, slot: Address): void {
    try {
      this.store(slot, value);
      while (this.pendingSlots.length > 0) {
        const [slots, values] = [this.pendingSlots, this.pendingValues];
        this.pendingSlots = [];
        this.pendingValues = [];
        for (let i = 0; i < slots.length; i++) this.store(slots[i], values[i]);
      }
      for (const finish of this.finishers) finish();
    } finally {
      if (this.pendingSlots.length > 0) [this.pendingSlots, this.pendingValues] = [[], []];
      if (this.finishers.length > 0) this.finishers = [];
      if (this.shared.size > 0) this.shared.clear();
    }
  }

  private defer(slot: Address, value: Value): void {
    if (typeof value === 'number' && this.storeSmallFixnum(slot, value)) return;
    this.pendingSlots.push(slot);
    this.pendingValues.push(value);
  }

  private storeSmallFixnum(slot: Address, value: number): boolean {
    return this.model.immediates.storeSmallFixnum(this.memory, slot, value);
  }

  /** `origin` is the shared node, and `key` the interned name, that the first block made here stands for. */
  private store(slot: Address, value: Value, origin?: object, key?: string): void {
    const { memory, model } = this;
    if (isInteger(value)) {
      if (typeof value === 'number' && this.storeSmallFixnum(slot, value)) return;
      if (model.immediates.isFixnum(value)) memory.setWord(slot, model.immediates.fixnumWord(value));
      else this.store(slot, translate(model, value, this.assume), origin, key);
      return;
    }
    switch (value.kind) {
      case 'word':
        memory.setWord(slot, value.word);
        return;
      case 'held':
        memory.copyWord(slot, value.slot);
        return;
      case 'recipe':
        this.storeBlock(slot, value, origin, key);
        return;
      case 'interned':
        if (!this.storeInterned(slot, value.key)) this.storeBlock(slot, value.make(), origin, value.key);
        return;
    }
    const known = value.shared ? this.shared.get(value) : undefined;
    const first = value.shared ? value : origin;
    if (known !== undefined) model.setReference(memory, slot, known);
    else if (value.kind === 'list') this.storeList(slot, value, first, key);
    else if (value.kind === 'symbol' && value.home !== 'uninterned') this.storeSymbol(slot, value);
    else this.store(slot, translate(model, value, this.assume), first, key);
  }

  private storeInterned(slot: Address, key: string): boolean {
    const root = this.supply.findInterned(key);
    if (root !== undefined) this.memory.copyWord(slot, root);
    return root !== undefined;
  }

  private storeSymbol(slot: Address, symbol: Sym): void {
    // A runtime object gets symbols of its own, so that it never points into the collected heap.
    const key = symbolKey(symbol, this.supply.isRuntimeObject(slot));
    if (!this.storeInterned(slot, key)) this.store(slot, translate(this.model, symbol, this.assume), undefined, key);
  }

  private storeList(slot: Address, list: ListValue, origin?: object, key?: string): void {
    const shape = this.model.shape('pair');
    const [car, cdr] = [shape?.place('car'), shape?.place('cdr')];
    if (shape === undefined || car === undefined || cdr === undefined) throw lacks(this.model, 'pair');
    const bytes = shape.sizeFor(0);
    const isRuntimeObject = this.supply.isRuntimeObject(slot);
    let link = slot;
    for (let i = 0; i < list.items.length; i++) {
      const address = isRuntimeObject
        ? this.supply.allocateRuntimeObject(shape, bytes)
        : this.supply.allocate(shape, bytes);
      this.writer.writeRawFields(shape, address);
      this.model.setReference(this.memory, link, address + shape.displacement);
      if (i === 0) this.remember(address + shape.displacement, origin, key);
      this.defer(address + car.offset, list.items[i]);
      link = address + cdr.offset;
    }
    this.defer(link, list.tail);
  }

  private storeBlock(slot: Address, recipe: Recipe, origin?: object, key?: string): void {
    const shape = shapeOf(this.model, recipe);
    const count = elementCount(shape, recipe);
    const bytes = checkedSize(this.model, this.supply.limits, shape, count, recipe.restBytes);
    const isRuntimeObject = recipe.runtimeObject || recipe.furniture || this.supply.isRuntimeObject(slot);
    const address = isRuntimeObject
      ? this.supply.allocateRuntimeObject(shape, bytes)
      : this.supply.allocate(shape, bytes);
    if (shape.block.elements?.count === 'owner') this.memory.lengths.set(address, count);
    this.model.setReference(this.memory, slot, address + shape.displacement);
    this.remember(address + shape.displacement, origin, key);
    this.writer.write(shape, address, recipe, count);
    if (this.model.scheme.sizeClasses?.sizes.includes(bytes)) this.notes.add(SIZE_CLASS_NOTE);
    if (recipe.note !== undefined) this.notes.add(recipe.note);
    if (recipe.finish)
      this.finishers.push(() => recipe.finish?.(new HeapObject(this.model, this.memory, shape, address)));
  }

  private remember(reference: Reference, origin?: object, key?: string): void {
    if (origin !== undefined) this.shared.set(origin, reference);
    if (key !== undefined) this.supply.intern(key, reference);
  }
}
