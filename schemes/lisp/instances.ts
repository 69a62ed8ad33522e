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

/** A structure that the runtime defines: its name, its slot count, and the slots that we read, by index. */
export interface Known<Slot extends string> {
  readonly name: string;
  readonly length: number;
  readonly slots: Readonly<Record<Slot, number>>;
}

/** Where a build keeps what leads from an instance to its name and its slots' names. */
export interface InstanceFormat {
  /** The header, and the layout word if it has one of its own. */
  readonly fields: readonly Field[];
  /** The field that holds the layout, and where its low half is in the block. */
  readonly layoutField: string;
  readonly layoutOffset: number;
  readonly layout: Known<'class' | 'description'>;
  readonly class: Known<'name'>;
  readonly description: Known<'slots'>;
  readonly slotDescription: Known<'name' | 'index'>;
  /** Which element a slot is, from the words of its description. Undefined if it is kept in a vector of raw slots. */
  elementOf(read: (index: number) => number): number | undefined;
  readonly package: Known<'name'>;
  /** More slots of a fresh layout, by index. */
  readonly layoutDefaults?: Readonly<Record<number, Value>>;
  readonly rawAmong?: NonNullable<Block['elements']>['rawAmong'];
}

/** By element; a word may have no name of its own. Undefined unless the layout describes the instance. */
type SlotNames = readonly (string | undefined)[] | undefined;

/** Bounds the walk along a list of slots that may be circular. */
const MOST_RAW_SLOTS = 1024;

export class Instances {
  /** Layouts never move in the memories that we read, so a name is looked up once. */
  private readonly names = new WeakMap<Memory, Map<Reference, string | undefined>>();
  /** The names of slots are asked for a slot at a time. */
  private readonly recent = new WeakMap<Memory, { layout: Reference; count: number; names: SlotNames }>();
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
        rawAmong: format.rawAmong,
        nameOf: (object, index) => this.slotNames(object)?.[index],
        constants: format.fields.length === 1 ? offset('instance-slots') : undefined,
      },
      decode: (object) => this.decode(object),
    };
    const furniture = (
      type: string,
      when: (object: HeapObject) => boolean,
      name: (object: HeapObject) => string | undefined,
    ): Block => ({
      ...instance,
      type,
      name: type,
      furniture: true,
      variant: { of: 'instance', when },
      decode: (object) => opaque(`${type} ${name(object) ?? ''}`.trim()),
    });
    return [
      instance,
      // Only the layout of layouts is its own layout.
      furniture(
        'layout',
        (object) =>
          this.layoutOf(object, this.layoutOf(object, object.reference)) === this.layoutOf(object, object.reference),
        (object) => this.layoutName(object, object.reference),
      ),
      furniture(
        'package',
        (object) => this.typeName(object) === format.package.name,
        (object) => this.textAt(object, object.reference, format.package.slots.name),
      ),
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
    return memory.low(address + this.format.layoutOffset) >>> 0;
  }

  struct(name: string, fields: readonly string[], items: readonly Fill[]): Recipe {
    return recipe('instance', { fields: { [this.format.layoutField]: this.layout(name, fields) }, elements: items });
  }

  package(name: string): Interned {
    const { package: known } = this.format;
    return interned(`package ${name}`, () => this.furniture(known, { [known.slots.name]: text(name) }));
  }

  /** A layout with just the slots that lead to names. It stays outside the collected heap. */
  layout(name: string, fields?: readonly string[]): Interned {
    const { layout, class: classoid, description, slotDescription, layoutDefaults } = this.format;
    return interned(JSON.stringify(['layout', name, fields]), () => {
      const slots = fields?.map((field) =>
        this.furniture(slotDescription, { [slotDescription.slots.name]: symbol(field) }),
      );
      return this.furniture(layout, {
        ...layoutDefaults,
        [layout.slots.class]: this.furniture(classoid, { [classoid.slots.name]: symbol(name) }),
        [layout.slots.description]:
          slots === undefined ? EMPTY : this.furniture(description, { [description.slots.slots]: list(slots) }),
      });
    });
  }

  private furniture({ name, length }: Known<never>, slots: Readonly<Record<number, Value>>): Recipe {
    const elements = Array.from({ length }, (_, index) => slots[index] ?? EMPTY);
    return recipe('instance', { furniture: true, fields: { [this.format.layoutField]: this.layout(name) }, elements });
  }

  /** The next few read words directly: opening an instance asks for its type's name, which would not end. */
  private layoutOf({ memory }: HeapObject, instance: Reference): Reference {
    const address = instance - this.build.lowtags.instance;
    return address % 8 === 0 && memory.covers(address, 8) ? this.layoutAt(memory, address) : -instance - 1;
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

  private slotNames(object: HeapObject): SlotNames {
    const { memory, count } = object;
    const layout = this.layoutOf(object, object.reference);
    const recent = this.recent.get(memory);
    if (recent?.layout === layout && recent.count === count) return recent.names;
    const names = this.readSlotNames(object);
    this.recent.set(memory, { layout, count, names });
    return names;
  }

  private readSlotNames(object: HeapObject): SlotNames {
    const { model, memory, count } = object;
    const { layout, description, slotDescription, elementOf } = this.format;
    const described = this.slotOf(object, this.layoutOf(object, object.reference), layout.slots.description);
    if ((described & model.tagMask) !== this.build.lowtags.instance) return undefined;
    const first = model.asReference(this.slotOf(object, described, description.slots.slots));
    const names: (string | undefined)[] = [];
    let hasRawVector = false;
    let pair = first === undefined ? undefined : model.objectAt(memory, first);
    for (let nth = 0; pair?.shape.type === 'pair' && pair.isWhole(); pair = pair.follow('cdr'), nth++) {
      const slot = Number(pair.word('car'));
      const read = (index: number): number => this.slotOf(object, slot, index);
      // The descriptions that we make say no more than names, in order.
      const element = model.hasReferenceTag(read(slotDescription.slots.index)) ? nth : elementOf(read);
      if (nth > count + MOST_RAW_SLOTS || (element !== undefined && !(element >= 0 && element < count)))
        return undefined;
      if (element === undefined) hasRawVector = true;
      else names[element] = this.textAt(object, slot, slotDescription.slots.name) ?? String(element);
    }
    if (hasRawVector) names[[...names, undefined].indexOf(undefined)] = 'RAW-DATA';
    const isRaw = this.format.rawAmong?.(object);
    // A runtime may round an instance up by one slot.
    for (let index = names.length; index < count - 1; index++) if (!isRaw?.(index)) return undefined;
    return names.length <= count ? names : undefined;
  }

  private decode(object: HeapObject): Decoded {
    const name = this.typeName(object);
    const names = this.slotNames(object);
    const isRaw = this.format.rawAmong?.(object);
    // A raw slot may take several words.
    const itemAt = (index: number): Decoded => {
      if (!isRaw?.(index)) return object.child(index);
      const words = [hex(object.word(index))];
      for (let next = index + 1; names && next < object.count && names[next] === undefined && isRaw(next); next++)
        words.push(hex(object.word(next)));
      return opaque(`raw ${words.join(' ')}`);
    };
    const elements = Array.from({ length: object.count }, (_, index) => index);
    if (name === undefined) return opaque('struct', elements.map(itemAt));
    if (names === undefined) return opaque(name);
    const named = elements.filter((index) => names[index] !== undefined);
    return { kind: 'struct', name, fields: named.map((index) => names[index] as string), items: named.map(itemAt) };
  }
}
