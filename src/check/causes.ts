/** From the wrong words that a trace met to the few stores that explain them all. */
import { rangeAround } from '../memory/ranges.js';
import type { Address } from '../memory/word.js';
import type { HeapObject } from '../model/object.js';
import type { Snapshot } from '../snapshot/snapshot.js';
import type { AddressRange } from '../snapshot/space.js';
import { Lengths } from './lengths.js';
import { Neighbours } from './neighbours.js';
import type { Survey } from './survey.js';
import type { Symptom, Trace, Visit } from './trace.js';
import { descriptorPlace, isMisdescribed, isUnknowable, roomAround } from './words.js';

type Word = Pick<Symptom, 'holder' | 'slot' | 'target'>;

interface Reading {
  /** The other words that would explain the same symptoms, if the heap does not settle it. The likelier come first. */
  readonly rivals?: readonly Fault[];
}

/** A block's own words are wrong. A length that is `too-long-or-short` would fit if it were either. */
export interface BlockFault extends Reading {
  readonly kind: 'overrun' | 'bad-header' | 'bad-descriptor' | 'too-long' | 'too-short' | 'too-long-or-short';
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
export interface SlotFault extends Word, Reading {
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
  private readonly lengths: Lengths;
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
    this.lengths = new Lengths(survey, trace, this.neighbours);
    const { model } = this.snapshot;
    const places = new Map<Address, Address[]>();
    for (const symptom of trace.symptoms) {
      if (symptom.kind === 'unrecorded') this.blame(symptom, 'unrecorded');
      else if (symptom.kind === 'misdescribed') places.set(symptom.slot, []);
      else if (symptom.kind === 'non-value') append(this.nonValues, trace.addressOf(symptom.holder), symptom);
      else append(this.claims, model.addressOf(symptom.target), symptom);
    }
    for (const visit of this.neighbours.overlapping)
      append(this.claims, trace.addressOf(visit), trace.arrivalAt(visit));

