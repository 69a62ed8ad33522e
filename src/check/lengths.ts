/** A block's length is right if other blocks follow on from its end. This tries that for each place where it may end. */
import type { Address, Reference } from '../memory/word.js';
import type { HeapObject } from '../model/object.js';
import type { Snapshot } from '../snapshot/snapshot.js';
import type { Neighbours } from './neighbours.js';
import type { Survey } from './survey.js';
import type { Trace } from './trace.js';
import { claimedObject, hasNonValue, isBare, isMisdescribed, roomAround } from './words.js';

/** Whether a block is too long. Short of `surely`, a slot may be wrong instead. */
export type Verdict = 'surely' | 'likely' | 'possibly' | 'no';

/** So many sound blocks in a row are no accident. */
const ENOUGH_BLOCKS = 64;
/** How far back from the end of a block its true end is looked for, where no reference shows it. */
const MOST_PLACES = 256;

export class Lengths {
  private readonly snapshot: Snapshot;

  constructor(
    private readonly survey: Survey,
    private readonly trace: Trace,
    private readonly neighbours: Neighbours,
  ) {
    this.snapshot = survey.snapshot;
  }

  /** `inner` are the places in the block that live words lead to, and `nonValues` are its slots that hold no value. */
  overlong(block: HeapObject, inner: readonly Address[], nonValues: readonly Address[]): Verdict {
    const { neighbours } = this;
    const end = block.address + block.size;
    // A block of a fixed size may be a dead one's slot, which a scan that is out of step takes for a header.
    if (block.shape.fixedCells !== 0 && neighbours.isLive(block.address)) return 'no';
    const real = inner.filter((address) => neighbours.isLive(address) || this.isTypedBlock(address));
    const headers = nonValues.filter((slot) => this.blockAt(slot) !== undefined);
    if (real.length + headers.length === 0) return 'no';
    if (real.length > 1 || !this.followsOn(end, end)) return 'surely';
    if (real.length === 1 && hasNonValue(block, this.survey.isImmediate)) return 'surely';
    const next = real[0] ?? headers[0];
    if (real.length === 1 && neighbours.isTellingHeader(next)) return 'likely';
    if (!this.followsOn(next, end)) return 'no';
    const { shape, size } = this.blockAt(next) as HeapObject;
    const isTyped = shape.pattern.value !== 0n && neighbours.isTellingHeader(next);
    return isTyped || (real.length === 1 && next + size >= end) ? 'likely' : 'possibly';
  }

  /** Whether blocks would follow on if this one were shorter. Any two values make a pair, so that is no sign. */
  mayEndSooner({ address, shape, size }: HeapObject): boolean {
    const { alignment } = this.snapshot.model.scheme;
    const end = address + size;
    for (let at = Math.max(address + shape.sizeFor(0), end - MOST_PLACES * alignment); at < end; at += alignment) {
      const next = this.blockAt(at);
      if (next && !isBare(next.shape) && this.snapshot.memory.word(at) !== 0n && this.followsOn(at, end)) return true;
    }
    return false;
  }

  /** Where no scan says what a block is, the sound objects that tags other than a reference's would make of it. */
  otherReadings(reference: Reference): HeapObject[] {
    const { snapshot, trace } = this;
    const { model } = snapshot;
    const address = model.addressOf(reference);
    if (trace.wasScanned(address)) return [];
    const others = new Set(model.shapes.map(({ displacement }) => address + displacement));
    others.delete(reference);
    return [...others].flatMap((other) => claimedObject(snapshot, other) ?? []).filter((each) => this.isSound(each));
  }

  /** Whether a live object starts just where this one ends. */
  abuts(block: HeapObject): boolean {
    return this.isSound(block) && this.neighbours.isLive(block.address + block.size);
  }

  /** Whether sound blocks lie end to end from one address, up to a live one that is at or beyond another. */
  private followsOn(from: Address, past: Address): boolean {
    const room = roomAround(this.snapshot, from - 1);
    const isScannable = this.snapshot.spaces.at(from - 1)?.ranges.length !== 0;
    for (let at = from, count = 0; count < ENOUGH_BLOCKS; count++) {
      const isLive = this.neighbours.isLive(at);
      if (at === room?.end || (isLive ? at >= past : !isScannable)) return true;
      const block = this.blockAt(at);
      if (block === undefined || !this.isSound(block)) return false;
      at += block.size;
    }
    return true;
  }

  /** No trace enters a block that a wrong length has put out of its range. Its header may still tell. */
  private isTypedBlock(address: Address): boolean {
    const { model, memory } = this.snapshot;
    return this.neighbours.isTellingHeader(address, true) && model.blockAt(memory, address)?.isWhole() === true;
  }

  private blockAt(address: Address): HeapObject | undefined {
    const { model, memory } = this.snapshot;
    const shape =
      this.trace.live.at(address) ?? (model.scheme.walkable ? model.blockAt(memory, address)?.shape : undefined);
    return shape && claimedObject(this.snapshot, address + shape.displacement);
  }

  /** It has no live block inside it, but for those that it may enclose, and its words are of the right kinds. */
  private isSound(block: HeapObject): boolean {
    const { live } = this.trace;
    const inner = live.before(block.address + block.size, block.address + 1);
    if (inner !== undefined && live.at(inner)?.block.enclosing === undefined) return false;
    return !hasNonValue(block, this.survey.isImmediate) && !isMisdescribed(this.snapshot, block);
  }
}
