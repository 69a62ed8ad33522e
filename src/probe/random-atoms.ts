/** Random data that hold no others, drawn mostly from the edges where a layout changes. */
import { makeComplex, makeRatio, type Precision } from '../datum/arithmetic.js';
import {
  type Atom,
  constant,
  type ElementType,
  type Float,
  float,
  type Integer,
  integer,
  type NumberVector,
  type Real,
  symbol,
  text,
} from '../datum/datum.js';
import type { Model } from '../model/model.js';
import { elementBits } from '../model/numbers.js';
import type { Chance } from './chance.js';

export const ELEMENT_TYPES: readonly ElementType[] = [
  ...(['bit', 'byte', 'f32', 'f64'] as const),
  ...([8, 16, 32, 64] as const).flatMap((bits) => [`u${bits}`, `s${bits}`] as const),
];

const EDGE_POWERS = [7, 8, 28, 29, 30, 31, 32, 53, 60, 61, 62, 63, 64, 95, 96, 127, 128, 192];
const EDGE_FLOATS = [
  0,
  1,
  0.1,
  1.5,
  1e21,
  2 ** -126,
  2 ** -149,
  2 ** -1022,
  2 ** -1074,
  Number.MAX_VALUE,
  1 / 0,
  0 / 0,
];
const EDGE_CODES = [
  0, 9, 10, 32, 34, 92, 124, 127, 128, 233, 255, 256, 955, 0xd7ff, 0xffff, 0x10000, 0x1f600, 0x10ffff,
];
/** Names that a runtime is likely to have already. */
const COMMON_NAMES = ['car', 'quote', 'list', 'x', 'lambda', 'test'];

export class RandomAtoms {
  constructor(
    private readonly model: Model,
    private readonly chance: Chance,
  ) {}

  /** It may be one that the scheme cannot hold. */
  atom(): Atom {
    const { chance, model } = this;
    return chance.pick<() => Atom>([
      () => chance.below(200) - 100,
      () => this.integer(),
      () => this.integer(),
      () => this.ratio(),
      () => this.float(),
      () => makeComplex(this.real(), this.real(), model.scheme.dialect),
      () => ({ kind: 'char', code: this.code() }),
      () => text(this.text()),
      () => text(this.text()),
      () => this.symbol(),
      () => this.symbol(),
      () => constant(chance.pick(model.scheme.singletons)?.name ?? 'empty'),
      () => this.numbers(),
    ])();
  }

  /** A name as the scheme's reader would leave it. */
  folded(name: string): string {
    return this.model.scheme.dialect.upcase ? name.toUpperCase() : name;
  }

  private integer(): Integer {
    const { chance } = this;
    const magnitude = chance.oneIn(2)
      ? (1n << BigInt(chance.pick(EDGE_POWERS))) + BigInt(chance.below(3) - 1)
      : chance.bits(1 + chance.below(chance.oneIn(4) ? 400 : 70));
    return integer(chance.oneIn(2) ? -magnitude : magnitude);
  }

  private ratio(): Real {
    return makeRatio(
      BigInt(this.integer()),
      BigInt(this.chance.oneIn(2) ? this.chance.below(99) : this.integer()) || 3n,
    );
  }

  private floatValue(precision: Precision): number {
    const { chance } = this;
    const anyBits = new Float64Array(BigUint64Array.of(chance.bits(64)).buffer)[0];
    const size = chance.pick([chance.pick(EDGE_FLOATS), chance.below(1e6) / 1000, anyBits]);
    const value = chance.oneIn(2) ? -size : size;
    return precision === 'single' ? Math.fround(value) : value;
  }

  private float(): Float {
    const precision = this.model.scheme.dialect.family === 'lisp' && this.chance.oneIn(2) ? 'single' : 'double';
    return float(this.floatValue(precision), precision);
  }

  private real(): Real {
    return this.chance.oneIn(3) ? this.float() : this.chance.oneIn(3) ? this.ratio() : this.integer();
  }

  private code(): number {
    return this.chance.oneIn(2) ? this.chance.pick(EDGE_CODES) : 32 + this.chance.below(95);
  }

  private text(): string {
    const { chance } = this;
    const isPlain = !chance.oneIn(3);
    return String.fromCodePoint(
      ...chance.several(chance.length(), () => (isPlain ? 97 + chance.below(26) : this.code())),
    );
  }

  private symbol(): Atom {
    const { chance } = this;
    const name = chance.oneIn(5) ? chance.pick(COMMON_NAMES) : this.text();
    const hasKeywords = this.model.scheme.dialect.keywords !== 'none';
    const home = chance.pick(['interned', 'interned', 'uninterned', hasKeywords ? 'keyword' : 'interned'] as const);
    return symbol(chance.oneIn(8) ? name : this.folded(name), home);
  }

  private numbers(): NumberVector {
    const { chance } = this;
    const element = chance.oneIn(3) ? 'u8' : chance.pick(ELEMENT_TYPES);
    const bits = elementBits(element);
    const draw = (): Integer => {
      if (element[0] === 'f') return this.floatValue(bits === 32 ? 'single' : 'double');
      const pattern = chance.oneIn(3) ? chance.pick([0n, -1n, 1n << BigInt(bits - 1)]) : chance.bits(bits);
      return integer(element[0] === 's' ? BigInt.asIntN(bits, pattern) : BigInt.asUintN(bits, pattern));
    };
    return { kind: 'numbers', element, numbers: chance.several(chance.length() * (bits === 1 ? 7 : 1), draw) };
  }
}
