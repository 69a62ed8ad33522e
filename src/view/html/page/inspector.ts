/** The panel at the foot of the window that shows one word's bits. */
import type { BitRange, ShownWord } from '../data.js';
import type { Board, DrawnCell } from './board.js';
import { element } from './dom.js';

export interface Inspected {
  readonly place: string;
  readonly detail: string;
  readonly word: ShownWord;
  readonly source: { readonly board: Board; readonly cell: DrawnCell };
  /** The block that it leads to, in words. */
  readonly leadsTo?: string;
}

/** Draws a field's binary digits. `high` numbers the first of them. */
export type DigitsDrawer = (digits: string, high: number) => (Node | string)[];

const plainDigits: DigitsDrawer = (digits) =>
  (digits.match(/0+|1+/g) ?? []).map((run) => (run[0] === '1' ? element('b', '', run) : run));

function ruler(value: string, fields: readonly BitRange[], drawDigits: DigitsDrawer): HTMLElement {
  const bits = (value.length - 2) * 4;
  const digits = BigInt(value).toString(2).padStart(bits, '0');
  const drawn = fields.map(([high, low, label]) => {
    const field = element(
      'div',
      label === 'unused' ? 'field unused' : 'field',
      element('div', 'range', element('span', '', `${high}`), high > low && element('span', '', `${low}`)),
      element('div', 'digits', drawDigits(digits.slice(bits - 1 - high, bits - low), high)),
      element('div', 'label', label),
    );
    field.style.flexGrow = `${high - low + 1}`;
    return field;
  });
  return element('div', 'ruler', drawn);
}

export class Inspector {
  readonly root = element('aside', 'inspector');
  /** While it holds a word, a mouse that passes over another does not replace it. */
  isHeld = false;

  constructor() {
    this.root.setAttribute('aria-label', 'The bits of the word');
    this.root.tabIndex = 0;
  }

  show(inspected: Inspected | undefined): void {
    this.root.hidden = inspected === undefined;
    if (inspected === undefined) this.root.replaceChildren();
    else this.draw(inspected);
  }

  protected draw({ place, detail, word, leadsTo }: Inspected, drawDigits = plainDigits): void {
    this.root.replaceChildren(
      element(
        'p',
        'about',
        element('strong', '', place),
        element('code', '', word.value),
        element('span', 'meaning', leadsTo ?? word.holds),
        element('span', 'detail', detail),
      ),
      ruler(word.value, word.fields, drawDigits),
      ...(word.others ?? []).flatMap(({ holds, fields }) => [
        element('p', 'about other', `or: ${holds}`),
        ruler(word.value, fields, plainDigits),
      ]),
    );
  }
}
