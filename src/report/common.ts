import type { Bits } from '../memory/word.js';
import type { Model } from '../model/model.js';

/** The version of every JSON document. */
export const FORMAT = 1;

/** What every document starts with. Words and addresses in one are lower-case `0x` strings; sizes are bytes. */
export interface Heading {
  readonly format: typeof FORMAT;
  /** `NAME` or `NAME@EDITION`. */
  readonly scheme: string;
  readonly bits: Bits;
}

export function headingOf(model: Model): Heading {
  return { format: FORMAT, scheme: model.label.replace(/:\d+$/, ''), bits: model.bits };
}

/** `vicare, 64-bit`. */
export function titleOf({ scheme, bits }: Omit<Heading, 'format'>): string {
  return `${scheme}, ${bits}-bit`;
}

/** The document for a target that has no way to hold the subject. */
export interface Refusal extends Heading {
  readonly error: string;
}

export function isRefusal(document: object): document is Refusal {
  return 'error' in document;
}

/** A list whose items are worked out as they are asked for, so that a huge report can be folded or streamed. */
export class LazyList<Item> implements Iterable<Item> {
  constructor(
    readonly length: number,
    readonly at: (index: number) => Item,
  ) {}

  *[Symbol.iterator](): Iterator<Item> {
    for (let index = 0; index < this.length; index++) yield this.at(index);
  }

  /** The first `count` items. */
  take(count: number): Item[] {
    return Array.from({ length: Math.min(count, this.length) }, (_, index) => this.at(index));
  }

  toJSON(): Item[] {
    return this.take(this.length);
  }
}

/** A report with its lazy lists as arrays: what its JSON parses to. */
export type Plain<Report> =
  Report extends LazyList<infer Item>
    ? Plain<Item>[]
    : Report extends object
      ? { [Key in keyof Report]: Plain<Report[Key]> }
      : Report;

export function plain<Report>(report: Report): Plain<Report> {
  return JSON.parse(JSON.stringify(report));
}
