import type { Document } from '../../document/sections.js';
import { figure, GAP, heading } from '../../document/sections.js';
import { type Colour, clean, type Style, wrap } from '../../document/terminal/style.js';
import type { AreaReport, PageMap } from '../../report/pages.js';
import { grouped, percent, plural } from '../../support/english.js';

const GENERATION_COLOURS: readonly Colour[] = ['green', 'cyan', 'blue', 'magenta', 'yellow', 'red'];
const BAR_WIDTH = 10;
const STRIP_LINES = 4;
/** A map of fewer letters says no more than the table above it. */
const LEAST_LETTERS = 8;

/** The rest of a page that was barely begun is no waste. That of a pinned one is: garbage has left it empty. */
export function wasteOf({ pages, bytes, usedBytes, wastedBytes, flags }: AreaReport): number {
  return pages === 1 && usedBytes < bytes / 4 && !flags.includes('pinned') ? 0 : wastedBytes;
}

export function wasteIn({ areas }: PageMap): number {
  return areas.reduce((sum, area) => sum + wasteOf(area), 0);
}

/** One entry for each type of page in each generation. */
export function pageTotals(areas: readonly AreaReport[]): AreaReport[] {
  const totals = new Map<string, AreaReport>();
  for (const area of areas) {
    const name = [area.name, ...area.flags.filter((flag) => flag !== 'dirty')].join(', ');
    const known = totals.get(`${area.generation} ${name}`);
    const sum = (key: 'bytes' | 'usedBytes' | 'pages'): number => (known?.[key] ?? 0) + (area[key] ?? 0);
    totals.set(`${area.generation} ${name}`, {
      ...area,
      name,
      bytes: sum('bytes'),
      usedBytes: sum('usedBytes'),
      wastedBytes: (known?.wastedBytes ?? 0) + wasteOf(area),
      pages: sum('pages'),
    });
  }
  return [...totals.values()].sort((a, b) => a.generation - b.generation);
}

function bar({ bytes, usedBytes, wastedBytes }: AreaReport): string {
  const used = Math.ceil((BAR_WIDTH * usedBytes) / bytes);
  const wasted = Math.min(BAR_WIDTH - used, Math.round((BAR_WIDTH * wastedBytes) / bytes));
  return '█'.repeat(used) + '▒'.repeat(wasted) + '·'.repeat(BAR_WIDTH - used - wasted);
}

/** The pages in address order, a letter for each, or for each few. */
function strip(style: Style, areas: readonly AreaReport[]): string[] {
  // A nursery that is mostly empty would crowd out everything else.
  const paged = areas.filter(
    ({ pages, bytes, usedBytes, wastedBytes }) => pages && (pages <= 2 || usedBytes + wastedBytes > bytes / 2),
  );
  if (paged.length < 2) return [];
  const pageBytes = paged[0].bytes / (paged[0].pages ?? 1);
  const [start, last] = [Number(paged[0].start), paged[paged.length - 1]];
  const pages = (Number(last.start) + last.bytes - start) / pageBytes;
  if (pages < LEAST_LETTERS) return [];
  const legend = new Map<string, Set<string>>();
  const perLine = style.width - 2;
  const scale = Math.ceil(pages / (perLine * STRIP_LINES));
  const letters: string[] = new Array(Math.ceil(pages / scale)).fill(clean(style, '·'));
  for (const { name, flags, generation, start: at, bytes } of paged) {
    const first = (Number(at) - start) / pageBytes;
    const isLarge = flags.includes('large');
    const initial = isLarge ? name[0].toUpperCase() : name[0];
    legend.set(initial, (legend.get(initial) ?? new Set<string>()).add(isLarge ? `large ${name}` : name));
    const letter = style.paint(GENERATION_COLOURS[generation % GENERATION_COLOURS.length], initial);
    letters.fill(letter, Math.floor(first / scale), Math.ceil((first + bytes / pageBytes) / scale));
  }
  const lines = Array.from(
    { length: Math.ceil(letters.length / perLine) },
    (_, i) => ` ${letters.slice(i * perLine, (i + 1) * perLine).join('')}`,
  );
  const meanings = [...legend].map(([initial, names]) => `${initial} ${[...names].join(' or ')}`);
  const key = ` ${meanings.join('  ')}  · free  (a letter is ${plural(scale, 'page')} of ${grouped(pageBytes)} bytes)`;
  return [...lines, ...wrap(style, key, ' ').map((line) => style.paint('dim', line))];
}

export function pagesHeadline(title: string, map: PageMap): string {
  const [usedBytes, wastedBytes] = [map.usedBytes, wasteIn(map)];
  const waste =
    wastedBytes === 0 ? '' : `, ${grouped(wastedBytes)} wasted (${percent(wastedBytes, usedBytes + wastedBytes)})`;
  return `${title}: ${plural(usedBytes, 'byte')} used${waste}`;
}

export function* pagesDocument(title: string, map: PageMap): Document {
  const { areas } = map;
  const hasProtection = areas.some(({ protection }) => protection);
  const columns = [
    figure('gen'),
    { title: 'space', least: 8 },
    { ...figure('pages'), optional: true },
    ...['bytes', 'used', 'wasted'].map(figure),
    ...(hasProtection ? [{ title: 'protection', optional: true }] : []),
    { title: '', optional: true },
  ];
  const rows = pageTotals(areas).map((area) => ({
    cells: [
      `${area.generation}`,
      area.name,
      area.pages ? grouped(area.pages) : '-',
      ...[area.bytes, area.usedBytes, area.wastedBytes].map(grouped),
      ...(hasProtection ? [area.protection ?? ''] : []),
      bar(area),
    ],
    colour: GENERATION_COLOURS[area.generation % GENERATION_COLOURS.length],
  }));
  yield* [GAP, heading(pagesHeadline(title, map))];
  if (rows.length > 0)
    yield* [
      { kind: 'table', columns, rows },
      { kind: 'drawing', draw: (style) => strip(style, areas) },
    ];
}
