/** Draws what `data.ts` describes. It knows nothing of tags, headers or collectors. */
import type { PageData, PagePart } from '../data.js';
import type { Board, BoardContext } from './board.js';
import { element } from './dom.js';
import type { Inspector } from './inspector.js';
import { drawPageMaps } from './page-maps.js';
import { PlayerView } from './player.js';
import { drawListing, drawNotice, drawPicture, drawTable } from './sections.js';

const KEYS = 'Point at a word, or tab to it, for its bits. Enter or a double click follows a reference.';

export class Viewer {
  /** The buttons that choose a view, if there are several, and the view. */
  readonly parts: readonly HTMLElement[];
  index = 0;
  private readonly context: BoardContext;
  private readonly main = element('main');
  private readonly tabs: HTMLElement[];
  private player: PlayerView | undefined;
  private firstBoard: Board | undefined;

  constructor(
    private readonly data: PageData,
    inspector: Inspector,
  ) {
    this.context = { words: data.words, inspector };
    this.tabs = data.views.map(({ tab, failed }, index) => {
      const made = element('button', failed ? 'failed' : '', failed ? `✗ ${tab}` : tab);
      made.addEventListener('click', () => this.show(index));
      return made;
    });
    const chooser = element('nav', '', this.tabs);
    chooser.setAttribute('aria-label', 'Targets');
    this.parts = this.tabs.length > 1 ? [chooser, this.main] : [this.main];
  }

  /** Call it once the parts are in the document, where arrows can be measured. A finding comes before `wanted`. */
  start(wanted = 0): void {
    const { views } = this.data;
    const found = views[wanted]?.hasFinding ? wanted : views.findIndex(({ hasFinding }) => hasFinding);
    if (views.length > 0) this.show(found >= 0 ? found : Math.min(wanted, views.length - 1));
  }

  private show(index: number): void {
    const { heading, sections } = this.data.views[index];
    this.clear();
    this.index = index;
    for (const [i, tab] of this.tabs.entries()) tab.setAttribute('aria-pressed', `${i === index}`);
    const drawn = sections.map((section) => this.drawSection(section));
    const { player, firstBoard } = this;
    const key = player === undefined && firstBoard !== undefined && element('p', 'key', KEYS);
    this.main.replaceChildren(element('header', '', heading && element('h1', '', heading), key), ...drawn);
    if (player === undefined) firstBoard?.point(firstBoard.cells[0]);
    else player.start();
  }

  clear(): void {
    this.player?.stop();
    this.player = undefined;
    this.firstBoard = undefined;
    this.context.inspector.show(undefined);
  }

  onKey(event: KeyboardEvent): void {
    this.player?.onKey(event);
  }

  private drawSection(section: PagePart): HTMLElement {
    switch (section.kind) {
      case 'notice':
        return drawNotice(section);
      case 'table':
        return drawTable(section);
      case 'pages':
        return drawPageMaps(section);
      case 'picture':
        return drawPicture(section);
      case 'listing': {
        const board = drawListing(this.context, section);
        this.firstBoard ??= board;
        return board.root;
      }
      case 'columns':
        return element(
          'section',
          'columns',
          section.columns.map(({ title, sections }) =>
            element(
              'div',
              'column',
              title && element('h2', '', title),
              sections.map((each) => this.drawSection(each)),
            ),
          ),
        );
      case 'player':
        this.player = new PlayerView(this.context, section);
        return this.player.root;
    }
  }
}
