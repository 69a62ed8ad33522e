/** The structures and classes that a Lisp's heap holds, read by the names that it gives to their parts. */
import {
  ANYTHING,
  type Datum,
  decodeWord,
  type HeapObject,
  isInteger,
  isStandardType,
  nameOf,
  printWord,
  type SlotDefinition,
  type Snapshot,
  type TypeDefinition,
  typeSetOf,
  type Word,
} from '../../src/plugin.js';
import { itemsOf, slotIndex, slotNamed } from './image.js';
import { Instances } from './instances.js';
import { valuesOf } from './raw-numbers.js';
import { type Class, inheritedSlots, precedenceOf } from './source/classes.js';
import { structureOf } from './structures.js';

const CLASSOIDS = /^(STRUCTURE|STANDARD)-CLASS(OID)?$/;
const RUNTIME_PACKAGES =
  /^(SB-.*|COMMON-LISP|KERNEL|LISP|C|C-CALL|DFIXNUM|PCL|EXTENSIONS|SYSTEM|X86|VM|ALIEN.*|DEBUG.*|DISASSEM|NEW-ASSEM|PRETTY-PRINT|CONDITIONS|EVAL|ANSI-LOOP|FORMAT|MULTIPROCESSING|STREAM|UNIX|WALKER|WIRE|XREF|PROFILE|FWRAPPERS|INTL|BIGNUM)$/;
const MOST_SLOTS = 2 ** 16;
const MOST_ANCESTORS = 200;
const SHOWN_LENGTH = 80;

/** Where a structure's or a standard object's slot is, by its name. */
function placeOf(object: HeapObject | undefined, name: string): { holder: HeapObject; index: number } | undefined {
  const annex = object?.shape.block.annex?.(object);
  const holder = annex === undefined ? object : object?.follow(annex.element);
  const index =
    annex?.names.findIndex((each) => each?.replace(/^%/, '') === name) ?? (object && slotIndex(object, name));
  return holder && index !== undefined && index >= 0 && index < holder.count ? { holder, index } : undefined;
}

function wordIn(object: HeapObject | undefined, name: string): Word | undefined {
  const place = placeOf(object, name);
  return place?.holder.word(place.index);
}

function objectIn(object: HeapObject | undefined, name: string): HeapObject | undefined {
  const place = placeOf(object, name);
  return place?.holder.follow(place.index);
}

function layoutIn(classoid: HeapObject): HeapObject | undefined {
  return slotNamed(classoid, 'LAYOUT') ?? slotNamed(classoid, 'WRAPPER');
}

class ImageTypes {
  private readonly instances: Instances;
  private readonly classes = new Map<number, Class>();
  private readonly declarations = new Map<Word, Pick<SlotDefinition, 'type' | 'declared'>>();

  constructor(private readonly snapshot: Snapshot) {
    this.instances = Instances.of(snapshot.model);
  }

  /** The objects that stand for named classes in the type system. */
  classoids(): HeapObject[] {
    const { snapshot } = this;
    const isClassoid = new Map<number, boolean>();
    const found = new Map<Word | undefined, HeapObject>();
    snapshot.spaces.scan('finding types', () => (shape, address): undefined => {
      if (shape.type !== 'struct') return;
      const key = snapshot.structKey(address, shape);
      if (isClassoid.get(key) === false) return;
      const object = snapshot.spaces.open(shape, address);
      isClassoid.set(
        key,
        CLASSOIDS.test(snapshot.typeName(object)?.name ?? '') && slotIndex(object, 'PCL-CLASS') !== undefined,
      );
      if (!isClassoid.get(key) || slotNamed(object, 'NAME')?.shape.type !== 'symbol') return;
      const name = wordIn(object, 'NAME');
      const other = found.get(name);
      if (other === undefined || this.standingOf(object) >= this.standingOf(other)) found.set(name, object);
    });
    return [...found.values()];
  }

