import type { Datum } from '../datum/datum.js';
import { readOne } from '../datum/reader.js';
import { Encoder } from '../encode/encoder.js';
import { Memory } from '../memory/memory.js';
import { BumpSegment } from '../memory/segments.js';
import type { Address, Reference, Word } from '../memory/word.js';
import { decode, printWord } from '../model/decoder.js';
import type { Model } from '../model/model.js';
import { HeapObject } from '../model/object.js';
import type { Shape } from '../model/shape.js';
import type { Value } from '../model/value.js';
import { walk } from '../model/walk.js';
import { defaultLimits, type Limits } from '../support/limits.js';
import { largestHeap } from './arena.js';
import { type Collector, type CollectorDefinition, type HeapSizes, limitIn, withBothNames } from './collector.js';
import type { Collection, CollectionRequest } from './events.js';
import { HeapExhausted } from './findings.js';
import type { Heap } from './heap.js';
import { Roots } from './roots.js';

const RUNTIME_SPACE_BYTES = 32 * 2 ** 20;
const STATIC_BYTES = 64 * 2 ** 20;

export interface MachineOptions {
  readonly sizes?: HeapSizes;
  readonly limits?: Limits;
  /**
   * When allocation collects: `scheduled`, the default, as the runtime would; `stress`, every time; or `never`,
   * which also lets the heap grow as far as the simulator can hold.
   */
  readonly collects?: 'scheduled' | 'stress' | 'never';
}

/** One simulated process: a scheme's memory with its heap, roots and static spaces. */
export class Machine {
  readonly memory: Memory;
  readonly roots: Roots;
  readonly heap: Heap;
  readonly limits: Limits;
  /** Whether the user set the heap's limit. */
  readonly isBounded: boolean;
  readonly statics: HeapObject[] = [];
  /** Told of each slot that an allocation leaves as it found it. */
  onUninitialised: ((slot: Address) => void) | undefined = undefined;
  /** Told of each block that is made in the collected heap, before its words are written. */
  onAllocate: ((reference: Reference, shape: Shape, bytes: number) => void) | undefined = undefined;
  /** While this is above 0, allocation does not collect. */
  holdsOnCollecting = 0;
  /** Makes the next allocation that may collect start with a minor collection. */
  isMinorDue = false;
  readonly collector: Collector & CollectorDefinition;
  private readonly runtimeSpace: BumpSegment;
  readonly staticSpace: BumpSegment;
  /** While a value is made: its root, and how to undo it once its first block has room. */
  private readonly making = { slot: 0, hasStarted: false, low: 0, high: 0, interned: 0 };
  readonly encoder: Encoder;
  readonly collects: NonNullable<MachineOptions['collects']>;

  constructor(
    readonly model: Model,
    collector: Collector | CollectorDefinition,
    options: MachineOptions = {},
  ) {
    this.collector = withBothNames(collector);
    const memory = new Memory(model.bits);
    this.memory = memory;
    this.limits = options.limits ?? defaultLimits;
    this.collects = options.collects ?? 'scheduled';
    this.isBounded = limitIn(options.sizes) !== undefined;
    this.roots = new Roots(memory, model);
    const sizes = options.sizes ?? (this.collects === 'never' ? { maxHeap: largestHeap(model) } : {});
    const heap = collector.createHeap({
      model,
      memory,
      roots: this.roots,
      statics: this.statics,
      sizes,
      traits: this.collector.traits,
      habits: this.collector.traits,
      forwarding: collector.forwarding ?? model.scheme.forwarding,
    });
    this.heap = heap;
    const { static: staticStart } = model.scheme.addresses;
    this.runtimeSpace = new BumpSegment(memory, 'runtime', staticStart, RUNTIME_SPACE_BYTES);
    this.staticSpace = new BumpSegment(memory, 'static', staticStart + RUNTIME_SPACE_BYTES, STATIC_BYTES);
    memory.isRuntimeSpace = (address) => this.runtimeSpace.contains(address);
    const machine = this;
    this.encoder = new Encoder(model, {
      memory,
      limits: this.limits,
      allocate(shape, bytes) {
        if (heap.mayCollect) machine.provoke();
        const address = heap.arena.addressOf(heap.take(shape, bytes / 4));
        if (heap.mayCollect) machine.noteStart();
        heap.mayCollect = false;
        machine.onAllocate?.(address + shape.displacement, shape, bytes);
        return address;
      },
      allocateRuntimeObject: (shape, bytes) => {
        heap.mayCollect = false;
        return this.takeAligned(this.runtimeSpace, shape, bytes);
      },
      isRuntimeObject: (address) => this.runtimeSpace.contains(address),
      findInterned: (key) => this.roots.interned.get(key),
      intern: (key, reference) => this.roots.intern(key, reference),
      get leftUninitialised() {
        return machine.onUninitialised;
      },
    });
  }

  /** Reads one datum as this scheme's runtime would. */
  read(text: string): Datum {
    return readOne(text, this.model.scheme.dialect, { limits: this.limits });
  }

