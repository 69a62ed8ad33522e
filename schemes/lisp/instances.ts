/** Structure instances, and the layouts and packages behind them, which are read as a real image holds them. */
import {
  type Address,
  type Annex,
  type Block,
  type Decoded,
  EMPTY,
  type Field,
  type Fill,
  type HeapObject,
  type Interned,
  interned,
  internedType,
  list,
  type Memory,
  type Model,
  opaque,
  type Recipe,
  type Reference,
  recipe,
  symbol,
  text,
  type Value,
} from '../../src/plugin.js';
import { type Build, offset } from './build.js';
import { classSlotNames } from './class-slots.js';
import { type RawType, rawNumber, type SlotType, widthOf } from './raw-numbers.js';

/** A structure that the runtime defines: its name, its slot count, and the slots that we read, by index. */
export interface Known<Slot extends string> {
  readonly name: string;
  readonly length: number;
  readonly slots: Readonly<Record<Slot, number>>;
}

/** The runtime's own structures that lead from an instance to its name and its slots' names. */
export interface StructureSlots {
  readonly layout: Known<'class' | 'description'>;
  readonly class: Known<'name'>;
  readonly description: Known<'slots'>;
  readonly slotDescription: Known<'name' | 'index'>;
  readonly package: Known<'name'>;
  /** The bits below a slot's index, where that shares its word. */
  readonly indexShift?: number;
}

export interface InstanceFormat extends StructureSlots {
  /** The header, and the layout word if it has one of its own. */
  readonly fields: readonly Field[];
  /** The field that holds the layout. A header holds it in its upper half. */
  readonly layoutField: 'header' | 'layout';
  /** Where layouts have subtypes: the slot with a layout's ancestors, and the place of LAYOUT's own among them. */
  readonly ancestors?: { readonly slot: number; readonly layoutDepth: number };
  /** Which element a slot is, from the words of its description. Undefined if it is kept in a vector of raw slots. */
  elementOf(read: (index: number) => number): number | undefined;
  /** What it holds, from the same words. Without this, no instance has a raw slot. */
  typeOf?(read: (index: number) => number): SlotType | undefined;
  /** The words of a description from which those two read this element and this type, by index. */
  describeSlot(element: number, type: SlotType): Readonly<Record<number, Value>>;
  /** The types of slot that are not tagged, in the order in which a declaration is tried against them. */
  readonly rawTypes: readonly RawType[];
  /** Where they are kept in a vector of their own: its block, and one's place there, from its description. */
  readonly rawVector?: {
    readonly block: string;
    slotOf(read: (index: number) => number, textAt: (index: number) => string | undefined): Omit<PlacedSlot, 'name'>;
  };
  /** What an instance of a class holds after the vector of its slots. */
  readonly afterSlotVector: readonly Value[];
  /** The structure that holds what the compiler knows of a symbol, and through which all of the compiler is reached. */
  readonly symbolInfo?: string;
}

/** A structure's slot, at an element of the instance or of its vector of raw slots. */
export interface PlacedSlot {
  readonly name: string;
  readonly index: number;
  readonly type: SlotType;
}

/** What a layout says of an instance's words. */
interface Description {
  readonly count: number;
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

const owners = new WeakMap<object, Instances>();

export class Instances {
  /** Layouts never move in the memories that we read, so a name is looked up once. */
  private readonly names = new WeakMap<Memory, Map<Reference, string | undefined>>();
  private readonly descriptions = new WeakMap<Memory, Map<Reference, Description>>();
  private readonly wordBytes: number;

  constructor(
    readonly build: Build,
    readonly format: InstanceFormat,
  ) {
    this.wordBytes = build.bits / 8;
  }

  /** Those whose blocks a model has. */
  static of(model: Model): Instances {
    return owners.get(model.shape('instance')?.block.elements as object) as Instances;
  }

  blocks(): Block[] {
    const { format } = this;
    const instance: Block = {
      type: 'struct',
      name: 'instance',
      tag: this.build.lowtags.instance,
      fields: format.fields,
      elements: {
        name: 'slot',
        kind: 'value',
        rawAmong: format.typeOf && ((object) => this.descriptionOf(object).isRaw),
        nameOf: (object, index) => this.slotName(object, index),
        rawAt: (object, index) => this.rawAt(object, index),
        constants: format.fields.length === 1 ? offset('instance-slots') : undefined,
      },
      annex: (object) => this.descriptionOf(object).annex,
      decode: (object) => this.decode(object),
    };
    owners.set(instance.elements as object, this);
    const runtimeObject = (
      type: string,
      when: (object: HeapObject) => boolean,
      name: (object: HeapObject) => string | undefined,
    ): Block => ({
      ...instance,
      type,
      name: type,
      runtimeObject: true,
      variant: { of: 'instance', when },
      decode: (object) => opaque(`${type} ${name(object) ?? ''}`.trim()),
    });
    return [
      instance,
      runtimeObject(
        'layout',
        (object) => this.isLayout(object),
        (object) => this.layoutName(object, object.reference),
      ),
      runtimeObject(
        'package',
        (object) => this.typeName(object) === format.package.name,
        (object) => this.textAt(object, object.reference, format.package.slots.name),
      ),
      ...(format.symbolInfo === undefined
        ? []
        : [
            runtimeObject(
              'symbol-info',
              (object) => this.typeName(object) === format.symbolInfo,
              () => undefined,
            ),
          ]),
    ];
  }

