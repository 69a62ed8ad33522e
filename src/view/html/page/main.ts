/** The page's script. It draws what `data.ts` describes, and knows nothing of tags, headers or collectors. */
import type { PageData, Section } from '../data.js';
import type { Board, Context } from './board.js';
import { element } from './dom.js';
import { Inspector } from './inspector.js';
import { drawPageMaps } from './page-maps.js';
import { PlayerView } from './player.js';
import { drawListing, drawNotice, drawTable } from './sections.js';

const KEYS = 'Point at a word, or tab to it, for its bits. Enter or a double click follows a reference.';

const { views, words }: PageData = JSON.parse(document.getElementById('data')?.textContent ?? '');
const context: Context = { words, inspector: new Inspector() };
const main = element('main');
let player: PlayerView | undefined;
let firstBoard: Board | undefined;

function drawSection(section: Section): HTMLElement {
  switch (section.kind) {
    case 'notice':
      return drawNotice(section);
    case 'table':
      return drawTable(section);
    case 'pages':
      return drawPageMaps(section);
    case 'listing': {
      const board = drawListing(context, section);
      firstBoard ??= board;
      return board.root;
    }
    case 'columns':
      return element(
        'section',
        'columns',
        section.columns.map(({ title, sections }) =>
          element('div', 'column', element('h2', '', title), sections.map(drawSection)),
        ),
      );
    case 'player':
      player = new PlayerView(context, section);
      return player.root;
  }
}

function clear(): void {
  player?.stop();
  player = undefined;
  firstBoard = undefined;
  context.inspector.show(undefined);
}

function show(index: number): void {
  const { heading, sections } = views[index];
  clear();
  for (const [i, tab] of tabs.entries()) tab.setAttribute('aria-pressed', `${i === index}`);
  const drawn = sections.map(drawSection);
  const key = player === undefined && firstBoard !== undefined && element('p', 'key', KEYS);
  main.replaceChildren(element('header', '', element('h1', '', heading), key), ...drawn);
  if (player === undefined) firstBoard?.point(firstBoard.cells[0]);
  else player.start();
}

const tabs = views.map(({ tab, failed }, index) => {
  const made = element('button', failed ? 'failed' : '', failed ? `✗ ${tab}` : tab);
  made.addEventListener('click', () => show(index));
  return made;
});
const chooser = element('nav', '', tabs);
chooser.setAttribute('aria-label', 'Targets');
document.body.append(...(views.length > 1 ? [chooser] : []), main, context.inspector.root);
document.addEventListener('keydown', (event) => player?.onKey(event));
if (views.length > 0) show(0);
