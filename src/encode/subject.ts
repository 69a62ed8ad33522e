/** `TYPE ARG…`, as the command line and scripts write it, made into a value. */

import { floatValue, makeComplex, makeRatio } from '../datum/arithmetic.js';
import { type Datum, float, type Integer, isInteger, list, type Real, symbol, text } from '../datum/datum.js';
import { type Dialect, schemeDialect } from '../datum/dialect.js';
import { readOne } from '../datum/reader.js';
import { foldCase } from '../datum/symbols.js';
import type { Fill, Request, Value } from '../model/value.js';
import { LayoutError, SourceError } from '../support/errors.js';
import { checkLimit, defaultLimits, type Limits } from '../support/limits.js';
import { SUBJECT_TYPES, type SubjectType, subjectTypeOf, usageOf } from './subject-types.js';

/** One argument: its text, and for a script the value that it has already been given. */
export interface Argument {
  readonly text: string;
  readonly value?: Value;
  /** The value after `=` in a struct's field, where a script has worked it out. */
  readonly assigned?: Value;
}

export interface SubjectOptions {
  readonly fill?: Argument;
  readonly noInit?: boolean;
  readonly fillPointer?: Argument;
  readonly limits?: Limits;
}

/** Both Lisps stop at more than this; it keeps a wild rank from reaching a header's bits. */
const MOST_DIMENSIONS = 128;
const ENTRY_BYTES = 256;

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
    const { type, args, dialect } = this;
    const [first, second] = args;
    const request = (parts: DistributiveOmit<Request, 'kind'>): Request => ({ kind: 'request', ...parts }) as Request;
    switch (type) {
      case 'vector':
        return request({ type, length: this.count(first), fill: this.fill() });
      case 'pair':
        return args.length === 0 ? list([0], 0) : list([this.value(first)], this.value(second));
      case 'string':
        return text(first.text);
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
        return request({ type, name: this.name(first.text), ...this.fields() });
      case 'struct-type':
        return request({ type, name: this.name(first.text), fields: this.fields().fields });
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
        return request({ type, fill: this.fill(), ...this.dimensions() });
      case 'hash-vector':
        checkLimit(
          'object',
          this.count(first) * ENTRY_BYTES,
          this.limits,
          `a hash-vector of ${first.text} entries is too large, at ${ENTRY_BYTES} bytes each`,
        );
        return request({ type, entries: this.count(first) });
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

  private fields(): { fields: string[]; items: Fill[] } {
    const fields: string[] = [];
    const items: Fill[] = [];
    for (const argument of this.args.slice(1)) {
      const [, name, given] = /^([^=]*)(?:=(.*))?$/s.exec(argument.text) ?? [];
      if (name === '' || (given === '' && argument.assigned === undefined))
        throw this.wrong(argument, 'FIELD or FIELD=DATUM');
      if (fields.includes(this.name(name)))
        throw new LayoutError(`${this.type} ${this.args[0].text} has the field '${name}' twice`);
      fields.push(this.name(name));
      items.push(argument.assigned ?? (given === undefined ? this.fill() : this.datum(given)));
    }
    return { fields, items };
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
  const given = { '--fill': options.fill, '--no-init': options.noInit, '--fill-pointer': options.fillPointer };
  for (const [flag, value] of Object.entries(given)) {
    if (value && !takes.includes(flag))
      throw new LayoutError(`${flag} does not apply to ${type} (usage: ${usageOf(type)})`);
  }
  if (options.fill && options.noInit) throw new LayoutError('--fill and --no-init contradict each other');
  return new SubjectReader(type, args, dialect, options).read();
}
