import { halvesOf } from '../memory/word.js';
import type { Model } from '../model/model.js';
import type { Shape } from '../model/shape.js';
import { type Blocks, plainnessOf } from './blocks.js';
import type { Plan } from './plan.js';

const MOST_UNROLLED_CELLS = 16;
/** From here the engine's own copy is quicker than a loop. */
export const BULK_CELLS = 96;

function isSizedByTable({ counting, block }: Shape): boolean {
  return counting !== 'asked' && block.rest === undefined;
}

/**
 * Writes the `case` that the quick loop has for one plan, or undefined if the plan is too unusual to have one. A case
 * that leaves its switch early hands the block back to the copier.
 */
export class CaseWriter {
  private readonly word: number;
  private readonly alignMask: number;
  private readonly mostCells: number;
  /** A larger block is rounded up to a size class, which only the block table does. */
  private readonly classedCells: number;

  constructor(
    model: Model,
    private readonly blocks: Blocks,
    largeBytes = Number.POSITIVE_INFINITY,
  ) {
    this.word = model.wordBytes / 4;
    this.alignMask = model.scheme.alignment / 4 - 1;
    this.classedCells = (model.scheme.sizeClasses?.above ?? Number.POSITIVE_INFINITY) / 4;
    this.mostCells = Math.min(BULK_CELLS, largeBytes / 4, this.classedCells);
  }

  /** Leaves the switch if the block turns out to be another with the plan's type byte. */
  unlessOtherShape(plan: Plan, at: string): string {
    const { shape } = plan;
    const others = this.blocks.sharingKey(shape);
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

  /** Leaves the switch unless the block table has all the edges of the block. Undefined if it never does. */
  unlessOdd({ shape }: Plan, at: string): string | undefined {
    const plainness = plainnessOf(shape);
    if (plainness === 'by start') return `if (!blocks.knowsPlain(m, shapes[${shape.index}], ${at})) break;`;
    if (plainness === 'by page') return 'if (!arena.hasNoPageTypes) break;';
    return plainness === 'always' ? '' : undefined;
  }

  /** Declares `count`, and leaves the switch if it is above `most`. */
  private count({ counting, counter, index }: Shape, at: string, most: number): string {
    if (counting !== 'own' || counter === undefined)
      return `const count = blocks.count(m, shapes[${index}], ${at}); if (count > ${most}) break;`;
    const { cell, shift, mask, overflow, bias } = counter;
    const above = overflow === 0 ? '' : `|| (m[(${at} + ${cell + 1}) | 0] & ${overflow}) !== 0`;
    return `const count = (((m[(${at} + ${cell}) | 0] >>> ${shift}) & ${mask}) - ${bias}) | 0;
      if (count < 0 || count > ${bias < 0 ? Math.min(most, mask) : most} ${above}) break;`;
  }

  /** The cells up to the end of `count` elements, without padding. */
  private unpadded({ headCells, elementsAreValues, terminator, elementBits }: Shape): string {
    return elementsAreValues
      ? `((${headCells} + count * ${this.word}) | 0)`
      : `((${headCells} + (((count + ${terminator}) * ${elementBits} + 31) >> 5)) | 0)`;
  }

  private aligned(cells: string): string {
    return `((${cells} + ${this.alignMask}) & ${~this.alignMask})`;
  }

  /** Sets `next` and `stop` around the slots of the block at `at`, and steps `at` past it. */
  scanCase(plan: Plan): string | undefined {
    const { shape } = plan;
    const { fixedCells, valueRuns, headCells, elementsAreValues } = shape;
    const [first = headCells, end = first] = valueRuns;
    const isOneRun = valueRuns.length <= 2 && (!elementsAreValues || end === headCells);
    const unclassed = Math.floor((32 * (this.classedCells - headCells)) / shape.elementBits) - shape.terminator;
    const unlessOdd = this.unlessOdd(plan, 'at');
    if (!isSizedByTable(shape) || !isOneRun || unlessOdd === undefined) return undefined;
    return `${this.unlessOtherShape(plan, 'at')} ${unlessOdd}
      ${fixedCells ? '' : this.count(shape, 'at', Math.min(BULK_CELLS, unclassed))}
      next = (at + ${first}) | 0;
      stop = (at + ${fixedCells || !elementsAreValues ? end : this.unpadded(shape)}) | 0;
      at = (at + ${fixedCells || this.aligned(this.unpadded(shape))}) | 0;
      break object;`;
  }

  /** Sets `cells`, has `take` set `to`, copies the block at `from` there, and sets `chain` to its cdr. */
  copyCase(plan: Plan, take: string): string | undefined {
    const { shape } = plan;
    const isFixed = shape.fixedCells !== 0;
    if (plan.unusual || !isSizedByTable(shape) || plan.leastCells >= this.mostCells) return undefined;
    const size = isFixed
      ? `cells = ${plan.leastCells};`
      : `${this.count(shape, 'from', BULK_CELLS * 32)}
        cells = ${this.aligned(this.unpadded(shape))};
        if (cells >= ${this.mostCells} || from + cells > m.length) break;`;
    const move = (i: number | string): string => `m[(to + ${i}) | 0] = m[(from + ${i}) | 0];`;
    const moves = (cells: number, offset = ''): string =>
      Array.from({ length: cells }, (_, i) => move(`${offset}${i}`)).join('');
    const copy =
      isFixed && plan.leastCells <= MOST_UNROLLED_CELLS
        ? moves(plan.leastCells)
        : `for (let i = 0; i < cells; i = (i + ${this.word}) | 0) { ${moves(this.word, 'i + ')} }`;
    const clear =
      !shape.elementsAreValues || isFixed
        ? `blocks.clearPadding(m, shapes[${shape.index}], to, cells);`
        : `for (let i = ${this.unpadded(shape)}; i < cells; i++) m[(to + i) | 0] = 0;`;
    const isPaged = shape.variants.some(({ block }) => block.pageType !== undefined);
    return `${this.unlessOtherShape(plan, 'from')} ${isPaged ? 'if (arena.pageTypes.size > 0) break;' : ''} ${size}
      ${take} ${plan.stream.mode === 'listed' ? `tags[to] = ${shape.tag};` : ''}
      ${copy} ${plan.clearsPadding ? clear : ''}
      ${plan.chainCell < 0 ? '' : `chain = (to + ${plan.chainCell}) | 0;`}
      break;`;
  }
}
