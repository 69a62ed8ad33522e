import { halvesOf } from '../memory/word.js';
import type { Model } from '../model/model.js';
import type { Shape } from '../model/shape.js';
import type { Blocks } from './blocks.js';
import { COUNT_VIA_WORD_0, FIXED_SIZE, OWN_COUNT, type Plan } from './plan.js';

const MOST_UNROLLED_CELLS = 16;
/** From here the engine's own copy is quicker than a loop. */
export const BULK_CELLS = 96;

/**
 * Writes the `case` that the quick loop has for one plan, or undefined if the plan is too unusual to have one. A case
 * that leaves its switch early hands the block back to the copier.
 */
export class CaseWriter {
  private readonly word: number;
  private readonly alignMask: number;
  private readonly mostCells: number;

  constructor(
    model: Model,
    private readonly blocks: Blocks,
    largeBytes = Number.POSITIVE_INFINITY,
  ) {
    this.word = model.wordBytes / 4;
    this.alignMask = model.scheme.alignment / 4 - 1;
    this.mostCells = Math.min(BULK_CELLS, largeBytes / 4);
  }

  /** Leaves the switch if the block turns out to be another with the plan's type byte. */
  unlessOtherShape(plan: Plan, at: string): string {
    const { shape } = plan;
    const others = this.blocks.shapesSharingKey(plan);
    // A block with no header is the usual one only for a type byte that no other has.
    if (others.length === 0 || shape.pattern.mask === 0n) return '';
    const matches = ({ pattern }: Shape): string => {
      const [masks, values] = [halvesOf(pattern.mask), halvesOf(pattern.value)];
      return masks
        .flatMap((mask, i) => (mask === 0 ? [] : `(m[(${at} + ${i}) | 0] & ${mask}) === ${values[i]}`))
        .join(' && ');
    };
    const earlier = others.filter(({ index, pattern }) => index < shape.index && pattern.mask !== 0n);
    return `if (${[`!(${matches(shape)})`, ...earlier.map(matches)].join(' || ')}) break;`;
  }

  /** Declares `count`, and leaves the switch if it is above `most`. */
  private count(plan: Plan, at: string, most: number): string {
    const cell = `(${at} + ${plan.countCell}) | 0`;
    const above = this.word === 2 && plan.countShift !== 0 ? `| (m[(${cell}) + 1] << ${32 - plan.countShift})` : '';
    const count =
      plan.sizing === OWN_COUNT
        ? `(((m[${cell}] >>> ${plan.countShift}) ${above}) - ${plan.countBias}) & ${plan.countMask}`
        : `blocks.count(m, plans[${plan.shape.index}], ${at})`;
    return `const count = ${count}; if (count > ${most}) break;`;
  }

  /** The cells up to the end of `count` elements, without padding. */
  private unpadded({ headCells, valueCells, terminator, shape }: Plan): string {
    return valueCells === 0
      ? `((${headCells} + (((count + ${terminator}) * ${shape.elementBits} + 31) >> 5)) | 0)`
      : `((${headCells} + count * ${valueCells}) | 0)`;
  }

  private aligned(cells: string): string {
    return `((${cells} + ${this.alignMask}) & ${~this.alignMask})`;
  }

  /** Sets `next` and `stop` around the slots of the block at `at`, and steps `at` past it. */
  scanCase(plan: Plan): string | undefined {
    if (plan.sizing > COUNT_VIA_WORD_0 || !(plan.isOneRun || plan.mayBeOneRun)) return undefined;
    const isFixed = plan.sizing === FIXED_SIZE;
    return `${this.unlessOtherShape(plan, 'at')}
      ${plan.isOneRun ? '' : `if (!plans[${plan.shape.index}].knowsPlain(m, at)) break;`}
      ${isFixed ? '' : this.count(plan, 'at', BULK_CELLS)}
      next = (at + ${plan.firstValue}) | 0;
      stop = (at + ${isFixed || plan.valueCells === 0 ? plan.valuesEnd : this.unpadded(plan)}) | 0;
      at = (at + ${isFixed ? plan.leastCells : this.aligned(this.unpadded(plan))}) | 0;
      break object;`;
  }

  /** Sets `cells`, has `take` set `to`, copies the block at `from` there, and sets `chain` to its cdr. */
  copyCase(plan: Plan, take: string): string | undefined {
    const isFixed = plan.sizing === FIXED_SIZE;
    if (plan.unusual || plan.sizing > COUNT_VIA_WORD_0 || plan.leastCells >= this.mostCells) return undefined;
    const size = isFixed
      ? `cells = ${plan.leastCells};`
      : `${this.count(plan, 'from', BULK_CELLS * 32)}
        cells = ${this.aligned(this.unpadded(plan))};
        if (cells >= ${this.mostCells} || from + cells > m.length) break;`;
    const move = (i: number | string): string => `m[(to + ${i}) | 0] = m[(from + ${i}) | 0];`;
    const moves = (cells: number, offset = ''): string =>
      Array.from({ length: cells }, (_, i) => move(`${offset}${i}`)).join('');
    const copy =
      isFixed && plan.leastCells <= MOST_UNROLLED_CELLS
        ? moves(plan.leastCells)
        : `for (let i = 0; i < cells; i = (i + ${this.word}) | 0) { ${moves(this.word, 'i + ')} }`;
    const clear =
      plan.valueCells === 0 || isFixed
        ? `blocks.clearPadding(m, plans[${plan.shape.index}], to, cells);`
        : `for (let i = ${this.unpadded(plan)}; i < cells; i++) m[(to + i) | 0] = 0;`;
    return `${this.unlessOtherShape(plan, 'from')} ${size}
      ${take}
      ${copy} ${plan.clearsPadding ? clear : ''}
      ${plan.chainCell < 0 ? '' : `chain = (to + ${plan.chainCell}) | 0;`}
      break;`;
  }
}
