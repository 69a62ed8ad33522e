/** The heap that GENCGC needs. A full collection ends by copying every small object at once; large ones stay. */
import { bytesIn, type HeapNeed, type SizeClass } from '../../src/plugin.js';
import type { GencgcOptions } from './gencgc.js';

export interface RuntimeRoom extends Pick<HeapNeed, 'option'> {
  /** What is taken before the program starts. */
  readonly ownBytes: number;
  /** A small object may start on the last page of the one before it, and run on to the next. */
  readonly crossesPages: boolean;
}

/** For the little that any program makes besides its data, and the copy of that. */
const WORKING_BYTES = 1.5 * 2 ** 20;

/** So many pages, each with so much room left. */
interface Gap {
  readonly bytes: number;
  readonly count: number;
}

/** First fit, the largest class first, a whole class at a time. An object that fits no gap starts a fresh page. */
export function packedPages(classes: readonly Omit<SizeClass, 'shape'>[], pageBytes: number): number {
  let gaps: Gap[] = [];
  let pages = 0;
  for (const { bytes, count } of [...classes].sort((a, b) => b.bytes - a.bytes)) {
    let left = count;
    const fill = (gap: Gap): Gap[] => {
      const each = Math.floor(gap.bytes / bytes);
      if (each === 0 || left === 0) return [gap];
      const full = Math.min(gap.count, Math.floor(left / each));
      const rest = full < gap.count ? left - full * each : 0;
      left -= full * each + rest;
      return [
        { bytes: gap.bytes - each * bytes, count: full },
        { bytes: gap.bytes - rest * bytes, count: Math.sign(rest) },
        { bytes: gap.bytes, count: gap.count - full - Math.sign(rest) },
      ].filter((part) => part.count > 0 && part.bytes > 0);
    };
    gaps = gaps.flatMap(fill);
    const run = Math.ceil(bytes / pageBytes);
    const runs = Math.ceil(left / Math.floor((run * pageBytes) / bytes));
    pages += runs * run;
    if (runs > 0) gaps.push(...fill({ bytes: run * pageBytes, count: runs }));
  }
  return pages;
}

export function gencgcNeed(options: GencgcOptions, room: RuntimeRoom, classes: readonly SizeClass[]): HeapNeed {
  const { pageBytes, largeBytes, pageTypes, copiedTo } = options;
  const { crossesPages, ownBytes, option } = room;
  let [smallPages, largePages] = [0, 0];
  for (const { name, reservedBytes = 0 } of pageTypes) {
    const small = classes.filter(({ shape, bytes }) => bytes < largeBytes && copiedTo(shape) === name);
    const usable = pageBytes - reservedBytes;
    smallPages += crossesPages ? Math.ceil(bytesIn(small) / usable) : packedPages(small, usable);
  }
  for (const { bytes, count } of classes) if (bytes >= largeBytes) largePages += count * Math.ceil(bytes / pageBytes);
  const pages = smallPages + largePages;
  return {
    pages,
    pageBytes,
    wastedBytes: pages * pageBytes - bytesIn(classes),
    copyBytes: smallPages * pageBytes,
    runtimeBytes: ownBytes + WORKING_BYTES,
    option,
  };
}
