/** The collector's event stream written down, with the heap before and after each pass, for a view to play. */
import type { GcEvent, Pass } from '../gc/events.js';
import type { Machine } from '../gc/machine.js';
import { liveRoots } from '../gc/verifier.js';
import { type Address, hex, type Reference } from '../memory/word.js';
import type { HeapObject } from '../model/object.js';
import { slotName } from '../model/parts.js';
import type { Role } from '../model/scheme.js';
import { walk } from '../model/walk.js';
import { plural } from '../support/english.js';
import { type PageMap, pageMap } from './pages.js';
import { type Explained, explained, type Meaning, TraceMeanings } from './trace-meanings.js';
import { summaryOf } from './words.js';

export interface TracedObject {
  readonly address: string;
  readonly reference: string;
  readonly type: string;
  /** The type, and for an atom its text. */
  readonly summary: string;
  readonly size: number;
  /** Whether the roots reach it. */
  readonly live: boolean;
  /** The references to it, under a collector that counts them. */
  readonly count?: number;
  /** Its first words; a long object has more. */
  readonly words: readonly Explained<{ readonly name: string; readonly role: Role; readonly value: string }>[];
}

export type TracedRoot = Explained<{
  readonly name: string;
  readonly slot: string;
  readonly value: string;
  /** Set for a C variable, which no collector updates. */
  readonly local?: true;
  /** Set for a script's variable that holds a plain number or truth, which is in no word. */
  readonly plain?: string;
}>;

export interface Extent {
  readonly address: string;
  readonly bytes: number;
}

export interface HeapPicture {
  readonly pages: PageMap;
  readonly roots: readonly TracedRoot[];
  /** The symbol table's slots that lead to `objects`. Like a word's meaning, they are no part of the JSON. */
  readonly symbols?: readonly TracedRoot[];
  /** In address order. Left out if the heap is too big to draw object by object. */
  readonly objects?: readonly TracedObject[];
  /** The holes between those, under a collector that allocates from such. */
  readonly freeList?: readonly Extent[];
}

export interface Step {
  readonly type: Exclude<GcEvent['type'], 'begin' | 'visit' | 'end'>;
  /** One sentence. */
  readonly text: string;
  /** The words that changed, a copy's and a forwarding mark's among them. */
  readonly writes: readonly Explained<{ readonly address: string; readonly value: string }>[];
  /** The slot that the collector was reading. */
  readonly scan?: string;
  /** For a copy: the two blocks' addresses, the space, and the free pointer afterwards. */
  readonly copy?: { readonly from: string; readonly to: string; readonly space: string; readonly free: string };
  /** For a keep: what stays where it is. */
  readonly kept?: Extent;
  /** For a mark, a scan or a count: the object's address, and its count now. */
  readonly object?: string;
  readonly count?: number;
  /** For a free: what went on the free list. */
  readonly freed?: Extent;
  /** For a slide: the object's old address and its new one. */
  readonly slide?: { readonly from: string; readonly to: string };
}

export interface PassTrace {
  readonly title: string;
  readonly before: HeapPicture;
  /** Only the phases, if the heap is too big. */
  readonly steps: readonly Step[];
  /** Left out if a hazard stopped the pass. */
  readonly after?: HeapPicture;
  readonly result?: Pass;
}

export interface TraceLimits {
  /** A heap with more objects is recorded by its pages alone. */
  readonly objects: number;
  /** Later passes are not recorded. */
  readonly passes: number;
}

const SHOWN_WORDS = 12;

/** Give it a machine before anything is allocated: a heap with no headers cannot list its garbage afterwards. */
export class TraceRecorder {
  readonly passes: PassTrace[] = [];
  /** How many passes have begun, recorded or not. */
  count = 0;
  /** Every object made or copied and not yet freed; undefined once there are too many. */
  private known: Set<Reference> | undefined = new Set();
  private current:
    | { title: string; before: HeapPicture; steps: Step[]; after?: HeapPicture; result?: Pass }
    | undefined;
  /** The objects as the pass found them, and their copies, for naming slots while words are in flux. */
  private placed: { object: HeapObject; size: number; summary: string; names: string[] }[] = [];
  private scan: Address | undefined;
  /** The new references of the objects that slid in this pass. */
  private slid: Reference[] = [];
  private readonly meanings: TraceMeanings;

  /** The first `skipped` passes are not recorded. */
  constructor(
    private readonly machine: Machine,
    private readonly limits: TraceLimits,
    private readonly skipped = 0,
  ) {
    this.meanings = new TraceMeanings(machine);
    machine.onAllocate = (reference) => this.remember(reference);
  }

