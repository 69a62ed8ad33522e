/** The table of generations that SBCL prints when its heap runs out, in every form that it has had. */

export interface Generation {
  readonly number: number;
  readonly pages: number;
  /** The pages of large objects, which are never copied. */
  readonly largePages: number;
  readonly usedBytes: number;
  readonly pageBytes: number;
}

export interface Table {
  /** The releases that have these columns: from the first, and before the second. */
  readonly releases?: readonly [since: string, until?: string];
  /** Those that have pages. */
  readonly generations: readonly Generation[];
  /** The rows go as far as the program's oldest generation, even if the rest is cut off. */
  readonly reachesOldest?: boolean;
  readonly allocatedBytes?: number;
  readonly heapBytes?: number;
  /** Of all pages, from the row of totals. */
  readonly wastePercent?: number;
  /** The mark-region collector's table, which counts neither pages nor waste. */
  readonly isMarkRegion: boolean;
}

const TYPED = 'Boxed Cons Raw Code SmMix Mixed LgRaw LgCode LgMix';
/** The columns between Gen and GCs, by the release that brought them. */
const FORMS = [
  ['1.0.0', 'StaPg UbSta LaSta LUbSt Boxed Unboxed LB LUB !move Alloc Waste Trig WP'],
  ['1.3.18', 'StaPg UbSta LaSta Boxed Unbox LB LUB !move Alloc Waste Trig WP'],
  ['1.4.4', 'Boxed Unboxed LgBox LgUnbox Pin Alloc Waste Trig WP'],
  ['1.5.7', 'Boxed Code Raw LgBox LgCode LgRaw Pin Alloc Waste Trig WP'],
  ['2.2.1', 'Boxed Raw Code Mixed LgRaw LgCode LgMix Pin Alloc Waste Trig Dirty'],
  ['2.2.2', `${TYPED} Pin Alloc Waste Trig Dirty`],
  ['2.2.4', `${TYPED} Waste% Alloc Trig Dirty`],
  ['2.2.6', `GF type fdefn symbol code ${TYPED} Waste% Alloc Trig Dirty`],
  ['2.2.9', `layout fdefn symbol code ${TYPED} Waste% Alloc Trig Dirty`],
  ['2.4.7', `layout symbol code ${TYPED} Waste% Alloc Trig Dirty`],
].map(([since, columns], index, all) => ({
  releases: [since, all[index + 1]?.[0]] as Table['releases'],
  columns: ['Gen', ...columns.split(' '), 'GCs', 'Mem-age'],
}));
const SMALL_PAGES = /^(?:Boxed|Unbox(?:ed)?|Cons|Raw|Code|SmMix|Mixed)$/;
const LARGE_PAGES = /^(?:Lg\w+|LB|LUB)$/;
const CELL = /^(?:\d+(?:[.,]\d+)?|\d:|-)$/;
const LAST_CELL = /^\d+[.,]\d{4}$/;
/** Page counts are printed this wide with nothing between them, so those of a vast heap run together. */
const PAGE_COUNT_WIDTH = 7;
const OLDEST_GENERATION = 5;
const PAGE_BYTES = { least: 4096, most: 65536 };

function numberOf(cell: string | undefined): number | undefined {
  return cell === undefined ? undefined : Number.parseFloat(cell.replace(',', '.'));
}

/** The cells of each row. A row may be wrapped over lines of numbers, or be the end of a line that starts otherwise. */
function rowsOf(text: string): string[][] {
  const rows: string[][] = [];
  let cells: string[] = [];
  // A row's last cell ends it even where the line breaks were lost.
  for (const line of text.replace(/(\d[.,]\d{4})[ \t]/g, '$1\n').split('\n')) {
    const words = line.split(/\s+/).filter(Boolean);
    const start = words.findLastIndex((word) => !CELL.test(word)) + 1;
    if (start > 0 && words.length - start < 4) continue;
    for (const word of words.slice(start)) {
      cells.push(word);
      if (!LAST_CELL.test(word)) continue;
      rows.push(cells);
      cells = [];
    }
  }
  return rows;
}

