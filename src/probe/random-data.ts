import { type Atom, type Compound, type Datum, EMPTY, isInteger } from '../datum/datum.js';
import { share } from '../datum/forms.js';
import { print } from '../datum/printer.js';
import { readOne } from '../datum/reader.js';
import { standardEncoding } from '../encode/standard.js';
import type { Model } from '../model/model.js';
import { LayoutError, Unrepresentable } from '../support/errors.js';
import { Chance } from './chance.js';
import { RandomAtoms } from './random-atoms.js';

const DEEPEST = 4;
const MOST_ITEMS = 60;
/** A name always has the same fields, as in a real program. */
const STRUCT_NAMES = ['unit', 'cell', 'point', 'triple', 'quad', 'odd name'];
const FIELD_NAMES = ['x', 'y', 'z', 'next', 'fifth field'];

/** Whether the scheme has a way to hold this node and the parts of a number. Its items are not looked at. */
function holds(model: Model, datum: Datum): boolean {
  if (isInteger(datum) && model.immediates.isFixnum(datum)) return true;
  if (!isInteger(datum) && datum.kind === 'list') return model.shape('pair') !== undefined;
  try {
    const encodable = datum as Exclude<Datum, { kind: 'list' }>;
    if (model.scheme.encode?.(encodable) === undefined) standardEncoding(model, encodable);
  } catch (error) {
    if (error instanceof Unrepresentable) return false;
    throw error;
  }
  if (isInteger(datum)) return true;
  if (datum.kind === 'ratio') return holds(model, datum.numerator) && holds(model, datum.denominator);
  return datum.kind !== 'complex' || (holds(model, datum.real) && holds(model, datum.imaginary));
}

class RandomData {
  private readonly atoms: RandomAtoms;
  /** The nodes of the datum under way that may be met again: an unfinished one makes a cycle. */
  private earlier: Datum[] = [];
  private room = 0;

  constructor(
    private readonly model: Model,
    private readonly chance: Chance,
  ) {
    this.atoms = new RandomAtoms(model, chance);
  }

  next(): Datum {
    this.earlier = [];
    this.room = MOST_ITEMS;
    return this.datum(0);
  }

  private datum(depth: number): Datum {
    const { chance, earlier } = this;
    if (earlier.length > 0 && chance.oneIn(10)) return share(chance.pick(earlier));
    const mayNest = depth < DEEPEST && this.room-- > 0 && chance.oneIn(depth + 2);
    const compound = mayNest ? this.emptyCompound() : undefined;
    if (compound === undefined || !holds(this.model, compound)) return this.atom();
    earlier.push(compound);
    for (let i = 0; i < compound.items.length; i++) compound.items[i] = this.datum(depth + 1);
    if (compound.kind === 'list' && chance.oneIn(4)) compound.tail = this.datum(depth + 1);
    return compound;
  }

  private atom(): Atom {
    for (;;) {
      const atom = this.atoms.atom();
      if (!holds(this.model, atom) || this.readBack(atom) === undefined) continue;
      const hasIdentity = !isInteger(atom) && ['string', 'numbers', 'symbol'].includes(atom.kind);
      if (hasIdentity) this.earlier.push(atom);
      return atom;
    }
  }

  private emptyCompound(): Compound {
    const { chance, atoms } = this;
    const zeros = (count: number): Datum[] => new Array<Datum>(count).fill(0);
    const kind = chance.pick(['list', 'list', 'list', 'vector', 'vector', 'struct', 'array'] as const);
    if (kind === 'list') return { kind, items: zeros(1 + chance.below(5)), tail: EMPTY };
    if (kind === 'vector') return { kind, items: zeros(chance.below(chance.oneIn(10) ? 40 : 7)) };
    if (kind === 'array') {
      const dimensions = chance.several(chance.pick([0, 2, 2, 2, 3, 4]), () => chance.pick([0, 1, 1, 2, 2, 3]));
      return { kind, dimensions, items: zeros(dimensions.reduce((a, b) => a * b, 1)) };
    }
    const count = chance.below(STRUCT_NAMES.length);
    const fields = FIELD_NAMES.slice(0, count).map((field) => atoms.folded(field));
    return { kind, name: atoms.folded(STRUCT_NAMES[count]), fields, items: zeros(count) };
  }

  /** What the reader makes of a datum's written form, if that prints the same again. */
  readBack(datum: Datum): Datum | undefined {
    const { dialect } = this.model.scheme;
    const written = print(datum, dialect);
    try {
      const read = readOne(written, dialect);
      return print(read, dialect) === written ? read : undefined;
    } catch (error) {
      if (error instanceof LayoutError) return undefined;
      throw error;
    }
  }
}

/** An endless stream of data that the scheme can hold, each of which prints and reads back as itself. */
export function* randomData(model: Model, seed: number): Generator<Datum> {
  const data = new RandomData(model, new Chance(seed));
  for (;;) {
    const datum = data.readBack(data.next());
    if (datum !== undefined) yield datum;
  }
}
