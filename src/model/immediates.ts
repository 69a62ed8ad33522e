import { constant, type Datum, float, type Integer, integer, opaque } from '../datum/datum.js';
import { bitsOf, type Word } from '../memory/word.js';
import { setFloat } from './numbers.js';
import type { BitField, Immediate, Scheme, Singleton } from './scheme.js';
import { type Pattern, patternOf } from './shape.js';

/** An immediate's description with its pattern and payload found. */
export interface ImmediateForm extends Pattern {
  readonly immediate: Immediate;
  readonly payload: BitField;
}

export interface ImmediateReading {
  /** `fixnum`, `char`, `single-float`, `boolean`, `empty-list`, `constant`, or an opaque immediate's name. */
  readonly type: string;
  readonly datum: Datum;
  readonly bits: readonly BitField[];
}

const floatBits = new DataView(new ArrayBuffer(4));
const MAX_CODE_POINT = 0x10ffff;

/** Reads and makes the values that fit in a word. */
export class Immediates {
  readonly fixnum: ImmediateForm;
  readonly greatestFixnum: Integer;
  readonly leastFixnum: Integer;
  private readonly fixnumLimit: number;
  private readonly forms: readonly ImmediateForm[];

  constructor(private readonly scheme: Scheme) {
    this.forms = scheme.immediates.map((immediate) => ({
      immediate,
      payload: immediate.bits.find(({ payload }) => payload) as BitField,
      ...patternOf(immediate.bits),
    }));
    this.fixnum = this.form('fixnum') as ImmediateForm;
    const limit = 1n << BigInt(this.fixnum.payload.width - 1);
    this.fixnumLimit = Number(limit);
    this.greatestFixnum = integer(limit - 1n);
    this.leastFixnum = integer(-limit);
  }

  form(type: Immediate['type']): ImmediateForm | undefined {
    return this.forms.find(({ immediate }) => immediate.type === type);
  }

  singleton(name: Singleton['name']): Singleton | undefined {
    return this.scheme.singletons.find((singleton) => singleton.name === name);
  }

  isFixnum(value: Integer): boolean {
    // Comparing a number with a bigint is slow.
    if (typeof value === 'number') return value >= -this.fixnumLimit && value < this.fixnumLimit;
    return value >= this.leastFixnum && value <= this.greatestFixnum;
  }

  make({ value, payload }: ImmediateForm, content: Integer): Word {
    return value | (BigInt.asUintN(payload.width, BigInt(content)) << BigInt(payload.shift));
  }

  fixnumWord(value: Integer): Word {
    return this.make(this.fixnum, value);
  }

  singleFloatWord(form: ImmediateForm, value: number): Word {
    setFloat(floatBits, 0, 4, value);
    return this.make(form, floatBits.getUint32(0, true));
  }

  read(word: Word): ImmediateReading | undefined {
    const singleton = this.scheme.singletons.find((candidate) => candidate.word === word);
    if (singleton !== undefined) return this.readSingleton(singleton);
    const form = this.forms.find(({ mask, value }) => (word & mask) === value);
    if (form === undefined) return undefined;
    const { type, bits } = form.immediate;
    const content = bitsOf(word, form.payload.shift, form.payload.width);
    if (type === 'fixnum') return { type, bits, datum: integer(BigInt.asIntN(form.payload.width, content)) };
    if (type === 'char') {
      return content > MAX_CODE_POINT ? undefined : { type, bits, datum: { kind: 'char', code: Number(content) } };
    }
    if (type === 'opaque') {
      const { name = type, describe = String } = form.immediate;
      const text = describe(Number(content));
      return text === undefined ? undefined : { type: name, bits, datum: opaque(`${name} ${text}`) };
    }
    floatBits.setUint32(0, Number(content));
    return { type, bits, datum: float(floatBits.getFloat32(0), 'single') };
  }

  private readSingleton({ name, bits }: Singleton): ImmediateReading {
    const type = name === 'true' || name === 'false' ? 'boolean' : name === 'empty' ? 'empty-list' : 'constant';
    return { type, datum: constant(name), bits: bits ?? [{ name, shift: 0, width: this.scheme.bits, label: name }] };
  }
}
