/** A target's constants as a C header. */

import type { Macro } from '../model/scheme.js';
import { spellingOf, titleOf } from '../report/common.js';
import type { SchemeReport } from '../report/scheme.js';
import { LayoutError } from '../support/errors.js';
import type { Presentation, RenderOptions } from './presentation.js';

const INT_LIMIT = 2n ** 31n;
const WIDEST_NAME = 40;
/** The preprocessor will not have these defined. */
const RESERVED = /^(defined|__[A-Z_]+__|__has_\w+|_Pragma)$/;

/** Nothing that is left can end a comment, open another, make a trigraph or join two lines. */
function comment(text: string): string {
  return `/* ${text.replace(/[^ -~]|\\/g, ' ').replace(/\*(?=\/)|\/(?=\*)|\?(?=\?)/g, '$& ')} */\n`;
}

function identifier(name: string): string {
  const safe = name.replace(/\W/g, '_');
  return /^\d|^$/.test(safe) || RESERVED.test(safe) ? `layout_${safe}` : safe;
}

/** What fits an `int` is one. Anything larger is as wide as the target's word, whatever machine compiles it. */
function literal(name: string, text: string, bits: number): string {
  const isNegative = text.startsWith('-');
  const digits = isNegative ? text.slice(1) : text;
  const magnitude = BigInt(digits);
  if (isNegative ? magnitude > 2n ** 63n : magnitude >= 2n ** 64n)
    throw new LayoutError(`the constant ${name} is ${text}, which no C integer can hold`);
  if (!isNegative) return magnitude < INT_LIMIT ? text : `${text}${bits === 32 && magnitude < 2n ** 32n ? 'U' : 'ULL'}`;
  if (magnitude === 2n ** 63n) return `(-${magnitude - 1n}LL - 1)`;
  return `(-${magnitude}${magnitude < INT_LIMIT ? '' : 'LL'})`;
}

function formula({ times = 1, per = 1, plus }: Macro): string {
  const product = times === 1 ? '(n)' : `(n) * ${times}`;
  return `(${per === 1 ? product : `(${product} + ${per - 1}) / ${per}`} + ${plus})`;
}

function header(report: SchemeReport): string[] {
  const guard = `LAYOUT_${identifier(spellingOf(report).replace(':', '_')).toUpperCase()}_H`;
  const originals = new Map([[guard, 'the include guard']]);
  const claim = (name: string): string => {
    const macro = identifier(name);
    if (originals.has(macro))
      throw new LayoutError(`the constant '${name}' and ${originals.get(macro)} would both be ${macro} in C`);
    originals.set(macro, `'${name}'`);
    return macro;
  };
  const constants = [
    ...Object.entries(report.constants).map(([name, value]) => ({
      macro: claim(name),
      value: literal(name, value, report.bits),
    })),
    ...Object.entries(report.macros ?? {}).map(([name, macro]) => ({
      macro: `${claim(name)}(n)`,
      value: formula(macro),
    })),
    ...Object.entries(report.cMacros ?? {}).map(([head, value]) => ({ macro: head.replace(/^\w+/, claim), value })),
  ];
  const width = constants.reduce((most, { macro }) => Math.max(most, Math.min(WIDEST_NAME, macro.length)), 0);
  return [
    comment(`${titleOf(report)}: ${report.summary}`),
    comment('Written by layout schemes --format c.'),
    `#ifndef ${guard}\n#define ${guard}\n\n`,
    ...constants.map(({ macro, value }) => `#define ${macro.padEnd(width)} ${value}\n`),
    '\n#endif\n',
  ];
}

export function render(presentation: Presentation, _options: RenderOptions): Iterable<string> {
  if (presentation.kind !== 'scheme') throw new LayoutError('only layout schemes TARGET can write a C header');
  const { reports } = presentation;
  if (reports.length !== 1)
    throw new LayoutError(`a C header is for one target, not ${reports.length}: their constants would clash`);
  return header(reports[0]);
}
