import { Memory, type Segment } from './memory.js';
import type { Address } from './word.js';

const PIECE_BYTES = 1024;

/** A copy that is made as it is read. What has once been read of it stays so, whatever becomes of the original. */
export function keptAsRead(original: Memory): Memory {
  const pieces = new Map<Address, Segment>();
  const pageTypes = new Map<Address, string | undefined>();
  const copy = new Memory(original.bits, (address) => {
    const aligned = address - (address % PIECE_BYTES);
    const known = pieces.get(aligned);
    if (known !== undefined && address >= known.start && address < known.end) return known;
    const whole = original.segmentAt(address);
    if (whole === undefined) return undefined;
    const [start, end] = [Math.max(whole.start, aligned), Math.min(whole.end, aligned + PIECE_BYTES)];
    const piece = {
      ...whole,
      start,
      end,
      cells: whole.cells.slice((start - whole.start) / 4, (end - whole.start) / 4),
    };
    if (known === undefined) pieces.set(aligned, piece);
    else copy.map(piece);
    return piece;
  });
  copy.isRuntimeSpace = original.isRuntimeSpace;
  copy.pageType = (address) => {
    if (!pageTypes.has(address)) pageTypes.set(address, original.pageType(address));
    return pageTypes.get(address);
  };
  for (const [address, count] of original.lengths) copy.lengths.set(address, count);
  return copy;
}
