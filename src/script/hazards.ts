import type { Remedies } from '../gc/collector.js';
import type { GcEvent } from '../gc/events.js';
import type { Machine } from '../gc/machine.js';
import { findDangling, liveReferences } from '../gc/verifier.js';
import { type Address, halvesOf, hex, type Reference, type Word } from '../memory/word.js';
import { readForwarding } from '../model/forwarding.js';
import { HeapObject } from '../model/object.js';
import { slotName } from '../model/parts.js';
import type { Shape } from '../model/shape.js';
import { walk } from '../model/walk.js';
import { type Problem, type ScriptLine, Stop } from './outcome.js';
import { remedy } from './remedies.js';
import type { AddressSource, Variables } from './variables.js';

/** The last thing that the script did to a slot. It explains what the collector meets, and never steers it. */
interface Note {
  readonly line: ScriptLine;
  readonly state: 'uninitialised' | 'raw' | 'stored' | 'stored-without-barrier';
  /** Why the collector would go wrong on these raw bits, if it would. */
  readonly harm?: string;
  /** The holder's shape and the slot's place in it, which stay true as it moves. */
  readonly shape: Shape;
  readonly offset: number;
}

const FALSE_MARK = 'they are the forwarding mark, so the collector takes the object for one that it has already moved';
const MISTAKES: Readonly<Partial<Record<Problem['rule'], keyof Remedies>>> = {
  'missed-barrier': 'barrier',
  'uninitialised-slot': 'uninitialised',
  'static-points-into-heap': 'static',
  'raw-bits': 'rawBits',
};

/** Watches each collection of a script, and stops at the first word on which the real runtime would go wrong. */
export class HazardChecker {
  private readonly notes = new Map<Address, Note>();
  /** During a pass: the objects that variables held when it began, and where they have gone. */
  private watched = new Set<Reference>();
  private readonly moves = new Map<Reference, Reference>();
  private readonly slidNotes: [Address, Note][] = [];
  /** The objects whose addresses the script has taken, and which are still there. */
  private readonly sources = new Map<Address, AddressSource>();
  private passes = 0;

  constructor(
    private readonly machine: Machine,
    private readonly variables: Variables,
    private readonly currentLine: () => ScriptLine,
  ) {}

  leftUninitialised(object: HeapObject, slots: readonly Address[]): void {
    const { collector, model } = this.machine;
    if (collector.traits.zeroesMemory && model.immediates.read(0n) !== undefined) return;
    for (const slot of slots) this.note(object, slot, 'uninitialised');
  }

  stored(object: HeapObject, slot: Address, barrier: boolean, isRaw: boolean): void {
    const word = this.machine.memory.word(slot);
    // Until they are judged, the bits must not vouch for themselves by being reachable through this very slot.
    if (isRaw) this.note(object, slot, 'raw');
    const isValue = !isRaw || this.isValue(word);
    this.note(
      object,
      slot,
      isValue ? (barrier ? 'stored' : 'stored-without-barrier') : 'raw',
      isValue ? undefined : this.harmOf(word, slot === object.address),
    );
  }

  /** Under reference counting a plain assignment is wrong at once, if the slot led or now leads into the heap. */
  checkCount(object: HeapObject, slot: Address, before: Word): void {
    const { machine } = this;
    const isCounted = (word: Word): boolean => machine.heap.arena.contains(machine.object(word)?.address ?? 0);
    const note = this.notes.get(slot);
    if (!machine.collector.traits.countsReferences || object.referencePlaceAt(slot)?.field.kind === 'weak') return;
    const isNewCounted = note?.state !== 'raw' && isCounted(machine.memory.word(slot));
    if (!isNewCounted && !isCounted(before)) return;
    const harm = isNewCounted
      ? "its target's count was not raised, so that will be freed while this slot still leads to it"
      : "the old target's count was not lowered, so that will never be freed";
    throw this.stop('missed-barrier', `a missed count: a slot was assigned with no barrier, and ${harm}`, slot, note);
  }

  addressTaken({ address, shape }: HeapObject): AddressSource {
    const source = this.sources.get(address) ?? { type: shape.type, address, taken: this.currentLine() };
    this.sources.set(address, source);
    return source;
  }

