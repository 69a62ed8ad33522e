/** What a core's data would take in another scheme: the same objects, one for one, at that scheme's sizes. */

import type { Amount } from '../census/census.js';
import { floatValue } from '../datum/arithmetic.js';
import type { Chapter } from '../document/sections.js';
import { chapters, figure } from '../document/sections.js';
import type { Machine } from '../gc/machine.js';
import type { Address } from '../memory/word.js';
import type { Model } from '../model/model.js';
import { HeapObject } from '../model/object.js';
import type { Shape } from '../model/shape.js';
import type { Heading } from '../report/common.js';
import { headingOf, titleOf } from '../report/common.js';
import type { SnapshotHeading } from '../report/snapshot.js';
import { largestFirst, snapshotHeading, totalOf } from '../report/snapshot.js';
import type { Snapshot } from '../snapshot/snapshot.js';
import { countedShape } from '../snapshot/snapshot.js';
import { grouped, plural } from '../support/english.js';
import { defaultLimits } from '../support/limits.js';
import type { Target } from '../targets/target.js';
import { question } from './question.js';
import { CodeReader } from './shared/characters.js';
import { magnitudeBits, type Price, Prices } from './shared/prices.js';

export interface Converted extends Amount {
  readonly type: string;
  /** In the other scheme. */
  estimatedBytes: number;
}

export interface LeftOut extends Amount {
  readonly type: string;
  readonly reason: string;
}

export interface Estimate {
  readonly types: readonly Converted[];
  readonly leftOut: readonly LeftOut[];
}

/** Their slots hold the program's data. Those of other objects hold such things as hash codes. */
const HOLDERS = ['pair', 'vector', 'hash-vector', 'struct', 'closure'];
/** A word between plus and minus this holds a number that is a fixnum everywhere. */
const SMALL_WORD = 2 ** 29;
/** A longer bignum is priced by its size alone. */
const LONGEST_DECODED = 2 ** 16;

const reader = new CodeReader();

/** How many elements the string has in another encoding. */
function lengthIn(encoding: string | undefined, string: HeapObject): number {
  let length = string.count;
  if (encoding !== 'utf8' && encoding !== 'utf16') return length;
  reader.each(string, (code) => {
    if (code > 0xffff) length += encoding === 'utf8' ? 3 : 1;
    else if (code > 0x7f && encoding === 'utf8') length += code < 0x800 || (code & 0xf800) === 0xd800 ? 1 : 2;
  });
  return length;
}

function isLatin1(string: HeapObject): boolean {
  let greatest = 0;
  reader.each(string, (code) => {
    greatest = Math.max(greatest, code);
  });
  return greatest <= 0xff;
}

class Estimator {
  readonly types = new Map<string, Converted>();
  readonly leftOut = new Map<string, LeftOut>();
  private readonly prices: Prices;
  /** By shape. Undefined for what is no object. */
  private readonly rules: (((object: HeapObject) => void) | undefined)[];
  private readonly singleFloatByte: number | undefined;
  private readonly singleFloatPrice: Price;

  constructor(
    private readonly snapshot: Snapshot,
    private readonly target: Machine,
  ) {
    const { shapes, immediates } = snapshot.model;
    const single = immediates.form('single-float');
    this.prices = new Prices(target);
    this.singleFloatByte = single && Number(single.value & 0xffn);
    this.singleFloatPrice = this.prices.ofSingleFloat();
    this.rules = shapes.map((shape) => this.ruleFor(shape));
  }

  add(shape: Shape, address: Address): undefined {
    const { model, memory } = this.snapshot;
    this.rules[shape.index]?.(new HeapObject(model, memory, shape, address));
  }

  private ruleFor(own: Shape): ((object: HeapObject) => void) | undefined {
    const counted = countedShape(this.snapshot, own);
    if (counted === undefined) return undefined;
    const shape = counted.block.elements === undefined ? own : counted;
    const priceOf = this.priceOf(shape);
    const [ours, theirs] = [this.snapshot.model.immediates, this.target.model.immediates];
    const mayBox =
      theirs.greatestFixnum < ours.greatestFixnum ||
      (this.singleFloatByte !== undefined && this.singleFloatPrice !== 0);
    const looksInside = mayBox && HOLDERS.includes(shape.type);
    return (object) => {
      this.record(shape.type, object.size, priceOf(object));
      if (looksInside) this.boxImmediates(object);
    };
  }

  private priceOf(shape: Shape): (object: HeapObject) => Price {
    if (shape.type === 'bignum') {
      return (object) => {
        const bits = object.size > LONGEST_DECODED ? undefined : magnitudeBits(shape.block.decode?.(object));
        return this.prices.ofInteger(bits ?? object.count * shape.elementBits - 1);
      };
    }
    const { model } = this.target;
    const value = shape.place('value')?.field.float;
    if (shape.type === 'flonum' && value === 'double' && model.immediates.form('double') !== undefined)
      return (object) => this.prices.ofDouble(floatValue(object.rawNumber('value'), value));
    const byCount = this.prices.ofShape(shape);
    const encoding = (model.shape(shape.name) ?? model.shape(shape.type))?.block.elements?.text?.encoding;
    if (shape.type === 'string' && encoding === undefined && model.shape('string') !== undefined) {
      // Its characters are in a block of their own, which is as narrow as they allow.
      const wide = this.prices.ofShape(shape, 'λμ');
      return (object) => (isLatin1(object) ? byCount : wide)(object.count);
    }
    return shape.type === 'string' ? (object) => byCount(lengthIn(encoding, object)) : ({ count }) => byCount(count);
  }

