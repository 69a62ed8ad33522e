/** What another scheme would pay for an object, found by making small samples in its simulator. */
import { type Datum, EMPTY, float, isInteger, list, symbol, text } from '../../datum/datum.js';
import type { Machine } from '../../gc/machine.js';
import { AddressSet } from '../../memory/address-set.js';
import type { Address } from '../../memory/word.js';
import type { Shape } from '../../model/shape.js';
import type { Value } from '../../model/value.js';
import { walk } from '../../model/walk.js';
import { Unrepresentable } from '../../support/errors.js';

/** Bytes, or why there is no price. */
export type Price = number | string;

interface Sample {
  /** Samples of different rounds share no more than any two objects would. */
  make(count: number, round: number): Value;
  /** It counts with all that it reaches. Otherwise its parts are objects of the core, with prices of their own. */
  readonly isDeep?: boolean;
}

/** Every size rule repeats after so many elements, even of one bit each. */
const PERIOD = 128;

/** Where there are size classes, that holds only past so many. */
const LONGEST_IRREGULAR = 2048 + PERIOD;

const NO_COUNTERPART = 'has no counterpart';

const zeros = (count: number): number[] => new Array(count).fill(0);

function sampleOf({ type, block, places }: Shape, letters: string): Sample | undefined {
  const element = block.elements?.number;
  const precision = places.find(({ field }) => field.float !== undefined)?.field.float;
  const request = { kind: 'request', fill: 0 } as const;
  if (element !== undefined && type !== 'bytevector')
    return { make: (count) => ({ kind: 'numbers', element, numbers: zeros(count) }), isDeep: true };
  switch (type) {
    case 'pair':
      return { make: () => list([0]) };
    case 'vector':
      return { make: (length) => ({ ...request, type, length, fill: EMPTY }), isDeep: true };
    case 'bytevector':
      return { make: (length) => ({ ...request, type, length }) };
    case 'string':
      return { make: (count, round) => text(letters[round].repeat(count)), isDeep: true };
    case 'symbol':
      return { make: () => symbol('a') };
    case 'flonum':
    case 'single-float':
      return { make: () => float(1.5, precision) };
    case 'ratio':
      return { make: () => ({ kind: 'ratio', numerator: 1, denominator: 2 }) };
    case 'complex': {
      const part = (): number | ReturnType<typeof float> => (precision === undefined ? 1 : float(1.5, precision));
      return { make: () => ({ kind: 'complex', real: part(), imaginary: part() }), isDeep: true };
    }
    case 'struct':
      return {
        make: (count) => ({
          ...request,
          type,
          name: `s${count}`,
          fields: zeros(count).map((_, index) => `f${index}`),
          items: zeros(count),
        }),
      };
    case 'closure':
      return { make: (freeVariables) => ({ ...request, type, freeVariables }) };
    case 'weak':
      return { make: () => ({ ...request, type, target: list([0]) }) };
    case 'pointer':
      return { make: () => ({ ...request, type, address: 0n }) };
    case 'array':
      return { make: (rank) => ({ ...request, type, dimensions: zeros(rank).fill(1) }) };
    default:
      return undefined;
  }
}

export class Prices {
  private readonly slot: Address;
  private readonly integers = new Map<number, Price>();

  /** The machine must never collect. */
  constructor(private readonly machine: Machine) {
    this.slot = machine.roots.add('sample');
  }

