/** A command line as a POSIX shell writes it: quoted words, and standard input as a here-document. Nothing is expanded. */

export interface ShellLine {
  readonly words: readonly string[];
  readonly input?: string;
}

export class ShellError extends Error {}

const BLANKS = /(?:[ \t\r]|\\\n)*/y;
const WORD = /(?:'[^']*'|"(?:[^"\\]|\\.)*"|\\.|[^ \t\r\n'"\\<>|;&])+/sy;
const QUOTED = /'([^']*)'|"((?:[^"\\]|\\.)*)"|\\(.)/gs;
const NEEDS_NO_QUOTES = /^[\w@%+:,./-][\w@%+=:,./-]*$/;

export function unquoted(word: string): string {
  const escaped = (character: string): string => (character === '\n' ? '' : character);
  return word.replace(
    QUOTED,
    (_, single?: string, double?: string, next = '') =>
      single ?? double?.replace(/\\([$`"\\\n])/g, (_, character) => escaped(character)) ?? escaped(next),
  );
}

function mistakeAt(character: string): ShellError {
  if (character === '\\') return new ShellError('the line ends with a backslash');
  if (`'"`.includes(character)) return new ShellError(`a ${character} is never closed`);
  return new ShellError(`a shell would act on ${character}, and the playground runs only layout: put it in quotes`);
}

/** A here-document that is never ended runs to the end of the text, as it does in a shell. */
function hereDocument(text: string, ending: string): string {
  const lines = text.replace(/\n$/, '').split('\n');
  const end = lines.indexOf(ending);
  if (end >= 0 && lines.slice(end + 1).some((line) => line.trim() !== ''))
    throw new ShellError(`the playground runs one command, so nothing can follow ${ending}`);
  return (end < 0 ? lines : lines.slice(0, end)).map((line) => `${line}\n`).join('');
}

export function parseShell(text: string): ShellLine {
  const words: string[] = [];
  let input: string | undefined;
  let ending: string | undefined;
  let at = 0;
  const take = (pattern: RegExp): string | undefined => {
    pattern.lastIndex = at;
    const found = pattern.exec(text)?.[0];
    at += found?.length ?? 0;
    return found;
  };
  const takeWord = (): string => {
    take(BLANKS);
    const word = take(WORD);
    if (word === undefined) throw mistakeAt(text[at]?.trim() || '<<');
    return unquoted(word);
  };
  for (take(BLANKS); at < text.length; take(BLANKS)) {
    if (take(/\n/y)) {
      if (ending !== undefined) break;
    } else if (take(/<<</y)) input = `${takeWord()}\n`;
    else if (take(/<</y)) ending = takeWord();
    else words.push(takeWord());
  }
  return { words, input: ending === undefined ? input : hereDocument(text.slice(at), ending) };
}

export function quoted(word: string): string {
  return NEEDS_NO_QUOTES.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/** `input` must end with a newline, as every here-document does. */
export function writeShell({ words, input }: ShellLine): string {
  const line = words.map(quoted).join(' ');
  if (input === undefined) return line;
  const lines = new Set(input.split('\n'));
  let ending = 'EOF';
  while (lines.has(ending)) ending += '_';
  return `${line} <<'${ending}'\n${input}${ending}`;
}
