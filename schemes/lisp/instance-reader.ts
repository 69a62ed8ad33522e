/** Reads an instance's type and slots from the layout behind it, as a real image holds that. */
import {
  type Address,
  type Annex,
  type Decoded,
  type HeapObject,
  type Memory,
  opaque,
  type Reference,
} from '../../src/plugin.js';
import type { Build } from './build.js';
import { classSlotNames } from './class-slots.js';
import type { InstanceFormat, PlacedSlot } from './instance-format.js';
import { rawNumber, widthOf } from './raw-numbers.js';

/** What a layout says of an instance's words. */
interface Description {
  /** In the order of their definition. Undefined unless the layout describes the instance. */
  readonly slots?: readonly PlacedSlot[];
  /** By element; a word may have no name of its own. */
  readonly names?: readonly (string | undefined)[];
  readonly isRaw?: (index: number) => boolean;
  readonly annex?: Annex;
}

/** Bounds the walk along a list of slots that may be circular. */
const MOST_RAW_SLOTS = 1024;
const MOST_UNNAMED_WORDS = 4;

export class InstanceReader {
  /** Layouts never move in the memories that we read, so a name is looked up once. */
  private readonly names = new WeakMap<Memory, Map<Reference, string | undefined>>();
  /** By layout, and then by count: some types have instances of many lengths. */
  private readonly descriptions = new WeakMap<Memory, Map<Reference, Map<number, Description>>>();
  private readonly wordBytes: number;

  constructor(
    private readonly build: Build,
    private readonly format: InstanceFormat,
  ) {
    this.wordBytes = build.bits / 8;
  }

  /** The name of an instance's type. */
  typeName(object: HeapObject): string | undefined {
    return this.layoutName(object, this.layoutOf(object, object.reference));
  }

  /** The symbol that names it. */
  typeSymbol(object: HeapObject, own = this.layoutOf(object, object.reference)): HeapObject | undefined {
    const { layout, class: classoid } = this.format;
    const owner = this.slotOf(object, own, layout.slots.class);
    const name = this.otherAt(object, owner, classoid.slots.name);
    return name?.shape.type === 'symbol' ? name : undefined;
  }

  /** The layout of the instance at an address. */
  layoutAt(memory: Memory, address: Address): Reference {
    return this.format.layoutField === 'header'
      ? memory.low(address + 4) >>> 0
      : memory.number(address + this.wordBytes);
  }

  slotName(object: HeapObject, index: number): string | undefined {
    return this.descriptionOf(object).names?.[index];
  }

  /** The next few read words directly: opening an instance asks for its type's name, which would not end. */
  private layoutOf({ memory }: HeapObject, instance: Reference): Reference {
    const address = instance - this.build.lowtags.instance;
    return address % 8 === 0 && memory.covers(address, this.format.fields.length * this.wordBytes)
      ? this.layoutAt(memory, address)
      : -instance - 1;
  }

  /** Only the layout of layouts is its own layout, and only a subtype of LAYOUT has that among its ancestors. */
  isLayout(object: HeapObject): boolean {
    const own = this.layoutOf(object, object.reference);
    const ofLayouts = this.layoutOf(object, own);
    const { ancestors } = this.format;
    if (own === ofLayouts || ancestors === undefined) return own === ofLayouts;
    const vector = this.otherAt(object, own, ancestors.slot);
    const isDeep = vector?.shape.type === 'vector' && vector.count > ancestors.layoutDepth;
    return isDeep && Number(vector.word(ancestors.layoutDepth)) === ofLayouts;
  }

  private slotOf({ memory }: HeapObject, instance: Reference, index: number): Reference {
    const address = instance - this.build.lowtags.instance;
    const slot = address + (this.format.fields.length + index) * this.wordBytes;
    return address % 8 === 0 && memory.covers(slot, this.wordBytes) ? memory.number(slot) : 0;
  }

  textAt(context: HeapObject, instance: Reference, index: number): string | undefined {
    return this.otherAt(context, instance, index)?.text();
  }

  private otherAt(context: HeapObject, instance: Reference, index: number): HeapObject | undefined {
    const { model, memory } = context;
    const word = this.slotOf(context, instance, index);
    const object = (word & model.tagMask) === this.build.lowtags.other ? model.objectAt(memory, word) : undefined;
    return object?.isWhole() ? object : undefined;
  }

  layoutName(context: HeapObject, layout: Reference): string | undefined {
    const names = this.names.get(context.memory) ?? new Map<Reference, string | undefined>();
    if (!names.has(layout)) {
      this.names.set(context.memory, names.set(layout, undefined));
      names.set(
        layout,
        this.textAt(
          context,
          this.slotOf(context, layout, this.format.layout.slots.class),
          this.format.class.slots.name,
        ),
      );
    }
    return names.get(layout);
  }

  descriptionOf(object: HeapObject): Description {
    const { memory, count } = object;
    const layout = this.layoutAt(memory, object.address);
    let known = this.descriptions.get(memory);
    if (known === undefined) {
      known = new Map();
      this.descriptions.set(memory, known);
    }
    const byCount = known.get(layout) ?? new Map<number, Description>();
    const found = byCount.get(count);
    if (found !== undefined) return found;
    // Reading a description opens other instances, and in a damaged heap may come back to this one.
    known.set(layout, byCount.set(count, {}));
    const description = this.structureDescription(object) ?? this.classDescription(object) ?? {};
    byCount.set(count, description);
    return description;
  }

