/** What a question about a heap is, and the one door through which a core, a dump or a simulated heap is asked. */

import type { Document } from '../document/sections.js';
import type { Heading } from '../report/common.js';
import { titleOf } from '../report/common.js';
import type { ObjectsReport } from '../report/objects.js';
import type { SnapshotHeading } from '../report/snapshot.js';
import type { Snapshot } from '../snapshot/snapshot.js';
import { grouped } from '../support/english.js';
import type { Limits } from '../support/limits.js';
import type { Target } from '../targets/target.js';
import type { Found } from './shared/lookup.js';

/** The library's name for an option. Its flag is the same in lower case, with hyphens. */
export interface QuestionOption<Name extends string = string, Kind extends OptionKind = OptionKind> {
  readonly name: Name;
  /** A `list` is a flag that may be repeated. */
  readonly kind: Kind;
  /** What the help calls its value. */
  readonly value?: string;
  readonly help: string;
  /** It follows the file on the command line, with no flag. */
  readonly isArgument?: boolean;
}

export interface OptionValues {
  switch: boolean;
  text: string;
  list: readonly string[];
  count: number;
  size: number;
}

export type OptionKind = keyof OptionValues;

/** What a question may read beside its heap. */
export interface Sources {
  loadTargets(list: string): Promise<Target[]>;
  readText(path: string): string;
  /** Whether the file is a core or a dump. */
  isHeap(path: string): Promise<boolean>;
  /** Opens another heap for as long as `use` runs. A damaged one is refused. */
  withHeap<Result>(path: string, use: (snapshot: Snapshot, availableBytes: number) => Result): Promise<Result>;
}

export interface Inquiry {
  /** Reading it throws if the whole heap cannot be found. */
  readonly snapshot: Snapshot;
  /** For a process or a paste: reads one object, even where its heap cannot be found. */
  follow?(found: Found): ObjectsReport | undefined;
  /** What the answer calls the heap, if not by its scheme. */
  readonly title?: string;
  /** How many objects, holders or paths to list. */
  readonly largest?: number;
  /** A budget for the bytes that the answer is about. */
  readonly atMost?: number;
  /** Nothing is to be folded. */
  readonly all?: boolean;
  /** The default is JSON. */
  readonly format?: string;
  readonly limits?: Partial<Limits>;
  readonly availableBytes?: number;
  /** Cuts an object's `datum`, for a view that would fold it anyway. */
  readonly datumLength?: number;
}

export interface Showing {
  readonly title: string;
  readonly all: boolean;
  /** How many rows the user asked for. */
  readonly rows?: number;
}

/** Makes the command exit 1. It goes to standard error, and is a failure in JUnit's format. */
export interface Failure {
  readonly kind: string;
  readonly text: string;
  readonly details?: readonly string[];
}

export interface Question<
  Report extends Heading = Heading,
  Asked = unknown,
  Name extends string = string,
  Kind extends OptionKind = OptionKind,
> {
  /** What asks it. The census has none. */
  readonly option?: QuestionOption<Name, Kind>;
  /** Of two questions with one option: whether this value is meant for this one. */
  accepts?(value: OptionValues[Kind]): boolean;
  /** The other options that may go with it. `atMost` follows from `budget`. */
  readonly takes?: readonly string[];
  /** The formats that it alone draws. With no question named, such a format asks this one. */
  readonly draws?: readonly string[];
  /** Its answer is about damage in the heap, so that is neither an error nor a warning. */
  readonly explainsDamage?: boolean;
  /** Reads the option's value before the heap is opened, so that a mistake costs no time. The default is the value. */
  prepare?(value: OptionValues[Kind], sources: Sources): Asked | Promise<Asked>;
  /** What `--json` prints. */
  answer(inquiry: Inquiry, asked: Asked): Report | Report[];
  /** A question with none answers with an `ObjectsReport`, which is drawn as `show` draws it. */
  document?(report: Report, showing: Showing): Document;
  /** The bytes that `--at-most` limits, and the words that come before them in a message. */
  budget?(report: Report): { readonly bytes: number; readonly what: string };
  failures?(report: Report): readonly Failure[];
  /** For standard error. They do not change the exit status. */
  warnings?(report: Report): readonly string[];
}

/** Keeps the types of a question's option and report, from which the library's follow. */
export function question<
  Report extends Heading,
  const Name extends string = never,
  Kind extends OptionKind = 'switch',
  Asked = OptionValues[Kind],
>(definition: Question<Report, Asked, Name, Kind>): Question<Report, Asked, Name, Kind> {
  return definition;
}

export interface Answer<Report extends Heading = Heading> {
  readonly title: string;
  readonly report: Report;
  readonly document?: (all: boolean) => Document;
  readonly failures: readonly Failure[];
  readonly warnings: readonly string[];
}

/** On a report: the whole tree, for the formats that draw more than it lists. JSON leaves a symbol out. */
export const RETENTION = Symbol('retention');
/** On a report: the live objects and their packages, for the map that is grouped so. */
export const GROUPING = Symbol('grouping');
/** On the report of `gc` or `run`: the answer whose keys it has taken. */
export const ANSWER = Symbol('answer');

export function ask<Report extends Heading, Asked>(
  asking: Question<Report, Asked>,
  inquiry: Inquiry,
  asked: Asked,
): Answer<Report>[] {
  const { atMost, largest: rows } = inquiry;
  const { document } = asking;
  return ([asking.answer(inquiry, asked)].flat() as Report[]).map((found) => {
    const failures = [...(asking.failures?.(found) ?? [])];
    let report = found;
    if (atMost !== undefined && asking.budget !== undefined) {
      const { bytes, what } = asking.budget(found);
      report = { ...found, budget: { atMost, bytes, exceeded: bytes > atMost } };
      const text = `${what} ${grouped(bytes)} bytes, which is ${grouped(bytes - atMost)} more than --at-most allows`;
      if (bytes > atMost) failures.push({ kind: 'over-budget', text });
    }
    const title = inquiry.title ?? heapTitle(report);
    return {
      title,
      report,
      document: document && ((all) => document(report, { title, all, rows })),
      failures,
      warnings: asking.warnings?.(report) ?? [],
    };
  });
}

function heapTitle(report: Heading & Partial<SnapshotHeading>): string {
  const version = report.version ?? (report.source === 'core' ? '(release not confirmed)' : undefined);
  return titleOf(
    version === undefined ? report : { ...report, scheme: `${report.scheme.replace(/@.*/, '')} ${version}` },
  );
}
