import type { Area } from '../gc/heap.js';
import { hex } from '../memory/word.js';

/** A space, or adjacent pages of one type and generation. */
export interface AreaReport extends Omit<Area, 'start'> {
  readonly start: string;
}

export interface PageMap {
  readonly areas: readonly AreaReport[];
  readonly bytes: number;
  readonly usedBytes: number;
  readonly wastedBytes: number;
}

/** Up to this many, each run of pages is listed by itself. */
const MERGE_FROM = 64;

function continues(area: Area, next: Area): boolean {
  return (
    area.start + area.bytes === next.start &&
    area.name === next.name &&
    area.generation === next.generation &&
    `${area.flags}` === `${next.flags}`
  );
}

export function pageMap(areas: readonly Area[]): PageMap {
  const merged: Area[] = [];
  for (const area of areas) {
    const last = merged.at(-1);
    if (areas.length <= MERGE_FROM || last === undefined || !continues(last, area)) merged.push(area);
    else {
      const sum = (key: 'bytes' | 'usedBytes' | 'wastedBytes' | 'pages'): number => (last[key] ?? 0) + (area[key] ?? 0);
      merged[merged.length - 1] = {
        ...last,
        bytes: sum('bytes'),
        usedBytes: sum('usedBytes'),
        wastedBytes: sum('wastedBytes'),
        pages: sum('pages'),
      };
    }
  }
  const total = (key: 'bytes' | 'usedBytes' | 'wastedBytes'): number =>
    merged.reduce((sum, area) => sum + area[key], 0);
  return {
    areas: merged.map((area) => ({ ...area, start: hex(area.start) })),
    bytes: total('bytes'),
    usedBytes: total('usedBytes'),
    wastedBytes: total('wastedBytes'),
  };
}
