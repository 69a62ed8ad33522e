import { columns } from '../../document/terminal/columns.js';
import { type Colour, clean, grouped, type Style, wrap } from '../../document/terminal/style.js';
import type { AreaReport, PageMap } from '../../report/pages.js';
import { percent, plural } from '../../support/english.js';

const GENERATION_COLOURS: readonly Colour[] = ['green', 'cyan', 'blue', 'magenta', 'yellow', 'red'];
const BAR_WIDTH = 10;
const STRIP_LINES = 4;

/** One entry for each type of page in each generation. */
export function pageTotals(areas: readonly AreaReport[]): AreaReport[] {
  const totals = new Map<string, AreaReport>();
  for (const area of areas) {
    const name = [area.name, ...area.flags.filter((flag) => flag !== 'dirty')].join(', ');
    const known = totals.get(`${area.generation} ${name}`);
    const sum = (key: 'bytes' | 'usedBytes' | 'wastedBytes' | 'pages'): number =>
      (known?.[key] ?? 0) + (area[key] ?? 0);
    totals.set(`${area.generation} ${name}`, {
      ...area,
      name,
      bytes: sum('bytes'),
      usedBytes: sum('usedBytes'),
      wastedBytes: sum('wastedBytes'),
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
  const perLine = style.width - 2;
  const scale = Math.ceil(pages / (perLine * STRIP_LINES));
  const letters: string[] = new Array(Math.ceil(pages / scale)).fill(clean(style, '·'));
  for (const { name, flags, generation, start: at, bytes } of paged) {
    const first = (Number(at) - start) / pageBytes;
    const letter = style.paint(
      GENERATION_COLOURS[generation % GENERATION_COLOURS.length],
      flags.includes('large') ? name[0].toUpperCase() : name[0],
    );
    letters.fill(letter, Math.floor(first / scale), Math.ceil((first + bytes / pageBytes) / scale));
  }
  const lines = Array.from(
    { length: Math.ceil(letters.length / perLine) },
    (_, i) => ` ${letters.slice(i * perLine, (i + 1) * perLine).join('')}`,
  );
  const key = ` A letter is ${plural(scale, 'page')} of ${grouped(pageBytes)} bytes, from ${paged[0].start}: its type's initial, a capital if large, · if free.`;
  return [...lines, ...wrap(style, key, ' ').map((line) => style.paint('dim', line))];
}

export function pagesHeadline(title: string, { usedBytes, wastedBytes }: PageMap): string {
  const waste =
    wastedBytes === 0 ? '' : `, ${grouped(wastedBytes)} wasted (${percent(wastedBytes, usedBytes + wastedBytes)})`;
  return `${title}: ${plural(usedBytes, 'byte')} used${waste}`;
}

/** The title of a last column, in a map that knows its pages' protection. */
export function protectionTitle({ areas }: PageMap): string[] {
  return areas.some(({ protection }) => protection) ? ['protection'] : [];
}

/** Generation, space, pages, bytes, used, wasted, and the protection if it is known. */
export function areaCells(area: AreaReport): string[] {
  const sizes = [area.bytes, area.usedBytes, area.wastedBytes].map(grouped);
  return [
    `${area.generation}`,
    area.name,
    area.pages ? grouped(area.pages) : '-',
    ...sizes,
    ...(area.protection ? [area.protection] : []),
  ];
}

export function drawPages(style: Style, title: string, map: PageMap): string[] {
  const { areas } = map;
  const layout = [
    { title: 'gen', right: true },
    { title: 'space', least: 8 },
    ...['pages', 'bytes', 'used', 'wasted'].map((name) => ({ title: name, right: true, optional: name === 'pages' })),
    ...protectionTitle(map).map((name) => ({ title: name, optional: true })),
    { title: '', optional: true },
  ];
  const rows = pageTotals(areas).map((area) => ({
    cells: [...areaCells(area), bar(area)],
    colour: GENERATION_COLOURS[area.generation % GENERATION_COLOURS.length],
  }));
  const headline = wrap(style, pagesHeadline(title, map), '  ').map((line) => style.paint('bold', line));
  return rows.length === 0 ? headline : [...headline, ...columns(style, layout, rows), ...strip(style, areas)];
}
