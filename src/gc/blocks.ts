import { halvesOf } from '../memory/word.js';
import { HeapObject } from '../model/object.js';
import type { Forwarding } from '../model/scheme.js';
import type { Shape } from '../model/shape.js';
import type { Arena, Cell } from './arena.js';
import type { HeapContext } from './collector.js';
import { CorruptHeap } from './findings.js';
import { COUNT_VIA_WORD_0, FIXED_SIZE, OWN_COUNT, type Plan } from './plan.js';

/** Reads and marks blocks in the arena's cells, without a bigint or an object per block. */
export interface Blocks {
  /** The plan for the block at `at`, behind a reference with this tag or `Model.anyTag`; undefined if it has none. */
  find(m: Int32Array, tag: number, at: Cell): Plan | undefined;
  /** The same, but a block with no plan is a corrupt heap. */
  planAt(m: Int32Array, tag: number, at: Cell): Plan;
  /** By tag and type byte, once they have been met: one more than the index of the usual plan for them, or 0. */
  readonly usual: Uint16Array;
  /** The plans that `usual` names, and the pair's, whose chains may be long. */
  readonly usualPlans: ReadonlySet<Plan>;
  /** Where the type byte is in a block. */
  readonly keyCell: number;
  readonly keyShift: number;
  /** The other kinds of block that may have this plan's type byte. */
  shapesSharingKey(plan: Plan): Shape[];
  clearPadding(m: Int32Array, plan: Plan, at: Cell, cells: number): void;
  count(m: Int32Array, plan: Plan, at: Cell): number;
  /** The block's size in cells. */
  size(m: Int32Array, plan: Plan, at: Cell): number;
  isForwarded(m: Int32Array, at: Cell): boolean;
  /** The low half of the new reference of a forwarded block. */
  forwardedTo(m: Int32Array, at: Cell, displacement: number): number;
  markForwarded(m: Int32Array, at: Cell, low: number, displacement: number): void;
  object(plan: Plan, at: Cell): HeapObject;
}

const TOP_BIT = 1 << 31;

type Marks = Pick<Blocks, 'isForwarded' | 'forwardedTo' | 'markForwarded'>;

/** `moving` tells whether a cell lies in a page that this pass empties. */
function forwardingMarks(forwarding: Forwarding, arena: Arena, moving: (cell: Cell) => boolean): Marks {
  const { high, wordCells } = arena;
  const wide = wordCells === 2;
  if (forwarding.style === 'mark') {
    const [markLow, markHigh] = halvesOf(forwarding.mark);
    return {
      isForwarded: (m, at) => m[at] === markLow && (!wide || m[at + 1] === markHigh),
      forwardedTo: (m, at) => m[at + wordCells],
      markForwarded(m, at, low) {
        m[at] = markLow;
        m[at + wordCells] = low;
        if (!wide) return;
        m[at + 1] = markHigh;
        m[at + 3] = high;
      },
    };
  }
  if (forwarding.style === 'reference') {
    return {
      isForwarded(_, at) {
        const target = arena.targetOf(at);
        return target >= 0 && !moving(target);
      },
      forwardedTo: (m, at) => m[at],
      markForwarded(m, at, low) {
        m[at] = low;
        if (wide) m[at + 1] = high;
      },
    };
  }
  const { halved } = forwarding;
  const markHigh = TOP_BIT | (halved ? high >>> 1 : high);
  // What a 64-bit address's high half hands down to the low one when it is halved.
  const carry = wide ? high << 31 : TOP_BIT;
  return {
    isForwarded: (m, at) => m[at + wordCells - 1] < 0,
    forwardedTo(m, at, displacement) {
      const mark = m[at];
      return ((halved ? mark << 1 : wide ? mark : (mark & ~TOP_BIT & ~1) | (mark << 31)) + displacement) | 0;
    },
    markForwarded(m, at, low, displacement) {
      const address = low - displacement;
      m[at] = halved ? (address >>> 1) | carry : wide ? address : address | TOP_BIT | (address >>> 31);
      if (wide) m[at + 1] = markHigh;
    },
  };
}