  listen(event: GcEvent): void {
    this.follow(event);
    if (event.type === 'begin') this.begin(event.title);
    else if (event.type === 'visit') this.scan = event.slot;
    else if (event.type === 'end') this.end(event.pass);
    else if (this.current !== undefined && (this.known !== undefined || event.type === 'phase'))
      this.current.steps.push(this.step(event));
  }

  private remember(reference: Reference): void {
    if (this.known !== undefined && this.known.add(reference).size > this.limits.objects) {
      this.known = undefined;
      this.machine.onAllocate = undefined;
    }
  }

  private follow(event: GcEvent): void {
    if (this.known === undefined) return;
    if (event.type === 'copy') this.known.add(event.to);
    if (event.type !== 'slide') return;
    const reference = [...this.known].find((each) => this.machine.model.addressOf(each) === event.from);
    if (reference !== undefined) this.slid.push(reference + event.to - event.from);
  }

  private begin(title: string): void {
    this.scan = undefined;
    if (this.count++ < this.skipped) return;
    if (this.passes.length >= this.limits.passes) {
      this.known = undefined;
      return;
    }
    this.current = { title, before: this.snapshot(), steps: [] };
    this.passes.push(this.current);
  }

  private end(result: Pass): void {
    const { machine } = this;
    for (const reference of this.known ?? [])
      if (!machine.stayed(machine.model.addressOf(reference))) this.known?.delete(reference);
    for (const reference of this.slid.splice(0)) this.known?.add(reference);
    if (this.current !== undefined) Object.assign(this.current, { after: this.snapshot(), result });
    this.current = undefined;
  }

  private snapshot(): HeapPicture {
    const { machine } = this;
    const { model, memory } = machine;
    const slots = [...machine.roots.exact, ...machine.roots.locals];
    this.meanings.clear();
    const root = ([slot, name]: [Address, string]): TracedRoot =>
      explained(
        {
          name,
          slot: hex(slot),
          value: hex(memory.word(slot)),
          local: machine.roots.locals.has(slot) || undefined,
          plain: machine.roots.plain.get(slot),
        },
        this.meanings.ofRoot(slot),
      );
    const roots = slots.slice(0, this.limits.objects).map(root);
    const pages = pageMap(machine.heap.areas());
    if (this.known === undefined) return { pages, roots };
    const live = new Set<Reference>();
    const starts = [...liveRoots(machine).keys()].flatMap((slot) => model.referenceIn(memory, slot) ?? []);
    walk(model, memory, starts, (object) => void live.add(object.reference), { weak: false });
    const found = [...this.known]
      .sort((a, b) => model.addressOf(a) - model.addressOf(b))
      .flatMap((reference) => model.objectAt(memory, reference) ?? []);
    const objects = found
      .filter((object) => object.isWhole())
      .map((object) => ({ object, traced: this.traced(object, live.has(object.reference)) }));
    this.placed = objects.map(({ object, traced }) => ({
      object,
      size: traced.size,
      summary: traced.summary,
      names: traced.words.map(({ name }) => name),
    }));
    const symbols = [...machine.roots.interned.values()]
      .filter((slot) => this.known?.has(model.referenceIn(memory, slot) ?? 0))
      .map((slot) => root([slot, machine.roots.tableOf(slot)]));
    const freeList = machine.heap.freeList()?.map(({ address, bytes }) => ({ address: hex(address), bytes }));
    const snapshot = { pages, roots, objects: objects.map(({ traced }) => traced), ...(freeList && { freeList }) };
    return Object.defineProperty(snapshot, 'symbols', { value: symbols });
  }

  private traced(object: HeapObject, live: boolean): TracedObject {
    const { wordBytes } = object.model;
    const count = this.machine.heap.countOf(object.address);
    const words = Array.from({ length: Math.min(SHOWN_WORDS, object.size / wordBytes) }, (_, index) => {
      const { name, role, value, meaning } = this.meanings.ofWord(object, index);
      return explained({ name, role, value }, meaning);
    });
    return {
      address: hex(object.address),
      reference: hex(object.asWord),
      type: object.shape.type,
      summary: summaryOf(object),
      size: object.size,
      live,
      ...(count !== undefined && { count }),
      words,
    };
  }

  private nameSlot(slot: Address): string {
    const { roots, model } = this.machine;
    if (roots.space.contains(slot))
      return roots.exact.has(slot) ? `the root '${roots.exact.get(slot)}'` : `the ${roots.tableOf(slot)}`;
    const holder = this.placed.findLast(({ object, size }) => slot >= object.address && slot < object.address + size);
    if (holder === undefined) return `the word at ${hex(slot)}`;
    const { object, names } = holder;
    return `${names[(slot - object.address) / model.wordBytes] ?? slotName(object, slot)} of the ${object.shape.type} at ${hex(object.address)}`;
  }