    // Each block that is in question, with the claims on what lies inside it.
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
    const { neighbours } = this;
    const room = roomAround(this.snapshot, start);
    const block = neighbours.at(start);
    const claims = this.claims.get(start) ?? [];
    const isLive = neighbours.isLive(start);
    const isStop = rangeAround(this.survey.uncharted, start)?.start === start;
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
    } else if (isLive && isMisdescribed(this.snapshot, block) && !neighbours.wasOverrunInto(start)) {
      this.blameHeader(start, room, this.arrivalAt(start));
    } else this.examineBlock(block, room, inner);
  }

  /** Either the block has swallowed the next ones, or some slots are wrong. */
  private examineBlock(block: HeapObject, room: AddressRange, inner: readonly Address[]): void {
    const { neighbours, lengths } = this;
    const start = block.address;
    const isLive = neighbours.isLive(start);
    const isInStep = isLive || !(start >= (this.derailed.get(room.start) ?? Number.NaN));
    const nonValues = this.nonValues.get(start) ?? [];
    const claims = this.claims.get(start)?.filter(({ target }) => target !== block.reference) ?? [];
    const slotFaults = [
      ...nonValues.map((word) => slotFault(word, 'non-value')),
      ...(isInStep ? inner : []).flatMap((address) =>
        (this.claims.get(address) ?? []).map((word) => slotFault(word, 'interior', block)),
      ),
    ].filter(({ slot }) => slot >= 0);
    const verdict = lengths.overlong(
      block,
      inner,
      nonValues.map(({ slot }) => slot),
    );
    const arrival = verdict === 'no' && claims.length === 0 ? undefined : this.arrivalAt(start);
    const others = claims.length > 0 ? lengths.otherReadings(block.reference) : [];
    const other = others.find(({ reference }) => reference === claims[0].target);
    if (arrival && other && (verdict !== 'no' || nonValues.length > 0)) {
      // Two references disagree on what it is, and only one of them makes a sound object.
      this.blame(arrival, 'wrong-tag', other);
      this.phantoms.add(start);
    } else if (verdict === 'surely' || verdict === 'likely') {
      const rivals = verdict === 'likely' ? slotFaults.slice(0, 1) : [];
      if (isLive) this.blameHeader(start, room, arrival, true, rivals);
      else this.blameDerailment(start, room, rivals);
    } else if (
      isLive &&
      (nonValues[0]?.slot === start || isMisdescribed(this.snapshot, block)) &&
      neighbours.wasOverrunInto(start)
    ) {
      this.blameHeader(start, room, this.arrivalAt(start));
    } else {
      const rivals = verdict === 'possibly' && isLive ? [this.lengthFault('too-long', block)] : [];
      for (const fault of slotFaults) this.slotFaults.push({ ...fault, rivals });
      for (const address of isInStep ? inner : []) this.phantoms.add(address);
      for (const claim of isInStep ? claims : []) {
        const own = slotFault(claim, 'wrong-tag', block);
        if (arrival === undefined || arrival.slot < 0 || other === undefined) this.blame(claim, 'wrong-tag', block);
        else if (lengths.abuts(other)) this.slotFaults.push(either(slotFault(arrival, 'wrong-tag', other), own));
        else this.slotFaults.push(either(own, slotFault(arrival, 'wrong-tag', other)));
      }
    }
  }

  private blame(word: Word, kind: SlotFault['kind'], block?: HeapObject): void {
    if (word.slot >= 0) this.slotFaults.push(slotFault(word, kind, block));
  }

  private blameHeader(
    start: Address,
    room: AddressRange,
    referrer: Word | undefined,
    isOverlong = false,
    rivals: readonly Fault[] = [],
  ): void {
    const fault = this.headerFault(start, referrer, isOverlong);
    const { lengths } = this;
    // The reference may be what is wrong, if another tag makes an object that fits among its neighbours.
    const other =
      referrer &&
      referrer.slot >= 0 &&
      lengths.otherReadings(referrer.target).find((each) => lengths.abuts(each) || each.shape === fault.before?.shape);
    if (!other) this.record(either(fault, ...rivals), room);
    else if (lengths.abuts(other) && fault.kind !== 'overrun') {
      this.slotFaults.push(either(slotFault(referrer, 'wrong-tag', other), fault, ...rivals));
      this.phantoms.add(start);
    } else this.record(either(fault, ...rivals, slotFault(referrer, 'wrong-tag', other)), room);
  }

  private headerFault(start: Address, referrer: Word | undefined, isOverlong = false): BlockFault {
    const { model, memory } = this.snapshot;
    const { neighbours } = this;
    const block = referrer ? model.objectAt(memory, referrer.target) : model.blockAt(memory, start);
    const before = neighbours.before(start);
    const hasLength = block !== undefined && block.shape.fixedCells === 0;
    const isFill = neighbours.looksLikeFill(start);
    const fault = { address: start, start, block, before, referrer };
    if (neighbours.wasOverrunInto(start) && (!hasLength || isFill))
      return { ...fault, kind: 'overrun', culprit: before && this.arrivalAt(before.address) };
    if (block && referrer && !isFill && isMisdescribed(this.snapshot, block))
      return { ...fault, kind: 'bad-descriptor', address: start + (descriptorPlace(block.shape)?.offset ?? 0) };
    if (hasLength && (isOverlong || !isFill)) return { ...fault, kind: 'too-long', address: lengthWordOf(block) };
    return { ...fault, kind: 'bad-header' };
  }

  private lengthFault(kind: BlockFault['kind'], block: HeapObject): BlockFault {
    const start = block.address;
    const [before, referrer] = [this.neighbours.before(start), this.arrivalAt(start)];
    return { kind, address: lengthWordOf(block), start, block, before, referrer };
  }

  /** No live word leads to where the scan went wrong. So either a header is lost there, or the length before it is wrong. */
  private blameDerailment(at: Address, room: AddressRange, rivals: readonly Fault[] = []): void {
    if (at >= (this.derailed.get(room.start) ?? Number.NaN)) return;
    const { neighbours, snapshot } = this;
    const start = neighbours.credibleEndBefore(at);
    const last = neighbours.before(start);
    const space = snapshot.spaces.at(at);
    if (space?.mayHoldDebris && (space.isDebris === undefined || (last && space.isDebris(start - last.size)))) {
      this.derailed.set(room.start, at);
      return;
    }
    const header = this.headerFault(start, undefined);
    const isSlot = last?.shape.elementsAreValues === true && neighbours.isValueAt(start);
    const lost: BlockFault = isSlot ? { ...header, kind: 'bad-header', address: start } : header;
    if (last?.shape.fixedCells !== 0 || last.address + last.size !== start) {
      this.record(either(header, ...rivals), room);
      return;
    }
    const mayBeShort = isSlot || !last.shape.elementsAreValues;
    const length = (kind: BlockFault['kind']): BlockFault => this.lengthFault(kind, last);
    if (snapshot.memory.word(last.address) === 0n) this.record(length('bad-header'), room);
    else if (this.lengths.mayEndSooner(last))
      this.record(either(length(mayBeShort ? 'too-long-or-short' : 'too-long'), lost, ...rivals), room);
    else if (isSlot) this.record(either(length('too-short'), lost, ...rivals), room);
    else this.record(either(header, ...(mayBeShort ? [length('too-short')] : []), ...rivals), room);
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

function slotFault({ holder, slot, target }: Word, kind: SlotFault['kind'], block?: HeapObject): SlotFault {
  return { holder, slot, target, kind, block, others: 0 };
}

function either<First extends Fault>(first: First, ...rivals: readonly Fault[]): First {
  return { ...first, rivals };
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
