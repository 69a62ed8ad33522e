/** Structs, their type descriptors, and the R6RS records that are built on them. */
import {
  type Bits,
  type Block,
  type Decoded,
  EMPTY,
  FALSE,
  type Field,
  type Fill,
  type HeapObject,
  type InstanceRequest,
  type Interned,
  interned,
  internedType,
  list,
  opaque,
  type Recipe,
  recipe,
  symbol,
  TRUE,
  type TypeDefinition,
  text,
  type Value,
} from '../../src/plugin.js';
import { slot } from './fields.js';
import { offsets, vector_tag } from './tags.js';

/** What differs between editions. */
export interface DescriptorEdition {
  /** A struct type descriptor's fields after word 0, in order. */
  readonly fields: readonly string[];
  readonly nameIsSymbol: boolean;
  /** The field names that the base descriptor lists, and its unique symbol. */
  readonly base: { readonly fields: readonly string[]; readonly symbol: Value };
  /** The struct type whose instances are record type descriptors, and where one keeps its vector of fields. */
  readonly record: { readonly name: string; readonly fields: readonly string[] };
  /** The fields of a hashtable. */
  readonly table: readonly string[];
}

const ikarusRecordFields = ['old-fields', 'printer-proc', 'symbol', 'parent', 'sealed?', 'opaque?', 'uid', 'fields'];
const ikarusTableFields = ['vec', 'count', 'tc', 'mutable?', 'hashf', 'equivf', 'hashf0'];
const releaseFields = ['name', 'length', 'fields', 'printer', 'symbol', 'destructor'];
const manualFields = ['length', 'name', 'fields', 'printer', 'symbol'];

export const descriptorEditions: Readonly<Record<string, DescriptorEdition>> = {
  default: {
    fields: ['name', 'length', 'fields', 'printer', 'symbol'],
    nameIsSymbol: false,
    // The running system lists these two in the other order from the one that it stores them in.
    base: { fields: ['name', 'fields', 'length', 'printer', 'symbol'], symbol: 0 },
    record: { name: 'rtd', fields: ['name', 'size', ...ikarusRecordFields] },
    table: ikarusTableFields,
  },
  '0.4': {
    fields: releaseFields,
    nameIsSymbol: false,
    base: { fields: releaseFields, symbol: FALSE },
    record: {
      name: '<rtd>',
      fields: `name total-fields-number fields-number first-field-index parent sealed? opaque? uid uids-list generative?
        fields initialiser default-protocol default-rcd destructor printer equality-predicate comparison-procedure
        hash-function method-retriever method-retriever-private implemented-interfaces`.split(/\s+/),
    },
    table: ['buckets-vector', 'size', ...ikarusTableFields.slice(2), 'type', 'des'],
  },
  manual: {
    fields: manualFields,
    nameIsSymbol: true,
    base: { fields: manualFields, symbol: symbol('base-rtd', 'uninterned') },
    record: { name: 'rtd', fields: ['size', 'name', ...ikarusRecordFields] },
    table: ikarusTableFields,
  },
};

/** Vicare's structs at one word size in one edition: their blocks, and how to make them. */
export class Structs {
  private readonly wordBytes: number;
  /** Where a descriptor of either kind keeps its instances' field count, and its name, from its address. */
  private readonly lengthAt: number;
  private readonly nameAt: number;

  constructor(
    private readonly bits: Bits,
    readonly edition: DescriptorEdition,
  ) {
    this.wordBytes = bits / 8;
    this.lengthAt = (1 + edition.fields.indexOf('length')) * this.wordBytes;
    this.nameAt = (1 + edition.fields.indexOf('name')) * this.wordBytes;
  }

  get descriptorBytes(): number {
    return (1 + this.edition.fields.length) * this.wordBytes;
  }

