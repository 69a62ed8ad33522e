import type { AreaReport, PageMap } from '../../report/pages.js';
import { grouped, plural } from '../../support/english.js';
import { pagesHeadline, pageTotals } from '../documents/pages.js';
import type { PageMaps, PageRow } from './data.js';

const MOST_SQUARES = 320;

/** Anything at all is a visible sliver. */
function percentOf(part: number, whole: number): number {
  return whole === 0 ? 0 : Math.ceil((100 * part) / whole);
}

/** An area says only how much of it is used: with no waste that lies at its start, and otherwise all over it. */
function squares(areas: readonly AreaReport[], scale: number): number[] {
  const sums: { used: number; bytes: number }[] = [];
  let count = 0;
  for (const { pages = 0, bytes, usedBytes, wastedBytes } of areas) {
    const pageBytes = bytes / pages;
    for (let page = 0; page < pages; page++) {
      if (count++ % scale === 0) sums.push({ used: 0, bytes: 0 });
      const sum = sums[sums.length - 1];
      sum.bytes += pageBytes;
      sum.used += wastedBytes > 0 ? usedBytes / pages : Math.max(0, Math.min(pageBytes, usedBytes - page * pageBytes));
    }
  }
  return sums.map(({ used, bytes }) => Math.min(100, percentOf(used, bytes)));
}

function rowOf(total: AreaReport, areas: readonly AreaReport[], scale: number, largest: number): PageRow {
  const { name, generation, pages, bytes, usedBytes, wastedBytes, protection } = total;
  const used = `${grouped(usedBytes)} of ${plural(bytes, 'byte')} used`;
  const figures = [used, wastedBytes > 0 && `${grouped(wastedBytes)} wasted`, protection].filter(Boolean).join(', ');
  if (!pages)
    return { name, generation, figures, fills: [percentOf(usedBytes, bytes)], width: percentOf(bytes, largest) };
  const own = areas.filter((area) => area.generation === generation && pageTotals([area])[0].name === name);
  return { name, generation, figures: `${plural(pages, 'page')}: ${figures}`, fills: squares(own, scale) };
}

/** Maps drawn to one scale, by their titles. */
export function pageMaps(titled: Readonly<Record<string, PageMap | undefined>>): PageMaps {
  const maps = Object.entries(titled).flatMap(([title, map]) =>
    map === undefined ? [] : { title, map, totals: pageTotals(map.areas) },
  );
  const totals = maps.flatMap((each) => each.totals);
  const scale = Math.ceil(Math.max(0, ...totals.map(({ pages = 0 }) => pages)) / MOST_SQUARES);
  const largest = Math.max(0, ...totals.map(({ bytes }) => bytes));
  const square = `A square is ${scale === 1 ? 'a page' : `up to ${scale} pages`}, as full as its run of pages is on average`;
  return {
    kind: 'pages',
    maps: maps.map(({ title, map, totals: rows }) => ({
      title: pagesHeadline(title, map),
      rows: rows.map((total) => rowOf(total, map.areas, scale, largest)),
    })),
    key: `${scale === 0 ? 'A bar is a space, filled as far as it is used' : square}. Each generation has its colour.`,
  };
}
