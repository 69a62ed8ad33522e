/** The tables and phrases that several questions have. */

import type { Chapter } from '../../document/sections.js';
import { figure } from '../../document/sections.js';
import type { LazyList } from '../../report/common.js';
import { type PathStep, totalOf } from '../../report/snapshot.js';
import { grouped } from '../../support/english.js';

const STEPS_AT_EACH_END = 10;

export const AMOUNT = [figure('count'), figure('bytes'), { ...figure('share'), optional: true }];

export function share(bytes: number, whole: number): string {
  return `${((100 * bytes) / (whole || 1)).toFixed(1)}%`;
}

export function pathTable(path: LazyList<PathStep>, all: boolean): Chapter {
  const row = (index: number): string[] => {
    const { reference, summary, through: slot = '', key, weak, whileAlive } = path.at(index);
    const through = key === undefined ? slot : `${slot}, under ${key}`;
    const condition = whileAlive && `while the ${whileAlive.type} ${whileAlive.reference} is alive`;
    return [reference, summary, weak || condition ? `${through} (${weak ? 'weak' : condition})` : through];
  };
  const rows = (from: number, length: number): string[][] => Array.from({ length }, (_, index) => row(from + index));
  const end = STEPS_AT_EACH_END;
  const hidden = all ? 0 : path.length - 2 * end;
  return {
    columns: [
      { title: 'reference' },
      { title: 'object', least: 16 },
      { title: 'leads on through', least: 16, wraps: true },
    ],
    rows:
      hidden > 1
        ? [...rows(0, end), ['…', `${grouped(hidden)} more`, ''], ...rows(path.length - end, end)]
        : rows(0, path.length),
  };
}

/** In a damaged file, the path to an object may lie in the part that was lost. */
export function unreached(report: object): string {
  return Object(report).damage === undefined ? 'Unreachable' : 'Not reached, perhaps only because of the damage';
}

export function amountCells({ count, bytes }: { count: number; bytes: number }, whole: number): string[] {
  return [grouped(count), grouped(bytes), share(bytes, whole)];
}

/** The first entries, and a row that adds up the others. */
export function foldedRows<Entry extends { count: number; bytes: number }>(
  entries: readonly Entry[],
  most: number,
  whole: number,
  nameOf: (entry: Entry) => string,
): string[][] {
  const rest = entries.length > most + 1 ? entries.slice(most) : [];
  const rows = entries
    .slice(0, entries.length - rest.length)
    .map((each) => [nameOf(each), ...amountCells(each, whole)]);
  return rest.length === 0 ? rows : [...rows, [`… ${grouped(rest.length)} more`, ...amountCells(totalOf(rest), whole)]];
}
