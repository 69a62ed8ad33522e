/** The report of `types` as sentences and tables, which text, Markdown and SVG then draw. */
import type { Chapter, Column } from '../../document/sections.js';
import { figure } from '../../document/sections.js';
import type { Role } from '../../model/scheme.js';
import { spellingOf, titleOf } from '../../report/common.js';
import type { TypeReport, TypesReport } from '../../report/types.js';
import { grouped, plural } from '../../support/english.js';

export interface Part {
  readonly offset: number;
  readonly bytes: number;
  readonly name: string;
  readonly role: Role;
  /** `raw` or `tagged` for a slot. */
  readonly held: string;
  readonly type: string;
}

const KINDS = {
  struct: 'a structure',
  record: 'a record',
  'standard-object': 'a class',
  vector: 'a vector',
  list: 'a list',
};
const MOST_DRAWN = 200;
const PARTS: readonly Column[] = [
  figure('offset'),
  figure('bytes'),
  { title: 'field', least: 24 },
  { title: 'held' },
  { title: 'declared', least: 16 },
];

/** All that is in each block, in memory's order. */
export function partsOf({ blocks, fields }: TypeReport): Part[][] {
  const parts = blocks.map(({ overhead }): Part[] =>
    overhead.map(({ offset, bytes, name, role }) => ({ offset, bytes, name: `(${name})`, role, held: '', type: '' })),
  );
  for (const { offset, bytes, name, raw, type = '', block = 0 } of fields)
    parts[block].push({ offset, bytes, name, role: 'payload', held: raw ? 'raw' : 'tagged', type });
  return parts.map((each) => each.sort((a, b) => a.offset - b.offset));
}

export function typeHeadline(report: TypesReport, { name, package: home, kind, bytes, source }: TypeReport): string {
  const place = source === undefined ? home && `package ${home}` : `${source.file}:${source.line}`;
  return `${titleOf(report)}: ${name} is ${KINDS[kind]} of ${plural(bytes, 'byte')}${place ? ` (${place})` : ''}`;
}

export function typeRemarks({ sharedSlots, assumed, advice }: TypeReport): string[] {
  return [
    ...(sharedSlots ? [`Kept in the class, and in no instance: ${sharedSlots.join(', ')}.`] : []),
    ...assumed.map((sentence) => `Assumed: ${sentence}`),
    ...advice.map(({ text }) => `Advice: ${text}`),
  ];
}

function typeSection(report: TypesReport, type: TypeReport): Chapter {
  const { blocks } = type;
  const rows = partsOf(type).flatMap((parts, index) => [
    ...(index === 0 ? [] : [['', '', `${blocks[index].name}:`, '', '']]),
    ...parts.map(({ offset, bytes, name, held, type: declared }) => [`${offset}`, `${bytes}`, name, held, declared]),
  ]);
  const width = PARTS.length - Number(!type.fields.some((field) => field.type));
  return {
    title: typeHeadline(report, type),
    columns: PARTS.slice(0, width),
    rows: width < PARTS.length ? rows.map((cells) => cells.slice(0, width)) : rows,
    remarks: typeRemarks(type),
  };
}

/** A type's name, with its package if the name alone would not do. */
function namer(reports: readonly TypesReport[]): (type: TypeReport) => string {
  const homes = new Map<string, string | undefined>();
  const shared = new Set<string>();
  for (const { name, package: home } of reports.flatMap(({ types }) => types)) {
    if (homes.has(name) && homes.get(name) !== home) shared.add(name);
    homes.set(name, home);
  }
  return ({ name, package: home }) => (shared.has(name) && home !== undefined ? `${home}:${name}` : name);
}

function oneTarget(report: TypesReport): Pick<Chapter, 'columns' | 'rows'> {
  const nameOf = namer([report]);
  return {
    columns: [{ title: 'type', least: 24 }, ...['bytes', 'slots', 'raw', 'padding'].map(figure), { title: 'notes' }],
    rows: report.types.map((type) => [
      nameOf(type),
      ...[type.bytes, type.fields.length, type.fields.filter(({ raw }) => raw).length, type.padding].map(grouped),
      type.assumed.length > 0 ? 'assumed' : type.advice.some(({ kind }) => kind === 'box') ? 'boxes' : '',
    ]),
  };
}

function sideBySide(reports: readonly TypesReport[]): Pick<Chapter, 'columns' | 'rows'> {
  const nameOf = namer(reports);
  const rows = new Map<string, string[]>();
  for (const [column, { types }] of reports.entries()) {
    for (const type of types) {
      let key = `${nameOf(type)} ${type.source?.file}`;
      while ((rows.get(key)?.[column + 1] ?? '-') !== '-') key += '+';
      const cells = rows.get(key) ?? [nameOf(type), ...reports.map(() => '-')];
      rows.set(key, cells.with(column + 1, `${type.assumed.length > 0 ? '~' : ''}${grouped(type.bytes)}`));
    }
  }
  return {
    columns: [{ title: 'bytes', least: 24 }, ...reports.map((report) => figure(spellingOf(report)))],
    rows: [...rows.values()],
  };
}

/** The table of all the types. */
export function typesSummary(reports: readonly TypesReport[]): Chapter & { readonly title: string } {
  const table = reports.length === 1 ? oneTarget(reports[0]) : sideBySide(reports);
  const count = plural(table.rows?.length ?? 0, 'type');
  const assumed = reports.flatMap(({ types }) => types).filter((type) => type.assumed.length > 0).length;
  const title =
    reports.length === 1
      ? `${titleOf(reports[0])}: ${count}${assumed === 0 ? '' : `, ${grouped(assumed)} with something assumed`}`
      : `${count} on ${reports.length} targets${assumed === 0 ? '' : '; ~ marks a size that rests on an assumption'}`;
  const skipped = new Set(reports.flatMap((report) => report.skipped));
  return { title, ...table, remarks: [...skipped].map((sentence) => `Skipped: ${sentence}`) };
}

export function typeSections(reports: readonly TypesReport[], all: boolean): Chapter[] {
  const drawings = reports.flatMap((report) => {
    const drawn = (all ? report.types : report.types.slice(0, MOST_DRAWN)).map((type) => typeSection(report, type));
    const folded = report.types.length - drawn.length;
    return folded === 0 ? drawn : [...drawn, { remarks: [`… ${plural(folded, 'more type')} (--all draws them)`] }];
  });
  return [...drawings, typesSummary(reports)];
}
