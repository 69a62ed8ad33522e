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
  /** The processor, for a scheme that knows several. */
  readonly architecture?: string;
}

export function headingOf(model: Model): Heading {
  const { architecture } = model.scheme;
  return {
    format: FORMAT,
    scheme: model.label.replace(/:[\w-]+$/, ''),
    bits: model.bits,
    ...(architecture && { architecture }),
  };
}

/** Every scheme's usual processor is an x86, which goes without saying. */
function unusualProcessor({ architecture }: Omit<Heading, 'format'>): string | undefined {
  return architecture?.startsWith('x86') ? undefined : architecture;
}

/** `vicare, 64-bit`. */
export function titleOf(heading: Omit<Heading, 'format'>): string {
  return `${heading.scheme}, ${unusualProcessor(heading) ?? `${heading.bits}-bit`}`;
}

/** How `--scheme` spells the target of a document. */
export function spellingOf(heading: Omit<Heading, 'format'>): string {
  return `${heading.scheme}:${unusualProcessor(heading) ?? heading.bits}`;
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

/** The `assumed` key of a document, which is left out if nothing was. */
export function assumedBy({ assumed }: { readonly assumed: ReadonlySet<string> }): { assumed?: string[] } {
  return assumed.size === 0 ? {} : { assumed: [...assumed] };
}
