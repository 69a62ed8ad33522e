import type { HeapMap } from '../../../../report/heap-map-data.js';
import { grouped } from '../../../../support/english.js';
import { button, element } from '../dom.js';

type Entry = HeapMap['census'][number];

const SHOWN_ROWS = 300;
const COLUMNS = [
  ['name', 'type or struct'],
  ['count', 'count'],
  ['bytes', 'bytes'],
] as const;

/** The live objects by type and by structure. A heading sorts it, and a name shows its holders. */
export function censusTable(
  { census }: HeapMap,
  onPick: (entry: Entry) => void,
): { element: HTMLElement; filter(lowerCase: string): void } {
  let [key, direction, wanted]: [(typeof COLUMNS)[number][0], number, string] = ['bytes', -1, ''];
  const body = element('tbody');
  const heads = COLUMNS.map(([own, title]) => {
    const sort = (): void => {
      direction = key === own ? -direction : own === 'name' ? 1 : -1;
      key = own;
      draw();
    };
    return element('th', own === 'name' ? '' : 'numeric', button('link', title, `Sort by ${title}`, sort));
  });
  const rowOf = (entry: Entry): HTMLElement =>
    element(
      'tr',
      '',
      element(
        'td',
        '',
        button('link', entry.name, `Who holds ${entry.name}?`, () => onPick(entry)),
        entry.isStruct && element('span', 'notice', ' struct'),
      ),
      [entry.count, entry.bytes].map((number) => element('td', 'numeric', grouped(number))),
    );
  function draw(): void {
    const order = (a: Entry, b: Entry): number => (key === 'name' ? a.name.localeCompare(b.name) : a[key] - b[key]);
    const entries = census
      .filter(({ name }) => name.toLowerCase().includes(wanted))
      .sort((a, b) => direction * order(a, b));
    const more = entries.length > SHOWN_ROWS && `… ${grouped(entries.length - SHOWN_ROWS)} more: search for one`;
    body.replaceChildren(
      ...entries.slice(0, SHOWN_ROWS).map(rowOf),
      ...(more ? [element('tr', '', element('td', 'notice', more))] : []),
    );
    for (const [index, head] of heads.entries())
      head.setAttribute('aria-sort', COLUMNS[index][0] !== key ? 'none' : direction > 0 ? 'ascending' : 'descending');
  }
  draw();
  return {
    element: element(
      'div',
      'scroller census',
      element('table', '', element('thead', '', element('tr', '', heads)), body),
    ),
    filter(lowerCase) {
      wanted = lowerCase;
      draw();
    },
  };
}
