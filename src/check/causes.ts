/** From the wrong words that a trace met to the few stores that explain them all. */
import { rangeAround } from '../memory/ranges.js';
import type { Address } from '../memory/word.js';
import type { HeapObject } from '../model/object.js';
import type { Snapshot } from '../snapshot/snapshot.js';
import type { AddressRange } from '../snapshot/space.js';
import { Neighbours } from './neighbours.js';
import type { Survey } from './survey.js';
import type { Symptom, Trace, Visit } from './trace.js';
import { isUnknowable, roomAround } from './words.js';

type Word = Pick<Symptom, 'holder' | 'slot' | 'target'>;

/** A block's own words are wrong. */
export interface BlockFault {
  readonly kind: 'overrun' | 'bad-header' | 'too-long' | 'too-short';
  readonly address: Address;
  readonly start: Address;
  /** What its first word says that it is. */
  readonly block?: HeapObject;
  readonly before?: HeapObject;
  /** A live word that leads to it. */
  readonly referrer?: Word;
  /** For an overrun: one that leads to the block before. */
  readonly culprit?: Word;
}

/** One slot or root is wrong. */
export interface SlotFault extends Word {
  readonly kind: 'non-value' | 'dangling' | 'interior' | 'wrong-tag' | 'unrecorded';
  /** The block that it leads into. */
  readonly block?: HeapObject;
  /** How many more slots of its object are wrong. */
  others: number;
}

export type Fault = BlockFault | SlotFault;

/** An overrun is taken to have gone on for as long as the next wrong word is this near. */
const NEAR_BYTES = 64;

class Diagnosis {
  private readonly snapshot: Snapshot;
  private readonly neighbours: Neighbours;
  /** By the start of each block. */
  private readonly blockFaults = new Map<Address, BlockFault>();
  private readonly slotFaults: SlotFault[] = [];
  /** By address: the words that lead there, where no sound object starts. */
  private readonly claims = new Map<Address, Word[]>();
  /** By the address of each live object that has some. */
  private readonly nonValues = new Map<Address, Symptom[]>();
  /** The objects that only a wrong word makes of some memory. */
  private readonly phantoms = new Set<Address>();
  /** From the first fault in each range on, a scan is out of step. */
  private readonly derailed = new Map<Address, Address>();

  constructor(
    private readonly survey: Survey,
    private readonly trace: Trace,
  ) {
    this.snapshot = survey.snapshot;
    this.neighbours = new Neighbours(survey, trace);
    const { model } = this.snapshot;
    for (const symptom of trace.symptoms) {
      if (symptom.kind === 'unrecorded') this.blame(symptom, 'unrecorded');
      else if (symptom.kind === 'non-value') append(this.nonValues, trace.addressOf(symptom.holder), symptom);
      else append(this.claims, model.addressOf(symptom.target), symptom);
    }
    for (const visit of this.neighbours.overlapping)
      append(this.claims, trace.addressOf(visit), trace.arrivalAt(visit));

    // Each block that is in question, with the claims on what lies inside it.
    const places = new Map<Address, Address[]>();
    for (const address of [...this.nonValues.keys(), ...survey.uncharted.map(({ start }) => start)])
      places.set(address, []);
    for (const address of [...this.claims.keys()].sort((a, b) => a - b)) {
      const start = this.neighbours.around(address)?.address ?? address;
      places.set(start, places.get(start) ?? []);
      if (start !== address) append(places, start, address);
    }
    for (const [start, inner] of [...places].sort(([a], [b]) => a - b)) this.examine(start, inner);
  }

  /** A fault that is reached through another, or lies in what another has spoilt, is debris. */
  faults(): Fault[] {
    const { model } = this.snapshot;
    const blocks: BlockFault[] = [];
    const spoilt: { start: Address; end: Address }[] = [];
    const wrongWords = [...this.claims.keys(), ...[...this.nonValues.values()].flat().map(({ slot }) => slot)];
    wrongWords.sort((a, b) => a - b);
    for (const fault of [...this.blockFaults.values()].sort((a, b) => a.start - b.start)) {
      if (rangeAround(spoilt, fault.start) !== undefined || this.isBehindPhantom(fault.referrer?.holder ?? -1))
        continue;
      let end = fault.kind === 'overrun' ? this.neighbours.endOfFill(fault.start) : fault.start + model.wordBytes;
      if (fault.kind === 'overrun')
        for (const word of wrongWords) if (word >= end && word < end + NEAR_BYTES) end = word + model.wordBytes;
      spoilt.push({ start: fault.start, end });
      blocks.push(fault);
    }
    const byHolder = new Map<Visit, SlotFault>();
    for (const fault of this.slotFaults.sort((a, b) => a.holder - b.holder || a.slot - b.slot)) {
      const { holder, slot, target } = fault;
      const isSpoilt = [slot, model.addressOf(target)].some((address) => rangeAround(spoilt, address));
      if (isSpoilt || this.isBehindPhantom(holder)) continue;
      const first = byHolder.get(holder);
      if (first === undefined) byHolder.set(holder, fault);
      else if (first.slot !== slot) first.others++;
    }
    return [...blocks, ...byHolder.values()];
  }

