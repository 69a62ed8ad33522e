/** The places where a Lisp keeps data that are no symbol's value: in a class, a method, or a function's closure. */
import { type HeapObject, type NamedCell, printWord, type Word } from '../../src/plugin.js';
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
      name: `a variable that ${printedName(fdefn, fdefn.value('name'))} closes over`,
      symbol: symbolOf(fdefn)?.reference,
    }));
}

/** A slot of a class's instance. Either Lisp marks some of the names with a percent sign. */
function slotOf(instance: HeapObject | undefined, name: string): HeapObject | undefined {
  const vector = instance?.shape.block.slotVector?.(instance);
  const index = vector ? slotNames(instance as HeapObject).indexOf(name) : -1;
  return index < 0 ? undefined : vector?.follow(index);
}

const bareNames = new WeakMap<object, string[]>();

function slotNames(instance: HeapObject): string[] {
  const names = instance.shape.block.annex?.(instance)?.names ?? [];
  if (!bareNames.has(names))
    bareNames.set(
      names,
      Array.from(names, (name) => name?.replace(/^%/, '') ?? ''),
    );
  return bareNames.get(names) as string[];
}

/** Builds keep a generic function's layout and its slots in different places. */
function genericName(generic: HeapObject | undefined, reader: InstanceReader): HeapObject | undefined {
  const parts = partsOf(generic);
  const [layout, slots] = ['layout', 'vector'].map((type) => parts.find(({ shape }) => shape.type === type));
  if (layout === undefined || slots === undefined) return undefined;
  const names = classSlotNames(layout, ({ memory, address }) => reader.layoutAt(memory, address));
  const index = names?.indexOf('NAME') ?? -1;
  return index < 0 || index >= slots.count ? undefined : slots.follow(index);
}

/** Most of the heap leads to any class, and every class to its methods. Each is changed in one place all the same. */
export function metaobjectCells(instance: HeapObject, reader: InstanceReader): NamedCell[] | undefined {
  if (instance.shape.block.slotVector?.(instance) === undefined) return undefined;
  const cell = (held: HeapObject | undefined, noun: string, name: HeapObject | undefined, rest = ''): NamedCell[] =>
    held && name ? [{ reference: held.reference, name: `${noun} ${printedName(name, name.asWord)}${rest}` }] : [];
  const has = (name: string): boolean => slotNames(instance).includes(name);
  if (has('DIRECT-SUBCLASSES')) return cell(instance, 'class', slotOf(instance, 'NAME'));
  if (has('SPECIALIZERS') && has('GENERIC-FUNCTION'))
    return cell(instance, 'function', genericName(slotOf(instance, 'GENERIC-FUNCTION'), reader));
  if (!has('LOCATION') || !has('ALLOCATION-CLASS')) return undefined;
  // The location of a slot that a class's instances share is a pair of its name and its value.
  const location = slotOf(instance, 'LOCATION');
  if (location?.shape.type !== 'pair') return [];
  const [name, owner] = [slotOf(instance, 'NAME'), slotOf(slotOf(instance, 'ALLOCATION-CLASS'), 'NAME')];
  const of = owner === undefined ? '' : ` of ${printedName(owner, owner.asWord)}`;
  return cell(location, 'the class slot', name, of).map((each) => ({ ...each, symbol: name?.reference }));
}
