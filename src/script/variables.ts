import type { Machine } from '../gc/machine.js';
import { type Address, hex, type Reference, type Word } from '../memory/word.js';
import { LayoutError } from '../support/errors.js';
import { closestName } from '../support/suggest.js';
import { type ScriptLine, Stop } from './outcome.js';
import { remedy } from './remedies.js';

/** A number or a truth that is not in the heap. `raw` marks bits, which `raw-store!` stores as they are. */
export interface Plain {
  readonly plain: bigint | boolean;
  readonly raw?: boolean;
  readonly source?: AddressSource;
}

/** The object whose address some raw bits were worked out from. */
export interface AddressSource {
  readonly type: string;
  readonly address: Address;
  readonly taken: ScriptLine;
  /** Where a collection moved or freed it. */
  collected?: ScriptLine;
  pass?: number;
}

/** What an expression gives. A word is good only until the next allocation. */
export type Result = Plain | { readonly word: Word };

interface Variable {
  readonly spelling: string;
  readonly slot: Address;
  readonly isLocal: boolean;
  /** Where it was last given a value. */
  assigned: ScriptLine;
  plain?: Plain;
  /** What its object was, for saying so after the memory is reused. */
  type?: string;
  stale?: { readonly at: ScriptLine; readonly pass: number; readonly movedTo?: Reference };
}

/** A script's roots and C variables. */
export class Variables {
  private readonly byName = new Map<string, Variable>();
  private registered = 0;

  constructor(private readonly machine: Machine) {}

  has(name: string): boolean {
    return this.byName.has(name);
  }

  bind(name: string, spelling: string, isLocal: boolean, value: Result, line: ScriptLine): void {
    if (this.byName.get(name)?.isLocal !== isLocal) {
      if (this.has(name)) this.drop(name);
      const { roots } = this.machine;
      const slot = roots.newSlot();
      (isLocal ? roots.locals : roots.exact).set(slot, spelling);
      this.byName.set(name, { spelling, slot, isLocal, assigned: line });
    }
    this.assign(name, value, line);
  }

  assign(name: string, value: Result, line: ScriptLine): void {
    const variable = this.find(name);
    const word = 'word' in value ? value.word : 0n;
    this.machine.memory.setWord(variable.slot, word);
    variable.plain = 'plain' in value ? value : undefined;
    const { plain } = this.machine.roots;
    if ('word' in value) plain.delete(variable.slot);
    else
      plain.set(
        variable.slot,
        value.raw ? hex(BigInt.asUintN(this.machine.model.bits, BigInt(value.plain))) : `${value.plain}`,
      );
    variable.type = variable.isLocal ? this.machine.object(word)?.shape.type : undefined;
    variable.assigned = line;
    variable.stale = undefined;
  }

  drop(name: string): void {
    this.machine.roots.release(this.find(name).slot);
    this.byName.delete(name);
  }

  /** Using a C variable whose object has moved or died is the hazard; merely having one is not. */
  read(name: string): Result {
    const { spelling, slot, plain, stale, assigned, type = 'object' } = this.find(name);
    const { model, memory, collector } = this.machine;
    if (stale === undefined) return plain ?? { word: memory.word(slot) };
    const action =
      stale.movedTo === undefined
        ? 'freed its object, which no root held'
        : `moved its object to ${hex(model.addressOf(stale.movedTo))}`;
    throw new Stop({
      rule: 'stale-local',
      message: `the C variable ${spelling} is not registered as a root, and a collection has ${action}`,
      caused: assigned,
      collected: stale.at,
      pass: stale.pass,
      object: { type, address: hex(model.addressOf(model.referenceIn(memory, slot) ?? 0)), variable: spelling },
      word: hex(memory.word(slot)),
      remedy: remedy(collector, 'local'),
    });
  }

  /** The type of the object that a variable holds, or held before it went stale. */
  typeOf(name: string): string | undefined {
    const { slot, plain, stale, type } = this.find(name);
    if (plain !== undefined) return undefined;
    return stale === undefined ? this.machine.object(this.machine.memory.word(slot))?.shape.type : type;
  }

  /** The slot of a variable that holds a heap value. */
  slotOf(name: string): Address | undefined {
    const { slot, plain } = this.find(name);
    return plain === undefined ? slot : undefined;
  }

  /** The first variable that holds a reference. */
  nameOf(reference: Reference): string | undefined {
    const { model, memory } = this.machine;
    return [...this.byName.values()].find(({ slot, stale }) => !stale && model.referenceIn(memory, slot) === reference)
      ?.spelling;
  }

  /** Makes a local an exact root while `body` runs. */
  withRoot(name: string, body: () => void): void {
    const { roots, collector } = this.machine;
    const { slot, spelling } = this.find(name);
    const wasExact = roots.exact.has(slot);
    const { rootRegisters = Number.POSITIVE_INFINITY } = collector.traits;
    this.read(name);
    if (this.registered >= rootRegisters) {
      throw new Stop({
        rule: 'too-many-roots',
        message: `only ${rootRegisters} C variables can be registered at once, and ${spelling} is one more`,
      });
    }
    roots.exact.set(slot, spelling);
    this.registered++;
    body();
    this.registered--;
    if (!wasExact && roots.locals.has(slot)) roots.exact.delete(slot);
  }

  /** After a pass: notes which locals now point where there is no object. `moves` only explains. */
  findStale(at: ScriptLine, pass: number, moves: ReadonlyMap<Reference, Reference>): void {
    const { machine } = this;
    for (const variable of this.byName.values()) {
      const reference =
        variable.isLocal && variable.stale === undefined
          ? machine.model.referenceIn(machine.memory, variable.slot)
          : undefined;
      if (reference === undefined || reference === 0 || machine.stayed(machine.model.addressOf(reference))) continue;
      // One that is registered as a root has been kept up to date.
      if (machine.roots.exact.has(variable.slot)) continue;
      variable.stale = { at, pass, movedTo: moves.get(reference) };
    }
  }

  /** Those that variables hold now. */
  references(): Set<Reference> {
    const { model, memory } = this.machine;
    return new Set([...this.byName.values()].flatMap(({ slot }) => model.referenceIn(memory, slot) ?? []));
  }

  private find(name: string): Variable {
    const variable = this.byName.get(name);
    if (variable !== undefined) return variable;
    const closest = closestName(name, [...this.byName.keys()]);
    throw new LayoutError(
      `'${name}' is not defined${closest === undefined ? `; for the symbol, write '${name}` : `. Did you mean ${closest}?`}`,
    );
  }
}