  /** One that the compiler made, or that a new definition replaced, may linger beside the one in use. */
  private standingOf(classoid: HeapObject): number {
    const isValid = wordIn(layoutIn(classoid), 'INVALID') === this.snapshot.model.immediates.singleton('empty')?.word;
    return 2 * Number(isValid) + Number(slotNamed(classoid, 'PCL-CLASS') !== undefined);
  }

  definitionOf(classoid: HeapObject): TypeDefinition | undefined {
    const symbol = slotNamed(classoid, 'NAME') as HeapObject;
    const named = { name: symbol.text() ?? '?', package: this.snapshot.homeOf(symbol) };
    const isStructure = this.snapshot.typeName(classoid)?.name.startsWith('STRUCTURE');
    const contents = isStructure ? this.structure(classoid) : this.standardClass(slotNamed(classoid, 'PCL-CLASS'));
    return contents && { ...named, ...contents };
  }

  /** A name that `deftype` made is not looked up: the description already says whether the slot is raw. */
  private declared(word: Word | undefined): Pick<SlotDefinition, 'type' | 'declared'> {
    if (word === undefined) return {};
    const { model, memory } = this.snapshot;
    let known = this.declarations.get(word);
    if (known === undefined) {
      const declared = printWord(model, memory, word, SHOWN_LENGTH);
      const define = (name: Datum) => (isStandardType(nameOf(name) ?? '') ? undefined : ANYTHING);
      const isShort = declared.length < SHOWN_LENGTH - 1 && !/#\d+=/.test(declared);
      const type = isShort ? typeSetOf(decodeWord(model, memory, word), { model, define, unknown() {} }) : ANYTHING;
      known = declared === 'T' ? {} : { type, declared };
      this.declarations.set(word, known);
    }
    return known;
  }

  /** Only a form that is its own value is taken. */
  private initial(slot: HeapObject | undefined, name: string): SlotDefinition['initial'] {
    const { model, memory } = this.snapshot;
    const [word, object] = [wordIn(slot, name), objectIn(slot, name)];
    const isAtom =
      object === undefined || ['flonum', 'single-float', 'complex', 'bignum', 'symbol'].includes(object.shape.type);
    const datum = word !== undefined && isAtom ? decodeWord(model, memory, word) : undefined;
    const isConstant =
      isInteger(datum) || (datum?.kind === 'symbol' ? datum.home === 'keyword' : datum?.kind !== 'opaque');
    return () => (isConstant ? datum : undefined);
  }

  private structure(classoid: HeapObject): Pick<TypeDefinition, 'kind' | 'slots' | 'assumed'> | undefined {
    const layout = layoutIn(classoid);
    const placed = layout && this.instances.reader.slotsOf(layout, layout.reference, MOST_SLOTS);
    if (placed === undefined) return undefined;
    const described = itemsOf(slotNamed(slotNamed(layout, 'INFO'), 'SLOTS'));
    const slots = placed.map(({ name, type: held }, index): SlotDefinition => {
      const { type, declared } = this.declared(wordIn(described[index], 'TYPE'));
      const initial = this.initial(described[index], 'DEFAULT');
      const heldAs = held === 'value' ? ANYTHING : valuesOf(held, this.snapshot.model.bits);
      const isVague = type === undefined || type === ANYTHING;
      return { name, type: isVague && held !== 'value' ? heldAs : type, declared, initial, heldAs };
    });
    const made = structureOf(
      this.instances,
      '',
      placed.map(({ name, type }) => ({ name, type, item: 'uninitialised' })),
    );
    const isUsual = placed.every(({ index }, nth) => made.slots?.[nth].index === index);
    return {
      kind: 'struct',
      slots,
      assumed: isUsual ? [] : ['Its slots are not where this build is taken to put them, so the offsets are a guess.'],
    };
  }

