/** The inspector, with bits that can be changed. `layout decode` says what the changed word is. */
import type { CardCell, PageData, ShownWord } from '../../data.js';
import type { Reply } from '../../playground-data.js';
import { button, element } from '../dom.js';
import { type Inspected, Inspector } from '../inspector.js';
import type { ShellLine } from './shell.js';

const HINT = 'Click a word to keep it here, and a bit to change it. From a word, the key B leads to its bits.';
const ALONE = 'This reads the word on its own, as a value or a header.';
const RAW = 'If its place holds raw data, it is neither.';

interface Change {
  readonly word: ShownWord;
  readonly sentence: string;
  /** The command that says so. */
  readonly line: ShellLine;
}

function wordIn({ views, words }: PageData, isIt: (cell: CardCell) => boolean): ShownWord | undefined {
  const cell = views[0].sections
    .flatMap((section) => (section.kind === 'listing' ? section.blocks : []))
    .flatMap(({ cells }) => cells)
    .find((each): each is CardCell => !('gap' in each) && isIt(each));
  return cell && words[cell.word];
}

/** The drawn words as a dump, with one of them changed. Only an object that is drawn whole can be read back. */
function dumpLine({ board, cell: changed }: Inspected['source'], value: string): ShellLine | undefined {
  const { reference, cells } = changed.holder.block;
  if (reference === undefined || cells.some((cell) => 'gap' in cell)) return undefined;
  const lines = board.cells
    .filter(({ cell }) => cell.address !== undefined)
    .sort((a, b) => Number(a.cell.address) - Number(b.cell.address))
    .map((drawn) => `${drawn.cell.address}: ${drawn === changed ? value : drawn.word?.value}\n`);
  return { words: ['decode', '-', '--at', reference, '--scheme', board.scheme], input: lines.join('') };
}

export class BitEditor extends Inspector {
  private inspected: Inspected | undefined;
  /** The word with every change so far, which may be ahead of what is drawn. */
  private value = '';
  private bit = 0;

  constructor(
    private readonly ask: (line: ShellLine) => Promise<Reply | undefined>,
    private readonly open: (line: ShellLine) => void,
  ) {
    super();
    this.root.hidden = true;
    this.root.addEventListener('click', ({ target }) => {
      if (target instanceof HTMLElement && target.dataset.bit !== undefined) void this.flip(Number(target.dataset.bit));
    });
    document.addEventListener('click', (event) => {
      if (!event.composedPath().includes(this.root))
        this.hold(event.target instanceof Element && event.target.closest('.word') !== null);
    });
    document.addEventListener('focusin', ({ target }) => {
      if (target instanceof Element && target.matches('.word:focus-visible')) this.hold(true);
    });
    document.addEventListener('keydown', (event) => this.onKey(event));
  }

  override show(inspected: Inspected | undefined): void {
    this.inspected = inspected;
    this.root.hidden = inspected === undefined;
    this.value = inspected?.word.value ?? '';
    this.bit = 0;
    if (inspected === undefined) this.hold(false);
    else this.redraw(inspected);
  }

  private hold(isHeld: boolean): void {
    this.isHeld = isHeld;
    this.root.classList.toggle('held', isHeld);
  }

  private onKey(event: KeyboardEvent): void {
    const { key, target, altKey, ctrlKey, metaKey } = event;
    if (altKey || ctrlKey || metaKey || !(target instanceof HTMLElement)) return;
    const last = (this.value.length - 2) * 4 - 1;
    const at = Number(target.dataset.bit);
    const moves: Record<string, number> = { ArrowLeft: at + 1, ArrowRight: at - 1, Home: last, End: 0 };
    if (key === 'Escape') {
      if (this.root.contains(target)) this.inspected?.source.cell.root.focus();
      this.hold(false);
    } else if (key.toLowerCase() === 'b' && target.matches('.word')) this.focusBit(0);
    else if (at >= 0 && Object.hasOwn(moves, key)) {
      event.preventDefault();
      this.focusBit(Math.min(Math.max(moves[key], 0), last));
    }
  }

