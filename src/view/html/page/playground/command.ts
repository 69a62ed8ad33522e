/** A command line in the parts that the page's controls edit. The worker is given its words, and parses them itself. */
import type { Catalogue, CommandEntry } from '../../playground-data.js';
import type { ShellLine } from './shell.js';

export interface CommandLine {
  readonly name: string;
  readonly operands: readonly string[];
  /** Each flag with its values. */
  readonly options: readonly (readonly string[])[];
  readonly input?: string;
}

const FLAG = /^-(?![\d.]|(?:inf|nan)\.0|i?$)/i;
export const SCHEME = ['--scheme', '-s'];
export const FORMAT = ['--format', '--json'];

export function entryOf({ commands }: Catalogue, name: string): CommandEntry | undefined {
  return Object.hasOwn(commands, name) ? commands[name] : undefined;
}

export function commandLine(catalogue: Catalogue, { words, input }: ShellLine): CommandLine {
  const [name = '', ...rest] = words[0] === 'layout' ? words.slice(1) : words;
  const { valued = [], variadic = [] } = entryOf(catalogue, name) ?? {};
  const operands: string[] = [];
  const options: string[][] = [];
  for (const word of rest) {
    const last = options.at(-1) ?? [];
    const isWanted = last.length === 1 && valued.includes(last[0]);
    const isOptional = last.join() === '--color' && /^(always|never|auto)$/i.test(word);
    if (isWanted || isOptional || last[0] === '--' || (variadic.includes(last[0]) && !FLAG.test(word))) last.push(word);
    else if (FLAG.test(word)) options.push([word]);
    else operands.push(word);
  }
  return { name, operands, options, input };
}

export function wordsOf({ name, operands, options }: CommandLine): string[] {
  return name === '' ? [] : [name, ...operands, ...options.flat()];
}

function isOneOf(flags: readonly string[], [word]: readonly string[]): boolean {
  return flags.some((flag) => word === flag || word.startsWith(flag.startsWith('--') ? `${flag}=` : flag));
}

/** The values given to an option. One that takes none gives its own name. */
export function valuesOf({ options }: CommandLine, flags: readonly string[]): string[] {
  return options
    .filter((option) => isOneOf(flags, option))
    .map(([word, value]) => value ?? word.replace(/^(--[\w-]+=|--|-\w)/, ''));
}

/** With `option` in place of these flags. It goes before a `--`, after which nothing is a flag. */
export function withOption(line: CommandLine, flags: readonly string[], option: readonly string[]): CommandLine {
  const options = line.options.filter((each) => !isOneOf(flags, each));
  if (option.length > 0) options.splice(options.at(-1)?.[0] === '--' ? -1 : options.length, 0, option);
  return { ...line, options };
}

export function withWord(line: CommandLine, old: string, word: string): CommandLine {
  const replaced = (words: readonly string[]): string[] => words.map((each) => (each === old ? word : each));
  return { ...line, operands: replaced(line.operands), options: line.options.map(replaced) };
}

export function readsInput(line: CommandLine): boolean {
  const readsByDefault = ['decode', 'explain'].includes(line.name) && line.operands.length === 0;
  return (
    wordsOf(line).some((word) => /^(-|-f-|--[\w-]+=-)$/.test(word)) ||
    (readsByDefault && valuesOf(line, ['--file', '-f']).length === 0)
  );
}

/** Splits at the spaces that are outside every list and string. A part in single quotes is one word, as in a shell. */
function dataIn(text: string): string[] {
  const words: string[] = [];
  let [word, depth] = ['', 0];
  for (const [token] of text.matchAll(/"(?:[^"\\]|\\.)*"?|\|[^|]*\|?|#\\.|(?<=\s)'[^']*'(?=\s|$)|./gs)) {
    depth += Number(token === '(' || token === '[') - Number(token === ')' || token === ']');
    if (depth > 0 || /\S/.test(token)) word += word === '' && /^'.*'$/s.test(token) ? token.slice(1, -1) : token;
    else if (word !== '') {
      words.push(word);
      word = '';
    }
  }
  return word === '' ? words : [...words, word];
}

/** The operands that the subject's field stands for: one datum, or a type's name and its arguments. */
export function operandsOf(text: string, isOneDatum: boolean): string[] {
  const trimmed = text.trim();
  if (trimmed === '') return [];
  return isOneDatum || !/^[\w{-]/.test(trimmed) ? [trimmed] : dataIn(trimmed);
}

export function subjectText(operands: readonly string[]): string {
  return operands.map((word, i) => (i > 0 && dataIn(word).length > 1 ? `'${word}'` : word)).join(' ');
}
