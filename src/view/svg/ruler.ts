/** A word to scale, a cell for each bit, with bit numbers above and meanings below. */
import type { BitsReport } from '../../report/bits.js';
import { type Figure, greatest, rect, shortened, stroke, text, textWidth } from './figure.js';
import { fieldFill, INK } from './palette.js';

const BAR_TOP = 32;
const DIGITS_HEIGHT = 22;
const BAR_BOTTOM = BAR_TOP + DIGITS_HEIGHT + 20;
const LABEL_SIZE = 11;
const CALLOUT_STEP = 15;
const CALLOUT_REACH = 12;

interface Span {
  readonly field: BitsReport;
  readonly label: string;
  readonly x: number;
  readonly width: number;
}

function fits({ label, width }: Span): boolean {
  return textWidth(label, LABEL_SIZE) + 4 <= width;
}

function drawField(span: Span, fill: string, cell: number): string {
  const { field, label, x, width } = span;
  const middleOf = (index: number): number => x + (index + 0.5) * cell;
  const number = (bit: number): string =>
    text(middleOf(field.high - bit), BAR_TOP - 7, String(bit), { size: 8.5, colour: INK.quiet, anchor: 'middle' });
  const digits = [...field.digits].map((digit, i) =>
    text(middleOf(i), BAR_TOP + DIGITS_HEIGHT / 2 + 2, digit, {
      anchor: 'middle',
      ...(digit === '1' ? { bold: true } : { colour: INK.quiet }),
    }),
  );
  // A longer tick starts each byte.
  const ticks = digits.map((_, i) => `M${x + i * cell} ${BAR_TOP}v${(field.high - i) % 8 === 7 ? 7 : 3}`);
  return [
    rect(x, BAR_TOP, width, BAR_BOTTOM - BAR_TOP, { fill, stroke: INK.frame }),
    stroke(ticks.join(''), INK.frame, { 'stroke-width': 0.6 }),
    number(field.high),
    field.low === field.high ? '' : number(field.low),
    ...digits,
    fits(span) ? text(x + width / 2, BAR_BOTTOM - 11, label, { size: LABEL_SIZE, anchor: 'middle' }) : '',
  ].join('');
}

/** Labels too long for their fields hang below as a staircase, so that no leader crosses one. */
function callouts(spans: readonly Span[]): Figure {
  const hanging = spans.filter((span) => !fits(span)).map(({ label, x, width }) => ({ label, x: x + width / 2 }));
  const reach = (label: string): number => CALLOUT_REACH + textWidth(label, LABEL_SIZE);
  const toLeft = hanging.every(({ label, x }) => reach(label) <= x);
  const way = toLeft ? -1 : 1;
  const markup = (toLeft ? hanging : [...hanging].reverse()).map(({ label, x }, level) => {
    const y = BAR_BOTTOM + (level + 1) * CALLOUT_STEP - 3;
    const pen = { size: LABEL_SIZE, anchor: toLeft ? ('end' as const) : undefined };
    const leader = stroke(`M${x} ${BAR_BOTTOM}V${y}h${way * (CALLOUT_REACH - 4)}`, INK.quiet);
    return leader + text(x + way * CALLOUT_REACH, y, label, pen);
  });
  return {
    width: toLeft ? 0 : greatest(hanging.map(({ label, x }) => x + reach(label))),
    height: BAR_BOTTOM + (hanging.length === 0 ? 0 : hanging.length * CALLOUT_STEP + 4),
    markup: markup.join(''),
  };
}

export function ruler(caption: string, fields: readonly BitsReport[], bits: number): Figure {
  const cell = bits > 32 ? 13 : 20;
  const spans = fields.map((field) => ({
    field,
    label: shortened(field.label, 72),
    x: (bits - 1 - field.high) * cell,
    width: field.digits.length * cell,
  }));
  const below = callouts(spans);
  const title = shortened(caption, 114);
  return {
    width: Math.max(bits * cell, below.width, textWidth(title)),
    height: below.height,
    markup: [
      text(0, 8, title, { bold: true }),
      ...spans.map((span, i) => drawField(span, fieldFill(fields, i), cell)),
      below.markup,
    ].join(''),
  };
}
