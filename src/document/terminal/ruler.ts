/** A word drawn as its bit fields, with bit numbers above and meanings in or under each. */
import type { BitsReport } from '../../report/bits.js';
import { type Colour, clean, clip, padEnd, type Style, widthOf } from './style.js';

const PALETTE: readonly Colour[] = ['yellow', 'cyan', 'magenta', 'green', 'blue', 'red'];
const LEAST_DIGITS = 6;

interface Box {
  readonly field: BitsReport;
  readonly label: string;
  readonly colour: Colour;
  /** Between its two borders. */
  width: number;
}

function layOut(style: Style, fields: readonly BitsReport[]): Box[] {
  // Colours count from the low end, so that a tag always has the same one.
  const boxes = fields.map((field, i) => ({
    field,
    label: clean(style, field.label),
    colour: PALETTE[(fields.length - 1 - i) % PALETTE.length],
    width: field.digits.length,
  }));
  const room = (): number => boxes.reduce((left, { width }) => left - width - 1, style.width - 1);
  const widest = (): Box => boxes.reduce((a, b) => (b.width > a.width ? b : a));
  while (room() < 0 && widest().width > LEAST_DIGITS) widest().width--;
  if (room() >= 2 * boxes.length) for (const box of boxes) box.width += 2;
  const lack = (box: Box): number => widthOf(box.label) + 2 - box.width;
  for (const box of [...boxes].sort((a, b) => lack(a) - lack(b))) {
    if (lack(box) > 0 && lack(box) <= room() && box.field.digits.length > 1) box.width += lack(box);
  }
  return boxes;
}

function isInside({ label, width }: Box): boolean {
  return widthOf(label) <= width;
}

function digitsIn(style: Style, { field: { digits }, width }: Box): string {
  if (digits.length <= width) return padEnd(' '.repeat((width - digits.length) >> 1) + digits, width);
  const ellipsis = clean(style, '…');
  return ellipsis + digits.slice(ellipsis.length - width);
}

function bitNumbers(boxes: readonly Box[]): string {
  let line = '';
  const put = (column: number, text: string): void => {
    if (line === '' || column > line.length) line = line.padEnd(column) + text;
  };
  let left = 1;
  for (const { field, width } of boxes) {
    put(field.high === field.low ? left + ((width - 1) >> 1) : left, String(field.high));
    if (field.high !== field.low) put(left + width - String(field.low).length, String(field.low));
    left += width + 1;
  }
  return line;
}

/** Labels too long for their boxes hang below, towards whichever side has more room. */
function callouts(style: Style, boxes: readonly Box[]): string[] {
  let left = 1;
  const hanging = boxes.flatMap((box) => {
    const column = left + ((box.width - 1) >> 1);
    left += box.width + 1;
    return isInside(box) ? [] : [{ box, column }];
  });
  const [bar, corner, mirrored] = [...clean(style, '│└┘')];
  const toRight = hanging.length === 0 || style.width - hanging[hanging.length - 1].column > hanging[0].column;
  const bars = (some: typeof hanging, start: string): string =>
    some.reduce((line, { column }) => padEnd(line, column) + bar, start);
  return (toRight ? [...hanging].reverse() : hanging).map((current) => {
    const { box, column } = current;
    const index = hanging.indexOf(current);
    const text = clip(style, box.label, toRight ? style.width - column - 2 : column - 1);
    if (toRight) return `${bars(hanging.slice(0, index), '').padEnd(column)}${corner} ${style.paint(box.colour, text)}`;
    const start = ' '.repeat(column - 1 - widthOf(text));
    return (
      start +
      style.paint(box.colour, text) +
      bars(hanging.slice(index + 1), `${' '.repeat(column)}${mirrored}`).slice(column - 1)
    );
  });
}

export function ruler(style: Style, fields: readonly BitsReport[]): string[] {
  const boxes = layOut(style, fields);
  const bar = clean(style, '│');
  const row = (text: (box: Box) => string): string =>
    `${bar}${boxes.map((box) => style.paint(box.colour, text(box))).join(bar)}${bar}`;
  const edge = (box: Box): string => '─'.repeat(box.width);
  const foot = (box: Box): string =>
    isInside(box) ? edge(box) : `${'─'.repeat((box.width - 1) >> 1)}┬${'─'.repeat(box.width >> 1)}`;
  const label = (box: Box): string =>
    padEnd(isInside(box) ? `${widthOf(box.label) < box.width - 1 ? ' ' : ''}${box.label}` : '', box.width);
  return [
    style.paint('dim', bitNumbers(boxes)),
    clean(style, `┌${boxes.map(edge).join('┬')}┐`),
    row((box) => digitsIn(style, box)),
    row(label),
    clean(style, `└${boxes.map(foot).join('┴')}┘`),
    ...callouts(style, boxes),
  ];
}
