/** `TYPE ARG…`, as the command line and scripts write it, made into a value. */

import { floatValue, makeComplex, makeRatio } from '../datum/arithmetic.js';
import {
  type Datum,
  float,
  HASH_TESTS,
  type Integer,
  isInteger,
  list,
  type Real,
  symbol,
  text,
} from '../datum/datum.js';
import { type Dialect, schemeDialect } from '../datum/dialect.js';
import { readOne } from '../datum/reader.js';
import { foldCase } from '../datum/symbols.js';
import type { Fill, InstanceRequest, Request, TypedArrayRequest, Value } from '../model/value.js';
import { LayoutError, SourceError } from '../support/errors.js';
import { checkLimit, defaultLimits, type Limits } from '../support/limits.js';
import { chooseName } from '../support/suggest.js';
import {
  SUBJECT_TYPES,
  type SubjectType,
  specialisedWord,
  subjectTypeOf,
  usageOf,
  VALUE_FLAG_NAMES,
  VALUE_FLAGS,
  type ValueFlag,
} from './subject-types.js';

/** One argument: its text, and for a script the value that it has already been given. */
export interface Argument {
  readonly text: string;
  readonly value?: Value;
  /** The value after `=` in a struct's field, where a script has worked it out. */
  readonly assigned?: Value;
}

export interface SubjectOptions extends Partial<Record<ValueFlag, Argument>> {
  readonly noInit?: boolean;
  readonly limits?: Limits;
}

/** Both Lisps stop at more than this; it keeps a wild rank from reaching a header's bits. */
const MOST_DIMENSIONS = 128;
/** What each entry or item that is spelt out counts against the limit on objects. */
const ENTRY_BYTES = 256;
const ITEM_BYTES = 32;

class SubjectReader {
  private readonly limits: Limits;

  constructor(
    private readonly type: SubjectType,
    private readonly args: readonly Argument[],
    private readonly dialect: Dialect,
    private readonly options: SubjectOptions,
  ) {
    this.limits = options.limits ?? defaultLimits;
  }

  read(): Value {
    const { type, args, dialect, options } = this;
    const [first, second] = args;
    const request = (parts: DistributiveOmit<Request, 'kind'>): Request => ({ kind: 'request', ...parts }) as Request;
    switch (type) {
      case 'vector':
        if (options.elementType !== undefined)
          return this.typedArray({ dimensions: [this.count(first)], items: options.each && this.items(first) });
        if (options.each !== undefined) return { kind: 'vector', items: this.items(first) };
        return request({ type, length: this.count(first), fill: this.fill() });
      case 'list':
        return list(this.items(first));
      case 'pair':
        return args.length === 0 ? list([0], 0) : list([this.value(first)], this.value(second));
      case 'string':
        return this.string(first);
      case 'bytevector':
        return request({ type, length: this.count(first), fill: this.options.noInit ? 'uninitialised' : this.byte() });
      case 'symbol':
        return this.symbol(first);
      case 'fixnum':
        return request({ type, value: this.integer(first) });
      case 'bignum':
        return this.integer(first);
      case 'char':
        return this.char(first);
      case 'flonum':
      case 'single-float': {
        const value = floatValue(this.real(first, { ...schemeDialect }), 'double');
        return type === 'flonum' || dialect.family === 'scheme' ? float(value) : float(Math.fround(value), 'single');
      }
      case 'ratio':
        if (this.integer(second) === 0) throw this.wrong(second, 'a denominator other than 0');
        return makeRatio(BigInt(this.integer(first)), BigInt(this.integer(second)));
      case 'complex':
        return makeComplex(this.real(first, dialect), this.real(second, dialect), dialect);
      case 'weak':
        return request({ type, target: this.value(first) });
      case 'struct':
      case 'record':
      case 'standard-object': {
        const fill = options.fill !== undefined || options.noInit ? this.fill() : undefined;
        return request({ type, ...this.fields(), fill });
      }
      case 'struct-type': {
        const { name, fields } = this.fields();
        return request({ type, name, fields });
      }
      case 'code':
        return request({
          type,
          bytes: this.count(first),
          freeVariables: second === undefined ? 0 : this.count(second),
        });
      case 'closure':
        return request({ type, freeVariables: this.count(first), fill: this.fill() });
      case 'port':
        return request({ type });
      case 'pointer':
        return request({ type, address: this.address(first) });
      case 'tagged-pointer':
        return request({ type, address: this.address(first), tag: this.value(second) });
      case 'array':
        if (options.elementType !== undefined)
          return this.typedArray({ ...this.dimensions(), isAdjustable: args.length === 1 });
        return request({ type, fill: this.fill(), ...this.dimensions() });
      case 'hash-table': {
        const test = chooseName(
          'test',
          (options.test?.text ?? 'eql').replace(/^eqv/i, 'eql').replace(/\?$/, ''),
          HASH_TESTS,
        );
        return request({ type, test, entries: this.limited(first, 'entries', ITEM_BYTES) });
      }
      case 'hash-vector':
        return request({ type, entries: this.limited(first, 'entries', ENTRY_BYTES) });
    }
  }

