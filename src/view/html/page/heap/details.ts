import type { HeapMap, MapStep } from '../../../../report/heap-map-data.js';
import { grouped, plural } from '../../../../support/english.js';
import { element } from '../dom.js';
import { fitted } from '../fitted.js';

/** The first `figures` columns are numbers. */
function table(titles: readonly string[], rows: readonly (string | HTMLElement)[][], figures = 0): HTMLElement {
  const row = (tag: 'th' | 'td', cells: readonly (string | HTMLElement)[]): HTMLElement =>
    element(
      'tr',
      '',
      cells.map((cell, at) => element(tag, at < figures ? 'numeric' : '', cell)),
    );
  const body = element(
    'tbody',
    '',
    rows.map((cells) => row('td', cells)),
  );
  return fitted(element('table', '', element('thead', '', row('th', titles)), body));
}

function pathTo({ steps }: HeapMap, last: number): HTMLElement[] {
  const path: MapStep[] = [];
  for (let at: number | undefined = last; at !== undefined; at = steps[at].from) path.unshift(steps[at]);
  const rows = path.map(({ through = '', summary, reference }) => [through, summary, element('code', '', reference)]);
  return [element('h3', '', `A shortest path, from ${path[0].root}`), table(['through', 'object', 'reference'], rows)];
}

/** A type's objects by the paths that keep them, and the path to the largest group. */
export function holdersOf(map: HeapMap, { name, count, bytes, routes }: HeapMap['census'][number]): HTMLElement[] {
  const rest = routes.reduce((left, each) => left - each.count, count);
  const rows = routes.map((each) => [grouped(each.count), grouped(each.bytes), each.keptBy]);
  const step = routes.at(0)?.step;
  return [
    element('h2', '', `Who holds ${name}`),
    element('p', '', `${plural(count, 'live object')}, in ${plural(bytes, 'byte')}.`),
    table(['count', 'bytes', 'kept by'], [...rows, ...(rest > 0 ? [[grouped(rest), '', '… other paths']] : [])], 2),
    ...(step === undefined ? [] : pathTo(map, step)),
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
    element(
      'p',
      '',
      `${map.isByPackage ? 'Held' : 'Retained'}: ${plural(bytes, 'byte')} in ${plural(objects, 'object')}.${itself}`,
    ),
    ...(shared ? [element('p', 'notice', 'Several roots reach it, so it is charged to none of them.')] : []),
    ...(step === undefined ? [] : pathTo(map, step)),
  ];
}