  private isApart({ type }: PlacedSlot): boolean {
    return type !== 'value' && this.format.rawVector !== undefined;
  }

  /** The slots that a layout's description lists, if it has one. `most` bounds a list that may be circular. */
  slotsOf(context: HeapObject, layout: Reference, most: number): PlacedSlot[] | undefined {
    const { model, memory } = context;
    const { description, slotDescription, elementOf, typeOf, rawVector } = this.format;
    const described = this.slotOf(context, layout, this.format.layout.slots.description);
    if ((described & model.tagMask) !== this.build.lowtags.instance) return undefined;
    const first = model.asReference(this.slotOf(context, described, description.slots.slots));
    const slots: PlacedSlot[] = [];
    let pair = first === undefined ? undefined : model.objectAt(memory, first);
    for (; pair?.shape.type === 'pair' && pair.isWhole(); pair = pair.follow('cdr')) {
      const slot = Number(pair.word('car'));
      const read = (index: number): number => this.slotOf(context, slot, index);
      const textAt = (index: number): string | undefined => this.textAt(context, slot, index);
      const element = elementOf(read);
      const place =
        element === undefined ? rawVector?.slotOf(read, textAt) : { index: element, type: typeOf?.(read) ?? 'value' };
      if (place === undefined || !(place.index >= 0 && place.index < most) || slots.length > most) return undefined;
      slots.push({ ...place, name: textAt(slotDescription.slots.name) ?? String(place.index) });
    }
    return slots;
  }

  private structureDescription(object: HeapObject): Description | undefined {
    const { count } = object;
    const slots = this.slotsOf(object, this.layoutOf(object, object.reference), count + MOST_RAW_SLOTS);
    if (slots === undefined) return undefined;
    const [names, apart]: (string | undefined)[][] = [[], []];
    const isTagged: boolean[] = [];
    for (const slot of slots) {
      const words = this.isApart(slot) ? apart : names;
      words[slot.index] = slot.name;
      if (slot.type === 'value') isTagged[slot.index] = true;
      for (let word = 1; word * this.build.bits < widthOf(slot.type, this.build.bits); word++)
        words[slot.index + word] = `${slot.name} (word ${word + 1})`;
    }
    const element = [...names, undefined].indexOf(undefined);
    if (apart.length > 0) names[element] = 'RAW-DATA';
    // A runtime may round an instance up by one slot.
    if (names.length > count || (count - names.length > MOST_UNNAMED_WORDS && !this.isLayout(object))) return undefined;
    // A word with no name is padding or, in a layout, part of its bitmap.
    const hasRaw = apart.length === 0 && slots.some(({ type }) => type !== 'value');
    const annex = apart.length === 0 ? undefined : { name: 'raw vector', element, names: apart };
    return { slots, names, isRaw: hasRaw ? (index) => !isTagged[index] : undefined, annex };
  }

  private classDescription(object: HeapObject): Description | undefined {
    const read = object.count === 0 ? undefined : this.classSlots(object);
    if (read === undefined) return undefined;
    let names: Annex['names'] | undefined;
    const annex = {
      name: 'slot vector',
      element: 0,
      // A census needs none of them. In a damaged heap, reading them may lead back here.
      get names(): Annex['names'] {
        if (names !== undefined) return names;
        names = [];
        names = read();
        return names;
      },
    };
    return { names: ['slot vector', 'hash'], annex };
  }

  /** A simulated layout has a vector of their names, and a real one has what its runtime keeps. */
  private classSlots(object: HeapObject): (() => Annex['names']) | undefined {
    const reference = this.layoutOf(object, object.reference);
    const vector = this.otherAt(object, reference, this.format.layout.slots.description);
    if (vector?.shape.type === 'vector')
      return () => Array.from({ length: vector.count }, (_, index) => vector.follow(index)?.text());
    const slots = object.isWhole() ? object.follow(0) : undefined;
    const layout = slots?.shape.type === 'vector' ? object.model.objectAt(object.memory, reference) : undefined;
    if (layout?.shape.type !== 'layout' || !layout.isWhole()) return undefined;
    return () => {
      const names = classSlotNames(layout, (each) => this.layoutOf(each, each.reference)) ?? [];
      return names.length === slots?.count ? names : [];
    };
  }

  rawAt(object: HeapObject, index: number): Decoded | undefined {
    const { slots } = this.descriptionOf(object);
    const slot = slots?.findLast((each) => each.index <= index);
    return slot === undefined || slot.type === 'value'
      ? undefined
      : rawNumber(object, object.slot(slot.index), slot.type);
  }

  decode(object: HeapObject): Decoded {
    const name = this.typeName(object);
    const { slots, annex } = this.descriptionOf(object);
    const itemOf = (slot: PlacedSlot): Decoded => {
      if (slot.type === 'value') return object.child(slot.index);
      const holder = annex === undefined ? object : object.follow(annex.element);
      return (holder && rawNumber(holder, holder.slot(slot.index), slot.type)) ?? opaque('raw bits');
    };
    if (name === undefined) return opaque('struct', slots?.map(itemOf) ?? object.children());
    if (slots === undefined) return opaque(name);
    return { kind: 'struct', name, fields: slots.map((slot) => slot.name), items: slots.map(itemOf) };
  }
}
