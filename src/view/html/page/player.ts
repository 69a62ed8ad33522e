/** The controls that step through the passes of a collection. */
import type { Player } from '../data.js';
import type { BoardContext } from './board.js';
import { button, element } from './dom.js';
import { Stage } from './stage.js';

const PLAY_MILLISECONDS = 1200;
const KEYS = '← and → step, Home and End go to the ends of the pass.';
const POINTING = ' Point at a word, or tab to it, for its bits.';

export class PlayerView {
  readonly root = element('section', 'player');
  private readonly deck = element('div', 'deck');
  private readonly slider = element('input');
  private readonly chooser = element('select');
  private readonly count = element('span', 'count');
  private readonly phase = element('span', 'phase');
  private readonly sentence = element('p', 'sentence');
  private readonly playButton = button('play', 'Play', 'Play or pause', () => this.togglePlay());
  private readonly moves = {
    Home: { glyph: '⇤', name: 'First step', act: () => this.go(this.pass, 0) },
    ArrowLeft: { glyph: '←', name: 'Previous step', act: () => this.back() },
    ArrowRight: { glyph: '→', name: 'Next step', act: () => this.forward() },
    End: { glyph: '⇥', name: 'Last step', act: () => this.go(this.pass, this.lastFrame(this.pass)) },
  };
  private stage: Stage;
  private pass: number;
  private frame = 0;
  private timer: number | undefined;

  constructor(
    private readonly context: BoardContext,
    private readonly player: Player,
  ) {
    const { slider, chooser } = this;
    const { passes, first, earlier } = player;
    this.pass = first;
    this.stage = new Stage(context, passes[first], player.scheme);
    slider.type = 'range';
    slider.setAttribute('aria-label', 'Step');
    slider.addEventListener('input', () => this.byHand(() => this.go(this.pass, slider.valueAsNumber)));
    chooser.setAttribute('aria-label', 'Pass');
    chooser.append(
      ...passes.map(({ title }, i) => new Option(`Pass ${earlier + i + 1} of ${earlier + passes.length}: ${title}`)),
    );
    chooser.addEventListener('change', () => this.byHand(() => this.go(chooser.selectedIndex, 0)));
    this.sentence.setAttribute('aria-live', 'polite');
    const buttons = Object.values(this.moves).map(({ glyph, name, act }) =>
      button('', glyph, name, () => this.byHand(act)),
    );
    const which = passes.length > 1 ? chooser : element('span', 'pass', passes[0].title);
    const controls = element(
      'div',
      'controls',
      element('div', 'buttons', buttons, this.playButton),
      slider,
      this.count,
    );
    controls.append(which);
    this.deck.append(element('div', 'story', this.sentence, this.phase), controls);
    this.root.append(this.deck, element('p', 'key', KEYS, passes[0].bands.length > 0 && POINTING), this.stage.root);
  }

  /** Call it once the player is in the document, where its arrows can be measured. */
  start(): void {
    this.go(this.pass, 0);
  }

  stop(): void {
    clearInterval(this.timer);
    this.timer = undefined;
    this.playButton.textContent = 'Play';
  }

  onKey(event: KeyboardEvent): void {
    const { key, altKey, ctrlKey, metaKey, target } = event;
    if (altKey || ctrlKey || metaKey || !Object.hasOwn(this.moves, key)) return;
    // A list that was just chosen from still has the focus. It keeps every key but ← and →.
    if (target instanceof HTMLSelectElement && !key.startsWith('Arrow')) return;
    event.preventDefault();
    this.byHand(this.moves[key as keyof PlayerView['moves']].act);
  }

  private byHand(act: () => void): void {
    this.stop();
    act();
  }

  private togglePlay(): void {
    if (this.timer !== undefined) {
      this.stop();
      return;
    }
    if (this.isAtEnd()) this.go(0, 0);
    this.playButton.textContent = 'Pause';
    this.timer = setInterval(() => {
      this.forward();
      if (this.isAtEnd()) this.stop();
    }, PLAY_MILLISECONDS);
  }

  private lastFrame(pass: number): number {
    return this.player.passes[pass].frames.length - 1;
  }

  private isAtEnd(): boolean {
    return this.pass === this.player.passes.length - 1 && this.frame === this.lastFrame(this.pass);
  }

  private forward(): void {
    if (this.frame < this.lastFrame(this.pass)) this.go(this.pass, this.frame + 1);
    else if (!this.isAtEnd()) this.go(this.pass + 1, 0);
  }

  private back(): void {
    if (this.frame > 0) this.go(this.pass, this.frame - 1);
    else if (this.pass > 0) this.go(this.pass - 1, this.lastFrame(this.pass - 1));
  }

  private go(pass: number, frame: number): void {
    if (pass !== this.pass) {
      const stage = new Stage(this.context, this.player.passes[pass], this.player.scheme);
      this.stage.root.replaceWith(stage.root);
      this.stage = stage;
    }
    [this.pass, this.frame] = [pass, frame];
    const last = this.lastFrame(pass);
    const { text, type, count, phase = '' } = this.player.passes[pass].frames[frame];
    this.chooser.selectedIndex = pass;
    this.slider.max = `${last}`;
    this.slider.value = `${frame}`;
    this.count.textContent = count;
    this.phase.textContent = phase;
    this.sentence.textContent = text;
    this.sentence.dataset.type = type;
    const places = this.stage.show(frame);
    // The deck lies over the foot of the window, and so stays under the mouse while the drawing scrolls.
    this.root.style.setProperty('--deck', `${this.deck.offsetHeight}px`);
    for (const place of places) place.scrollIntoView({ block: 'nearest' });
  }
}
