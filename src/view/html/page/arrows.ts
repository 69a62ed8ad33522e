/** Arrows laid over a drawing, from one element to another. */
const SVG = 'http://www.w3.org/2000/svg';
const HEAD = 9;
const INSET = 36;

export interface Arrow {
  readonly from: Element;
  readonly to: Element;
  readonly kind: 'reference' | 'copy';
}

type Point = readonly [x: number, y: number];

function nearest({ left, right }: DOMRect, x: number): number {
  return Math.min(Math.max(x, left + INSET), right - INSET);
}

/** The two ends, on the sides that face each other, and the direction in which it leaves and arrives. */
function route(from: DOMRect, to: DOMRect): { start: Point; end: Point; out: Point; into: Point } {
  const middle = from.top + from.height / 2;
  const level = Math.min(Math.max(middle, to.top + 12), to.bottom - 12);
  const isBeside = to.top < from.bottom && to.bottom > from.top;
  if (isBeside && to.left >= from.right)
    return { start: [from.right, middle], end: [to.left, level], out: [1, 0], into: [1, 0] };
  if (isBeside && to.right <= from.left)
    return { start: [from.left, middle], end: [to.right, level], out: [-1, 0], into: [-1, 0] };
  const x = nearest(from, to.right - INSET);
  const toX = isBeside ? to.left + INSET : nearest(to, x);
  if (to.top >= from.bottom) return { start: [x, from.bottom], end: [toX, to.top], out: [0, 1], into: [0, 1] };
  if (isBeside) return { start: [x, from.top], end: [toX, to.top], out: [0, -1], into: [0, 1] };
  return { start: [x, from.top], end: [toX, to.bottom], out: [0, -1], into: [0, -1] };
}

function path(className: string, commands: string): SVGPathElement {
  const made = document.createElementNS(SVG, 'path');
  made.setAttribute('class', className);
  made.setAttribute('d', commands);
  return made;
}

export class Arrows {
  readonly root = document.createElementNS(SVG, 'svg');
  private arrows: readonly Arrow[] = [];

  constructor() {
    this.root.setAttribute('class', 'arrows');
    this.root.setAttribute('aria-hidden', 'true');
    new ResizeObserver(() => this.draw(this.arrows)).observe(this.root);
  }

  draw(arrows: readonly Arrow[]): void {
    this.arrows = arrows;
    if (arrows.length === 0) {
      this.root.replaceChildren();
      return;
    }
    const origin = this.root.getBoundingClientRect();
    const at = ([x, y]: Point, [dx, dy]: Point, distance: number): string =>
      `${Math.round(x + dx * distance - origin.left)} ${Math.round(y + dy * distance - origin.top)}`;
    const paths = arrows.flatMap(({ from, to, kind }) => {
      const { start, end, out, into } = route(from.getBoundingClientRect(), to.getBoundingClientRect());
      const pull = Math.min(60, Math.hypot(end[0] - start[0], end[1] - start[1]) / 2);
      const barb = (side: number): string => at(end, [-into[0] + side * into[1], -into[1] + side * into[0]], HEAD);
      const bends = `${at(start, out, pull)} ${at(end, into, -pull - HEAD)}`;
      return [
        path(`shaft ${kind}`, `M${at(start, out, 0)}C${bends} ${at(end, into, -HEAD)}`),
        path(`head ${kind}`, `M${at(end, into, 0)}L${barb(0.55)}L${barb(-0.55)}Z`),
      ];
    });
    this.root.replaceChildren(...paths);
  }
}