  blocks(): Block[] {
    const { edition } = this;
    const descriptorWord = (stem: string): Field => ({
      ...slot('descriptor', stem, undefined, 'descriptor'),
      bits: [
        { name: 'tag', shift: 0, width: 3, is: vector_tag, label: 'vector' },
        {
          name: 'address',
          shift: 3,
          width: this.bits - 3,
          label: (address) => `type descriptor at 0x${(address << 3n).toString(16)}`,
        },
      ],
    });
    const instance = (type: string, when?: (object: HeapObject) => boolean): Block => ({
      type,
      tag: vector_tag,
      variant: when && { of: 'struct', when },
      fields: [descriptorWord('record_rtd')],
      describedBy: ['struct-type', 'record-type'],
      elements: {
        name: 'field',
        kind: 'value',
        count: { offset: this.lengthAt - vector_tag },
        nameOf: (object, index) => this.fieldNames(object)[index],
        constants: offsets('record_data'),
      },
      decode: (object) => this.decodeInstance(object),
    });
    const named = (object: HeapObject): Decoded =>
      opaque(`${object.shape.type} ${this.nameIn(object, object.reference) ?? ''}`.trim());
    return [
      instance('struct'),
      {
        type: 'struct-type',
        name: 'std',
        tag: vector_tag,
        variant: { of: 'struct', when: (object) => this.depth(object) <= 1 && object.count === edition.fields.length },
        fields: [descriptorWord('rtd_rtd'), ...edition.fields.map((name) => slot(name, `rtd_${name}`, FALSE))],
        decode: named,
      },
      {
        ...instance(
          'record-type',
          (object) =>
            this.nameIn(object, object.memory.number(object.address)) === edition.record.name &&
            object.count === edition.record.fields.length,
        ),
        name: 'rtd',
        decode: named,
      },
      instance('record', (object) => this.depth(object) === 3),
    ];
  }

  struct(name: string, fields: readonly string[], items: readonly Fill[]): Recipe {
    return recipe('struct', { fields: { descriptor: this.structType(name, fields) }, elements: items });
  }

  record({ name, fields, items, definition }: InstanceRequest): Recipe {
    const own = definition ?? { name, slots: fields.map((field) => ({ name: field })) };
    return recipe('record', { fields: { descriptor: this.recordType(own) }, elements: items });
  }

  structType(name: string, fields: readonly string[]): Interned {
    const self: Interned = internedType('std', name, fields, () => {
      // The unique symbol is a gensym whose value is the descriptor, and whose name is the descriptor's own string.
      const shared = { ...text(name), shared: true };
      const unique = recipe('symbol', { fields: { name: shared, 'unique name': 0, value: self } });
      return this.descriptor(this.edition.nameIsSymbol ? symbol(name) : shared, fields, unique);
    });
    return self;
  }

  private base(): Interned {
    const { nameIsSymbol, base } = this.edition;
    return interned('base-rtd', () =>
      this.descriptor(nameIsSymbol ? symbol('base-rtd') : text('base-rtd'), base.fields, base.symbol),
    );
  }

  private descriptor(name: Value, fields: readonly string[], unique: Value): Recipe {
    const names = list(fields.map((field) => symbol(field)));
    return recipe('std', {
      fields: { descriptor: this.base(), name, length: fields.length, fields: names, symbol: unique },
    });
  }

