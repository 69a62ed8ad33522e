import type { PageMaps, PageRow } from '../data.js';
import { colourByGeneration, element } from './dom.js';

function drawRow({ name, generation, figures, fills, width }: PageRow): HTMLElement {
  const shapes = fills.map((fill) => {
    const shape = element('i', width === undefined ? 'square' : 'bar');
    shape.style.setProperty('--fill', fill === 0 ? '0px' : `max(2px, ${fill}%)`);
    if (width !== undefined) shape.style.width = `${width}%`;
    return shape;
  });
  const caption = element(
    'p',
    '',
    element('strong', '', name),
    element('span', 'generation', `generation ${generation}`),
    element('span', 'figures', figures),
  );
  return colourByGeneration(element('div', 'pages', caption, element('div', 'shapes', shapes)), generation);
}

export function drawPageMaps({ maps, key }: PageMaps): HTMLElement {
  const drawn = maps.map(({ title, rows }) => element('div', 'map', element('h3', '', title), rows.map(drawRow)));
  return element('section', '', element('div', 'maps', drawn), element('p', 'key', key));
}
