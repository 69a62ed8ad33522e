/** The findings of `explain` as sentences and tables, which text and Markdown then draw. */
import type { Chapter } from '../../document/sections.js';
import { figure } from '../../document/sections.js';
import type { CrashFinding, ExplainReport } from '../../report/explain.js';
import { grouped, percent, plural } from '../../support/english.js';

const SHOWN = { findings: 3, readings: 8, words: 12, frames: 5 };
const BAR_WIDTH = 24;

function folded<Item>(items: readonly Item[], most: number, all: boolean): [readonly Item[], string[]] {
  if (all || items.length <= most) return [items, []];
  return [items.slice(0, most), [`… and ${grouped(items.length - most)} more, which --all shows.`]];
}

function pageMap({ pageMap: parts = [], heapBytes, freeBytes, pageBytes }: CrashFinding): Chapter[] {
  if (parts.length === 0) return [];
  const taken = parts.reduce((sum, { usedBytes, wastedBytes }) => sum + usedBytes + wastedBytes, 0);
  const cells = (bytes: number): number => Math.round((BAR_WIDTH * bytes) / Math.max(taken, heapBytes ?? 0, 1));
  const rows = parts.map(({ name, pages, usedBytes, wastedBytes }) => [
    name,
    pages === undefined ? '-' : grouped(pages),
    grouped(usedBytes),
    pages === undefined ? '-' : percent(wastedBytes, usedBytes + wastedBytes),
    '█'.repeat(cells(usedBytes)) + '▒'.repeat(cells(usedBytes + wastedBytes) - cells(usedBytes)),
  ]);
  if (freeBytes !== undefined && pageBytes !== undefined)
    rows.push(['free', grouped(Math.floor(freeBytes / pageBytes)), '', '', '·'.repeat(cells(freeBytes))]);
  const columns = [
    { title: 'page map' },
    ...['pages', 'bytes used', 'waste'].map(figure),
    { title: '', optional: true },
  ];
  const key = pageBytes === undefined ? [] : [`█ is objects and ▒ is waste. A page is ${grouped(pageBytes)} bytes.`];
  return [{ columns, rows, remarks: key }];
}

function types({ types: used = [] }: CrashFinding): Chapter[] {
  const columns = [{ title: 'space' }, { title: 'type', least: 12 }, ...['count', 'bytes', 'each'].map(figure)];
  const rows = used.map(({ space, type, count, bytes }) => [
    space,
    type,
    ...[count, bytes, Math.round(bytes / Math.max(1, count))].map(grouped),
  ]);
  return rows.length === 0 ? [] : [{ columns, rows }];
}

function readings(finding: CrashFinding, all: boolean): Chapter[] {
  if ((finding.readings?.length ?? 0) < 2) return [];
  const [shown, remarks] = folded(finding.readings ?? [], SHOWN.readings, all);
  const columns = [figure('word'), { title: `what faults at ${finding.address}`, least: 20, wraps: true }];
  return [{ columns, rows: shown.map(({ word = '', text }) => [word, text]), remarks }];
}

function frames({ frames: names = [], calls, isCallHistory }: CrashFinding, all: boolean): Chapter[] {
  const title = isCallHistory ? 'the latest calls, the last first' : 'on the stack, the innermost first';
  const columns = [{ title, least: 20 }];
  if (all || calls === undefined) {
    const [shown, remarks] = folded(names, SHOWN.frames, all);
    return shown.length === 0 ? [] : [{ columns, rows: shown.map((name) => [name]), remarks }];
  }
  if (calls.length === 0)
    return [{ remarks: ["The backtrace has only the runtime's own frames and foreign ones, which --all shows."] }];
  const shown = calls.slice(0, SHOWN.frames);
  const hidden = shown.reduce((left, { count }) => left - count, names.length);
  const remarks = hidden === 0 ? [] : [`… and ${plural(hidden, 'other frame')}, which --all shows.`];
  if (shown.every(({ count }) => count === 1)) return [{ columns, rows: shown.map(({ name }) => [name]), remarks }];
  const rows = shown.map(({ name, count }) => [name, grouped(count)]);
  return [{ columns: [...columns, figure('frames')], rows, remarks }];
}

function words(finding: CrashFinding, all: boolean): Chapter[] {
  const [shown, remarks] = folded(finding.words ?? [], SHOWN.words, all);
  const columns = [{ title: 'printed as', least: 10 }, figure('word'), { title: 'meaning', least: 20, wraps: true }];
  const rows = shown.map(({ name = '', value, text }) => [name, value, text]);
  return rows.length === 0 ? [] : [{ columns, rows, remarks }];
}

function findingSections(finding: CrashFinding, all: boolean, isOneOfSeveral: boolean): Chapter[] {
  const { summary, line, evidence, advice, missing, command, assumed } = finding;
  const sentences = (remarks: readonly string[]): Chapter[] => (remarks.length === 0 ? [] : [{ remarks }]);
  return [
    { title: isOneOfSeveral ? `Line ${line}: ${summary}` : summary },
    ...sentences(evidence),
    ...pageMap(finding),
    ...types(finding),
    ...readings(finding, all),
    ...frames(finding, all),
    ...words(finding, all),
    ...sentences(missing.map((what) => `Missing from the text: ${what}.`)),
    ...sentences(advice),
    ...(command === undefined ? [] : [{ remarks: ['To see it in the model:'], command }]),
    ...sentences(assumed),
  ];
}

export function explainSections({ findings }: ExplainReport, all: boolean): Chapter[] {
  const whole = all ? findings.length : Math.min(findings.length, SHOWN.findings);
  const sections = findings.take(whole).flatMap((finding) => findingSections(finding, all, findings.length > 1));
  if (whole === findings.length) return sections;
  const rows = Array.from({ length: findings.length - whole }, (_, index) => {
    const { line, summary } = findings.at(whole + index);
    return [`${line}`, summary];
  });
  const title = `${plural(rows.length, 'more finding')}, which --all explains in full`;
  return [...sections, { title, columns: [figure('line'), { title: 'finding', least: 20, wraps: true }], rows }];
}
