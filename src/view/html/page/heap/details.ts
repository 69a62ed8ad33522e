import type { HeapMap, MapStep } from '../../../../report/heap-map-data.js';
import { grouped, plural } from '../../../../support/english.js';
import { element } from '../dom.js';

function pathTo({ steps }: HeapMap, last: number): HTMLElement[] {
  const path: MapStep[] = [];
  for (let at: number | undefined = last; at !== undefined; at = steps[at].from) path.unshift(steps[at]);
  const rows = path.map(({ through = '', summary, reference }) =>
    element(
      'tr',
      '',
      element('td', '', through),
      element('td', '', summary),
      element('td', '', element('code', '', reference)),
    ),
  );
  const head = element(
    'tr',
    '',
    ['through', 'object', 'reference'].map((title) => element('th', '', title)),
  );
  return [
    element('h3', '', `A shortest path, from ${path[0].root}`),
    element('div', 'scroller', element('table', '', element('thead', '', head), element('tbody', '', rows))),
  ];
}

/** What a box holds, and the path that keeps it alive. */
export function details(map: HeapMap, picked: number | undefined): HTMLElement[] {
  if (picked === undefined) return [element('p', 'notice', 'Nothing is alive.')];
  const { name, shared, count, own, objects, bytes, step } = map.boxes[picked];
  const itself =
    count === 0 ? '' : ` ${count === 1 ? 'It takes' : `These ${grouped(count)} take`} ${plural(own, 'byte')}.`;
  return [
    element('h2', '', name),
    element('p', '', `Retained: ${plural(bytes, 'byte')} in ${plural(objects, 'object')}.${itself}`),
    ...(shared ? [element('p', 'notice', 'Several roots reach it, so it is charged to none of them.')] : []),
    ...(step === undefined ? [] : pathTo(map, step)),
  ];
}
