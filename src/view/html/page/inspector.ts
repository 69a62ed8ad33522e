/** The panel at the foot of the window that shows one word's bits. */
import type { Field, ShownWord } from '../data.js';
import { element } from './dom.js';

export interface Inspected {
  readonly place: string;
  readonly detail: string;
  readonly word: ShownWord;
  /** The block that it leads to, in words. */
  readonly leadsTo?: string;
}

function ruler(value: string, fields: readonly Field[]): HTMLElement {
  const bits = (value.length - 2) * 4;
  const digits = BigInt(value).toString(2).padStart(bits, '0');
  const drawn = fields.map(([high, low, label]) => {
    const runs = digits.slice(bits - 1 - high, bits - low).match(/0+|1+/g) ?? [];
    const field = element(
      'div',
      label === 'unused' ? 'field unused' : 'field',
      element('div', 'range', element('span', '', `${high}`), high > low && element('span', '', `${low}`)),
      element(
        'div',
        'digits',
        runs.map((run) => (run[0] === '1' ? element('b', '', run) : run)),
      ),
      element('div', 'label', label),
    );
    field.style.flexGrow = `${high - low + 1}`;
    return field;
  });
  return element('div', 'ruler', drawn);
}

export class Inspector {
  readonly root = element('aside', 'inspector');

  constructor() {
    this.root.setAttribute('aria-label', 'The bits of the word');
    this.root.tabIndex = 0;
  }

  show(inspected: Inspected | undefined): void {
    this.root.hidden = inspected === undefined;
    if (inspected === undefined) {
      this.root.replaceChildren();
      return;
    }
    const { place, detail, word, leadsTo } = inspected;
    this.root.replaceChildren(
      element(
        'p',
        'about',
        element('strong', '', place),
        element('code', '', word.value),
        element('span', 'meaning', leadsTo ?? word.holds),
        element('span', 'detail', detail),
      ),
      ruler(word.value, word.fields),
      ...(word.others ?? []).flatMap(({ holds, fields }) => [
        element('p', 'about other', `or: ${holds}`),
        ruler(word.value, fields),
      ]),
    );
  }
}
