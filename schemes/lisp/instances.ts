/** The blocks and recipes of structure instances, and of the layouts and packages behind them. */
import {
  type Block,
  EMPTY,
  type Fill,
  type HeapObject,
  type Interned,
  interned,
  internedType,
  list,
  type Model,
  opaque,
  type Recipe,
  recipe,
  type Saving,
  symbol,
  text,
  type Value,
} from '../../src/plugin.js';
import { type Build, offset } from './build.js';
import { metaobjectCells } from './cells.js';
import { asides, instanceAsides, tableIn } from './hints.js';
import type { InstanceFormat, Known, PlacedSlot } from './instance-format.js';
import { InstanceReader } from './instance-reader.js';

const owners = new WeakMap<object, Instances>();

/** A condition has no slots of its own, but the initargs that it was made with, each before its value. */
function initargBefore(object: HeapObject, index: number): string | undefined {
  const before = index > 0 && !object.shape.block.elements?.rawAmong?.(object) ? object.follow(index - 1) : undefined;
  const isKeyword = before?.shape.type === 'symbol' && before.value('value') === before.asWord;
  const isValue = isKeyword && index > 1 && initargBefore(object, index - 1) === undefined;
  return isValue ? `:${before.text()}` : undefined;
}

export class Instances {
  readonly reader: InstanceReader;

  constructor(
    readonly build: Build,
    readonly format: InstanceFormat,
  ) {
    this.reader = new InstanceReader(build, format);
  }

  /** Those whose blocks a model has. */
  static of(model: Model): Instances {
    return owners.get(model.shape('instance')?.block.elements as object) as Instances;
  }

  blocks(): Block[] {
    const { format, reader } = this;
    const instance: Block = {
      type: 'struct',
      name: 'instance',
      tag: this.build.lowtags.instance,
      fields: format.fields,
      describedBy: ['layout'],
      elements: {
        name: 'slot',
        kind: 'value',
        rawAmong: format.typeOf && ((object) => reader.descriptionOf(object).isRaw),
        nameOf: (object, index) => reader.slotName(object, index) ?? initargBefore(object, index),
        rawAt: (object, index) => reader.rawAt(object, index),
        constants: format.fields.length === 1 ? offset('instance-slots') : undefined,
      },
      annex: (object) => reader.descriptionOf(object).annex,
      decode: (object) => reader.decode(object),
      slotVector(object) {
        // Reading a type's description takes long, and a class's instance has little else than that vector.
        const vector = object.count > 0 && object.count <= 3 ? object.follow(0) : undefined;
        return vector?.shape.type === 'vector' && reader.descriptionOf(object).annex?.element === 0
          ? vector
          : undefined;
      },
      cells: (object) => metaobjectCells(object, reader),
      table: (object) => tableIn(object, reader.typeName(object)),
      asides: (object) => instanceAsides(object, reader.typeName(object)),
      unboxed: (object, floats) => this.unboxed(object, floats),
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
    const layoutName = (object: HeapObject): string | undefined => reader.layoutName(object, object.reference);
    return [
      instance,
      {
        ...runtimeObject('layout', (object) => reader.isLayout(object), layoutName),
        title: layoutName,
        owner: { noun: 'type', symbol: (object) => reader.typeSymbol(object, object.reference) },
      },
      runtimeObject(
        'package',
        (object) => reader.typeName(object) === format.package.name,
        (object) => reader.textAt(object, object.reference, format.package.slots.name),
      ),
      ...(format.symbolInfo === undefined
        ? []
        : [
            {
              ...runtimeObject(
                'symbol-info',
                (object) => reader.typeName(object) === format.symbolInfo,
                () => undefined,
              ),
              // The only strings that the compiler notes of a symbol are its documentation.
              asides: (info: HeapObject) =>
                asides(
                  'documentation',
                  Array.from({ length: info.count }, (_, index) => info.follow(index)),
                ),
            },
          ]),
    ];
  }

  /** Only a structure has raw slots. Where those are kept apart, the first takes a slot for their vector. */
  private unboxed(object: HeapObject, floats: number): Saving | undefined {
    const { model, shape, count, size } = object;
    const { slots, annex } = this.reader.descriptionOf(object);
    const apart = model.shape(this.format.rawVector?.block ?? '');
    const words = (floats * 64) / model.bits;
    if (slots === undefined || annex !== undefined) return undefined;
    const after = apart
      ? shape.sizeFor(slots.length - floats + 1) + apart.sizeFor(words)
      : shape.sizeFor(count - floats + words);
    return { bytes: size - after, change: 'declare :type double-float' };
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
}