  private writes(addresses: readonly Address[], mean: (address: Address) => Meaning): Step['writes'] {
    return addresses.map((address) =>
      explained({ address: hex(address), value: hex(this.machine.memory.word(address)) }, mean(address)),
    );
  }

  private wordsFrom(address: Address, bytes: number): Address[] {
    const { wordBytes } = this.machine.model;
    return Array.from({ length: Math.min(SHOWN_WORDS, bytes / wordBytes) }, (_, index) => address + index * wordBytes);
  }

  private copyStep({ from, to, bytes, object: type, space }: Extract<GcEvent, { type: 'copy' }>): Omit<Step, 'type'> {
    const { model, memory } = this.machine;
    const [old, fresh] = [model.addressOf(from), model.addressOf(to)];
    const original = this.placed.find(({ object }) => object.address === old);
    const twin = model.objectAt(memory, to);
    if (original !== undefined && twin !== undefined) this.placed.push({ ...original, object: twin });
    return {
      text: `copy the ${original?.summary ?? type} at ${hex(old)} to ${hex(fresh)} (${space})`,
      writes: [
        ...this.writes(this.wordsFrom(fresh, bytes), (at) => this.meanings.ofCopy(at, at - fresh + old)),
        ...this.writes(this.wordsFrom(old, Math.min(bytes, 2 * model.wordBytes)), (at) =>
          this.meanings.ofLeftBehind(at, old, to),
        ),
      ],
      copy: { from: hex(old), to: hex(fresh), space, free: hex(fresh + bytes) },
    };
  }

  private nameAt(address: Address): string {
    return `the ${this.placed.find(({ object }) => object.address === address)?.summary ?? 'object'} at ${hex(address)}`;
  }

  private freeText({ address, bytes }: Extract<GcEvent, { type: 'free' }>): string {
    const dead = this.placed.filter(({ object }) => object.address >= address && object.address < address + bytes);
    const what = dead.length === 1 ? this.nameAt(address) : `${plural(dead.length, 'object')} from ${hex(address)}`;
    const verb = this.machine.collector.traits.countsReferences ? 'free' : 'sweep';
    return `${verb} ${what}: ${plural(bytes, 'byte')} go on the free list`;
  }

  private slideStep({ from, to, bytes }: Extract<GcEvent, { type: 'slide' }>): Omit<Step, 'type'> {
    return {
      text: `slide ${this.nameAt(from)} down to ${hex(to)}`,
      writes: this.writes(this.wordsFrom(to, bytes), (at) => this.meanings.ofCopy(at, at - to + from)),
      slide: { from: hex(from), to: hex(to) },
    };
  }

  private step(event: Exclude<GcEvent, { type: 'begin' | 'visit' | 'end' }>): Step {
    const said = (text: string, changed: readonly Address[] = []): Step => ({
      type: event.type,
      text,
      writes: this.writes(changed, (address) => this.meanings.ofChange(address, event.type)),
    });
    const scan = this.scan === undefined ? undefined : hex(this.scan);
    switch (event.type) {
      case 'phase':
        this.scan = undefined;
        return said(event.text ?? `scan the ${event.name}`);
      case 'copy':
        return { type: event.type, ...this.copyStep(event), scan };
      case 'update':
        return {
          ...said(`set ${this.nameSlot(event.slot)} to ${hex(this.machine.memory.word(event.slot))}`, [event.slot]),
          scan: hex(event.slot),
        };
      case 'keep':
        return {
          ...said(`keep ${event.bytes} bytes at ${hex(event.address)} in place (${event.reason})`),
          kept: { address: hex(event.address), bytes: event.bytes },
        };
      case 'break': {
        const size = this.placed.find(({ object }) => object.address === event.address)?.size ?? 0;
        return said(
          `break the weak reference at ${hex(event.address)}: its target died`,
          this.wordsFrom(event.address, size),
        );
      }
      case 'note':
        return said(event.text, event.changed);
      case 'mark':
      case 'scan': {
        const address = this.machine.model.addressOf(event.reference);
        const [name, object] = [this.nameAt(address), hex(address)];
        if (event.type === 'mark') return { ...said(`mark ${name} grey, and push it`), object, scan };
        return { ...said(`pop ${name} and scan it: it is black`), object };
      }
      case 'count': {
        const { address, count } = event;
        return { ...said(`the count of ${this.nameAt(address)} falls to ${count}`), object: hex(address), count };
      }
      case 'free':
        return { ...said(this.freeText(event)), freed: { address: hex(event.address), bytes: event.bytes } };
      case 'slide':
        return { type: event.type, ...this.slideStep(event) };
      case 'traced': {
        const isMarking = this.current?.steps.some(({ type }) => type === 'mark');
        return said(
          `everything live has been found; ${isMarking ? 'what is still white' : 'the rest of the old space'} is garbage`,
        );
      }
    }
  }
}
