import { constant, type Datum, float, type Integer, integer, opaque } from '../datum/datum.js';
import type { Memory } from '../memory/memory.js';
import { type Address, bitsOf, halvesOf, TWO_TO_32, type Word, withBits } from '../memory/word.js';
import { doubleIn, labelledDouble, withDouble } from './doubles.js';
import { setFloat } from './numbers.js';
import { type Pattern, patternOf } from './pattern.js';
import type { BitField, Immediate, Scheme, Singleton } from './scheme.js';
import type { Tagging } from './tagging.js';

/** An immediate's description with its pattern and payload found. */
export interface ImmediateForm extends Pattern {
  readonly immediate: Immediate;
  readonly payload: BitField;
}

export interface ImmediateReading {
  /** `fixnum`, `char`, `single-float`, `flonum`, `boolean`, `empty-list`, `constant`, or an opaque immediate's name. */
  readonly type: string;
  readonly datum: Datum;
  readonly bits: readonly BitField[];
}

const floatView = new DataView(new ArrayBuffer(8));
const MAX_CODE_POINT = 0x10ffff;
const NO_PAYLOAD: BitField = { name: 'value', shift: 0, width: 0 };
/** For a runtime that has none: no word matches it. */
const NO_FIXNUM: ImmediateForm = { immediate: { type: 'fixnum', bits: [] }, payload: NO_PAYLOAD, mask: 0n, value: 1n };

/** Reads and makes the values that fit in a word. */
export class Immediates {
  readonly hasFixnums: boolean;
  readonly fixnum: ImmediateForm;
  readonly greatestFixnum: Integer;
  readonly leastFixnum: Integer;
  private readonly fixnumLimit: number;
  /** Below this, a fixnum is stored without a bigint. */
  private readonly smallFixnum: number;
  private readonly fixnumScale: number;
  /** The halves of a fixnum's tag, and then those of its payload's mask. */
  private readonly fixnumHalves: Int32Array;
  private readonly forms: readonly ImmediateForm[];

  constructor(
    private readonly scheme: Scheme,
    private readonly tagging: Tagging,
  ) {
    this.forms = scheme.immediates.map((immediate) => ({
      immediate,
      payload: immediate.bits.find(({ payload }) => payload) ?? NO_PAYLOAD,
      ...patternOf(immediate.bits),
    }));
    this.fixnum = this.form('fixnum') ?? NO_FIXNUM;
    this.hasFixnums = this.fixnum !== NO_FIXNUM;
    const { shift, width } = this.fixnum.payload;
    const limit = (1n << BigInt(width)) / 2n;
    this.fixnumLimit = Number(limit);
    this.greatestFixnum = integer(limit - 1n);
    this.leastFixnum = integer(-limit);
    this.fixnumScale = 2 ** shift;
    this.smallFixnum = Math.min(this.fixnumLimit, 2 ** 52 / this.fixnumScale);
    this.fixnumHalves = Int32Array.of(...halvesOf(this.fixnum.value), ...halvesOf(withBits(0n, shift, width, -1)));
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

  /** False, and nothing is stored, if the integer is no fixnum or a very large one. */
  storeSmallFixnum(memory: Memory, slot: Address, value: number): boolean {
    if (value >= this.smallFixnum || value < -this.smallFixnum) return false;
    const [shifted, halves] = [value * this.fixnumScale, this.fixnumHalves];
    memory.setHalves(
      slot,
      halves[0] | (shifted & halves[2]),
      halves[1] | (Math.floor(shifted / TWO_TO_32) & halves[3]),
    );
    return true;
  }

  singleFloatWord(form: ImmediateForm, value: number): Word {
    setFloat(floatView, 0, 4, value);
    return this.make(form, floatView.getUint32(0, true));
  }

  /** Undefined if no word would read back as this double. */
  doubleWord(value: number): Word | undefined {
    const form = this.form('double');
    if (form === undefined) return undefined;
    const { immediate } = form;
    if (Number.isNaN(value) && immediate.nan !== undefined) return immediate.nan;
    setFloat(floatView, 0, 8, value);
    const ieee = floatView.getBigUint64(0, true);
    const word = withDouble(immediate, form.value, ieee);
    return doubleIn(immediate, word) === ieee && this.formOf(word) === form ? word : undefined;
  }

  read(word: Word): ImmediateReading | undefined {
    const singleton = this.scheme.singletons.find((candidate) => candidate.word === word);
    if (singleton !== undefined) return this.readSingleton(singleton);
    const form = this.formOf(word);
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
    if (type === 'double') {
      floatView.setBigUint64(0, doubleIn(form.immediate, word));
      return { type: 'flonum', bits: labelledDouble(form.immediate, word), datum: float(floatView.getFloat64(0)) };
    }
    floatView.setUint32(0, Number(content));
    return { type, bits, datum: float(floatView.getFloat32(0), 'single') };
  }

  /** An immediate with no tag is whatever is nothing else. */
  private formOf(word: Word): ImmediateForm | undefined {
    const { forms, scheme, tagging } = this;
    const tagged = forms.find(({ mask, value }) => mask !== 0n && (word & mask) === value);
    const untagged = tagged === undefined ? forms.find(({ mask }) => mask === 0n) : undefined;
    if (untagged === undefined) return tagged;
    const isOther = tagging.hasReferenceTag(...halvesOf(word)) || scheme.singletons.some((each) => each.word === word);
    return isOther ? undefined : untagged;
  }

  private readSingleton({ name, bits }: Singleton): ImmediateReading {
    const type = name === 'true' || name === 'false' ? 'boolean' : name === 'empty' ? 'empty-list' : 'constant';
    return { type, datum: constant(name), bits: bits ?? [{ name, shift: 0, width: this.scheme.bits, label: name }] };
  }
}