  /** Numbers that fit in a word here may need a block there. */
  private boxImmediates(object: HeapObject): void {
    const { shape, address, model } = object;
    for (const { field, offset } of shape.places) if (field.kind === 'value') this.box(address + offset);
    const isRaw = shape.block.elements?.rawAmong?.(object);
    for (let index = 0, { count } = object; index < count; index++)
      if (!isRaw?.(index)) this.box(address + shape.headBytes + index * model.wordBytes);
  }

  private box(slot: Address): void {
    const { model, memory } = this.snapshot;
    const low = memory.low(slot);
    if ((low & 0xff) === this.singleFloatByte) {
      if (this.singleFloatPrice !== 0) this.record('single-float', 0, this.singleFloatPrice);
    } else if (
      !model.hasReferenceTag(low, memory.high(slot)) &&
      (!this.target.model.immediates.hasFixnums || Math.abs(low) >= SMALL_WORD || memory.high(slot) !== low >> 31)
    ) {
      const bits = magnitudeBits(model.immediates.read(memory.word(slot))?.datum);
      const price = bits === undefined ? 0 : this.prices.ofInteger(bits);
      if (price !== 0) this.record('fixnum', 0, price);
    }
  }

  record(type: string, bytes: number, price: Price): void {
    let entry: Converted | LeftOut | undefined = (typeof price === 'string' ? this.leftOut : this.types).get(type);
    if (entry === undefined) {
      const blank = { type, count: 0, bytes: 0 };
      entry = typeof price === 'string' ? { ...blank, reason: price } : { ...blank, estimatedBytes: 0 };
      if ('reason' in entry) this.leftOut.set(type, entry);
      else this.types.set(type, entry);
    }
    entry.count++;
    entry.bytes += bytes;
    if (typeof price === 'number') (entry as Converted).estimatedBytes += price;
  }
}

/** `target` is a fresh machine that never collects. */
function priceAll(snapshot: Snapshot, target: Machine): Estimate {
  const estimator = new Estimator(snapshot, target);
  snapshot.spaces.scan('estimating', () => (shape, address) => estimator.add(shape, address));
  for (const { name, bytes } of snapshot.spaces.list.flatMap(({ extras = [] }) => extras))
    estimator.record(name, bytes, "is the runtime's own");
  return { types: [...estimator.types.values()], leftOut: [...estimator.leftOut.values()] };
}

export interface EstimateReport extends SnapshotHeading, Estimate {
  readonly as: Omit<Heading, 'format'>;
  /** Of the objects that were priced: here, and there. */
  readonly bytes: number;
  readonly estimatedBytes: number;
}

function estimateReport(snapshot: Snapshot, target: Model, { types, leftOut }: Estimate): EstimateReport {
  const { format: _, ...as } = headingOf(target);
  return {
    ...snapshotHeading(snapshot),
    as,
    bytes: totalOf(types).bytes,
    estimatedBytes: types.reduce((sum, { estimatedBytes }) => sum + estimatedBytes, 0),
    types: largestFirst(types),
    leftOut: largestFirst(leftOut),
  };
}

function chaptersOf(report: EstimateReport): Chapter[] {
  const { types, leftOut, bytes, estimatedBytes } = report;
  const cells = (name: string, count: number, here: number, there: number): string[] => [
    name,
    ...[count, here, there].map(grouped),
    here === 0 ? 'boxed' : `${(there / here).toFixed(2)}x`,
  ];
  return [
    {
      title: `${plural(bytes, 'byte')} of data would take about ${grouped(estimatedBytes)} in ${titleOf(report.as)}`,
      columns: [
        { title: 'type', least: 12 },
        figure('count'),
        figure(titleOf(report)),
        figure(titleOf(report.as)),
        { ...figure('ratio'), optional: true },
      ],
      rows: [
        ...types.map((each) => cells(each.type, each.count, each.bytes, each.estimatedBytes)),
        cells('total', totalOf(types).count, bytes, estimatedBytes),
      ],
    },
    {
      title: `left out: ${plural(totalOf(leftOut).bytes, 'byte')}`,
      columns: [{ title: 'type' }, figure('count'), figure('bytes'), { title: 'why', least: 12 }],
      rows: leftOut.map((each) => [each.type, grouped(each.count), grouped(each.bytes), each.reason]),
      remarks: ["The other runtime's own code, type descriptors and symbol table are not counted."],
    },
  ];
}

export const estimate = question({
  option: { name: 'as', kind: 'text', value: 'targets', help: 'estimate what the data would take in other schemes' },
  prepare: (list, sources) => sources.loadTargets(list),
  answer: ({ snapshot, limits }, targets: Target[]) =>
    targets.map((target) => {
      const machine = target.machine({ collects: 'never', limits: { ...defaultLimits, ...limits } });
      return estimateReport(snapshot, target.model, priceAll(snapshot, machine));
    }),
  document: (report) => chapters(chaptersOf(report)),
});
