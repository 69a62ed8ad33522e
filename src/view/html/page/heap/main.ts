/** The script of the page of a heap. */
import type { HeapMap } from '../../../../report/heap-map-data.js';
import { button, element } from '../dom.js';
import { censusTable } from './census.js';
import { details, holdersOf } from './details.js';
import { Icicle } from './icicle.js';
import { Boxes, bytesText } from './tree.js';

const SHOWN_MATCHES = 40;

function heapView(map: HeapMap): HTMLElement {
  const boxes = new Boxes(map);
  const picked = element('section', 'picked');
  picked.setAttribute('aria-live', 'polite');
  const icicle = new Icicle(boxes, (box) => picked.replaceChildren(...details(map, box)));
  const search = element('input');
  const matches = element('ul', 'matches');
  const census = censusTable(map, (entry) => {
    icicle.pick(undefined);
    picked.replaceChildren(...holdersOf(map, entry));
    picked.scrollIntoView({ block: 'nearest' });
  });
  function find(): void {
    const wanted = search.value.trim().toLowerCase();
    const found = wanted === '' ? [] : boxes.matching(wanted);
    icicle.highlight(new Set(found));
    census.filter(wanted);
    const items = found.slice(0, SHOWN_MATCHES).map((box) => {
      const { name, bytes } = map.boxes[box];
      const [holder] = boxes.trail(box);
      const text = `${bytesText(bytes)}  ${name}${holder === box ? '' : `, in ${map.boxes[holder].name}`}`;
      return element(
        'li',
        '',
        button('link', text, text, () => icicle.reveal(box)),
      );
    });
    const more = found.length > SHOWN_MATCHES && `… and ${found.length - SHOWN_MATCHES} smaller ones`;
    const none =
      wanted !== '' &&
      found.length === 0 &&
      'Nothing on the map matches. It has the largest holders and branches only.';
    matches.replaceChildren(...items, element('li', 'notice', more, none));
  }
  search.type = 'search';
  search.placeholder = 'Search for a variable, a type or a reference';
  search.setAttribute('aria-label', search.placeholder);
  search.addEventListener('input', find);
  icicle.pick(map.boxes.length === 0 ? undefined : 0);
  return element(
    'main',
    '',
    element('h1', '', `${map.title}: ${bytesText(boxes.bytes)} alive, ${bytesText(map.unreachableBytes)} unreachable`),
    element(
      'p',
      'notice',
      map.isByPackage
        ? 'Each package is as wide as the bytes that it holds. Below it are what they are for, and their largest holders. Pick a box twice to zoom in.'
        : 'Each box keeps alive all that is below it, and is as wide as the bytes that it retains. Pick a box to see its path, and pick it again to zoom in.',
    ),
    icicle.element,
    element('div', 'columns', picked, element('section', 'column', search, matches, census.element)),
  );
}

const maps: HeapMap[] = JSON.parse(document.getElementById('data')?.textContent ?? '[]');
const tabs = maps.map(({ title }, index) => button('', title, title, () => show(index)));

function show(index: number): void {
  for (const [nth, tab] of tabs.entries()) tab.setAttribute('aria-pressed', String(nth === index));
  document.querySelector('main')?.remove();
  document.body.append(heapView(maps[index]));
}

if (maps.length > 1) document.body.append(element('nav', '', tabs));
show(0);