  private examine(start: Address, inner: readonly Address[]): void {
    const { neighbours, trace } = this;
    const room = roomAround(this.snapshot, start);
    const block = neighbours.at(start);
    const claims = this.claims.get(start) ?? [];
    const isLive = trace.live.at(start) !== undefined;
    const isStop = rangeAround(this.survey.uncharted, start)?.start === start;
    const nonValues = this.nonValues.get(start) ?? [];
    if (isUnknowable(this.snapshot, start)) {
      // It was being made.
    } else if (room === undefined) {
      for (const claim of claims) this.blame(claim, 'dangling');
    } else if (this.phantoms.has(start)) {
      // What seems wrong in it is not its own.
    } else if (
      claims.length > 0 &&
      (block === undefined || !isLive) &&
      neighbours.wasOverwritten(start, claims[0].target)
    ) {
      this.blameHeader(start, room, claims[0]);
    } else if (block === undefined) {
      if (isStop) this.blameDerailment(start, room);
      else for (const claim of claims) this.blame(claim, 'dangling');
    } else if (neighbours.isOverlong(block, inner, nonValues)) {
      if (isLive) this.blameHeader(start, room, this.arrivalAt(start), true);
      else this.blameDerailment(start, room);
    } else if (nonValues[0]?.slot === start && neighbours.wasOverrunInto(start)) {
      this.blameHeader(start, room, this.arrivalAt(start));
    } else {
      const isInStep = isLive || !(start >= (this.derailed.get(room.start) ?? Number.NaN));
      for (const symptom of nonValues) this.blame(symptom, 'non-value');
      for (const claim of isInStep ? claims : [])
        if (!this.leadsTo(claim, block)) this.blame(claim, 'wrong-tag', block);
      for (const address of isInStep ? inner : []) {
        this.phantoms.add(address);
        for (const claim of this.claims.get(address) ?? []) this.blame(claim, 'interior', block);
      }
    }
  }

  private leadsTo({ target }: Word, block: HeapObject): boolean {
    return target === block.reference;
  }

  private blame(word: Word, kind: SlotFault['kind'], block?: HeapObject): void {
    if (word.slot >= 0) this.slotFaults.push({ ...word, kind, block, others: 0 });
  }

  private blameHeader(start: Address, room: AddressRange, referrer: Word | undefined, isOverlong = false): void {
    const { model, memory } = this.snapshot;
    const { neighbours } = this;
    const block = referrer ? model.objectAt(memory, referrer.target) : model.blockAt(memory, start);
    const before = neighbours.before(start);
    const hasLength = block !== undefined && block.shape.fixedCells === 0;
    const isOverrun = neighbours.wasOverrunInto(start) && (!hasLength || neighbours.looksLikeFill(start));
    const kind = isOverrun
      ? 'overrun'
      : hasLength && (isOverlong || !neighbours.looksLikeFill(start))
        ? 'too-long'
        : 'bad-header';
    const address = kind === 'too-long' ? lengthWordOf(block as HeapObject) : start;
    const culprit = isOverrun && before ? this.arrivalAt(before.address) : undefined;
    this.record({ kind, address, start, block, before, referrer, culprit }, room);
  }

  /** No live word leads to where the scan went wrong, so the fault may lie in a block before. */
  private blameDerailment(at: Address, room: AddressRange): void {
    if (at >= (this.derailed.get(room.start) ?? Number.NaN)) return;
    const { neighbours, snapshot } = this;
    const start = neighbours.credibleEndBefore(at);
    const last = neighbours.before(start);
    const space = snapshot.spaces.at(at);
    if (space?.mayHoldDebris && (space.isDebris === undefined || (last && space.isDebris(start - last.size)))) {
      this.derailed.set(room.start, at);
    } else if (last?.shape.elementsAreValues && last.shape.fixedCells === 0 && neighbours.isValueAt(start)) {
      const [address, before] = [lengthWordOf(last), neighbours.before(last.address)];
      const referrer = this.arrivalAt(last.address);
      const kind = snapshot.memory.word(last.address) === 0n ? 'bad-header' : 'too-short';
      this.record({ kind, address, start: last.address, block: last, before, referrer }, room);
    } else this.blameHeader(start, room, undefined);
  }

  private record(fault: BlockFault, room: AddressRange): void {
    this.blockFaults.set(fault.start, fault);
    this.phantoms.add(fault.start);
    if (!this.derailed.has(room.start)) this.derailed.set(room.start, fault.start);
  }

  private arrivalAt(address: Address): Word | undefined {
    const { trace } = this;
    for (let visit = 0; trace.live.at(address) !== undefined && visit < trace.count; visit++)
      if (trace.addressOf(visit) === address) return trace.arrivalAt(visit);
    return undefined;
  }

  /** An object that a scan has met is real, even if the first way to it was not. */
  private isBehindPhantom(visit: Visit): boolean {
    const { trace } = this;
    for (let at = visit; at >= 0; at = trace.arrivalAt(at).holder) {
      const address = trace.addressOf(at);
      if (this.phantoms.has(address)) return true;
      if (trace.wasScanned(address) && this.survey.chart.at(address) !== undefined) return false;
    }
    return false;
  }
}

function append<Item>(lists: Map<Address, Item[]>, key: Address, item: Item): void {
  const list = lists.get(key) ?? [];
  list.push(item);
  lists.set(key, list);
}

function lengthWordOf({ address, shape }: HeapObject): Address {
  return address + (shape.counter?.offset ?? 0);
}

/** The likely causes come first. */
export function findFaults(survey: Survey, trace: Trace): Fault[] {
  return new Diagnosis(survey, trace).faults();
}
