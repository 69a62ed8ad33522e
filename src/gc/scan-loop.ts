/**
 * Cheney's `scan` and `forward`, the only loop that every live word passes through. It is one function on purpose:
 * the compiler will not inline a `forward` of this size, and a call for each reference doubles a collection's time.
 * It is a closure so that each scheme's masks and offsets are constants to the compiler, and `| 0` spares it overflow
 * checks. A reference is handled by its low half, since all those into the arena share the high one.
 */
import type { Model } from '../model/model.js';
import type { Arena, Cell } from './arena.js';
import type { Blocks } from './blocks.js';
import type { Plan } from './plan.js';
import type { CopyPolicy } from './policy.js';
import type { Stream } from './stream.js';

/** What a pass does with the objects on a page of 4096 bytes. */
export const STAY = 0;
export const MOVE = 1;
export const ASK = 2;
export const PAGE_SHIFT = 10;
export const PAGE_CELLS = 1 << PAGE_SHIFT;

/** For `step`: the range is objects, each scanned by its plan. */
export const BY_OBJECT = 0;
/** For `step`: word by word, where a header's low byte says how far to go. */
export const BY_LOW_BYTE = -1;

/** From here a block is copied faster by the engine than by a loop. */
const BULK_CELLS = 96;

/** All that is too rare to be in the loop. */
export interface Rarities {
  /** Whether anything listens. If not, the next three are never called. */
  observed: boolean;
  visited(slot: Cell): void;
  updated(slot: Cell): void;
  copied(stream: Stream, plan: Plan, from: Cell, to: Cell, cells: number): void;
  /** The stream for an object that needs a decision or a hole; undefined if it stays where it is. */
  streamFor(plan: Plan, from: Cell, cells: number, fate: number): Stream | undefined;
  /** Runs once such an object is copied. */
  afterCopy(stream: Stream, plan: Plan, to: Cell): void;
  /** Scans the object at `at`, or steps over a hole, and returns its size. */
  scanIrregular(at: Cell, tag: number): number;
  /** For a word that is no reference: how many cells a scan by low byte skips beyond it. */
  skipAfter(at: Cell): number;
  readonly totals: { objects: number; cells: number };
}

/** Forwards every `step`th cell of a range, or every slot of the objects in it, which all have the tag `tag`. */
export type ScanLoop = (start: Cell, end: Cell, step: number, tag: number) => void;

export function createScanLoop(
  model: Model,
  arena: Arena,
  blocks: Blocks,
  fates: Uint8Array,
  policy: CopyPolicy,
  rare: Rarities,
): ScanLoop {
  const { displacements, tagMask } = model;
  const { high, low: base, wordCells } = arena;
  const { settled, planAt, count, size, isForwarded, forwardedTo, markForwarded } = blocks;
  const wide = wordCells === 2;
  const alignMask = model.scheme.alignment / 4 - 1;
  const largeCells = Math.min(2 ** 30, (policy.largeBytes ?? Number.POSITIVE_INFINITY) / 4) | 0;
  const hasChains = policy.chains !== 'never';
  const chainTag = policy.chains === 'pairs' ? (model.shape('pair')?.tag ?? -1) : -1;

  return function scan(start, rangeEnd, rangeStep, rangeTag) {
    const m = arena.cells;
    const end = rangeEnd | 0,
      step = rangeStep | 0,
      scanTag = rangeTag | 0;
    const observed = rare.observed ? 1 : 0;
    const stride = step > 0 ? step : wordCells;
    let objects = 0;
    let copiedCells = 0;
    for (let at = start | 0; at < end; ) {
      let next = at;
      let stop = end;
      if (step !== BY_OBJECT) at = end;
      else {
        const plan = settled(m, scanTag, at);
        if (plan === undefined || (plan.isOneRun !== true && !plan.knowsPlain(m, at))) {
          at = (at + rare.scanIrregular(at, scanTag)) | 0;
          continue;
        }
        next = (at + plan.firstValue) | 0;
        if (plan.valueCells === 0) {
          stop = (at + plan.valuesEnd) | 0;
          at = (at + size(m, plan, at)) | 0;
        } else {
          stop = (at + plan.headCells + count(m, plan, at) * wordCells) | 0;
          at = (stop + alignMask) & ~alignMask;
        }
      }
      for (; next < stop; next = (next + stride) | 0) {
        for (let slot = next; ; ) {
          if (observed === 1) rare.visited(slot);
          const low = m[slot];
          const tag = low & tagMask;
          const displacement = displacements[tag];
          if (displacement < 0) {
            if (step === BY_LOW_BYTE && slot === next) next = (next + rare.skipAfter(slot)) | 0;
            break;
          }
          if ((wide && m[(slot + 1) | 0] !== high) || (chainTag >= 0 && slot !== next && tag !== chainTag)) break;
          const from = (low - displacement - base) >>> 2;
          const fate = fates[from >> PAGE_SHIFT];
          if (fate === STAY) break;
          if (isForwarded(m, from)) {
            m[slot] = forwardedTo(m, from, displacement);
            if (observed === 1) rare.updated(slot);
            break;
          }
          let plan = settled(m, tag, from);
          if (plan === undefined) plan = planAt(m, tag, from);
          const cells = size(m, plan, from) | 0;
          let stream = plan.stream;
          let isRare = 0;
          if (fate !== MOVE || plan.unusual === true || cells >= largeCells) {
            const s = rare.streamFor(plan, from, cells, fate);
            if (s === undefined) break;
            stream = s;
            isRare = 1;
          }
          if (((stream.free + cells) | 0) > stream.limit) policy.refill(stream, cells);
          const to = stream.free | 0;
          stream.free = (to + cells) | 0;
          if (cells >= BULK_CELLS) m.copyWithin(to, from, from + cells);
          else {
            for (let i = 0; i < cells; i = (i + wordCells) | 0) {
              m[(to + i) | 0] = m[(from + i) | 0];
              if (wide) m[(to + i + 1) | 0] = m[(from + i + 1) | 0];
            }
          }
          const moved = (base + (to << 2) + displacement) | 0;
          markForwarded(m, from, moved, displacement);
          m[slot] = moved;
          objects = (objects + 1) | 0;
          copiedCells = (copiedCells + cells) | 0;
          if (plan.clearsPadding === true) blocks.clearPadding(m, plan, to, cells);
          if (observed === 1) {
            rare.copied(stream, plan, from, to, cells);
            rare.updated(slot);
          }
          if (isRare === 1) rare.afterCopy(stream, plan, to);
          if (!hasChains || plan.chainCell < 0) break;
          slot = (to + plan.chainCell) | 0;
        }
      }
    }
    rare.totals.objects += objects;
    rare.totals.cells += copiedCells;
  };
}