  /** The name of an instance's type. */
  typeName(object: HeapObject): string | undefined {
    return this.layoutName(object, this.layoutOf(object, object.reference));
  }

  /** The symbol that names it. */
  typeSymbol(object: HeapObject): HeapObject | undefined {
    const { layout, class: classoid } = this.format;
    const owner = this.slotOf(object, this.layoutOf(object, object.reference), layout.slots.class);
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

  instance(layout: Interned, elements: readonly Fill[], slots?: Recipe['slots']): Recipe {
    return recipe('instance', { fields: { [this.format.layoutField]: layout }, elements, slots });
  }

  /** A structure with no raw slot. */
  struct(name: string, fields: readonly string[], items: readonly Fill[]): Recipe {
    const slots = (): PlacedSlot[] => fields.map((field, index) => ({ name: field, index, type: 'value' }));
    return this.instance(
      internedType('layout', name, fields, () => this.structureLayout(name, slots())),
      items,
    );
  }

  package(name: string): Interned {
    const { package: known } = this.format;
    return interned(`package ${name}`, () => this.runtimeObject(known, { [known.slots.name]: text(name) }));
  }

  /** A layout with just the slots that lead to names. It stays outside the collected heap. */
  layout(name: string, slots?: readonly PlacedSlot[]): Interned {
    if (slots === undefined) return internedType('bare layout', name, [], () => this.layoutOver(name, EMPTY));
    const fields = slots.map((slot) => (slot.type === 'value' ? slot.name : `${slot.name}\0${slot.type}`));
    return internedType('layout', name, fields, () => this.structureLayout(name, slots));
  }

  /** A class's has a vector of its slots' names in place of a description. */
  classLayout(name: string, fields: readonly string[]): Interned {
    const names = (): Value => ({ kind: 'vector', items: fields.map((field) => symbol(field)) });
    return internedType('class layout', name, fields, () => this.layoutOver(name, names()));
  }

  private structureLayout(name: string, slots: readonly PlacedSlot[]): Recipe {
    const { description, slotDescription, describeSlot } = this.format;
    const described = slots.map(({ name: field, index, type }) =>
      this.runtimeObject(slotDescription, {
        ...describeSlot(index, type),
        [slotDescription.slots.name]: symbol(field),
      }),
    );
    return this.layoutOver(name, this.runtimeObject(description, { [description.slots.slots]: list(described) }));
  }

  private layoutOver(name: string, description: Value): Recipe {
    const { layout, class: classoid } = this.format;
    return this.runtimeObject(layout, {
      [layout.slots.class]: this.runtimeObject(classoid, { [classoid.slots.name]: symbol(name) }),
      [layout.slots.description]: description,
    });
  }

  private runtimeObject({ name, length }: Known<never>, slots: Readonly<Record<number, Value>>): Recipe {
    const elements = Array.from({ length }, (_, index) => slots[index] ?? EMPTY);
    return recipe('instance', {
      runtimeObject: true,
      fields: { [this.format.layoutField]: this.layout(name) },
      elements,
    });
  }

  /** The next few read words directly: opening an instance asks for its type's name, which would not end. */
  private layoutOf({ memory }: HeapObject, instance: Reference): Reference {
    const address = instance - this.build.lowtags.instance;
    return address % 8 === 0 && memory.covers(address, this.format.fields.length * this.wordBytes)
      ? this.layoutAt(memory, address)
      : -instance - 1;
  }

  /** Only the layout of layouts is its own layout, and only a subtype of LAYOUT has that among its ancestors. */
  private isLayout(object: HeapObject): boolean {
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

  private textAt(context: HeapObject, instance: Reference, index: number): string | undefined {
    return this.otherAt(context, instance, index)?.text();
  }

  private otherAt(context: HeapObject, instance: Reference, index: number): HeapObject | undefined {
    const { model, memory } = context;
    const word = this.slotOf(context, instance, index);
    const object = (word & model.tagMask) === this.build.lowtags.other ? model.objectAt(memory, word) : undefined;
    return object?.isWhole() ? object : undefined;
  }

  private layoutName(context: HeapObject, layout: Reference): string | undefined {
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

  private descriptionOf(object: HeapObject): Description {
    const { memory, count } = object;
    const layout = this.layoutAt(memory, object.address);
    let known = this.descriptions.get(memory);
    if (known === undefined) {
      known = new Map();
      this.descriptions.set(memory, known);
    }
    const found = known.get(layout);
    if (found?.count === count) return found;
    // Reading a description opens other instances, and in a damaged heap may come back to this one.
    known.set(layout, { count });
    const description = this.structureDescription(object) ?? this.classDescription(object) ?? { count };
    known.set(layout, description);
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
    return { count, slots, names, isRaw: hasRaw ? (index) => !isTagged[index] : undefined, annex };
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
    return { count: object.count, names: ['slot vector', 'hash'], annex };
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

  private rawAt(object: HeapObject, index: number): Decoded | undefined {
    const { slots } = this.descriptionOf(object);
    const slot = slots?.findLast((each) => each.index <= index);
    return slot === undefined || slot.type === 'value'
      ? undefined
      : rawNumber(object, object.slot(slot.index), slot.type);
  }

  private decode(object: HeapObject): Decoded {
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
