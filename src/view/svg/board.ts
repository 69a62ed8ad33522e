/**
 * Two columns of boxes with arrows between them. Arrows run only in the three gutters beside and between the columns,
 * each in a lane of its own, so none can cross a box or its text.
 */
import { type Box, BoxPainter, heightOf, type LinkKind, ROW, rowTop } from './box.js';
import { element, type Figure, greatest, type Pen, placed, stroke } from './figure.js';
import { INK, PAPER } from './palette.js';

export type Side = 0 | 1;

export interface Placement {
  readonly box: Box;
  readonly side: Side;
  readonly y: number;
}

interface End {
  readonly side: Side;
  y: number;
}

interface Arrow {
  readonly kind: LinkKind;
  readonly from: End;
  readonly to: End;
  lane: number;
}

const LANE = 11;
const ORDERED_LANES = 10;
/** Between a box and the nearest lane: room for an arrowhead and a bend. */
const CLEARANCE = 20;
const BEND = 5;
const DASHES = '5 3';

function arrowsOf(placements: readonly Placement[]): Arrow[] {
  const byId = new Map(
    placements.flatMap((placement) =>
      (placement.box.folded ?? [placement.box.id]).map((id) => [id, placement] as const),
    ),
  );
  return placements.flatMap(({ box, side, y }) =>
    box.rows.flatMap(({ link }, i) => {
      const target = link && byId.get(link.to);
      if (link === undefined || target === undefined) return [];
      const from = { side, y: y + rowTop(box, i) + ROW / 2 };
      return { kind: link.kind, from, to: { side: target.side, y: target.y + ROW / 2 }, lane: 0 };
    }),
  );
}

function destinationOf({ kind, to }: Arrow): string {
  return `${kind} ${to.side} ${to.y}`;
}

/** Arrows with different destinations must not share a horizontal stretch, or they would read as one. */
function separate(arrows: readonly Arrow[]): void {
  const users = new Map<number, Map<string, End[]>>();
  for (const arrow of arrows) {
    for (const end of [arrow.from, arrow.to]) {
      const level = users.get(end.y) ?? new Map<string, End[]>();
      const ends = level.get(destinationOf(arrow)) ?? [];
      ends.push(end);
      users.set(end.y, level.set(destinationOf(arrow), ends));
    }
  }
  for (const level of users.values()) {
    for (const [i, ends] of [...level.values()].entries())
      for (const end of ends) end.y += Math.round((i - (level.size - 1) / 2) * (level.size > 2 ? 6 : 9));
  }
}

/** Arrows with one destination, which merge. */
interface Bundle {
  top: number;
  bottom: number;
  readonly members: Arrow[];
}

/** Lower ranks take lanes first, in the order that crosses least: loops nest, and arrows across fan out. */
function rankOf({ top, bottom, members: [{ from, to }] }: Bundle): number {
  if (from.side === to.side) return bottom - top;
  const [left, right] = from.side === 0 ? [from.y, to.y] : [to.y, from.y];
  return left < right ? -left : left;
}

/** Returns the number of lanes used. */
function assignLanes(arrows: readonly Arrow[]): number {
  const bundles = new Map<string, Bundle>();
  for (const arrow of arrows.filter(({ from, to }) => from.y !== to.y)) {
    const { from, to } = arrow;
    const bundle = bundles.get(destinationOf(arrow)) ?? { top: to.y, bottom: to.y, members: [] };
    bundle.top = Math.min(bundle.top, from.y);
    bundle.bottom = Math.max(bundle.bottom, from.y);
    bundle.members.push(arrow);
    bundles.set(destinationOf(arrow), bundle);
  }
  const lanes: Bundle[][] = [];
  for (const bundle of [...bundles.values()].sort((a, b) => rankOf(a) - rankOf(b))) {
    const overlaps = ({ top, bottom }: Bundle): boolean => bundle.top <= bottom + 8 && top <= bundle.bottom + 8;
    const isTaken = (lane: Bundle[]): boolean => lane.some(overlaps);
    // Among very many, any free lane will do, or the gutter would grow without end.
    const free = lanes.length < ORDERED_LANES ? -1 : lanes.findIndex((lane) => !isTaken(lane));
    const lane = free >= 0 ? free : lanes.findLastIndex(isTaken) + 1;
    lanes[lane] ??= [];
    lanes[lane].push(bundle);
    for (const arrow of bundle.members) arrow.lane = lane;
  }
  return lanes.length;
}

function route(x1: number, y1: number, lane: number, x2: number, y2: number): string {
  if (y1 === y2) return `M${x1} ${y1}H${x2}`;
  const bend = Math.min(BEND, Math.abs(y2 - y1) / 2);
  const [out, down, back] = [lane - x1, y2 - y1, x2 - lane].map((distance) => Math.sign(distance) * bend);
  return `M${x1} ${y1}H${lane - out}q${out} 0 ${out} ${down}V${y2 - down}q0 ${down} ${back} ${down}H${x2}`;
}

function drawArrow(kind: LinkKind, x1: number, y1: number, lane: number, x2: number, y2: number): string {
  const colour = INK[kind];
  const way = Math.sign(x2 - lane);
  const dashes = kind === 'forwarding' ? DASHES : undefined;
  return [
    stroke(route(x1, y1, lane, x2 - way * 7, y2), colour, { 'stroke-width': 1.4, 'stroke-dasharray': dashes }),
    element('circle', { cx: x1, cy: y1, r: 3, fill: colour, stroke: PAPER }),
    element('path', { class: kind, d: `M${x2} ${y2}l${-way * 9} -4v8z`, fill: colour }),
  ].join('');
}

export function arrowSample(kind: LinkKind): string {
  return drawArrow(kind, 2, 0, 10, 24, 0);
}

/** `pens` has one for each cell of a row. */
export function board(placements: readonly Placement[], pens: readonly Pen[]): Figure {
  const painters = [0, 1].map((side) => {
    const boxes = placements.filter((placement) => placement.side === side).map(({ box }) => box);
    return new BoxPainter(boxes, pens);
  });
  const arrows = arrowsOf(placements);
  // Gutter 0 is left of both columns, 1 is between them and 2 is right of both.
  const gutters = [0, 1, 2].map((gutter) => arrows.filter(({ from, to }) => from.side + to.side === gutter));
  gutters.forEach(separate);
  const [before, between, after] = gutters.map(assignLanes).map((n) => (n === 0 ? 0 : CLEARANCE + (n - 1) * LANE));
  const left = before;
  const middle = left + painters[0].width;
  const right = middle + (painters[1].width === 0 ? 0 : Math.max(between, CLEARANCE) + CLEARANCE);
  const end = right + painters[1].width;
  const drawn = gutters.flatMap((some, gutter) => {
    const edge = ({ side }: End): number => [left, side === 0 ? middle : right, end][gutter];
    return some.map(({ kind, from, to, lane }) => {
      const x = [left, middle, end][gutter] + (gutter === 0 ? -1 : 1) * (CLEARANCE + lane * LANE);
      return drawArrow(kind, edge(from), from.y, x, edge(to), to.y);
    });
  });
  const boxes = placements.map(({ box, side, y }) => placed(side === 0 ? left : right, y, painters[side].draw(box)));
  return {
    width: end + after,
    height: greatest(placements.map(({ box, y }) => y + heightOf(box))),
    markup: boxes.join('') + drawn.join(''),
  };
}
