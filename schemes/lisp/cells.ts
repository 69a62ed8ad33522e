/** The places where a Lisp keeps data that are no symbol's value: in a class, a method, or a function's closure. */
import {
  type Address,
  type HeapObject,
  type Memory,
  type NamedCell,
  printWord,
  type Reference,
  type Word,
} from '../../src/plugin.js';
import { classSlotNames } from './class-slots.js';
import type { InstanceReader } from './instance-reader.js';

const NAME_LENGTH = 200;

export function printedName({ model, memory }: HeapObject, name: Word): string {
  return printWord(model, memory, name, NAME_LENGTH);
}

function partsOf(object: HeapObject | undefined): HeapObject[] {
  const parts: (HeapObject | undefined)[] = [];
  object?.eachReference((reference) => void parts.push(object.model.objectAt(object.memory, reference)));
  return parts.filter((part): part is HeapObject => part?.isWhole() === true);
}

/** A variable that is both closed over and assigned lies in a value cell. */
export function closedCells(fdefn: HeapObject, symbolOf: (fdefn: HeapObject) => HeapObject | undefined): NamedCell[] {
  const closure = fdefn.follow('function');
  if (closure?.shape.type !== 'closure') return [];
  return partsOf(closure)
    .filter(({ shape }) => shape.name === 'value-cell')
    .map(({ reference }) => ({
      reference,
      name: () => `a variable that ${printedName(fdefn, fdefn.value('name'))} closes over`,
      symbol: symbolOf(fdefn)?.reference,
    }));
}

/** A slot of a class's instance. Either Lisp marks some of the names with a percent sign. */
function slotOf(instance: HeapObject | undefined, name: string): HeapObject | undefined {
  const vector = instance?.shape.block.slotVector?.(instance);
  const index = vector ? slotNames(instance as HeapObject).indexOf(name) : -1;
  return index < 0 ? undefined : vector?.follow(index);
}

/** By the array that all the instances of a class share. */
const bareNames = new WeakMap<object, string[]>();
/** By a generic function's layout: the place of its name. */
const namePlaces = new WeakMap<Memory, Map<Address, number>>();

function slotNames(instance: HeapObject): string[] {
  const names = instance.shape.block.annex?.(instance)?.names ?? [];
  const bare = bareNames.get(names) ?? Array.from(names, (name) => name?.replace(/^%/, '') ?? '');
  bareNames.set(names, bare);
  return bare;
}

/** Builds keep a generic function's layout and its slots in different places. */
function genericName(generic: HeapObject | undefined, reader: InstanceReader): HeapObject | undefined {
  const parts = partsOf(generic);
  const [layout, slots] = ['layout', 'vector'].map((type) => parts.find(({ shape }) => shape.type === type));
  if (layout === undefined || slots === undefined) return undefined;
  const places = namePlaces.get(layout.memory) ?? new Map<Address, number>();
  const layoutOf = ({ memory, address }: HeapObject): Reference => reader.layoutAt(memory, address);
  const index = places.get(layout.address) ?? classSlotNames(layout, layoutOf)?.indexOf('NAME') ?? -1;
  namePlaces.set(layout.memory, places.set(layout.address, index));
  return index < 0 || index >= slots.count ? undefined : slots.follow(index);
}

function spelt(name: HeapObject | undefined): string {
  return name === undefined ? 'with no name' : printedName(name, name.asWord);
}

/** Most of the heap leads to any class, and every class to its methods. Each is changed in one place all the same. */
export function metaobjectCells(instance: HeapObject, reader: InstanceReader): NamedCell[] | undefined {
  const [{ reference }, names] = [instance, slotNames(instance)];
  const className = (owner?: HeapObject): string => spelt(slotOf(owner, 'NAME'));
  if (names.includes('DIRECT-SUBCLASSES')) return [{ reference, name: () => `class ${className(instance)}` }];
  if (names.includes('SPECIALIZERS') && names.includes('GENERIC-FUNCTION')) {
    // One that has been removed is held as any other object is.
    const generic = slotOf(instance, 'GENERIC-FUNCTION');
    return generic ? [{ reference, name: () => `function ${spelt(genericName(generic, reader))}` }] : [];
  }
  if (!names.includes('LOCATION') || !names.includes('ALLOCATION-CLASS')) return undefined;
  // The location of a slot that a class's instances share is a pair of its name and its value.
  const location = slotOf(instance, 'LOCATION');
  if (location?.shape.type !== 'pair') return [];
  const symbol = slotOf(instance, 'NAME');
  const name = (): string => `the class slot ${spelt(symbol)} of ${className(slotOf(instance, 'ALLOCATION-CLASS'))}`;
  return [{ reference: location.reference, name, symbol: symbol?.reference }];
}