  private focusBit(bit: number): void {
    this.bit = bit;
    this.hold(true);
    for (const each of this.root.querySelectorAll<HTMLElement>('[data-bit]')) {
      each.tabIndex = each.dataset.bit === `${bit}` ? 0 : -1;
      if (each.tabIndex === 0) each.focus({ preventScroll: true });
    }
  }

  private async flip(bit: number): Promise<void> {
    const { inspected } = this;
    if (inspected === undefined) return;
    const value = `0x${(BigInt(this.value) ^ (1n << BigInt(bit))).toString(16).padStart(this.value.length - 2, '0')}`;
    this.value = value;
    this.hold(true);
    const change = value === inspected.word.value ? undefined : await this.read(inspected, value);
    if (inspected !== this.inspected || value !== this.value) return;
    this.redraw(inspected, change);
    this.focusBit(bit);
  }

  private async read({ source, word }: Inspected, value: string): Promise<Change | undefined> {
    // A dump lacks what is not drawn, such as which slots are raw. It is believed only if it reads the old word aright.
    const isFaithful = (await this.readInPlace(source, word.value))?.word.holds === word.holds;
    if (value !== this.value) return undefined;
    const inPlace = isFaithful ? await this.readInPlace(source, value) : undefined;
    if (inPlace !== undefined || value !== this.value) return inPlace;
    const line = { words: ['decode', value, '--scheme', source.board.scheme] };
    const alone = await this.ask(line);
    if (alone === undefined) return undefined;
    const unread = { value, holds: alone.diagnostics, fields: [[(value.length - 2) * 4 - 1, 0, ''] as const] };
    const doubt = source.cell.cell.role === 'root' ? '' : ` ${RAW}`;
    const sentence = isFaithful ? `Its object can no longer be read. ${ALONE}` : ALONE + doubt;
    return { word: (alone.drawing && wordIn(alone.drawing, () => true)) ?? unread, sentence, line };
  }

  private async readInPlace(source: Inspected['source'], value: string): Promise<Change | undefined> {
    const line = dumpLine(source, value);
    const drawing = line && (await this.ask(line))?.drawing;
    const word = drawing && wordIn(drawing, ({ address }) => address === source.cell.cell.address);
    return word && { word, sentence: `Now, on ${drawing.views[0].heading}.`, line };
  }

  private redraw(inspected: Inspected, change?: Change): void {
    const { word } = change ?? inspected;
    const changed = BigInt(word.value) ^ BigInt(inspected.word.value);
    this.draw(change ? { ...inspected, word, leadsTo: undefined } : inspected, (digits, high) =>
      Array.from(digits, (digit, i) => this.drawBit(high - i, digit, changed)),
    );
    if (change === undefined) {
      this.root.append(element('p', 'key', HINT));
      return;
    }
    const undo = button('', 'Undo', 'Undo the changes', () => {
      this.show(inspected);
      this.focusBit(0);
    });
    const decode = button('', 'Open in Decode', 'Open in Decode', () => this.open(change.line));
    const sentence = element('span', '', `It was ${inspected.word.holds}. ${change.sentence}`);
    sentence.setAttribute('role', 'status');
    this.root.append(element('p', 'change', sentence, undo, decode));
  }

  private drawBit(bit: number, digit: string, changed: bigint): HTMLElement {
    const made = element('button', (changed >> BigInt(bit)) & 1n ? 'bit changed' : 'bit', digit);
    made.dataset.bit = `${bit}`;
    made.tabIndex = bit === this.bit ? 0 : -1;
    made.title = `Bit ${bit}`;
    made.setAttribute('aria-label', made.title);
    made.setAttribute('aria-pressed', `${digit === '1'}`);
    return made;
  }
}
