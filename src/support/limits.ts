import { grouped } from './english.js';
import { LayoutError } from './errors.js';

/** The bounds that are ours rather than a runtime's. `--limit NAME=N` raises one. */
export interface Limits {
  /** Bytes in one object. */
  readonly object: number;
  /** Depth of nested data. */
  readonly nesting: number;
  /** Digits in one exact number, counting those that an exponent adds. */
  readonly digits: number;
  /** Rounds of `repeat` in one script, nested ones included; also `--times` and `--random`. */
  readonly repeat: number;
  /** Bytes in a text file: data, a script, a dump or saved JSON. */
  readonly file: number;
  /** Bytes for the graph of a real heap. The default is what the machine has to spare. */
  readonly memory?: number;
}

export const defaultLimits: Limits = {
  object: 2 ** 30,
  nesting: 1_000_000,
  digits: 1_000_000,
  repeat: 100_000_000,
  file: 256 * 2 ** 20,
};

export const LIMIT_NAMES = [...Object.keys(defaultLimits), 'memory'];

type FixedLimit = Exclude<keyof Limits, 'memory'>;

/** The words that end every refusal at a limit of ours. */
export function limitHint(name: FixedLimit, limits: Limits): string {
  return `the limit is ${grouped(limits[name])} (raise it with --limit ${name}=N)`;
}

export function checkLimit(name: FixedLimit, amount: number, limits: Limits, what: string): void {
  if (amount > limits[name]) throw new LayoutError(`${what}: ${limitHint(name, limits)}`);
}