  private wrong(argument: Argument, wanted: string): LayoutError {
    return new LayoutError(`${this.type} wants ${wanted}, not '${argument.text}' (usage: ${usageOf(this.type)})`);
  }

  private datum(source: string, dialect = this.dialect): Datum {
    try {
      return readOne(source, dialect, { limits: this.limits });
    } catch (error) {
      throw error instanceof SourceError
        ? new SourceError(error.reason, error.position, `the argument '${source.slice(0, 40)}'`)
        : error;
    }
  }

  private value(argument: Argument): Value {
    return argument.value ?? this.datum(argument.text);
  }

  private integer(argument: Argument, wanted = 'an integer'): Integer {
    const value = this.datum(argument.text.replace(/^([+-]?)0([xbo])/i, '#$2$1'), schemeDialect);
    if (!isInteger(value)) throw this.wrong(argument, wanted);
    return value;
  }

  private count(argument: Argument): number {
    const wanted = 'a count of 0 or more';
    const value = this.integer(argument, wanted);
    if (value < 0) throw this.wrong(argument, wanted);
    // Past 2^53 it is rounded down, so that it never passes a limit that the count itself keeps.
    const lostBits = BigInt(Math.max(0, value.toString(2).length - 53));
    return Number((BigInt(value) >> lostBits) << lostBits);
  }

  private limited(argument: Argument, noun: string, bytesEach: number): number {
    const count = this.count(argument);
    const what = `a ${this.type} of ${argument.text} ${noun} is too large, at ${bytesEach} bytes each`;
    checkLimit('object', count * bytesEach, this.limits, what);
    return count;
  }

  /** `--fill` is one object in every place, and `--each` makes a new one for each. */
  private items(length: Argument): Value[] {
    const { each } = this.options;
    const value = each === undefined ? (this.fill() as Value) : this.value(each);
    const isOne = each === undefined && !(typeof value === 'number' && Math.abs(value) < 2 ** 28);
    const item: Value = isOne ? { kind: 'request', type: 'one-object', value, shared: true } : value;
    return new Array<Value>(this.limited(length, 'items', ITEM_BYTES)).fill(item);
  }

  private typedArray(parts: Partial<TypedArrayRequest> & Pick<TypedArrayRequest, 'dimensions'>): Value {
    const elementType = this.datum(this.options.elementType?.text ?? 'character');
    const { items = [], fill = this.fill() } = parts;
    return { ...parts, kind: 'request', type: 'typed-array', elementType, items, fill };
  }

  private string(given: Argument | undefined): Value {
    const { length, elementType, fill, noInit } = this.options;
    if ((given === undefined) === (length === undefined))
      throw new LayoutError(`string wants either its text or --length N (usage: ${usageOf('string')})`);
    if (length !== undefined)
      return this.typedArray({ dimensions: [this.count(length)], fill: fill && this.char(fill) });
    if (fill !== undefined || noInit)
      throw new LayoutError(
        `${noInit ? '--no-init' : '--fill'} does not apply to string with its text: give --length N`,
      );
    if (elementType === undefined) return text(given?.text ?? '');
    const items = Array.from(given?.text ?? '', (char) => this.char({ text: char }));
    return this.typedArray({ dimensions: [items.length], items });
  }

  private address(argument: Argument): bigint {
    const value = BigInt(this.integer(argument, 'an address such as 0x1000'));
    if (value < 0n) throw this.wrong(argument, 'an address such as 0x1000');
    return value;
  }

  private real(argument: Argument, dialect: Dialect): Real {
    const value = this.datum(argument.text, dialect);
    if (isInteger(value) || value.kind === 'float' || value.kind === 'ratio') return value;
    throw this.wrong(argument, 'a real number');
  }

  private fill(): Fill {
    const { fill, noInit } = this.options;
    return noInit ? 'uninitialised' : fill === undefined ? 0 : this.value(fill);
  }

  private byte(): number {
    const { fill } = this.options;
    const byte = fill === undefined ? 0 : this.count(fill);
    if (fill !== undefined && byte > 255) throw this.wrong(fill, 'a fill from 0 to 255');
    return byte;
  }

  private name(typed: string): string {
    return foldCase(typed, this.dialect);
  }