/** Reads from the right, so what stands before the row does no harm. The row's own sums must agree. */
function generationOf(row: readonly string[], columns: readonly string[]): Generation | undefined {
  const cells = row.slice(-columns.length);
  const values = new Map<string, number>();
  let [pages, largePages] = [0, 0];
  for (const column of columns.toReversed()) {
    let cell = cells.pop();
    if (cell === undefined) return undefined;
    const isPages = SMALL_PAGES.test(column) || LARGE_PAGES.test(column);
    if (isPages && cell.length > PAGE_COUNT_WIDTH) {
      cells.push(cell.slice(0, -PAGE_COUNT_WIDTH));
      cell = cell.slice(-PAGE_COUNT_WIDTH);
    }
    values.set(column, numberOf(cell) ?? 0);
    if (isPages) pages += Number(cell);
    if (LARGE_PAGES.test(column)) largePages += Number(cell);
  }
  const [number = 0, usedBytes = 0, waste, share = 0] = ['Gen', 'Alloc', 'Waste', 'Waste%'].map((key) =>
    values.get(key),
  );
  const measured = (waste === undefined ? usedBytes / (1 - share / 100) : usedBytes + waste) / pages;
  const pageBytes = 2 ** Math.round(Math.log2(measured));
  const tolerance = waste === undefined ? 0.02 + 0.1 / (100 - share) : 0.02;
  const agrees =
    Math.abs(measured / pageBytes - 1) < tolerance && pageBytes >= PAGE_BYTES.least && pageBytes <= PAGE_BYTES.most;
  return agrees && number <= 7 && Number.isInteger(pages)
    ? { number, pages, largePages, usedBytes, pageBytes }
    : undefined;
}

/** Those of the first table in the text. */
function generationsOf(rows: readonly string[][], columns: readonly string[]): Generation[] {
  const all = rows.flatMap((row) => generationOf(row, columns) ?? []);
  const end = all.findIndex(({ number }, index) => index > 0 && number <= all[index - 1].number);
  const first = end < 0 ? all : all.slice(0, end);
  const [largest] = first.toSorted((a, b) => b.pages - a.pages);
  return first.filter(({ pageBytes }) => pageBytes === largest.pageBytes);
}

/** The heading tells the columns. Without a whole one, the form that makes sense of the most rows does. */
function readRows(text: string): Pick<Table, 'releases' | 'generations' | 'reachesOldest'> {
  const rows = rowsOf(text);
  const heading = /\bGen\s[^\d]{20,400}?Mem-age/.exec(text)?.[0].split(/\s+/) ?? [];
  const known = FORMS.find(({ columns }) => columns.join('') === heading.join(''));
  const widestFirst = FORMS.toSorted((a, b) => b.columns.length - a.columns.length);
  const [{ releases, columns, generations }] = (
    known ? [known] : [{ releases: undefined, columns: heading }, ...widestFirst]
  )
    .map((form) => ({ ...form, generations: generationsOf(rows, form.columns) }))
    .sort((a, b) => b.generations.length - a.generations.length);
  const reachesOldest = rows.some((row) => Number.parseInt(row.at(-columns.length) ?? '', 10) === OLDEST_GENERATION);
  return { releases, generations, reachesOldest };
}

export function readTable(text: string): Table {
  const { releases, generations, reachesOldest } = readRows(text);
  const totals =
    /(?:(?<![\d.,])(\d{1,3}[.,]\d)\s*)?(?<!\d)(\d{1,16})\s+\[\s*[\d.,]+%(?:\s+of\s+(\d{1,16})\s)?/.exec(text) ?? [];
  // A number at the very end of the text may have been cut, so the figures are checked against each other.
  const figure = (least: number, ...cells: (string | undefined)[]): number | undefined =>
    cells.map(numberOf).find((value) => value !== undefined && value >= least);
  const after = (label: RegExp): string | undefined => label.exec(text)?.[1];
  const inRows = generations.reduce((sum, { usedBytes }) => sum + usedBytes, 0);
  const allocatedBytes = figure(
    Math.max(1, inRows * 0.98),
    totals[2],
    after(/bytes\s+allocated\s*=\s*(\d{1,16})/),
    after(/bytes_allocated\s*=\s*(\d{1,16})/),
  );
  const heapBytes = figure(
    Math.max(2 ** 20, allocatedBytes ?? inRows),
    totals[3],
    after(/space-size\s+bytes\s*=\s*(\d{1,16})/),
    after(/dynamic_space_size\s*=\s*(\d{1,16})/),
  );
  return {
    releases,
    generations,
    reachesOldest,
    allocatedBytes,
    heapBytes: heapBytes !== undefined && heapBytes % PAGE_BYTES.least === 0 ? heapBytes : undefined,
    wastePercent: numberOf(totals[1]),
    isMarkRegion: /Gen#|Small\s+objects\s+\(in/.test(text),
  };
}