  /** A stale address that lands on an object is no trouble to the collector, so it must be caught as it is stored. */
  checkAddress(word: Word, { type, address, taken, collected, pass }: AddressSource): void {
    if (collected === undefined || this.machine.model.asReference(word) === undefined || !this.isValue(word)) return;
    throw new Stop({
      rule: 'stale-local',
      message: `a raw address was kept while a collection moved or freed its ${type}; only by chance does an object lie there now`,
      caused: taken,
      collected,
      pass,
      object: { type, address: hex(address) },
      word: hex(word),
      remedy: remedy(this.machine.collector, 'local'),
    });
  }

  copied(from: Address, to: Address, bytes: number): void {
    for (let offset = 0; this.notes.size > 0 && offset < bytes; offset += this.machine.model.wordBytes) {
      const note = this.notes.get(from + offset);
      if (note !== undefined) this.notes.set(to + offset, note);
    }
  }

  /** Whether a slot that the script reads holds raw bits. Reading one that is uninitialised is a hazard too. */
  checkRead(slot: Address): { isRaw: boolean } {
    const note = this.notes.get(slot);
    if (note?.state === 'uninitialised')
      throw this.stop('uninitialised-slot', 'the script reads a slot that was never initialised', slot, note);
    return { isRaw: note?.state === 'raw' };
  }

  /** Whether a slot is known to hold no value, so that nothing should be followed from it. */
  holdsNoValue(slot: Address): boolean {
    const state = this.notes.get(slot)?.state;
    return state === 'uninitialised' || state === 'raw';
  }

  listen(event: GcEvent): void {
    const { model } = this.machine;
    if (event.type === 'visit') this.checkVisit(event.slot);
    else if (event.type === 'begin') this.begin();
    else if (event.type === 'end') this.end(event.isEager);
    else if (event.type === 'slide') this.slid(event.from, event.to, event.bytes);
    else if (event.type === 'copy') {
      this.copied(model.addressOf(event.from), model.addressOf(event.to), event.bytes);
      if (this.watched.has(event.from)) this.moves.set(event.from, event.to);
    }
  }

  private note(object: HeapObject, slot: Address, state: Note['state'], harm?: string): void {
    this.notes.set(slot, { line: this.currentLine(), state, harm, shape: object.shape, offset: slot - object.address });
  }

  private isReachable(reference: Reference): boolean {
    const { model, memory } = this.machine;
    let found = false;
    const visit = (object: HeapObject): boolean => {
      found ||= object.reference === reference;
      return !found;
    };
    walk(model, memory, liveReferences(this.machine), visit, { follow: (_, slot) => !this.holdsNoValue(slot) });
    return found;
  }

  private isValue(word: Word): boolean {
    const { model } = this.machine;
    const reference = model.asReference(word);
    return reference === undefined
      ? model.immediates.read(word) !== undefined
      : this.variables.nameOf(reference) !== undefined || this.isReachable(reference);
  }

  private harmOf(word: Word, isFirstWord: boolean): string | undefined {
    const { model, collector, heap } = this.machine;
    const { forwarding = model.scheme.forwarding, traits } = collector;
    if (isFirstWord && forwarding?.style === 'mark' && readForwarding(model, forwarding, word)) return FALSE_MARK;
    if (model.hasReferenceTag(...halvesOf(word))) {
      const pointer = model.pointerOf(model.asReference(word) ?? 0);
      const isInHeap = pointer >= heap.arena.start && pointer < heap.arena.start + heap.arena.maxBytes;
      if (isInHeap) return 'they look like a reference into the heap, where no object starts';
      return traits.checksRange
        ? undefined
        : 'they look like a reference, and the collector follows it with no range check';
    }
    if (!traits.dispatchesOnSlots) return undefined;
    const shape = model.classify(model.anyTag, ...halvesOf(word));
    if (shape === undefined || shape.pattern.mask === 0n)
      return 'their low byte is no known type ("No scavenge function")';
    return shape.elementsAreValues || shape.referencePlaces.length > 0
      ? undefined
      : `they look like the header of a ${shape.type}, so the scan skips what follows`;
  }

