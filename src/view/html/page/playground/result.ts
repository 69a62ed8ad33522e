/** Shows an answer: its messages, and its drawing or its text. */
import type { Reply } from '../../playground-data.js';
import { button, element } from '../dom.js';
import type { Inspector } from '../inspector.js';
import { Viewer } from '../viewer.js';

const ESCAPE = '\x1b';
/** The terminal's codes for the colours that the text views use. */
const COLOURS: Readonly<Record<string, string>> = {
  1: 'bold',
  2: 'dim',
  31: 'red',
  32: 'green',
  33: 'yellow',
  34: 'blue',
  35: 'magenta',
  36: 'cyan',
};

function coloured(text: string): (Node | string)[] {
  const [first, ...rest] = text.split(`${ESCAPE}[`);
  const parts = rest.map((part) => {
    const end = part.indexOf('m');
    const colour = COLOURS[part.slice(0, end)];
    return colour === undefined ? part.slice(end + 1) : element('span', `ink-${colour}`, part.slice(end + 1));
  });
  return [first, ...parts];
}

function drawOutput({ output, format }: Reply): HTMLElement[] {
  if (output === '') return [];
  if (format === 'svg') {
    const src = `data:image/svg+xml,${encodeURIComponent(output)}`;
    return [Object.assign(element('img', 'picture'), { src, alt: 'The drawing as SVG' })];
  }
  const documents = (): string[] =>
    output
      .trimEnd()
      .split('\n')
      .map((line) => JSON.stringify(JSON.parse(line), undefined, 2));
  return (format === 'json' ? documents() : [output]).map((text) =>
    Object.assign(element('pre', `printed ${format}`, coloured(text)), { tabIndex: 0 }),
  );
}

export class Result {
  readonly messages = element('div', 'messages');
  readonly body = element('div', 'body');
  private viewer: Viewer | undefined;

  constructor(
    private readonly inspector: Inspector,
    private readonly open: (line: string) => void,
  ) {
    this.messages.setAttribute('role', 'status');
  }

  /** While a line is being typed it is often wrong, so the last result stays, greyed, under the error. */
  show(answer: Reply, isEdit: boolean): void {
    const { drawing, output, diagnostics, status } = answer;
    const tone = status === 0 ? 'warning' : 'bad';
    this.messages.replaceChildren(diagnostics && element('pre', `message ${tone}`, diagnostics.trimEnd()));
    const isStale = isEdit && drawing === undefined && output === '';
    const index = isEdit ? (this.viewer?.index ?? 0) : 0;
    this.viewer?.clear();
    this.body.classList.toggle('stale', isStale);
    this.body.inert = isStale;
    if (isStale) return;
    this.viewer = drawing && new Viewer(drawing, this.inspector);
    this.body.replaceChildren(...(this.viewer?.parts ?? drawOutput(answer)));
    this.viewer?.start(index);
    for (const suggestion of this.body.querySelectorAll('.notice.command')) {
      const line = suggestion.textContent ?? '';
      suggestion.append(button('', 'Run it', 'Run it here', () => this.open(line)));
    }
  }

  onKey(event: KeyboardEvent): void {
    this.viewer?.onKey(event);
  }
}
