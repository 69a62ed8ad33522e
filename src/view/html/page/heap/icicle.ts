import { button, colourByGeneration, element, setData } from '../dom.js';
import { type Boxes, bytesText } from './tree.js';

const ROWS = 8;
const LEAST_WIDTH = 0.003;

function colourOf(kind: string): number {
  return [...kind].reduce((sum, character) => sum + character.charCodeAt(0), 0);
}

function position(box: HTMLElement, row: number, left: number, width: number): HTMLElement {
  box.style.left = `${100 * left}%`;
  box.style.width = `${100 * width}%`;
  box.style.setProperty('--row', String(row));
  return box;
}

/** The dominator tree in rows, each box under the one that holds it. */
export class Icicle {
  readonly element: HTMLElement;
  private readonly trail = element('div', 'trail');
  private readonly board = element('div', 'icicle');
  private readonly drawn = new Map<number, HTMLElement>();
  private strips: HTMLElement[] = [];
  private picked: number | undefined;
  private found: ReadonlySet<number> = new Set();
  private top = -1;

  constructor(
    private readonly boxes: Boxes,
    private readonly onPick: (box: number | undefined) => void,
  ) {
    this.element = element('section', 'column', this.trail, this.board);
    this.board.addEventListener('keydown', ({ key }) => {
      if (key === 'Escape' && this.top >= 0) this.zoom(boxes.map.boxes[this.top].parent);
    });
    this.zoom(-1);
  }

  pick(box: number | undefined): void {
    this.picked = box;
    this.mark();
    this.onPick(box);
  }

  highlight(found: ReadonlySet<number>): void {
    this.found = found;
    this.mark();
  }

  /** Zooms in as far as it takes to show a box. */
  reveal(box: number): void {
    this.picked = box;
    for (const above of [-1, ...this.boxes.trail(box)]) {
      this.zoom(above);
      if (this.drawn.has(box)) break;
    }
    this.pick(box);
  }

  private mark(): void {
    for (const [box, drawn] of this.drawn) {
      drawn.setAttribute('aria-pressed', String(box === this.picked));
      setData(drawn, 'found', this.found.has(box) && '');
    }
  }

  private zoom(top: number): void {
    const { boxes } = this;
    const nameOf = (box: number): string => (box < 0 ? 'whole heap' : boxes.map.boxes[box].name);
    this.top = top;
    this.drawn.clear();
    this.strips = [];
    this.trail.replaceChildren(
      ...[-1, ...boxes.trail(top)].map((box) =>
        button('link', nameOf(box), `Zoom to ${nameOf(box)}`, () => this.zoom(box)),
      ),
    );
    const rows = this.place(
      top < 0 ? boxes.childrenOf(top) : [top],
      0,
      0,
      top < 0 ? boxes.bytes : boxes.map.boxes[top].bytes,
    );
    this.board.style.setProperty('--rows', String(Math.max(rows, 4)));
    this.board.replaceChildren(...this.strips, ...this.drawn.values());
    this.mark();
    if (this.picked !== undefined) this.drawn.get(this.picked)?.focus({ preventScroll: true });
  }

  /** Returns how many rows are in use. */
  private place(siblings: readonly number[], row: number, from: number, whole: number): number {
    let [left, rows] = [from, row];
    const narrow: number[] = [];
    for (const box of row < ROWS ? siblings : []) {
      const { name, kind, bytes } = this.boxes.map.boxes[box];
      const width = bytes / whole;
      left += width;
      if (width < LEAST_WIDTH) {
        narrow.push(left - width, left);
        continue;
      }
      const drawn = button('box', '', `${name}: ${bytesText(bytes)}`, () =>
        this.picked === box ? this.zoom(box) : this.pick(box),
      );
      drawn.append(element('b', '', name), element('span', '', bytesText(bytes)));
      position(drawn, row, left - width, width);
      this.drawn.set(box, colourByGeneration(drawn, kind === '' ? undefined : colourOf(kind)));
      rows = Math.max(rows, this.place(this.boxes.childrenOf(box), row + 1, left - width, whole));
    }
    const span = (narrow.at(-1) ?? 0) - narrow[0];
    if (span >= LEAST_WIDTH) {
      const strip = element(
        'div',
        'box narrow',
        element('b', '', `${narrow.length / 2} too narrow to draw`),
        element('span', '', bytesText(span * whole)),
      );
      this.strips.push(position(strip, row, narrow[0], span));
    }
    return rows;
  }
}
