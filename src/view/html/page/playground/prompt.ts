/** The command line itself: it can be edited, and copied as a command or as a link. */
import { element } from '../dom.js';
import { textArea } from './editor.js';
import { type ShellLine, writeShell } from './shell.js';

const NOTICE_MILLISECONDS = 1500;
/** Chromium opens no longer address. */
const LONGEST_LINK = 2 * 2 ** 20;

/** The page's address with this line after its `#`. A text that is too long for an address is left out. */
export function linkTo(line: ShellLine): { href: string; isWhole: boolean } {
  const encoded = (each: ShellLine): string =>
    `${location.href.replace(/#.*/s, '')}#${encodeURIComponent(writeShell(each).replace(/\p{Cs}/gu, '\ufffd')).replace(
      // A chat or a Markdown page would end the link at one of these.
      /[!'()*]/g,
      (character) => `%${character.charCodeAt(0).toString(16).toUpperCase()}`,
    )}`;
  const href = (line.input?.length ?? 0) > LONGEST_LINK ? undefined : encoded(line);
  const isWhole = href !== undefined && href.length <= LONGEST_LINK;
  return { href: isWhole ? href : encoded({ words: line.words }), isWhole };
}

/** A `%` that starts no escape stands for itself. */
export function linkedText(): string {
  const decoded = (run: string): string =>
    new TextDecoder().decode(Uint8Array.from(run.split('%').slice(1), (byte) => Number.parseInt(byte, 16)));
  return location.hash.slice(1).replace(/(?:%[\da-f]{2})+/gi, decoded);
}

function copyButton(title: string, text: () => string | undefined): HTMLButtonElement {
  const made = element('button', '', title);
  made.value = title;
  made.setAttribute('aria-live', 'polite');
  const copy = async (): Promise<string> => {
    const wanted = text();
    if (wanted === undefined) return 'Too long';
    await navigator.clipboard.writeText(wanted);
    return 'Copied';
  };
  made.addEventListener('click', async () => {
    made.textContent = await copy().catch(() => 'Not allowed');
    setTimeout(() => made.replaceChildren(title), NOTICE_MILLISECONDS);
  });
  return made;
}

export class Prompt {
  readonly root: HTMLElement;
  readonly area: HTMLTextAreaElement;
  private readonly redirection = element('span', 'redirection', "<<'EOF' …");
  private readonly help = element('pre', 'printed');
  private readonly options = element(
    'details',
    'options',
    element('summary', '', 'Options of this command'),
    this.help,
  );
  private readonly copies = [
    copyButton('Copy command', () => `layout ${writeShell(this.line)}`),
    copyButton('Copy link', () => (linkTo(this.line).isWhole ? linkTo(this.line).href : undefined)),
  ];
  private line: ShellLine = { words: [] };

  constructor(onInput: (text: string) => void) {
    this.area = textArea('Command line', onInput);
    this.area.addEventListener('keydown', (event) => {
      if (event.key !== 'Enter' || event.shiftKey) return;
      event.preventDefault();
      onInput(this.area.value);
    });
    this.redirection.title = 'The text above goes with the command, as a here-document.';
    const typed = element('label', 'typed', element('span', 'dollar', '$ layout'), this.area, this.redirection);
    this.root = element(
      'div',
      '',
      element('div', 'prompt', typed, element('span', 'copies', this.copies)),
      this.options,
    );
  }

  /** What was copied is no longer what is shown. A line that no shell could read is not copied at all. */
  setCopyable(isCopyable: boolean): void {
    for (const made of this.copies) Object.assign(made, { textContent: made.value, disabled: !isCopyable });
  }

  show(line: ShellLine, help: string | undefined, isBeingTyped: boolean): void {
    this.line = line;
    this.setCopyable(true);
    if (!isBeingTyped) this.area.value = writeShell({ words: line.words });
    this.redirection.hidden = line.input === undefined;
    this.options.hidden = help === undefined;
    if (this.help.textContent !== help) this.help.textContent = help ?? '';
  }
}
