/** What the words around a place say of how it came to be wrong. */
import { rangeAround } from '../memory/ranges.js';
import type { Address, Reference } from '../memory/word.js';
import type { HeapObject } from '../model/object.js';
import type { Snapshot } from '../snapshot/snapshot.js';
import { Chart } from './chart.js';
import type { Survey } from './survey.js';
import type { Trace, Visit } from './trace.js';
import { claimedObject, isBare, roomAround } from './words.js';

const isPrintable = (byte: number): boolean => byte >= 0x20 && byte < 0x7f;

export class Neighbours {
  /** The live objects that no scan has met, and that start inside another such. */
  readonly overlapping: Visit[] = [];
  /** The others that no scan has met. */
  private readonly unscanned: Chart;
  private readonly snapshot: Snapshot;
  private recent: HeapObject | undefined;

  constructor(
    private readonly survey: Survey,
    private readonly trace: Trace,
  ) {
    this.snapshot = survey.snapshot;
    this.unscanned = new Chart(this.snapshot.model);
    const visits = Int32Array.from({ length: trace.count }, (_, visit) => visit)
      .filter((visit) => !trace.wasScanned(trace.addressOf(visit)))
      .sort((a, b) => trace.addressOf(a) - trace.addressOf(b));
    let end = 0;
    for (const visit of visits) {
      const { address, shape, size } = trace.objectOf(visit);
      if (shape.block.enclosing !== undefined) continue;
      if (address < end) this.overlapping.push(visit);
      else {
        this.unscanned.add(address, shape.index);
        end = address + size;
      }
    }
  }

  /** The block that a scan met at an address, or where none came, the live one. */
  at(address: Address): HeapObject | undefined {
    const { model, memory } = this.snapshot;
    const shape = this.chartOf(address).at(address);
    return shape && model.objectAt(memory, address + shape.displacement);
  }

  around(address: Address): HeapObject | undefined {
    const covers = (block?: HeapObject): boolean =>
      block !== undefined && address >= block.address && address < block.address + block.size;
    if (!covers(this.recent)) this.recent = this.lastBefore(address + 1);
    return covers(this.recent) ? this.recent : undefined;
  }

  /** The block that ends where another starts. If a collection has moved it, this is its copy. */
  before(address: Address): HeapObject | undefined {
    const last = this.lastBefore(address);
    let at = last === undefined ? (roomAround(this.snapshot, address)?.start ?? address) : last.address + last.size;
    let block = last;
    for (; at < address; at += block.size) {
      block = this.snapshot.copyOf?.(at);
      if (block === undefined) return undefined;
    }
    return at === address ? block : undefined;
  }

  /** Passes back over the dead blocks that may only be slots, read as if they were first words. */
  credibleEndBefore(address: Address): Address {
    const mayBeSlot = (at: Address): boolean =>
      !this.isLive(at) && this.isValueAt(at) && !this.isTellingHeader(at, true);
    let end = address;
    for (let block = this.before(end); block !== undefined; block = this.before(end)) {
      if (block.address + block.size !== end || !mayBeSlot(block.address)) break;
      end = block.address;
    }
    return end;
  }

  isValueAt(address: Address): boolean {
    const { model, memory } = this.snapshot;
    const reference = model.referenceIn(memory, address);
    if (reference === undefined) return this.survey.isImmediate(memory.low(address), memory.high(address));
    return this.survey.isCharted(reference) || claimedObject(this.snapshot, reference) !== undefined;
  }

  /** A reference disagrees with the word that it leads to. Is that word the wrong one, and not the reference? */
  wasOverwritten(address: Address, reference: Reference): boolean {
    const { model, memory } = this.snapshot;
    if (address % model.scheme.alignment !== 0) return false;
    const [block, before] = [this.at(address), this.before(address)];
    if (block === undefined)
      return (
        before !== undefined ||
        rangeAround(this.survey.uncharted, address)?.start === address ||
        (this.lastBefore(address + model.scheme.alignment) === undefined && this.trace.wasScanned(address))
      );
    if (block.reference === reference) return false;
    if (!isBare(block.shape)) return this.wasOverrunInto(address) && this.looksLikeFill(address);
    // Any value makes a pair of what was a header. A real pair has others beside it, or leads on to one.
    const next = block.address + model.wordBytes;
    const isListed = model.hasReferenceTag(memory.low(next)) && model.tagIn(memory.low(next), 0) === block.shape.tag;
    return before === undefined ? !isListed : !isBare(before.shape) && (!isListed || this.looksLikeFill(address));
  }

  /** A write past the end of raw data leaves no clean padding between them and the next block. */
  wasOverrunInto(address: Address): boolean {
    const { memory } = this.snapshot;
    const before = this.before(address);
    if (before?.shape.block.elements?.kind !== 'raw' || before.shape.type === 'filler') return false;
    const isFull = before.shape.headBytes + before.shape.elementBytes(before.count) === before.size;
    return isFull || memory.low(address - 4) !== 0 || memory.low(address) === 0;
  }

  /** Whether a word is text, or repeats the one before it. */
  looksLikeFill(address: Address): boolean {
    const { memory, model } = this.snapshot;
    const repeats = memory.covers(address - 4, 4) && memory.low(address - 4) === memory.low(address);
    return (repeats && memory.low(address) !== 0) || memory.bytes(address, model.wordBytes).every(isPrintable);
  }

  endOfFill(address: Address): Address {
    const { memory, model } = this.snapshot;
    const end = roomAround(this.snapshot, address)?.end ?? address;
    let at = address + model.wordBytes;
    while (at < end && (this.looksLikeFill(at) || memory.word(at) === memory.word(address))) at += model.wordBytes;
    return at;
  }

  /** Whether a word starts a block, and could hardly be data. A small number is a header in some schemes. */
  isTellingHeader(address: Address, mustBeTyped = false): boolean {
    const { model, memory } = this.snapshot;
    const shape = this.trace.live.at(address) ?? model.blockAt(memory, address)?.shape;
    if (shape === undefined || isBare(shape)) return false;
    const isTyped = shape.pattern.value !== 0n;
    const isInRaw = this.around(address)?.shape.elementsAreValues === false;
    if (mustBeTyped) return isTyped && model.keyedByTopByte;
    return isTyped ? isInRaw || model.keyedByTopByte || !this.isValueAt(address) : !this.isValueAt(address) && !isInRaw;
  }

  isLive(address: Address): boolean {
    return this.trace.live.at(address) !== undefined;
  }

  private chartOf(address: Address): Chart {
    return this.trace.wasScanned(address) ? this.survey.chart : this.unscanned;
  }

  private lastBefore(address: Address): HeapObject | undefined {
    const least = roomAround(this.snapshot, address - 1)?.start ?? address;
    const scannedEnd = rangeAround(this.survey.uncharted, address - 1)?.start;
    const start =
      this.chartOf(address - 1).before(address, scannedEnd ?? least) ??
      (scannedEnd === undefined ? undefined : this.survey.chart.before(scannedEnd, least));
    return start === undefined ? undefined : this.at(start);
  }
}
