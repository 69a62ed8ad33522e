/** A heap too big to draw object by object: how full each kind of page is, and where the pages lie. */

import type { AreaReport, PageMap } from '../../report/pages.js';
import { grouped, plural } from '../../support/english.js';
import { pagesHeadline, pageTotals, wasteOf } from '../documents/pages.js';
import { type Figure, greatest, legend, paragraph, rect, stack, stroke, swatch, text, textWidth } from './figure.js';
import { INK, PAPER } from './palette.js';

const WIDTH = 830;
const BAR_WIDTH = 240;
const BAR_STEP = 22;
const STRIP_HEIGHT = 26;
const WASTED = '#b9c0c8';
const COLOURS = ['#4c8fdb', '#e39b3c', '#56ad6c', '#a67ad4', '#dc6b66', '#3fb0b8', '#b5a32e', '#d67cb0'];

type Colouring = (area: AreaReport) => string;

function kindOf(area: AreaReport): string {
  return `generation ${area.generation}, ${pageTotals([area])[0].name}`;
}

/** A colour for each kind of page, the same in all the maps. */
function colouring(maps: readonly PageMap[]): Colouring {
  const kinds = [...new Set(maps.flatMap(({ areas }) => areas.map(kindOf)))];
  return (area) => COLOURS[kinds.indexOf(kindOf(area)) % COLOURS.length];
}

function bars(areas: readonly AreaReport[], colourOf: Colouring): Figure {
  const totals = pageTotals(areas).map((area) => ({ ...area, flags: [] }));
  const left = Math.max(200, greatest(totals.map((area) => textWidth(kindOf(area)))) + 12);
  const figures = totals.map(({ usedBytes, bytes, pages, protection }) => {
    return `${grouped(usedBytes)} of ${plural(bytes, 'byte')}${pages ? ` in ${plural(pages, 'page')}` : ''}${protection ? `, ${protection}` : ''}`;
  });
  const markup = totals.map((area, i) => {
    const y = i * BAR_STEP;
    const share = (bytes: number): number => (bytes === 0 ? 0 : Math.max(2, (BAR_WIDTH * bytes) / area.bytes));
    return [
      text(0, y + 8, kindOf(area)),
      rect(left, y + 1, share(area.usedBytes + area.wastedBytes), 14, { fill: WASTED }),
      rect(left, y + 1, share(area.usedBytes), 14, { fill: colourOf(area) }),
      rect(left, y + 1, BAR_WIDTH, 14, { fill: 'none', stroke: INK.frame }),
      text(left + BAR_WIDTH + 12, y + 8, figures[i], { colour: INK.quiet }),
    ].join('');
  });
  const width = left + BAR_WIDTH + 12 + greatest(figures.map((figure) => textWidth(figure)));
  return { width, height: totals.length * BAR_STEP, markup: markup.join('') };
}

/** The pages in use, to scale and in address order. */
function strip(areas: readonly AreaReport[], colourOf: Colouring): Figure[] {
  const paged = areas.filter(({ pages, usedBytes }) => pages !== undefined && usedBytes > 0);
  if (paged.length === 0) return [];
  const start = paged.reduce((least, area) => Math.min(least, Number(area.start)), Number.POSITIVE_INFINITY);
  const end = greatest(paged.map((area) => Number(area.start) + area.bytes));
  const scale = WIDTH / (end - start);
  const pageBytes = paged[0].bytes / (paged[0].pages ?? 1);
  const pages = (end - start) / pageBytes;
  const cuts = Array.from({ length: pages > WIDTH / 6 ? 0 : pages - 1 }, (_, i) => (i + 1) * pageBytes * scale);
  const small = { size: 11, colour: INK.quiet };
  const markup = [
    ...paged.map((area) => {
      const part = (bytes: number, fill: string): string =>
        rect((Number(area.start) - start) * scale, 0, Math.max(0.5, bytes * scale), STRIP_HEIGHT, { fill });
      const wasted = wasteOf(area) === 0 ? '' : part(area.usedBytes + area.wastedBytes, WASTED);
      return wasted + part(area.usedBytes, colourOf(area));
    }),
    cuts.length === 0 ? '' : stroke(cuts.map((x) => `M${x.toFixed(1)} 0v${STRIP_HEIGHT}`).join(''), PAPER),
    rect(0, 0, WIDTH, STRIP_HEIGHT, { fill: 'none', stroke: INK.frame }),
    text(0, STRIP_HEIGHT + 11, `0x${start.toString(16)}`, small),
    text(WIDTH / 2, STRIP_HEIGHT + 11, `${plural(pages, 'page')} of ${plural(pageBytes, 'byte')}`, {
      ...small,
      anchor: 'middle',
    }),
    text(WIDTH, STRIP_HEIGHT + 11, `0x${end.toString(16)}`, { ...small, anchor: 'end' }),
  ];
  return [{ width: WIDTH, height: STRIP_HEIGHT + 18, markup: markup.join('') }];
}

export function pagesFigure(maps: readonly (readonly [title: string, map: PageMap])[]): Figure {
  const colourOf = colouring(maps.map(([, map]) => map));
  const drawn = maps.map(([title, map]) =>
    stack(
      [paragraph(pagesHeadline(title, map), { bold: true }), bars(map.areas, colourOf), ...strip(map.areas, colourOf)],
      6,
    ),
  );
  const inUse = COLOURS.slice(0, 3).map((fill, i) => rect(i * 7.3, -6, 7.4, 12, { fill }));
  const key = legend([
    [inUse.join(''), 'used'],
    [swatch(WASTED), 'wasted'],
    [swatch(PAPER), 'free'],
  ]);
  return stack([...drawn, key], 20);
}