  /** Makes a value and keeps it in a new root, whose slot is returned. Read it with `memory.word`. */
  allocate(value: Value, name = 'root'): Address {
    const slot = this.roots.add(name);
    this.allocateInto(slot, value);
    return slot;
  }

  /** Makes a value in a root's slot. It may collect first, and never in the middle. */
  allocateInto(slot: Address, value: Value): void {
    const { heap, making } = this;
    heap.mayCollect = this.collects !== 'never' && this.holdsOnCollecting === 0;
    making.slot = slot;
    making.hasStarted = false;
    try {
      this.encoder.encode(value, slot);
    } catch (error) {
      if (!(error instanceof HeapExhausted && making.hasStarted && heap.collectsWhenFull)) throw error;
      // Room ran out in the middle, where a real program would have collected.
      this.memory.setHalves(slot, making.low, making.high);
      this.roots.forgetInternedAfter(making.interned);
      heap.collect('full', 'allocation');
      this.encoder.encode(value, slot);
    } finally {
      heap.mayCollect = false;
    }
    if (this.collects !== 'never') heap.settle();
  }

  private noteStart(): void {
    const { making, memory } = this;
    making.hasStarted = true;
    making.low = memory.low(making.slot);
    making.high = memory.high(making.slot);
    making.interned = this.roots.internedInOrder.length;
  }

  /** Runs what stress or `isMinorDue` asks for. Under stress, a full collection moves everything that can move. */
  provoke(): void {
    const isStressed = this.collects === 'stress';
    if (!isStressed && !this.isMinorDue) return;
    this.isMinorDue = false;
    if (this.heap.collect('minor', 'stress').kind === 'minor' && isStressed) this.heap.collect('full', 'stress');
  }

  collect(request: CollectionRequest = 'full'): Collection {
    return this.heap.collect(request);
  }

  /** The object that a word refers to, if it does. */
  object(word: Word): HeapObject | undefined {
    const reference = this.model.asReference(word);
    return reference === undefined ? undefined : this.model.objectAt(this.memory, reference);
  }

  /** Stores into an object's word. Without the barrier it is a plain C assignment. */
  store(object: HeapObject, slot: Address, word: Word, barrier = true): void {
    const place = object.shape.places.find(({ offset }) => object.address + offset === slot);
    this.heap.willStore(object, slot);
    const bare = object.shape.block.elements?.untagged === undefined ? undefined : this.model.asReference(word);
    if (place !== undefined) object.setValueAt(place, word);
    else if (bare !== undefined) this.memory.setNumber(slot, this.model.addressOf(bare));
    else this.memory.setWord(slot, word);
    this.heap.noteStore(object, slot, barrier);
  }

  decode(word: Word): Datum {
    return decode(this.model, this.memory, word);
  }

  print(word: Word, maxLength?: number): string {
    return printWord(this.model, this.memory, word, maxLength);
  }

  isStatic(address: Address): boolean {
    return this.staticSpace.contains(address) || this.runtimeSpace.contains(address);
  }

  /** Whether an object can be at this address now: it has not been freed, and has not moved away. */
  holds(address: Address): boolean {
    if (this.heap.arena.contains(address)) return this.heap.holds(address);
    return [this.staticSpace, this.runtimeSpace].some((space) => space.contains(address) && address < space.top);
  }

  /** Whether the object that was at this address before the last pass is still there. */
  stayed(address: Address): boolean {
    return this.heap.arena.contains(address) ? this.heap.stayed(address) : this.holds(address);
  }

  /** Copies an object and all that it reaches out of the collected heap. `copied` is told of each block. */
  copyToStatic(reference: Reference, copied?: (from: HeapObject, to: HeapObject) => void): Reference {
    const { model, memory } = this;
    const copies = new Map<Reference, HeapObject>();
    // A symbol keeps its identity where static objects may point to it.
    const isCopied = (target: Reference): boolean =>
      !this.isStatic(model.addressOf(target)) &&
      !(this.collector.traits.scansStatic && model.objectAt(memory, target)?.shape.type === 'symbol');
    const copy = (object: HeapObject): undefined => {
      const address = this.takeAligned(this.staticSpace, object.shape, object.size);
      memory.setBytes(address, memory.bytes(object.address, object.size));
      const twin = new HeapObject(model, memory, object.shape, address);
      if (object.shape.block.elements?.count === 'owner') memory.lengths.set(address, object.count);
      twin.willMoveTo(address);
      copies.set(object.reference, twin);
      copied?.(object, twin);
    };
    if (!this.isStatic(model.addressOf(reference))) walk(model, memory, [reference], copy, { follow: isCopied });
    for (const twin of copies.values()) {
      twin.eachReference((target, slot) => {
        const moved = copies.get(target);
        if (moved !== undefined) this.store(twin, slot, model.wordOf(moved.reference), false);
      });
      this.statics.push(twin);
    }
    return copies.get(reference)?.reference ?? reference;
  }

  private takeAligned(space: BumpSegment, shape: Shape, bytes: number): Address {
    const { wordBytes } = this.model;
    if ((space.top + wordBytes) % (shape.block.dataAlignment ?? wordBytes) !== 0) space.take(wordBytes);
    return space.take(bytes);
  }
}