  private recordType({
    name,
    slots,
    parents: [parent] = [],
  }: Pick<TypeDefinition, 'name' | 'slots' | 'parents'>): Interned {
    const { record } = this.edition;
    const own = slots.slice(parent?.slots.length ?? 0);
    const fields = slots.map((slot) => slot.name);
    return internedType(parent === undefined ? 'rtd' : `rtd under ${parent.name}`, name, fields, () => {
      const uid = { ...symbol(name, 'uninterned'), shared: true };
      const ancestors = ['record', 'struct', 'top'].map((type) => symbol(`vicare:core-type:<${type}>`));
      const isRelease = record.fields.includes('uids-list');
      const known: Record<string, Value> = {
        name: symbol(name),
        size: fields.length,
        'total-fields-number': fields.length,
        'fields-number': own.length,
        'first-field-index': fields.length - own.length,
        parent: parent === undefined ? FALSE : this.recordType(parent),
        uid: isRelease ? uid : FALSE,
        'uids-list': list([uid, ...ancestors], EMPTY),
        'generative?': TRUE,
        // Each field is (mutable? . name).
        fields: {
          kind: 'vector',
          items: own.map((slot) => list([slot.isImmutable ? FALSE : TRUE], symbol(slot.name))),
        },
      };
      const elements = record.fields.map((field) => known[field] ?? FALSE);
      return recipe('rtd', { fields: { descriptor: this.structType(record.name, record.fields) }, elements });
    });
  }

  /** How many descriptors lie between an object and the base one: 0 for that itself, 2 for a struct, 3 for a record. */
  private depth({ memory, address }: HeapObject): number {
    for (let depth = 0, at = address; depth <= 3 && at % 8 === 0 && memory.covers(at, this.wordBytes); depth++) {
      const next = memory.number(at) - vector_tag;
      if (next === at) return depth;
      at = next;
    }
    return Number.POSITIVE_INFINITY;
  }

  /** The name in a descriptor of either kind. It reads words directly, since telling a descriptor's type needs it. */
  private nameIn({ model, memory }: HeapObject, descriptor: number): string | undefined {
    const nameSlot = descriptor - vector_tag + this.nameAt;
    const name =
      nameSlot % 4 === 0 && memory.covers(nameSlot, this.wordBytes) ? model.referenceIn(memory, nameSlot) : undefined;
    if (name === undefined || !memory.covers(model.addressOf(name), this.wordBytes)) return undefined;
    const isStruct = name % 8 === vector_tag && (memory.low(model.addressOf(name)) & 7) === vector_tag;
    const object = isStruct ? undefined : model.objectAt(memory, name);
    return object?.isWhole() ? object.text() : undefined;
  }

  private fieldNames(object: HeapObject): (string | undefined)[] {
    const descriptor = object.follow('descriptor');
    if (descriptor?.shape.type === 'record-type') return this.recordFieldNames(descriptor, object.count);
    const names: (string | undefined)[] = [];
    let pair = descriptor?.shape.type === 'struct-type' ? descriptor.follow('fields') : undefined;
    for (; pair?.shape.type === 'pair' && names.length < object.count; pair = pair.follow('cdr'))
      names.push(pair.follow('car')?.text());
    return names;
  }

  /** A record type lists its own fields only. They come last in an instance, after those of its parent. */
  private recordFieldNames(descriptor: HeapObject, count: number): (string | undefined)[] {
    const [fieldsAt, parentAt] = ['fields', 'parent'].map((name) => this.edition.record.fields.indexOf(name));
    const names: (string | undefined)[] = [];
    const seen = new Set<number>();
    let type: HeapObject | undefined = descriptor;
    for (let end = count; type?.shape.type === 'record-type' && !seen.has(type.address); type = type.follow(parentAt)) {
      seen.add(type.address);
      const fields = type.follow(fieldsAt);
      if (fields?.shape.type !== 'vector' || fields.count > end) break;
      end -= fields.count;
      for (let i = 0; i < fields.count; i++) {
        const pair = fields.follow(i);
        names[end + i] = pair?.shape.type === 'pair' ? pair.follow('cdr')?.text() : undefined;
      }
    }
    return names;
  }

  private decodeInstance(object: HeapObject): Decoded {
    const name = this.nameIn(object, object.memory.number(object.address));
    const names = this.fieldNames(object);
    const items = object.children();
    return name === undefined
      ? opaque('struct', items)
      : { kind: 'struct', name, fields: items.map((_, i) => names[i] ?? String(i)), items };
  }
}
