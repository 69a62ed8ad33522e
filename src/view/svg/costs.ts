/** Work against memory, with a line for each collector. */
import { type CostedReport, lineNamer, sizeText } from '../documents/costs.js';
import { element, type Figure, greatest, legend, rounded, stack, stroke, text } from './figure.js';
import { INK, PAPER } from './palette.js';

const PLOT = { left: 56, top: 8, width: 620, height: 300, inset: 24 };
/** Runs that ran out are marked in a band above the plot, a row to a line. */
const OUT_ROW = 16;
/** Okabe and Ito's colours. The dashes tell lines apart in black and white too. */
const COLOURS = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#b07a00', '#56b4e9', '#000000'];
const DASHES = [undefined, '7 3', '2 3', '9 3 2 3'];

/** A step of 1, 2 or 5 times a power of ten that divides a range into about five. */
function tickStep(range: number): number {
  const power = 10 ** Math.floor(Math.log10(range / 5));
  return power * ([1, 2, 5].find((step) => step * power * 6 >= range) ?? 10);
}

const cross = (x: number, y: number, colour: string): string =>
  stroke(`M${rounded(x - 4)} ${y - 4}l8 8m0 -8l-8 8`, colour, { 'stroke-width': 2, class: 'ran-out' });

export function costsFigure(reports: readonly CostedReport[]): Figure {
  const nameOf = lineNamer(reports);
  const lines = [...new Set(reports.map(nameOf))].map((name, i) => {
    const costs = reports.filter((report) => nameOf(report) === name).map(({ cost }) => cost);
    const paint = { 'stroke-width': 2, 'stroke-dasharray': DASHES[i % DASHES.length] };
    return {
      name,
      colour: COLOURS[i % COLOURS.length],
      paint,
      costs: costs.sort((a, b) => a.budgetBytes - b.budgetBytes),
    };
  });
  const failing = lines.filter(({ costs }) => costs.some(({ outOfMemory }) => outOfMemory));
  const budgets = [...new Set(reports.map(({ cost }) => cost.budgetBytes))].sort((a, b) => a - b);
  const most = greatest(reports.map(({ cost }) => (cost.outOfMemory ? 0 : cost.workPerByte))) || 1;
  const step = tickStep(most);
  const ticks = Array.from({ length: Math.ceil(most / step) + 1 }, (_, i) => i * step);
  const { left, width, height, inset } = PLOT;
  const top = PLOT.top + failing.length * OUT_ROW;
  const bottom = top + height;
  const span = Math.log(greatest(budgets) / budgets[0]);
  const x = (bytes: number): number =>
    left + inset + (width - 2 * inset) * (span === 0 ? 0.5 : Math.log(bytes / budgets[0]) / span);
  const y = (work: number): number => bottom - (height * work) / greatest(ticks);

  const quiet = { size: 11, colour: INK.quiet };
  let labelled = Number.NEGATIVE_INFINITY;
  const axes = [
    ...ticks.map(
      (work) =>
        stroke(`M${left} ${rounded(y(work))}h${width}`, work === 0 ? INK.frame : '#e6e9ed') +
        text(left - 8, y(work), `${Number(work.toPrecision(3))}`, { ...quiet, anchor: 'end' }),
    ),
    ...budgets.map((bytes) => {
      const hasRoom = x(bytes) - labelled > 40;
      if (hasRoom) labelled = x(bytes);
      return (
        stroke(`M${rounded(x(bytes))} ${bottom}v5`, INK.frame) +
        (hasRoom ? text(x(bytes), bottom + 14, sizeText(bytes), { ...quiet, anchor: 'middle' }) : '')
      );
    }),
    stroke(`M${left} ${top}V${bottom}`, INK.frame),
    text(left + width / 2, bottom + 34, 'memory budget, in bytes (log scale)', { anchor: 'middle' }),
    element(
      'g',
      { transform: `translate(10 ${top + height / 2}) rotate(-90)` },
      text(0, 0, 'work per byte allocated', { anchor: 'middle' }),
    ),
  ];
  const drawn = lines.map((line) => {
    const { costs, colour, paint } = line;
    const points = costs
      .filter(({ outOfMemory }) => !outOfMemory)
      .map((cost) => [rounded(x(cost.budgetBytes)), rounded(y(cost.workPerByte))]);
    const outs = costs.filter(({ outOfMemory }) => outOfMemory);
    return [
      points.length > 1 ? stroke(`M${points.map((point) => point.join(' ')).join('L')}`, colour, paint) : '',
      ...points.map(([cx, cy]) => element('circle', { cx, cy, r: 3.5, fill: colour, stroke: PAPER })),
      ...outs.map(({ budgetBytes }) => cross(x(budgetBytes), failing.indexOf(line) * OUT_ROW + 6, colour)),
    ].join('');
  });
  const key = legend([
    ...lines.map(({ name, colour, paint }) => [stroke('M0 0h22', colour, paint), name] as const),
    ...(failing.length > 0 ? [[cross(11, 0, INK.plain), 'ran out of memory'] as const] : []),
  ]);
  return stack([{ width: left + width, height: bottom + 44, markup: [...axes, ...drawn].join('') }, key], 8);
}