  private slotOf(definition: HeapObject): Class['slots'][number] {
    const symbol = objectIn(definition, 'NAME');
    const name = symbol?.text() ?? '?';
    const hasForm = objectIn(definition, 'INITFUNCTION') !== undefined;
    return {
      name,
      ...this.declared(wordIn(definition, 'TYPE')),
      initial: hasForm ? this.initial(definition, 'INITFORM') : undefined,
      home: symbol === undefined ? '' : (this.snapshot.homeOf(symbol) ?? `${symbol.address}`),
      isShared: objectIn(definition, 'ALLOCATION')?.text() !== 'INSTANCE',
    };
  }

  /** A class that has had no instance may not have its effective slots yet. They follow from what was declared. */
  private declaredClass(metaobject: HeapObject, depth = 0): Class {
    const known = this.classes.get(metaobject.address);
    if (known !== undefined) return known;
    const superclasses: Class[] = [];
    const name = objectIn(metaobject, 'NAME')?.text() ?? 'T';
    const isAwaited = this.snapshot.typeName(metaobject)?.name === 'FORWARD-REFERENCED-CLASS';
    const slots = itemsOf(objectIn(metaobject, 'DIRECT-SLOTS')).map((each) => this.slotOf(each));
    const made = {
      name,
      superclasses,
      slots,
      doubts: isAwaited ? [`Its parent ${name} is not defined yet, and is taken to have no slots.`] : [],
    };
    this.classes.set(metaobject.address, made);
    if (depth < MOST_ANCESTORS)
      for (const each of itemsOf(objectIn(metaobject, 'DIRECT-SUPERCLASSES')))
        superclasses.push(this.declaredClass(each, depth + 1));
    return made;
  }

  /** Undefined for a class whose instances are functions, or are of no class that `defclass` makes. */
  private standardClass(metaobject: HeapObject | undefined): Omit<TypeDefinition, 'name'> | undefined {
    if (metaobject === undefined || placeOf(metaobject, 'DIRECT-SLOTS') === undefined) return undefined;
    const assumed: string[] = [];
    const doubt = (sentence: string): void => void assumed.push(sentence);
    const precedence = precedenceOf(this.declaredClass(metaobject), () => {});
    const names = precedence.map(({ name }) => name);
    const metaclass = this.snapshot.typeName(metaobject)?.name;
    if (names.includes('FUNCTION') || metaclass === 'FORWARD-REFERENCED-CLASS' || names[0] === 'SLOT-OBJECT')
      return undefined;
    const isFinal = wordIn(metaobject, 'FINALIZED-P') === this.snapshot.model.immediates.singleton('true')?.word;
    if (!isFinal) precedence.flatMap(({ doubts }) => doubts).forEach(doubt);
    if (!isFinal && metaclass !== 'STANDARD-CLASS')
      doubt(`It is not finalised, and its metaclass, ${metaclass}, is taken to add no slots.`);
    const all = isFinal ? this.effectiveSlots(metaobject) : inheritedSlots(precedence);
    const sharedSlots = all.filter(({ isShared }) => isShared).map(({ name }) => name);
    return { kind: 'standard-object', slots: all.filter(({ isShared }) => !isShared), sharedSlots, assumed };
  }

  private effectiveSlots(metaobject: HeapObject): Class['slots'] {
    const locationOf = (slot: HeapObject): number => {
      const place = placeOf(slot, 'LOCATION');
      return place?.holder.fixnum(place.index) ?? MOST_SLOTS;
    };
    return itemsOf(objectIn(metaobject, 'SLOTS'))
      .sort((a, b) => locationOf(a) - locationOf(b))
      .map((slot) => ({ ...this.slotOf(slot), isShared: locationOf(slot) === MOST_SLOTS }));
  }
}

/** The program's own come before the runtime's, and each package's are in the order of their names. */
export function typesInImage(snapshot: Snapshot): TypeDefinition[] {
  const types = new ImageTypes(snapshot);
  const keyOf = ({ name, package: home = '' }: TypeDefinition): string =>
    `${Number(RUNTIME_PACKAGES.test(home))}${home} ${name}`;
  return types
    .classoids()
    .flatMap((classoid) => types.definitionOf(classoid) ?? [])
    .sort((a, b) => (keyOf(a) < keyOf(b) ? -1 : 1));
}
