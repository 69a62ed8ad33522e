/** Blocks of words, where pointing at a word shows its bits and what it leads to. */
import type { Card, CardCell, CardState, PlainValue, ShownWord } from '../data.js';
import { type Arrow, Arrows } from './arrows.js';
import { element, setData } from './dom.js';
import type { Inspector } from './inspector.js';

/** What every part of the page is drawn with. */
export interface BoardContext {
  readonly words: readonly ShownWord[];
  readonly inspector: Inspector;
  /** The board whose word the inspector shows. */
  pointing?: Board;
}

export interface DrawnBlock {
  readonly block: Card;
  readonly root: HTMLElement;
  readonly badge: HTMLElement;
  gap?: HTMLElement;
}

export interface DrawnCell {
  readonly cell: CardCell;
  readonly holder: DrawnBlock;
  readonly root: HTMLElement;
  word?: ShownWord;
  /** Its word's index among the page's. */
  index?: number;
}

const BADGES: Readonly<Record<CardState, string>> = {
  live: '',
  unborn: '',
  garbage: 'garbage',
  moved: 'moved',
  kept: 'stays',
  freed: 'freed',
  white: 'white',
  grey: 'grey',
  black: 'black',
};

function drawPlain({ name, plain }: PlainValue): HTMLElement {
  const parts = [element('span', 'name', name), element('code', 'value', plain)];
  return element('div', 'word plain', parts, element('span', 'holds', 'a plain value, outside the heap'));
}

export class Board {
  readonly root: HTMLElement;
  readonly blocks = new Map<string | undefined, DrawnBlock>();
  readonly cells: DrawnCell[] = [];
  private readonly arrows = new Arrows();
  /** The arrows that stay while words are pointed at. */
  private standing: readonly Arrow[] = [];
  private pointed: { cell: DrawnCell; target?: DrawnBlock } | undefined;

  /** `strips` draws a block across, as it lies in memory, and `cards` draws it as a table. */
  constructor(
    private readonly context: BoardContext,
    private readonly form: 'strips' | 'cards',
    readonly scheme: string,
  ) {
    this.root = element('div', `board ${form}`, this.arrows.root);
  }

  /** Once all blocks are added, `write` fills in their words. */
  add(block: Card): HTMLElement {
    const { label, title, address, size } = block;
    const drawn: DrawnBlock = { block, root: element('div', 'block'), badge: element('span', 'badge') };
    const cells = block.cells.map((cell) => {
      if ('plain' in cell) return drawPlain(cell);
      if (!('gap' in cell)) return this.addCell(cell, drawn);
      drawn.gap = element('div', 'gap', `… ${cell.gap}`);
      return drawn.gap;
    });
    const caption = [
      label && element('span', 'number', label),
      element('span', 'title', title),
      drawn.badge,
      element('code', 'address', address),
      this.form === 'cards' && element('span', 'size', size),
    ];
    if (title !== '') drawn.root.append(element('div', 'caption', caption));
    drawn.root.append(element('div', 'words', cells));
    setData(drawn.root, 'block', address);
    if (address !== undefined) this.blocks.set(address, drawn);
    return drawn.root;
  }

  write(drawn: DrawnCell, index: number): void {
    const word = this.context.words[index];
    if (drawn.word === word) return;
    [drawn.word, drawn.index] = [word, index];
    const target = this.targetOf(word);
    drawn.root.replaceChildren(
      element('span', 'name', drawn.cell.name),
      element('code', 'value', this.form === 'cards' ? word.value : shortened(word.value)),
      element('span', 'holds', target && element('b', '', `→ ${target.block.label} `), word.holds),
    );
    drawn.root.classList.toggle('mark', word.isMark === true);
    drawn.root.classList.toggle('ambiguous', Boolean(word.others?.length));
  }

  setState(drawn: DrawnBlock, state: CardState, badge = BADGES[state]): void {
    setData(drawn.root, 'state', state);
    if (drawn.badge.textContent !== badge) drawn.badge.textContent = badge;
  }

  setArrows(arrows: readonly Arrow[]): void {
    this.standing = arrows;
    this.arrows.draw(arrows);
  }

  /** Shows a word in the inspector, and an arrow to what it leads to. */
  point(cell: DrawnCell | undefined): void {
    this.context.pointing?.release();
    this.context.pointing = this;
    if (cell?.word === undefined) {
      this.context.inspector.show(undefined);
      return;
    }
    const { word, holder } = cell;
    const target = this.targetOf(word);
    this.pointed = { cell, target };
    cell.root.classList.add('pointed');
    target?.root.classList.add('target');
    const { name, address, detail } = cell.cell;
    const { label, title } = holder.block;
    this.context.inspector.show({
      place: label === undefined ? name : `${name} of ${label} ${title}`,
      detail: [address && `at ${address}`, detail].filter(Boolean).join(', '),
      word,
      source: { board: this, cell },
      leadsTo: word.target && `${word.holds} → ${word.target} (${this.labelAt(word.target)})`,
    });
    // Last, since it measures the page, and any later change would have it laid out again.
    if (target) this.arrows.draw([...this.standing, { from: cell.root, to: target.root, kind: 'reference' }]);
  }

  labelAt(address: string): string {
    return this.blocks.get(address)?.block.label ?? 'not drawn here';
  }

  private release(): void {
    if (this.pointed === undefined) return;
    this.pointed.cell.root.classList.remove('pointed');
    this.pointed.target?.root.classList.remove('target');
    this.pointed = undefined;
    this.arrows.draw(this.standing);
  }

  private targetOf({ target }: ShownWord): DrawnBlock | undefined {
    return this.blocks.get(target);
  }

  private addCell(cell: CardCell, holder: DrawnBlock): HTMLElement {
    const root = element('button', 'word');
    const drawn: DrawnCell = { cell, holder, root };
    root.dataset.role = cell.role;
    setData(root, 'address', cell.address);
    // Not `pointerenter`: a word that scrolls under a resting mouse has not been pointed at.
    root.addEventListener('pointermove', () => {
      if (this.pointed?.cell !== drawn && !this.context.inspector.isHeld) this.point(drawn);
    });
    root.addEventListener('focus', () => this.point(drawn));
    root.addEventListener('click', ({ detail }) => {
      const target = drawn.word && this.targetOf(drawn.word);
      // A first click only points, so that a finger can look at a reference without leaving it.
      if (target !== undefined && detail !== 1) target.root.querySelector('button')?.focus();
      else this.point(drawn);
    });
    this.cells.push(drawn);
    return root;
  }
}

export function shortened(value: string): string {
  return value.replace(/^0x0+(?=.)/, '0x');
}
