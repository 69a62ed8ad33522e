/** What a `defstruct` says. */
import {
  ANYTHING,
  type Datum,
  EMPTY,
  headOf,
  intersection,
  listItems,
  nameOf,
  type SlotDefinition,
  symbol,
  TRUE,
  type TypeDefinition,
} from '../../../src/plugin.js';
import type { Declarations } from './declarations.js';
import type { Doubt, Named } from './forms.js';
import { isSymbol, type Packages } from './packages.js';
import { isOpaque, UNKNOWN_ITEMS } from './values.js';

/** One definition as it is being worked out. */
export interface Reading {
  readonly form: Named;
  /** What follows its operator. */
  readonly args: readonly Datum[];
  readonly declarations: Declarations;
  readonly packages: Packages;
  readonly doubt: Doubt;
}

export type Contents = Pick<TypeDefinition, 'kind' | 'slots' | 'elementType' | 'sharedSlots' | 'parents'>;

/** More than this, and no runtime would take the definition. */
const MOST_OFFSET = 4096;
export const COMPUTED_SLOTS = 'Code that was not run gives some of its slots, and they are left out.';

/** The value of one of a slot's options, which start at `from`. Of two, the first wins. */
export function optionIn(items: readonly Datum[], from: number, key: string): Datum | undefined {
  for (let i = from; i < items.length; i += 2) if (nameOf(items[i]) === key) return items[i + 1];
  return undefined;
}

/** Options are out of step if a reader macro that is not known made several data of one. */
export function checkOptions(name: string, items: readonly Datum[], from: number, doubt: Doubt): void {
  const isOutOfStep = items.length > from && (items.length - from) % 2 === 1;
  if (
    isOutOfStep ||
    items.some((item, i) => item === UNKNOWN_ITEMS || (i >= from && (i - from) % 2 === 0 && !isSymbol(item)))
  )
    doubt(`Some options of the slot ${name} could not be read, and are taken to change nothing.`);
}

const nil = (): Datum => EMPTY;

function slotOf(reading: Reading, spec: Datum, isTyped: boolean, usual?: typeof nil): SlotDefinition | undefined {
  const { form, declarations, doubt } = reading;
  const items = listItems(spec) ?? [spec];
  const name = nameOf(items[0]);
  if (name === undefined) {
    doubt(COMPUTED_SLOTS);
    return undefined;
  }
  checkOptions(name, items, 2, doubt);
  const specifier = optionIn(items, 2, 'TYPE');
  const declared = specifier === undefined ? undefined : declarations.typeOf(specifier, form);
  if (isTyped) declared?.doubts.forEach(doubt);
  return {
    name,
    type: declared?.type,
    declared: declared?.declared,
    initial: declarations.initialOf(items[1], form) ?? usual,
  };
}

/** An included slot may get a narrower type. It stays where it is, and as raw or tagged as it was. */
function overridden(slot: SlotDefinition, by: SlotDefinition | undefined): SlotDefinition {
  if (by === undefined) return slot;
  const initial = by.initial ?? slot.initial;
  if (by.type === undefined) return { ...slot, initial };
  const inherited = slot.type ?? ANYTHING;
  const type = intersection(inherited, by.type);
  return { ...slot, initial, type, declared: by.declared, heldAs: slot.heldAs ?? inherited };
}

function representationOf({ form, declarations, doubt }: Reading, type: Datum | undefined): Omit<Contents, 'slots'> {
  if (type === undefined) return { kind: 'struct' };
  const name = nameOf(type) ?? headOf(type);
  if (name === 'LIST') return { kind: 'list' };
  if (name !== 'VECTOR') doubt(`Its :TYPE, ${declarations.shown(type)}, is taken to be a vector of any objects.`);
  const elementType = (name === 'VECTOR' && listItems(type)?.[1]) || TRUE;
  const { doubts, isWhole } = declarations.typeOf(elementType, form);
  doubts.forEach(doubt);
  return { kind: 'vector', elementType: isWhole ? elementType : TRUE };
}

export function readStructure(reading: Reading, parentOf: (name: Datum) => TypeDefinition | undefined): Contents {
  const { form, args, doubt } = reading;
  const options = new Map<string, Datum[]>();
  for (const option of listItems(args[0])?.slice(1) ?? []) {
    const [key, ...values] = listItems(option) ?? [option];
    if (isOpaque(key)) doubt('Code that was not run gives some of its options, and they are taken to change nothing.');
    options.set(nameOf(key) ?? '', values);
  }
  const representation = representationOf(reading, options.get('TYPE')?.[0]);
  const isStruct = representation.kind === 'struct';
  const [included, ...overrides] = options.get('INCLUDE') ?? [];
  const parent = included === undefined ? undefined : parentOf(included);
  const narrowed = overrides.map((spec) => slotOf({ ...reading, doubt() {} }, spec, false));
  const slots = (parent?.slots ?? []).map((slot) =>
    overridden(
      slot,
      narrowed.find((each) => each?.name === slot.name),
    ),
  );
  const [offset = 0] = options.get('INITIAL-OFFSET') ?? [];
  if (typeof offset !== 'number' || offset > MOST_OFFSET) doubt('Its :INITIAL-OFFSET is taken to be 0.');
  else for (let i = 0; i < offset; i++) slots.push({ name: 'initial offset', initial: nil, isReserved: true });
  if (!isStruct && options.has('NAMED'))
    slots.push({ name: 'type name', initial: () => symbol(form.name.name), isReserved: true });
  const hasDocumentation = typeof args[1] === 'object' && args[1].kind === 'string';
  for (const spec of args.slice(hasDocumentation ? 2 : 1)) {
    const slot = slotOf(reading, spec, isStruct, nil);
    if (slot !== undefined) slots.push(slot);
  }
  return { kind: representation.kind, elementType: representation.elementType, slots, parents: parent && [parent] };
}
