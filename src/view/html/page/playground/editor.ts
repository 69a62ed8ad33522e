/** A text area that lies over a copy of its lines. The copy gives it its height, its line numbers and its marks. */
import type { LineMark } from '../../playground-data.js';
import { element } from '../dom.js';

/** A longer text is left to the text area alone, which is quick at any length. */
const MOST = { lines: 1000, characters: 100_000 };

export function textArea(name: string, onInput: (text: string) => void): HTMLTextAreaElement {
  const made = element('textarea');
  Object.assign(made, { spellcheck: false, autocapitalize: 'off', autocomplete: 'off', rows: 1 });
  made.setAttribute('autocorrect', 'off');
  made.setAttribute('aria-label', name);
  made.addEventListener('input', () => onInput(made.value));
  return made;
}

export class Editor {
  readonly root: HTMLElement;
  readonly area: HTMLTextAreaElement;
  private readonly lines = element('div', 'lines');
  private readonly notes = element('ul', 'marks');
  private readonly frame: HTMLElement;

  constructor(onInput: (text: string) => void) {
    this.area = textArea('Input', (text) => {
      this.copyLines();
      onInput(text);
    });
    this.lines.setAttribute('aria-hidden', 'true');
    this.frame = element('div', 'editor', element('div', 'sheet', this.lines, this.area));
    this.root = element('div', '', this.frame, this.notes);
  }

  setText(text: string): void {
    if (this.area.value === text && this.lines.hasChildNodes()) return;
    this.area.value = text;
    this.copyLines();
  }

  /** A table is easier to read if its lines are not broken. */
  setWrapping(wraps: boolean): void {
    this.frame.classList.toggle('unwrapped', !wraps);
  }

  setMarks(marks: readonly LineMark[]): void {
    for (const line of this.lines.children) line.classList.remove('cause', 'effect');
    const distinct = [...new Map(marks.map((mark) => [`${mark.line} ${mark.text}`, mark])).values()];
    const notes = distinct
      .sort((a, b) => a.line - b.line)
      .map(({ line, text, isCause }) => {
        const kind = isCause ? 'cause' : 'effect';
        this.lines.children[line - 1]?.classList.add(kind);
        const note = element('button', kind, element('b', '', `Line ${line}`), ` ${text}`);
        note.addEventListener('click', () => this.select(line));
        return element('li', '', note);
      });
    this.notes.replaceChildren(...notes);
  }

  private select(line: number): void {
    const lines = this.area.value.split('\n', line);
    const end = lines.join('\n').length;
    this.area.focus();
    this.area.setSelectionRange(end - (lines.at(-1)?.length ?? 0), end);
    this.lines.children[line - 1]?.scrollIntoView({ block: 'nearest' });
  }

  private copyLines(): void {
    const { value } = this.area;
    const lines = value.split('\n', MOST.lines + 1);
    const isLong = lines.length > MOST.lines || value.length > MOST.characters;
    this.frame.classList.toggle('long', isLong);
    this.area.wrap = isLong ? 'off' : 'soft';
    this.lines.replaceChildren(
      ...(isLong ? [] : lines.map((line) => element('div', /^\s*;/.test(line) ? 'comment' : '', line))),
    );
  }
}
