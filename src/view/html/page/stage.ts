/** One pass, drawn at any of its frames. A frame is always replayed from the start, so stepping back is exact. */
import type { CardState, Frame, Lane, Pass } from '../data.js';
import { Board, type BoardContext, type DrawnCell, shortened } from './board.js';
import { colourByGeneration, element, setData } from './dom.js';
import { drawPageMaps } from './page-maps.js';

const LEAST_CHARACTERS = 13;
/** Room for the words that explain a forwarding mark. */
const MARK_CHARACTERS = 15;

export class Stage {
  readonly root: HTMLElement;
  private readonly board: Board;
  private readonly cells = new Map<string | undefined, DrawnCell>();
  /** The spaces that are copied to, with the element that says where each is free. */
  private readonly filling: { lane: Lane; free: HTMLElement }[] = [];
  private readonly lists = element('dl', 'lists');
  private flags: HTMLElement[] = [];

  constructor(
    private readonly context: BoardContext,
    private readonly pass: Pass,
    scheme: string,
  ) {
    this.board = new Board(context, 'strips', scheme);
    for (const { title, lanes } of pass.bands) {
      const drawn = lanes.map((lane) => this.drawLane(lane));
      this.board.root.append(element('div', 'band', element('h2', '', title), element('div', 'lanes', drawn)));
    }
    for (const cell of this.board.cells) this.cells.set(cell.cell.address, cell);
    this.fixWidths();
    this.root = element('div', 'stage', this.lists, pass.bands.length > 0 && this.board.root, drawPageMaps(pass.pages));
  }

  /** Returns the elements where the step happens, the chief one last. */
  show(index: number): HTMLElement[] {
    const { board } = this;
    const played = this.pass.frames.slice(0, index + 1);
    const frame = played[index];
    const words: Record<string, number> = {};
    const states: Record<string, CardState> = {};
    const badges: Record<string, string> = {};
    for (const each of played) {
      if (each !== frame) Object.assign(words, each.writes);
      Object.assign(states, each.states);
      Object.assign(badges, each.badges);
    }
    for (const drawn of board.cells) {
      const address = drawn.cell.address ?? '';
      const earlier = words[address] ?? drawn.cell.word;
      const word = frame.writes?.[address] ?? earlier;
      const isCopied = frame.copy !== undefined && frame.copy.to === drawn.holder.block.address;
      board.write(drawn, word);
      drawn.root.classList.toggle('written', isCopied || (word !== earlier && frame.type !== 'after'));
    }
    for (const [address = '', drawn] of board.blocks)
      board.setState(drawn, states[address] ?? drawn.block.state ?? 'live', badges[address] || undefined);
    this.lists.replaceChildren(
      ...(frame.lists ?? []).flatMap(([name, entries]) => [
        element('dt', '', name),
        element('dd', '', entries.length === 0 ? 'empty' : entries.map((entry) => element('code', '', entry))),
      ]),
    );
    setData(this.root, 'moment', frame.type);
    for (const flag of this.flags) flag.remove();
    this.flags = [];
    this.placeFreePointers(played);
    return this.showAction(frame);
  }

  private showAction({ scan, copy, fault, block, writes = {}, states = {}, type }: Frame): HTMLElement[] {
    const { board } = this;
    const scanned = this.cells.get(scan?.slot);
    const reading = scanned?.root ?? board.blocks.get(scan?.block)?.gap;
    if (reading !== undefined) this.flag(reading, 'scan');
    const faulty = this.cells.get(fault);
    if (faulty !== undefined) this.flag(faulty.root, 'fault');
    const [from, to] = [copy?.from, copy?.to].map((address) => board.blocks.get(address)?.root);
    board.setArrows(from && to ? [{ from, to, kind: 'copy' }] : []);
    const changed = type === 'after' ? undefined : this.cells.get(copy?.from ?? Object.keys(writes)[0]);
    const kept = this.cells.get(type === 'keep' ? Object.keys(states)[0] : block);
    board.point(faulty ?? scanned ?? changed ?? kept ?? board.cells.at(0));
    return [reading, from, to ?? (faulty ?? changed ?? kept)?.root].filter((place) => place !== undefined);
  }

  private placeFreePointers(played: readonly Frame[]): void {
    const frees = new Map(played.map(({ copy }) => [copy?.to, copy?.free]));
    for (const { lane, free } of this.filling) {
      const last = lane.blocks.findLast(({ address }) => frees.has(address));
      const { address } = last ?? lane.blocks[0];
      free.textContent = `free ${frees.get(address) ?? address}`;
      const block = this.board.blocks.get(address);
      if (block !== undefined) this.flag(block.root, 'free', last === undefined ? 'start' : 'end');
    }
  }

  private flag(target: HTMLElement, name: string, side = ''): void {
    this.flags.push(target.appendChild(element('span', `flag ${name} ${side}`, name)));
  }

  private drawLane(lane: Lane): HTMLElement {
    const { name, generation, blocks } = lane;
    const free = blocks[0].state === 'unborn' && element('code', 'pointer');
    if (free) this.filling.push({ lane, free });
    const age = generation !== undefined && element('span', 'generation', `generation ${generation}`);
    const drawn = blocks.map((block) => this.board.add(block));
    const heading = element('h3', '', name, age, free);
    return colourByGeneration(
      element('div', blocks[0].title === '' ? 'lane roots' : 'lane', heading, element('div', 'blocks', drawn)),
      generation,
    );
  }

  /** Each cell is as wide as the longest word that it will ever hold, so that nothing shifts between steps. */
  private fixWidths(): void {
    const widths = new Map<DrawnCell | undefined, number>();
    const widen = (cell: DrawnCell | undefined, word: number): void => {
      const { value, isMark } = this.context.words[word];
      const length = Math.max(shortened(value).length, isMark ? MARK_CHARACTERS : 0);
      widths.set(cell, Math.max(widths.get(cell) ?? LEAST_CHARACTERS, length));
    };
    for (const drawn of this.board.cells) widen(drawn, drawn.cell.word);
    for (const { writes = {} } of this.pass.frames)
      for (const [address, word] of Object.entries(writes)) widen(this.cells.get(address), word);
    for (const [drawn, width] of widths) drawn?.root.style.setProperty('--characters', `${width}`);
  }
}
