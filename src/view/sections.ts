/** Sentences and tables, which text and Markdown then draw. */
import { type LazyList, titleOf } from '../report/common.js';
import type { PathStep, SnapshotHeading } from '../report/snapshot.js';
import { grouped } from '../support/english.js';
import type { Column } from './text/columns.js';

export interface Section {
  readonly title?: string;
  readonly columns?: readonly Column[];
  readonly rows?: readonly (readonly string[])[];
  /** Sentences after the table. */
  readonly remarks?: readonly string[];
  /** A command line after those, which is never wrapped. */
  readonly command?: string;
}

const STEPS_AT_EACH_END = 10;

export const figure = (title: string): Column => ({ title, right: true });
export const AMOUNT = [figure('count'), figure('bytes'), { ...figure('share'), optional: true }];

export function share(bytes: number, whole: number): string {
  return `${((100 * bytes) / (whole || 1)).toFixed(1)}%`;
}

export function snapshotTitle(report: SnapshotHeading): string {
  const version = report.version ?? (report.source === 'core' ? '(release not confirmed)' : undefined);
  return titleOf(
    version === undefined ? report : { ...report, scheme: `${report.scheme.replace(/@.*/, '')} ${version}` },
  );
}

export function pathTable(path: LazyList<PathStep>, all: boolean): Section {
  const row = (index: number): string[] => {
    const { reference, summary, through = '', weak, whileAlive } = path.at(index);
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
