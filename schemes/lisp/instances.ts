/** Structure instances, and the layouts and packages behind them, which are read as a real image holds them. */
import {
  type Address,
  type Block,
  type Decoded,
  EMPTY,
  type Field,
  type Fill,
  type HeapObject,
  hex,
  type Interned,
  interned,
  internedType,
  list,
  type Memory,
  opaque,
  type Recipe,
  type Reference,
  recipe,
  symbol,
  text,
  type Value,
} from '../../src/plugin.js';
import { type Build, offset } from './build.js';
import { rawNumber, type SlotType } from './raw-numbers.js';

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
  /** The structure that holds what the compiler knows of a symbol, and through which all of the compiler is reached. */
  readonly symbolInfo?: string;
}

/** By element; a word may have no name of its own. Undefined unless the layout describes the instance. */
type Slots = readonly (Slot | undefined)[] | undefined;
type Description = { readonly count: number; readonly slots: Slots; readonly isRaw?: (index: number) => boolean };
type Slot = { readonly name: string; readonly type?: SlotType };

/** Bounds the walk along a list of slots that may be circular. */
const MOST_RAW_SLOTS = 1024;
const MOST_UNNAMED_WORDS = 4;

export class Instances {
  /** Layouts never move in the memories that we read, so a name is looked up once. */
  private readonly names = new WeakMap<Memory, Map<Reference, string | undefined>>();
  private readonly descriptions = new WeakMap<Memory, Map<Reference, Description>>();
  private readonly wordBytes: number;

  constructor(
    private readonly build: Build,
    private readonly format: InstanceFormat,
  ) {
    this.wordBytes = build.bits / 8;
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
        constants: format.fields.length === 1 ? offset('instance-slots') : undefined,
      },
      decode: (object) => this.decode(object),
    };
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
    return this.descriptionOf(object).slots?.[index]?.name;
  }

  struct(name: string, fields: readonly string[], items: readonly Fill[]): Recipe {
    return recipe('instance', { fields: { [this.format.layoutField]: this.layout(name, fields) }, elements: items });
  }

  package(name: string): Interned {
    const { package: known } = this.format;
    return interned(`package ${name}`, () => this.runtimeObject(known, { [known.slots.name]: text(name) }));
  }

  /** A layout with just the slots that lead to names. It stays outside the collected heap. */
  layout(name: string, fields?: readonly string[]): Interned {
    const { layout, class: classoid, description, slotDescription, describeSlot } = this.format;
    return internedType(fields === undefined ? 'bare layout' : 'layout', name, fields ?? [], () => {
      const slots = fields?.map((field, element) =>
        this.runtimeObject(slotDescription, {
          ...describeSlot(element, 'value'),
          [slotDescription.slots.name]: symbol(field),
        }),
      );
      return this.runtimeObject(layout, {
        [layout.slots.class]: this.runtimeObject(classoid, { [classoid.slots.name]: symbol(name) }),
        [layout.slots.description]:
          slots === undefined ? EMPTY : this.runtimeObject(description, { [description.slots.slots]: list(slots) }),
      });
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
    const slots = this.readSlots(object);
    // A word with no name is the rest of a wide number or, in a layout, part of its bitmap.
    const hasRaw = slots?.some((slot) => slot?.type !== undefined && slot.type !== 'value');
    const description = {
      count,
      slots,
      isRaw: hasRaw ? (index: number) => slots?.[index]?.type !== 'value' : undefined,
    };
    known.set(layout, description);
    return description;
  }

  private readSlots(object: HeapObject): Slots {
    const { model, memory, count } = object;
    const { layout, description, slotDescription, elementOf, typeOf } = this.format;
    const described = this.slotOf(object, this.layoutOf(object, object.reference), layout.slots.description);
    if ((described & model.tagMask) !== this.build.lowtags.instance) return undefined;
    const first = model.asReference(this.slotOf(object, described, description.slots.slots));
    const slots: (Slot | undefined)[] = [];
    let hasRawVector = false;
    let pair = first === undefined ? undefined : model.objectAt(memory, first);
    for (let nth = 0; pair?.shape.type === 'pair' && pair.isWhole(); pair = pair.follow('cdr'), nth++) {
      const slot = Number(pair.word('car'));
      const read = (index: number): number => this.slotOf(object, slot, index);
      const element = elementOf(read);
      if (nth > count + MOST_RAW_SLOTS || (element !== undefined && !(element >= 0 && element < count)))
        return undefined;
      if (element === undefined) hasRawVector = true;
      else {
        const name = this.textAt(object, slot, slotDescription.slots.name) ?? String(element);
        slots[element] = { name, type: typeOf?.(read) };
      }
    }
    if (hasRawVector) slots[[...slots, undefined].indexOf(undefined)] = { name: 'RAW-DATA' };
    // A runtime may round an instance up by one slot, and its last may be a number of several words.
    return slots.length <= count && (count - slots.length <= MOST_UNNAMED_WORDS || this.isLayout(object))
      ? slots
      : undefined;
  }

  private decode(object: HeapObject): Decoded {
    const name = this.typeName(object);
    const { slots, isRaw } = this.descriptionOf(object);
    const itemAt = (index: number): Decoded => {
      if (!isRaw?.(index)) return object.child(index);
      const type = slots?.[index]?.type;
      const number = type === undefined || type === 'value' ? undefined : rawNumber(object, index, type);
      return number ?? opaque(`raw ${hex(object.word(index))}`);
    };
    const elements = Array.from({ length: object.count }, (_, index) => index);
    if (name === undefined) return opaque('struct', elements.map(itemAt));
    if (slots === undefined) return opaque(name);
    const named = elements.filter((index) => slots[index] !== undefined);
    return { kind: 'struct', name, fields: named.map((index) => slots[index]?.name ?? ''), items: named.map(itemAt) };
  }
}
