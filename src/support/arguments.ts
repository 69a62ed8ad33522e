/** Checks what plain JavaScript hands to the library, which its types cannot. */
import { LayoutError } from './errors.js';
import { unknownNameMessage } from './suggest.js';

const OPTIONS: Readonly<Record<string, string>> = {
  scheme: 'string or object',
  bits: 'number',
  collector: 'string',
  limits: 'object',
  fill: 'string or number',
  each: 'string or number',
  elementType: 'string',
  length: 'number',
  test: 'string',
  with: 'string or object',
  types: 'object',
  noInit: 'boolean',
  fillPointer: 'number',
  nursery: 'number',
  heap: 'number',
  maxHeap: 'number',
  budget: 'number',
  stress: 'boolean',
  retained: 'boolean',
  reference: 'string',
  symbol: 'string',
  why: 'string',
  duplicates: 'boolean',
  as: 'string',
  largest: 'number',
  atMost: 'number',
  name: 'string',
  against: 'string',
  at: 'string',
  cells: 'string',
  minor: 'boolean',
  count: 'number',
  times: 'number',
  random: 'number',
  seed: 'number',
  timeout: 'number',
  runtime: 'string',
  verify: 'boolean',
  trace: 'object',
};

function kindOf(value: unknown): string {
  return value === null ? 'null' : value instanceof Uint8Array ? value.constructor.name : typeof value;
}

export function checkText(what: string, value: unknown): void {
  if (typeof value !== 'string') throw new LayoutError(`${what} must be given as a string, not as ${kindOf(value)}`);
}

export function checkList(what: string, values: unknown): void {
  if (!Array.isArray(values)) throw new LayoutError(`${what} must be given as an array, not as ${kindOf(values)}`);
  const rounded = values.find((value) => Number.isInteger(value) && !Number.isSafeInteger(value));
  if (rounded !== undefined)
    throw new LayoutError(`${rounded} has lost its low bits as a number: give it as a string or a bigint`);
}

/** `more` has further options, with their types. */
export function checkOptions(options: unknown, more: typeof OPTIONS = {}): void {
  const known = { ...OPTIONS, ...more };
  if (kindOf(options) !== 'object') throw new LayoutError(`options must be an object, not ${kindOf(options)}`);
  for (const [name, value] of Object.entries(options as object)) {
    if (!Object.hasOwn(known, name)) throw new LayoutError(unknownNameMessage('option', name, Object.keys(known)));
    if (value !== undefined && !known[name].includes(kindOf(value)))
      throw new LayoutError(`the option ${name} takes a ${known[name]}, not ${kindOf(value)}`);
  }
}
