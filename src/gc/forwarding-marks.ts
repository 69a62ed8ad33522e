/** How a copier remembers where each object went: in the old copy as the scheme says, or else in a table beside the heap. */
import { halvesOf } from '../memory/word.js';
import { hasRoomForMark } from '../model/forwarding.js';
import type { Model } from '../model/model.js';
import type { Forwarding } from '../model/scheme.js';
import type { Arena, Cell } from './arena.js';
import type { Blocks } from './blocks.js';

/** These are closures, so that the engine takes the marks' bits as constants. `low` is the low half of a reference. */
export interface Marks {
  isForwarded(m: Int32Array, at: Cell): boolean;
  forwardedTo(m: Int32Array, at: Cell, tag: number): number;
  markForwarded(m: Int32Array, at: Cell, low: number, tag: number): void;
  /** Told of the cells that a pass is about to empty, and again once it has. */
  forget?(from: Cell, to: Cell): void;
}

const TOP_BIT = 1 << 31;

function marksInBlocks(forwarding: Forwarding, arena: Arena, isMoving: (cell: Cell) => boolean): Marks {
  const { high, low: arenaLow, lows, highs, wordCells } = arena;
  const wide = wordCells === 2;
  if (forwarding.style === 'mark') {
    const [markLow, markHigh] = halvesOf(forwarding.mark);
    return {
      isForwarded: (m, at) => m[at] === markLow && (!wide || m[at + 1] === markHigh),
      forwardedTo: (m, at) => m[at + wordCells],
      markForwarded(m, at, low, tag) {
        m[at] = markLow;
        m[at + wordCells] = low;
        if (!wide) return;
        m[at + 1] = markHigh;
        m[at + 3] = highs[tag];
      },
    };
  }
  if (forwarding.style === 'reference') {
    return {
      isForwarded(_, at) {
        const target = arena.targetOf(at);
        return target >= 0 && !isMoving(target);
      },
      forwardedTo: (m, at) => m[at],
      markForwarded(m, at, low, tag) {
        m[at] = low;
        if (wide) m[at + 1] = highs[tag];
      },
    };
  }
  const { halved } = forwarding;
  const markHigh = TOP_BIT | (halved ? high >>> 1 : high);
  // What a 64-bit address's high half hands down to the low one when it is halved.
  const carry = wide ? high << 31 : TOP_BIT;
  return {
    isForwarded: (m, at) => m[at + wordCells - 1] < 0,
    forwardedTo(m, at, tag) {
      const mark = m[at];
      return ((halved ? mark << 1 : wide ? mark : (mark & ~TOP_BIT & ~1) | (mark << 31)) + lows[tag] - arenaLow) | 0;
    },
    markForwarded(m, at, low, tag) {
      const address = (low - lows[tag] + arenaLow) | 0;
      m[at] = halved ? (address >>> 1) | carry : wide ? address : address | TOP_BIT | (address >>> 31);
      if (wide) m[at + 1] = markHigh;
    },
  };
}

/** By a block's cell: one more than that of its copy. `alsoMark` writes the scheme's own mark where that can be done. */
function marksInTable({ lows }: Arena, alsoMark: Marks['markForwarded']): Marks {
  let copies = new Int32Array(0);
  return {
    isForwarded: (_, at) => copies[at] > 0,
    forwardedTo: (_, at, tag) => (lows[tag] + ((copies[at] - 1) << 2)) | 0,
    markForwarded(m, at, low, tag) {
      copies[at] = ((low - lows[tag]) >>> 2) + 1;
      alsoMark(m, at, low, tag);
    },
    forget(from, to) {
      if (to <= copies.length) return void copies.fill(0, from, to);
      const larger = new Int32Array(Math.ceil(to * 1.5));
      larger.set(copies.subarray(0, from));
      copies = larger;
    },
  };
}

/** `isMoving` tells whether a cell lies in a page that this pass empties. */
export function forwardingMarks(
  model: Model,
  forwarding: Forwarding | undefined,
  arena: Arena,
  blocks: Blocks,
  isMoving: (cell: Cell) => boolean,
): Marks {
  if (forwarding === undefined) return marksInTable(arena, () => {});
  const own = marksInBlocks(forwarding, arena, isMoving);
  const hasRoom = model.shapes.map((shape) => hasRoomForMark(model, shape, forwarding));
  if (hasRoom.every(Boolean)) return own;
  return marksInTable(arena, (m, at, low, tag) => {
    if (hasRoom[blocks.shapeAt(m, tag, at).index]) own.markForwarded(m, at, low, tag);
  });
}
