import type { HeapObject } from '../../src/plugin.js';
import type { Build } from '../lisp/build.js';

/** In a layout's flags: no instance has a raw slot. */
export const STRICTLY_BOXED_FLAG = 0x200;

/** Which slots of an instance hold raw bits: those whose bit in its layout's bitmap is 0. */
export function rawSlots(build: Build): (object: HeapObject) => ((index: number) => boolean) | undefined {
  const wordBytes = build.bits / 8;
  const isCompact = build.bits === 64;
  const headWords = isCompact ? 1 : 2;
  // A layout's bitmap follows its named slots, and more words of ancestors' ids if it is deep in the hierarchy.
  const namedSlots = isCompact ? 11 : 16;
  const idsInNamedSlots = 8;
  return ({ memory, address }) => {
    const layout = (memory.low(address + 4) >>> 0) - build.lowtags.instance;
    const slots = layout + headWords * wordBytes;
    if (layout % 8 !== 0 || !memory.covers(layout, (headWords + namedSlots + 1) * wordBytes)) return undefined;
    if ((memory.low(slots) & STRICTLY_BOXED_FLAG) !== 0) return undefined;
    const depth = isCompact ? memory.low(slots + 4) >> 1 : memory.low(slots + 5 * wordBytes) >> 2;
    const first =
      slots + (namedSlots + Math.ceil((Math.max(0, depth + 1 - idsInNamedSlots) * 4) / wordBytes)) * wordBytes;
    const end = layout + (1 + ((memory.low(layout) >>> 10) & 0x3fff)) * wordBytes;
    if (first >= end || !memory.covers(first, end - first)) return undefined;
    return (index) => {
      const bit = index + headWords - 1;
      const cell = first + (bit >> 5) * 4;
      // The last word's sign stands for all the bits beyond it.
      return cell < end ? ((memory.low(cell) >> bit) & 1) === 0 : memory.low(end - 4) >= 0;
    };
  };
}
