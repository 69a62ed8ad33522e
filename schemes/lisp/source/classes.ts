/** What a `defclass` says, and the slots that a class has once it inherits. */
import { type Datum, headOf, intersection, listItems, nameOf, type SlotDefinition } from '../../../src/plugin.js';
import type { Doubt } from './forms.js';
import { isSymbol, type Packages } from './packages.js';
import { COMPUTED_SLOTS, type Contents, checkOptions, optionIn, type Reading } from './structures.js';
import { isOpaque, UNKNOWN } from './values.js';

interface DirectSlot extends SlotDefinition {
  /** The package of its name. */
  readonly home: string;
  readonly isShared: boolean;
}

export interface Class {
  readonly name: string;
  readonly superclasses: readonly Class[];
  readonly slots: readonly DirectSlot[];
  /** What its own definition left open. */
  readonly doubts: readonly string[];
}

function directSlot({ form, declarations, packages, doubt }: Reading, spec: Datum): DirectSlot | undefined {
  const items = listItems(spec) ?? [spec];
  const [symbol] = items;
  if (!isSymbol(symbol)) {
    doubt(COMPUTED_SLOTS);
    return undefined;
  }
  const { name } = symbol;
  checkOptions(name, items, 1, doubt);
  const allocation = optionIn(items, 1, 'ALLOCATION');
  const place = allocation === undefined ? 'INSTANCE' : nameOf(allocation);
  if (place !== 'INSTANCE' && place !== 'CLASS')
    doubt(`The slot ${name} has an allocation of its own, and is taken to need no room in an instance.`);
  const specifier = optionIn(items, 1, 'TYPE');
  const declared = specifier === undefined ? undefined : declarations.typeOf(specifier, form);
  const initial = declarations.initialOf(optionIn(items, 1, 'INITFORM'), form);
  return {
    name,
    type: declared?.type,
    declared: declared?.declared,
    initial,
    home: packages.homeOf(symbol),
    isShared: place !== 'INSTANCE',
  };
}

export function readClass(reading: Reading, superclassOf: (name: Datum) => Class | undefined): Omit<Class, 'doubts'> {
  const { form, args, declarations, doubt } = reading;
  const [, supers, slots, ...options] = args;
  for (const option of options) {
    const metaclass = headOf(option) === 'METACLASS' ? (listItems(option)?.[1] ?? UNKNOWN) : undefined;
    if (metaclass !== undefined && nameOf(metaclass) !== 'STANDARD-CLASS')
      doubt(`Its metaclass, ${declarations.shown(metaclass)}, is taken to lay it out as STANDARD-CLASS would.`);
    else if (isOpaque(option))
      doubt('Code that was not run gives some of its options, and they are taken to change nothing.');
  }
  return {
    name: form.name.name,
    superclasses: (listItems(supers) ?? [UNKNOWN])
      .filter((name) => nameOf(name) !== 'STANDARD-OBJECT' && nameOf(name) !== 'T')
      .flatMap((name) => superclassOf(name) ?? []),
    slots: (listItems(slots) ?? [UNKNOWN])
      .map((spec) => directSlot(reading, spec))
      .filter((slot) => slot !== undefined),
  };
}

/** The class precedence list, by the sort that the Common Lisp standard gives in its section 4.3.5. */
export function precedenceOf(own: Class, doubt: Doubt): Class[] {
  if (own.superclasses.length === 0) return [own];
  const all = new Set([own]);
  const waiting = new Map<Class, number>();
  const followers = new Map<Class, Class[]>();
  for (const each of all) {
    for (const [i, superclass] of each.superclasses.entries()) {
      const before = each.superclasses[i - 1] ?? each;
      all.add(superclass);
      waiting.set(superclass, (waiting.get(superclass) ?? 0) + 1);
      followers.set(before, [...(followers.get(before) ?? []), superclass]);
    }
  }
  const order: Class[] = [];
  const ready = new Set([own]);
  for (let next: Class | undefined = own; next !== undefined; ) {
    order.push(next);
    ready.delete(next);
    for (const follower of followers.get(next) ?? []) {
      waiting.set(follower, (waiting.get(follower) ?? 0) - 1);
      if (waiting.get(follower) === 0) ready.add(follower);
    }
    const isReady = (each: Class): boolean => ready.has(each);
    next = order.findLast(({ superclasses }) => superclasses.some(isReady))?.superclasses.find(isReady);
  }
  if (order.length < all.size)
    doubt('Its superclasses have no consistent order, so the order of its slots is a guess.');
  return [...new Set([...order, ...all])];
}

/** The most general class's slots come first. A slot that several name stays where it came first, as the last has it. */
export function inheritedSlots(precedence: readonly Class[]): readonly DirectSlot[] {
  if (precedence.length === 1) return precedence[0].slots;
  const slots = new Map<string, DirectSlot>();
  for (const slot of precedence.toReversed().flatMap((each) => each.slots)) {
    const key = `${slot.home}:${slot.name}`;
    const inherited = slots.get(key);
    if (inherited === undefined) slots.set(key, slot);
    else {
      const initial = slot.initial ?? inherited.initial;
      const type =
        slot.type && inherited.type ? intersection(slot.type, inherited.type) : (slot.type ?? inherited.type);
      slots.set(key, { ...slot, initial, type, declared: slot.declared ?? inherited.declared });
    }
  }
  return [...slots.values()];
}

export function effectiveSlots(precedence: readonly Class[], packages: Packages, doubt: Doubt): Contents {
  const all = inheritedSlots(precedence);
  const homes = new Map<string, string>();
  for (const { name, home } of precedence.length === 1 ? [] : all) {
    const other = homes.get(name);
    if (other !== undefined && !(packages.isDefined(home) && packages.isDefined(other)))
      doubt(`The slots ${other}::${name} and ${home}::${name} are taken to be two.`);
    homes.set(name, home);
  }
  return {
    kind: 'standard-object',
    slots: all.filter(({ isShared }) => !isShared),
    sharedSlots: all.filter(({ isShared }) => isShared).map(({ name }) => name),
  };
}
