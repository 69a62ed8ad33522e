import type { Model } from '../model/model.js';
import type { Place, Shape } from '../model/shape.js';
import type { Stream } from './stream.js';

/** How a collector treats one kind of block, beyond copying it. */
export interface Treatment {
  readonly stream: Stream;
  /** The policy is asked where each one goes, whatever its size. */
  readonly ask?: boolean;
  /** Its fields are forwarded as soon as it is copied, which makes their targets depth-first. */
  readonly eager?: boolean;
  /** Its padding is zeroed in the copy. */
  readonly clearsPadding?: boolean;
}

/** Where a block's size comes from. */
export const FIXED_SIZE = 0;
export const OWN_COUNT = 1;
export const COUNT_VIA_WORD_0 = 2;
export const SIZE_BY_FUNCTION = 3;

/** A shape restated in cells, with its collector's treatment: all that the copying loops read about a block. */
export class Plan {
  readonly displacement: number;
  readonly stream: Stream;
  readonly sizing: number;
  readonly headCells: number;
  /** The size of a block with no elements. */
  readonly leastCells: number;
  readonly countCell: number;
  readonly countShift: number;
  readonly countMask: number;
  readonly countBias: number;
  /** For `COUNT_VIA_WORD_0`: bytes from word 0's value to the count. */
  readonly countOffset: number;
  /** The cells in an element that is a value; 0 where the elements are raw. */
  readonly valueCells: number;
  /** The plain value fields are the cells from `firstValue` to `valuesEnd`, unless `irregular` lists them. */
  readonly firstValue: number;
  readonly valuesEnd: number;
  /** The traced fields, if any is weak, packed, untagged or out of line. */
  readonly irregular: readonly Place[] | undefined;
  /** Whether every word after the fields' run needs no more than forwarding. */
  readonly plainElements: boolean;
  readonly terminator: number;
  /** Whether all its slots are one run of plain values: the fields, then any elements. */
  readonly isOneRun: boolean;
  /** Whether all its words but the first read as values, so that a scan may step through it blindly. */
  readonly boxed: boolean;
  /** Where the cdr is, in a pair whose chain is copied at once; else -1. */
  readonly chainCell: number;
  readonly ask: boolean;
  readonly eager: boolean;
  readonly clearsPadding: boolean;
  readonly alignsData: boolean;
  /** Whether copying it takes anything more than moving its cells. */
  readonly unusual: boolean;
  /** Whether they are, unless the block's first words say that some elements are raw. */
  readonly mayBeOneRun: boolean;
  /** The first two cells of the last block that could have had raw elements, and had none. */
  private readonly plainStart = new Int32Array(2);

  constructor(
    readonly shape: Shape,
    model: Model,
    treatment: Treatment,
    followsCdrs: boolean,
  ) {
    const { elements, rest, dataAlignment } = shape.block;
    const wordCells = model.wordBytes / 4;
    this.displacement = shape.displacement;
    this.stream = treatment.stream;
    this.headCells = shape.headBytes >> 2;
    this.leastCells = shape.sizeFor(0) >> 2;

    const rule = elements?.count;
    if (rest !== undefined || typeof rule === 'function') this.sizing = SIZE_BY_FUNCTION;
    else if (rule !== undefined) this.sizing = COUNT_VIA_WORD_0;
    else this.sizing = shape.counter === undefined ? FIXED_SIZE : OWN_COUNT;
    const bits = shape.counter?.bits ?? model.immediates.fixnum.payload;
    this.countCell = ((shape.counter?.offset ?? 0) >> 2) + (bits.shift >> 5);
    this.countShift = bits.shift & 31;
    this.countMask = bits.width >= 31 ? 0x7fffffff : (1 << bits.width) - 1;
    this.countBias = bits.counts ?? 0;
    this.countOffset = typeof rule === 'object' ? rule.offset : 0;
    this.valueCells = shape.elementsAreValues ? wordCells : 0;
    this.plainElements = elements?.rawAmong === undefined && elements?.firstKey === undefined;

    const traced = shape.places.filter(({ field }) => field.kind !== 'raw');
    const first = traced[0]?.offset ?? shape.headBytes;
    const isRegular = traced.every(
      ({ field, packed, offset }, i) =>
        field.kind === 'value' && packed === undefined && offset === first + i * model.wordBytes,
    );
    this.irregular = isRegular ? undefined : traced;
    this.firstValue = first >> 2;
    this.valuesEnd = this.firstValue + (isRegular ? traced.length * wordCells : 0);

    this.terminator = elements?.terminator ?? 0;
    const endsAtElements = this.valueCells === 0 || (this.valuesEnd === this.headCells && rest === undefined);
    this.isOneRun = isRegular && endsAtElements && this.plainElements;
    this.mayBeOneRun = isRegular && endsAtElements && elements?.firstKey === undefined;
    const holdsValues = elements === undefined ? traced.length > 0 : shape.elementsAreValues && this.plainElements;
    this.boxed =
      shape.pattern.mask === 0n ||
      (holdsValues &&
        isRegular &&
        rest === undefined &&
        shape.places.every(({ field, role }) => field.kind !== 'raw' || role !== 'payload'));

    const cdr = followsCdrs && shape.type === 'pair' ? shape.place('cdr') : undefined;
    this.chainCell = cdr === undefined ? -1 : cdr.offset >> 2;
    this.ask = treatment.ask ?? false;
    this.eager = treatment.eager ?? false;
    this.clearsPadding = treatment.clearsPadding ?? false;
    this.alignsData = dataAlignment !== undefined;
    this.unusual = this.ask || this.eager || this.alignsData || this.stream.mode === 'listed';
  }

  /** Whether a block starts like the last one that turned out to be one run, and so is one too. */
  knowsPlain(m: Int32Array, at: number): boolean {
    return this.mayBeOneRun && m[at] === this.plainStart[0] && m[at + 1] === this.plainStart[1] && m[at] !== 0;
  }

  learnPlain(m: Int32Array, at: number): void {
    this.plainStart[0] = m[at];
    this.plainStart[1] = m[at + 1];
  }
}