export function createBlocks(
  { model, memory, forwarding }: HeapContext,
  arena: Arena,
  plans: readonly Plan[],
  moving: (cell: Cell) => boolean,
): Blocks {
  const marks = forwardingMarks(forwarding, arena, moving);
  const wide = arena.wordCells === 2;
  const keyCell = model.keyedByTopByte && wide ? 1 : 0;
  const keyShift = model.keyedByTopByte ? 24 : 0;
  const keyMask = 0xffn << BigInt(model.keyedByTopByte ? model.bits - 8 : 0);
  const alignMask = model.scheme.alignment / 4 - 1;
  /** By tag and key byte: the plan, where that byte settles it. */
  const settled: (Plan | undefined)[] = new Array((model.anyTag + 1) << 8).fill(undefined);
  const examined = new Uint8Array(settled.length);
  const usual = new Uint16Array(settled.length);
  const usualPlans = new Set(plans.filter(({ shape }) => shape === model.shape('pair')));
  const needsMoreThanKey = ({ pattern }: Shape): boolean => (pattern.mask & ~keyMask) !== 0n;
  const object = (plan: Plan, at: Cell): HeapObject => new HeapObject(model, memory, plan.shape, arena.addressOf(at));

  function classify(m: Int32Array, tag: number, at: Cell, index: number): Plan | undefined {
    if (examined[index] === 0) {
      examined[index] = 1;
      const candidates = model.findCandidates(tag, index & 0xff);
      // Like the real collectors, this trusts a type byte that only one block has.
      const isSettled = candidates.length === 1 || (candidates.length > 1 && !needsMoreThanKey(candidates[0]));
      if (isSettled) settled[index] = plans[candidates[0].index];
      const likeliest = candidates.find((each) => !needsMoreThanKey(each) && each.pattern.mask !== 0n) ?? candidates[0];
      if (likeliest !== undefined) {
        usual[index] = likeliest.index + 1;
        usualPlans.add(plans[likeliest.index]);
      }
    }
    const shape = model.classify(tag, m[at], wide ? m[at + 1] : 0);
    return shape && plans[shape.index];
  }

  function countAt(m: Int32Array, plan: Plan, cell: Cell): number {
    const shift = plan.countShift;
    const bits = wide && shift !== 0 ? (m[cell] >>> shift) | (m[cell + 1] << (32 - shift)) : m[cell] >>> shift;
    return (bits - plan.countBias) & plan.countMask;
  }

  function countViaWord0(m: Int32Array, plan: Plan, at: Cell): number {
    // A forwarding mark may have overwritten the count in the old copy of a descriptor.
    const descriptor = arena.targetOf(at);
    const hasMoved = descriptor >= 0 && moving(descriptor) && marks.isForwarded(m, descriptor);
    const low = hasMoved ? marks.forwardedTo(m, descriptor, model.displacements[m[at] & model.tagMask]) : m[at];
    const cell = (low + plan.countOffset - arena.low) >>> 2;
    const isInArena = cell < m.length && (!wide || m[at + 1] === arena.high);
    return isInArena ? countAt(m, plan, cell) : object(plan, at).count;
  }

  function count(m: Int32Array, plan: Plan, at: Cell): number {
    if (plan.sizing === OWN_COUNT) return countAt(m, plan, at + plan.countCell);
    return plan.sizing === COUNT_VIA_WORD_0 ? countViaWord0(m, plan, at) : object(plan, at).count;
  }

  function variableSize(m: Int32Array, plan: Plan, at: Cell): number {
    let cells: number;
    if (plan.sizing > COUNT_VIA_WORD_0) cells = object(plan, at).size / 4;
    else if (plan.valueCells === 0)
      cells = plan.headCells + Math.ceil(((count(m, plan, at) + plan.terminator) * plan.shape.elementBits) / 32);
    else cells = plan.headCells + count(m, plan, at) * plan.valueCells;
    if (at + cells > m.length)
      throw new CorruptHeap(`a ${plan.shape.type} runs past the end of the heap`, arena.addressOf(at));
    return (cells + alignMask) & ~alignMask;
  }

  const indexOf = (m: Int32Array, tag: number, at: Cell): number =>
    (tag << 8) | ((m[(at + keyCell) | 0] >>> keyShift) & 0xff);

  function find(m: Int32Array, tag: number, at: Cell): Plan | undefined {
    const index = indexOf(m, tag, at);
    return settled[index] ?? classify(m, tag, at, index);
  }

  function clearPadding(m: Int32Array, plan: Plan, at: Cell, cells: number): void {
    if (plan.valueCells !== 0) {
      for (let i = plan.headCells + count(m, plan, at) * plan.valueCells; i < cells; i++) m[at + i] = 0;
      return;
    }
    for (const { role, offset, bytes } of plan.shape.places) {
      if (role === 'padding') m.fill(0, at + offset / 4, at + (offset + bytes) / 4);
    }
  }

  return {
    ...marks,
    object,
    count,
    find,
    clearPadding,
    usual,
    usualPlans,
    keyCell,
    keyShift,
    shapesSharingKey: ({ shape }) =>
      model.shapes.filter(
        ({ pattern, block, index, tag }) =>
          index !== shape.index &&
          block.variant === undefined &&
          (tag === shape.tag || model.scheme.walkable) &&
          ((pattern.value ^ shape.pattern.value) & pattern.mask & shape.pattern.mask & keyMask) === 0n,
      ),
    planAt(m, tag, at) {
      const plan = find(m, tag, at);
      if (plan === undefined) throw new CorruptHeap('its first word belongs to no type', arena.addressOf(at));
      return plan;
    },
    size: (m, plan, at) => (plan.sizing === FIXED_SIZE ? plan.leastCells : variableSize(m, plan, at)),
  };
}