  /** The price of a block of another scheme, by its number of elements. */
  ofShape(shape: Shape, letters = 'ab'): (count: number) => Price {
    const { model } = this.machine;
    if (shape.block.rest !== undefined) return () => 'depends on the compiler';
    const sample = sampleOf(shape, letters);
    const isRaw = shape.block.elements?.kind === 'raw';
    // Where the target has the very same block, it would keep it, as a narrow string stays narrow.
    const twin = model.shape(shape.name) ?? (sample === undefined && !isRaw ? model.shape(shape.type) : undefined);
    const isSame = twin?.type === shape.type && (twin.name === shape.name || sample === undefined);
    const isWhole =
      twin?.block.rest === undefined && !twin?.block.elements === !shape.block.elements && !twin?.block.slots;
    if (isSame && isWhole) return (count) => twin.sizeFor(count);
    if (sample !== undefined && (!isRaw || typeof this.measure(sample.make(2, 0)) === 'number'))
      return this.scaled(sample);
    if (!isRaw) return () => NO_COUNTERPART;
    // Numbers of a kind that it has no vector for would be packed in bytes.
    const ofBytes = this.scaled({ make: (length) => ({ kind: 'request', type: 'bytevector', length, fill: 0 }) });
    return (count) => ofBytes(shape.elementBytes(count));
  }

  private scaled(sample: Sample): (count: number) => Price {
    const known: Price[] = [];
    const isIrregular = this.machine.model.scheme.sizeClasses !== undefined;
    const measured = (count: number): Price => {
      known[count] ??= this.measure((round) => sample.make(count, round), sample.isDeep);
      return known[count];
    };
    return (count) => {
      if (count <= (isIrregular ? LONGEST_IRREGULAR : 2 * PERIOD)) return measured(count);
      const from = isIrregular ? LONGEST_IRREGULAR : PERIOD;
      const [base, low, high] = [from + (count % PERIOD), from, from + PERIOD].map(measured);
      const refusal = [base, low, high].find((price) => typeof price === 'string');
      return refusal ?? Number(base) + (Number(high) - Number(low)) * Math.floor((count - from) / PERIOD);
    };
  }

  /** The price of an integer whose magnitude has so many bits. It is 0 for a fixnum. */
  ofInteger(bits: number): Price {
    if (bits > 4 * PERIOD) {
      const [base, low, high] = [PERIOD + (bits % PERIOD), PERIOD, 2 * PERIOD].map((each) => this.ofInteger(each));
      return typeof base === 'string' ? base : base + (Number(high) - Number(low)) * (Math.floor(bits / PERIOD) - 1);
    }
    const magnitude = (1n << BigInt(bits)) - 1n;
    const { model } = this.machine;
    // Such a runtime would round it to a double, and that is another number.
    if (bits > 53 && magnitude > model.immediates.greatestFixnum && !model.shape('bignum')) return NO_COUNTERPART;
    const price = this.integers.get(bits) ?? this.measure(bits <= 53 ? Number(magnitude) : magnitude, true);
    this.integers.set(bits, price);
    return price;
  }

  /** A double may fit in a word there. */
  ofDouble(value: number): Price {
    const { model } = this.machine;
    if (model.immediates.doubleWord(value) !== undefined) return 0;
    return model.shape('flonum')?.sizeFor(0) ?? NO_COUNTERPART;
  }

  ofSingleFloat(): Price {
    return this.measure(float(1.5, 'single'));
  }

  private measure(value: Value | ((round: number) => Value), isDeep = false): Price {
    const { model, memory } = this.machine;
    const seen = new AddressSet();
    let bytes = 0;
    try {
      // What two samples share, such as the symbol that names their type, is no part of the price.
      for (let round = isDeep ? 0 : 1; round < 2; round++) {
        this.machine.allocateInto(this.slot, typeof value === 'function' ? value(round) : value);
        const root = model.referenceIn(memory, this.slot);
        bytes = 0;
        const add = ({ size }: { size: number }): boolean => {
          bytes += size;
          return isDeep;
        };
        if (root !== undefined) walk(model, memory, [root], add, { seen });
      }
    } catch (error) {
      if (error instanceof Unrepresentable) return NO_COUNTERPART;
      throw error;
    }
    return bytes;
  }
}

/** The bits in an integer's magnitude, or undefined for anything else. */
export function magnitudeBits(datum: Datum<unknown> | undefined): number | undefined {
  if (!isInteger(datum)) return undefined;
  const digits = (datum < 0 ? -datum : datum).toString(16);
  return 4 * (digits.length - 1) + 32 - Math.clz32(Number.parseInt(digits[0], 16));
}