  /** A name that reads as a symbol means that symbol; anything else is taken letter for letter. */
  private symbol({ text: typed }: Argument): Value {
    const datum = /^[^\s()[\]{}"';`,\\]+$|^\|[^|\\]*\|$/.test(typed) && !/^#[^:]/.test(typed) ? this.datum(typed) : 0;
    return !isInteger(datum) && (datum.kind === 'symbol' || datum.kind === 'constant')
      ? datum
      : symbol(this.name(typed));
  }

  private char(argument: Argument): Value {
    const [only, ...more] = argument.text;
    if (only === undefined) throw this.wrong(argument, 'a character');
    if (more.length === 0) return { kind: 'char', code: only.codePointAt(0) ?? 0 };
    return this.datum(argument.text.startsWith('#\\') ? argument.text : `#\\${argument.text}`);
  }

  /** A name and fields, or a count of fields, which then get names of ours. */
  private namedParts(): readonly Argument[] {
    const [first, ...others] = this.args;
    if (!/^[+-]?\d+$/.test(first.text)) return this.args;
    if (others.length > 0)
      throw new LayoutError(
        `${this.type} ${first.text} counts the fields, so none can follow it; to name them, write ${this.type} NAME FIELD…`,
      );
    const length = this.limited(first, 'fields', ENTRY_BYTES);
    return [{ text: 'example' }, ...Array.from({ length }, (_, i) => ({ text: `field-${i + 1}` }))];
  }

  private fields(): Pick<InstanceRequest, 'name' | 'fields' | 'items' | 'types'> {
    const [own, ...parts] = this.namedParts();
    const names = new Set<string>();
    const types: (Datum | undefined)[] = [];
    const items: Fill[] = [];
    for (const argument of parts) {
      const [, field, given] = /^([^=]*)(?:=(.*))?$/s.exec(argument.text) ?? [];
      const [, name = field, type] = (this.type !== 'struct-type' && /^([^:]+):(.+)$/s.exec(field)) || [];
      types.push(type === undefined ? undefined : this.datum(type));
      if (name === '' || (given === '' && argument.assigned === undefined))
        throw this.wrong(argument, 'FIELD or FIELD=DATUM');
      if (names.has(this.name(name)))
        throw new LayoutError(`${this.type} ${this.args[0].text} has the field '${name}' twice`);
      names.add(this.name(name));
      items.push(argument.assigned ?? (given === undefined ? this.fill() : this.datum(given)));
    }
    return {
      name: this.name(own.text),
      fields: [...names],
      items,
      types: types.some((type) => type !== undefined) ? types : undefined,
    };
  }

  private dimensions(): { dimensions: number[]; fillPointer?: number } {
    const dimensions = this.args.map((argument) => this.count(argument));
    const { fillPointer } = this.options;
    if (dimensions.length > MOST_DIMENSIONS)
      throw new LayoutError(`an array has at most ${MOST_DIMENSIONS} dimensions, not ${dimensions.length}`);
    for (const [i, dimension] of dimensions.entries())
      checkLimit('object', dimension, this.limits, `the array dimension ${this.args[i].text} is too large`);
    if (fillPointer === undefined) return { dimensions };
    if (dimensions.length !== 1) throw new LayoutError('only an array of one dimension can have a fill pointer');
    if (this.count(fillPointer) > dimensions[0])
      throw this.wrong(fillPointer, `a fill pointer of at most ${dimensions[0]}`);
    return { dimensions, fillPointer: this.count(fillPointer) };
  }
}

type DistributiveOmit<T, Key extends string> = T extends unknown ? Omit<T, Key> : never;

export function parseSubject(
  typeName: string,
  args: readonly Argument[],
  dialect: Dialect,
  options: SubjectOptions = {},
): Value {
  const type = subjectTypeOf(typeName);
  const { counts, takes = [] } = SUBJECT_TYPES[type];
  if (!counts(args.length)) {
    throw new LayoutError(
      `${type} cannot take ${args.length} argument${args.length === 1 ? '' : 's'} (usage: ${usageOf(type)})`,
    );
  }
  const flags = [
    ...VALUE_FLAG_NAMES.flatMap((name) => (options[name] ? VALUE_FLAGS[name] : [])),
    ...(options.noInit ? ['--no-init'] : []),
  ];
  const stray = flags.find((flag) => !takes.includes(flag));
  if (stray !== undefined) throw new LayoutError(`${stray} does not apply to ${type} (usage: ${usageOf(type)})`);
  const fills = flags.filter((flag) => ['--fill', '--each', '--no-init'].includes(flag));
  if (fills.length > 1) throw new LayoutError(`${fills[0]} and ${fills[1]} contradict each other`);
  const implied = specialisedWord(typeName)?.elementType;
  if (implied !== undefined && options.elementType !== undefined)
    throw new LayoutError(`${typeName} has its own element type, so leave out --element-type`);
  return new SubjectReader(
    type,
    args,
    dialect,
    implied === undefined ? options : { ...options, elementType: { text: implied } },
  ).read();
}