  private checkVisit(slot: Address): void {
    const note = this.notes.get(slot);
    if (note?.state === 'uninitialised')
      throw this.stop(
        'uninitialised-slot',
        'the collector met a slot that was never initialised, and takes whatever is there for a value',
        slot,
        note,
      );
    if (note?.harm !== undefined)
      throw this.stop('raw-bits', `the collector met raw bits in a scanned slot: ${note.harm}`, slot, note);
  }

  private begin(): void {
    this.moves.clear();
    this.watched = this.variables.references();
    for (const [slot, note] of this.notes) {
      // A false forwarding mark does its harm before the slot is ever scanned.
      if (note.harm === FALSE_MARK && this.isReachable(slot + note.shape.displacement)) this.checkVisit(slot);
    }
  }

  /** Its new place may still have the notes of an object that has yet to slide, so its own wait until the end. */
  private slid(from: Address, to: Address, bytes: number): void {
    const { model } = this.machine;
    for (let offset = 0; this.notes.size > 0 && offset < bytes; offset += model.wordBytes) {
      const note = this.notes.get(from + offset);
      if (note !== undefined) this.slidNotes.push([to + offset, note]);
    }
    for (const reference of this.watched)
      if (model.addressOf(reference) === from) this.moves.set(reference, reference + to - from);
  }

  private end(isEager = false): void {
    const { machine } = this;
    this.passes++;
    for (const [slot, note] of this.notes) if (!machine.stayed(slot - note.offset)) this.notes.delete(slot);
    for (const [slot, note] of this.slidNotes.splice(0)) this.notes.set(slot, note);
    for (const source of this.sources.values()) {
      if (machine.stayed(source.address)) continue;
      source.collected = this.currentLine();
      source.pass = this.passes;
      this.sources.delete(source.address);
    }
    this.variables.findStale(this.currentLine(), this.passes, this.moves);
    // A missed count is caught as it is made, so what the counts free leaves nothing dangling.
    const dangling = isEager ? undefined : findDangling(machine, (slot) => this.holdsNoValue(slot));
    if (dangling === undefined) return;
    const { slot, holder } = dangling;
    const note = this.notes.get(slot);
    if (holder !== undefined && machine.isStatic(holder.address)) {
      throw this.stop(
        'static-points-into-heap',
        'a static object points into the heap; the collector does not scan it, so the slot was left pointing at memory that is now free',
        slot,
        note,
        holder,
      );
    }
    if (note?.state === 'stored-without-barrier') {
      throw this.stop(
        'missed-barrier',
        'a young object was stored in an older one with no write barrier; the collector never saw the slot, which now points at memory that is free',
        slot,
        note,
      );
    }
    throw this.stop('corrupt-heap', 'after the collection a slot points where there is no object', slot, note, holder);
  }

  private stop(rule: Problem['rule'], message: string, slot: Address, note?: Note, found?: HeapObject): Stop {
    const { machine, variables } = this;
    const holder = found ?? (note && new HeapObject(machine.model, machine.memory, note.shape, slot - note.offset));
    const mistake = MISTAKES[rule];
    // In the middle of a pass a variable may still hold the object's old place.
    const places =
      holder === undefined
        ? []
        : [holder.reference, ...[...this.moves].flatMap(([from, to]) => (to === holder.reference ? [from] : []))];
    return new Stop({
      rule,
      message,
      caused: note?.line,
      object: holder && {
        type: holder.shape.type,
        address: hex(holder.address),
        variable: places.flatMap((place) => variables.nameOf(place) ?? [])[0],
      },
      slot: { name: holder === undefined ? 'a root' : nameInFlux(holder, slot), address: hex(slot) },
      word: hex(machine.memory.word(slot)),
      remedy: mistake && remedy(machine.collector, mistake),
    });
  }
}

/** A field's own name is in a descriptor that may be half moved, so an element goes by its index. */
function nameInFlux(holder: HeapObject, slot: Address): string {
  const index = (slot - holder.address - holder.shape.headBytes) / holder.model.wordBytes;
  return index < 0 ? slotName(holder, slot) : `${holder.shape.block.elements?.name} ${index}`;
}
