/** The inspector, with bits that can be changed. The worker says what the changed word is. */
import type { Change, ChangedWord } from '../../playground-data.js';
import { button, element } from '../dom.js';
import { type Inspected, Inspector } from '../inspector.js';
import type { ShellLine } from './shell.js';

const HINT = 'Click a word to keep it here, and a bit to change it. From a word, the key B leads to its bits.';

export class BitEditor extends Inspector {
  private inspected: Inspected | undefined;
  /** The word with every change so far, which may be ahead of what is drawn. */
  private value = '';
  private bit = 0;

  constructor(
    private readonly ask: (change: Omit<Change, 'drawnBy'>) => Promise<ChangedWord | undefined>,
    private readonly open: (line: ShellLine) => void,
  ) {
    super();
    this.root.hidden = true;
    this.root.addEventListener('click', ({ target }) => {
      if (target instanceof HTMLElement && target.dataset.bit !== undefined) void this.flip(Number(target.dataset.bit));
    });
    document.addEventListener('click', (event) => {
      if (!event.composedPath().includes(this.root))
        this.hold(event.target instanceof Element && event.target.closest('button.word') !== null);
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
    const { board, cell } = inspected.source;
    const change =
      value === inspected.word.value
        ? undefined
        : await this.ask({ word: cell.index ?? 0, value, scheme: board.scheme });
    if (inspected !== this.inspected || value !== this.value) return;
    this.redraw(inspected, change);
    this.focusBit(bit);
  }

  private redraw(inspected: Inspected, change?: ChangedWord): void {
    const { board } = inspected.source;
    const changed = BigInt((change ?? inspected.word).value) ^ BigInt(inspected.word.value);
    const leadsTo = change?.target && `${change.holds} (${board.labelAt(change.target)})`;
    this.draw(change ? { ...inspected, word: change, leadsTo } : inspected, (digits, high) =>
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
    const line = { words: ['decode', change.value, '--scheme', board.scheme] };
    const decode = !change.isRaw && button('', 'Open in Decode', 'Open in Decode', () => this.open(line));
    const remarks = (change.remarks ?? []).map((remark) => ` ${remark[0].toUpperCase()}${remark.slice(1)}.`);
    const sentence = element('span', '', `It was ${inspected.word.holds}.`, remarks);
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
