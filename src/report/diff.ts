import { hex } from '../memory/word.js';
import { isRefusal, type Refusal } from './common.js';
import { differences } from './compare.js';
import type { ObjectReport, ObjectsReport } from './objects.js';
import type { WordReport } from './words.js';

/** Targets that come out the same, word for word. */
export interface DiffGroup {
  readonly targets: readonly string[];
  readonly report: ObjectsReport | Refusal;
}

export interface DiffRow {
  readonly name: string;
  /** One for each group. */
  readonly cells: readonly string[];
  /** Which of them stand out. */
  readonly marks: readonly boolean[];
}

export interface DiffReport {
  readonly subject: string;
  /** Where two designs are compared: which is the smaller on each target. */
  readonly verdict?: string;
  readonly groups: readonly DiffGroup[];
  readonly rows: readonly DiffRow[];
}

const NO_CELL = '-';
const OWN_NAME = 'called';
const SHOWN_WORDS = 3;
/** A block's fields are all within this many words of its start. */
const HEAD_WORDS = 24;

function wordCell({ value, holds, target, outside, role, fields }: WordReport): string {
  if (target === undefined && !outside) return value;
  if (role !== 'header' || fields === undefined) return holds;
  // The upper half of this header is an address, which belongs to one process.
  return `${hex(BigInt.asUintN(32, BigInt(value)))} and ${holds.replace(/^.*; /, '')}`;
}

function roleCell(object: ObjectReport, role: 'header' | 'length' | 'descriptor' | 'payload'): string {
  const words = object.words.take(HEAD_WORDS).filter((word) => word.role === role);
  const shown = words.slice(0, SHOWN_WORDS).map(wordCell);
  if (role === 'payload')
    return [`${object.bytes.payload} bytes`, ...shown, ...(words.length > SHOWN_WORDS ? ['…'] : [])].join('\n');
  if (words.length > 0) return shown.join('\n');
  const first = object.words.at(0);
  if (role === 'descriptor' && first.role === 'header' && (first.target !== undefined || first.outside))
    return 'in the header';
  if (role !== 'length') return 'none';
  const hasSize = object.elements !== undefined || first.fields?.some(({ name }) => ['size', 'words'].includes(name));
  if (first.role === 'header' && hasSize) return 'in the header';
  return first.role === 'descriptor' ? 'in the descriptor' : 'fixed';
}

/** Each row's cell for one target: like is lined up with like. */
export function comparisonOf(report: ObjectsReport): Record<string, string> {
  const tag = report.rootFields[report.rootFields.length - 1];
  const object = report.objects.length > 0 ? report.objects.at(0) : undefined;
  const cell = (role: Parameters<typeof roleCell>[1]): string =>
    object === undefined ? 'none' : roleCell(object, role);
  return {
    type: object === undefined || object.name === object.type ? report.type : `${object.type} (${object.name})`,
    'word size': `${report.bits} bits`,
    'reference tag': object === undefined ? `immediate ${report.root}` : `${tag.digits} ${tag.label}`,
    header: cell('header'),
    length: cell('length'),
    descriptor: cell('descriptor'),
    payload: cell('payload'),
    padding: `${object?.bytes.padding ?? 0} bytes`,
    'total bytes': String(object?.size ?? 0),
    'all it reaches': `${report.totalBytes} bytes\n${report.objects.length} object${report.objects.length === 1 ? '' : 's'}`,
  };
}

/** The cells that are unlike the commonest. If no value is commoner than the others, all that differ stand out. */
export function oddOnesOut(cells: readonly string[]): boolean[] {
  const counts = cells.map((cell) => (cell === NO_CELL ? 0 : cells.filter((other) => other === cell).length));
  const most = Math.max(...counts);
  const isTied = counts.filter((count) => count === most).length > most;
  return counts.map((count) => count > 0 && (isTied || count < most));
}

/** The size comes first, and the runtime's own name for the type has a row of its own. */
function columnOf(report: ObjectsReport): Record<string, string> {
  const { 'total bytes': bytes, type: _, ...others } = comparisonOf(report);
  const name = report.objects.length > 0 ? report.objects.at(0).name : report.type;
  return { 'total bytes': bytes, type: report.type, [OWN_NAME]: name, ...others };
}

/** A tag or a type is the same whatever a runtime calls it. */
function marksIn(row: string, cells: readonly string[]): boolean[] {
  if (row === OWN_NAME) return cells.map(() => false);
  return oddOnesOut(row === 'reference tag' ? cells.map((cell) => cell.replace(/^([01]+) .*/, '$1')) : cells);
}

function areSame(a: ObjectsReport | Refusal, b: ObjectsReport | Refusal): boolean {
  if (isRefusal(a) || isRefusal(b)) return isRefusal(a) && isRefusal(b);
  return a.bits === b.bits && differences(a, b, 1).length === 0;
}

export function diffReport(
  subject: string,
  results: readonly { label: string; report: ObjectsReport | Refusal }[],
): DiffReport {
  const groups: { targets: string[]; report: ObjectsReport | Refusal }[] = [];
  for (const { label, report } of results) {
    // Each refusal keeps its own cell, since each names its own nearest type.
    const group = isRefusal(report) ? undefined : groups.find((candidate) => areSame(candidate.report, report));
    if (group === undefined) groups.push({ targets: [label], report });
    else group.targets.push(label);
  }
  const columns = groups.map(
    ({ report }): Record<string, string> =>
      isRefusal(report) ? { 'total bytes': NO_CELL, type: report.error } : columnOf(report),
  );
  const texts = columns.map((column) => JSON.stringify(column));
  for (const [index, column] of columns.entries()) {
    // Where two groups agree in every row, say what does set them apart.
    const twin = groups[texts.indexOf(texts[index])];
    const { report } = groups[index];
    if (twin === groups[index] || isRefusal(twin.report) || isRefusal(report)) continue;
    column['further in'] =
      `unlike ${twin.targets[0]} at ${differences(twin.report, report, 1)[0].replace(/: was .*/s, '')}`;
  }
  const rows = [...new Set(columns.flatMap((column) => Object.keys(column)))].map((name) => {
    const cells = columns.map((column) => column[name] ?? NO_CELL);
    return { name, cells, marks: marksIn(name, cells) };
  });
  const isRenamed = columns.some((column) => (column[OWN_NAME] ?? column.type) !== column.type);
  return { subject, groups, rows: rows.filter(({ name }) => isRenamed || name !== OWN_NAME) };
}
