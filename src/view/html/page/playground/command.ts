/** A command line in the parts that the page's controls edit. The worker is given its words, and parses them itself. */
import { findSubjectType } from '../../../../encode/subject-types.js';
import type { Catalogue, CommandEntry } from '../../playground-data.js';
import { type ShellLine, unquoted } from './shell.js';

export interface CommandLine {
  readonly name: string;
  readonly operands: readonly string[];
  /** The operands go last, after `--`, so that none is taken for a flag. */
  readonly isLiteral?: boolean;
  /** Each flag with its values. */
  readonly options: readonly (readonly string[])[];
  readonly input?: string;
}

const FLAG = /^-(?![\d.]|(?:inf|nan)\.0|i?$)/i;
export const SCHEME = ['--scheme', '-s'];
export const COLLECTOR = ['--collector'];
export const FORMAT = ['--format', '--json'];

export function entryOf({ commands }: Catalogue, name: string): CommandEntry | undefined {
  return Object.hasOwn(commands, name) ? commands[name] : undefined;
}

export function commandLine(catalogue: Catalogue, { words, input }: ShellLine): CommandLine {
  const [name = '', ...rest] = words[0] === 'layout' ? words.slice(1) : words;
  const { valued = [], variadic = [] } = entryOf(catalogue, name) ?? {};
  const operands: string[] = [];
  const options: string[][] = [];
  let isLiteral = false;
  for (const word of rest) {
    const last = options.at(-1) ?? [];
    const isWanted = last.length === 1 && valued.includes(last[0]);
    const isOptional = last.join() === '--color' && /^(always|never|auto)$/i.test(word);
    if (isLiteral) operands.push(word);
    else if (word === '--' && !isWanted) isLiteral = true;
    else if (isWanted || isOptional || (variadic.includes(last[0]) && !FLAG.test(word))) last.push(word);
    else if (FLAG.test(word)) options.push([word]);
    else operands.push(word);
  }
  return { name, operands, isLiteral, options, input };
}

export function wordsOf({ name, operands, isLiteral, options }: CommandLine): string[] {
  if (name === '') return [];
  return isLiteral ? [name, ...options.flat(), '--', ...operands] : [name, ...operands, ...options.flat()];
}

export function isOneOf(flags: readonly string[], [word]: readonly string[]): boolean {
  return flags.some((flag) => word === flag || word.startsWith(flag.startsWith('--') ? `${flag}=` : flag));
}

/** The values given to an option. One that takes none gives its own name. */
export function valuesOf({ options }: CommandLine, flags: readonly string[]): string[] {
  return options
    .filter((option) => isOneOf(flags, option))
    .map(([word, value]) => value ?? word.replace(/^(--[\w-]+=|--|-\w)/, ''));
}

/** With `option` in place of these flags. */
export function withOption(line: CommandLine, flags: readonly string[], option: readonly string[]): CommandLine {
  const options = line.options.filter((each) => !isOneOf(flags, each));
  return { ...line, options: option.length > 0 ? [...options, option] : options };
}

/** The items of an option that takes a comma list. */
export function listOf(line: CommandLine, flags: readonly string[]): string[] {
  return valuesOf(line, flags).flatMap((list) => list.split(',').flatMap((each) => each.trim() || []));
}

export function withList(line: CommandLine, flags: readonly string[], items: readonly string[]): CommandLine {
  return withOption(line, flags, items.length === 0 ? [] : [flags[0], items.join()]);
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

/** Splits at the spaces that are outside every list and string. Single quotes are a shell's, and in a text so are double ones. */
function dataIn(text: string, isText: boolean): string[] {
  const words: string[] = [];
  let word: string | undefined;
  let depth = 0;
  for (const [token] of text.matchAll(/"(?:[^"\\]|\\.)*"?|\|[^|]*\|?|#\\.|(?<=\s)'[^']*'(?=\s|$)|./gs)) {
    depth += Number(token === '(' || token === '[') - Number(token === ')' || token === ']');
    const isQuoted = word === undefined && (/^'.*'$/s.test(token) || (isText && /^"(?:[^"\\]|\\.)*"$/s.test(token)));
    if (depth > 0 || /\S/.test(token)) word = (word ?? '') + (isQuoted ? unquoted(token) : token);
    else if (word !== undefined) {
      words.push(word);
      word = undefined;
    }
  }
  return word === undefined ? words : [...words, word];
}

/** Whether a type's argument is a text, in which double quotes would be characters. Elsewhere they make a string. */
function takesText(type: string): boolean {
  return ['string', 'symbol', 'char'].includes(findSubjectType(type) ?? '');
}

/** The operands that the subject's field stands for: one datum, or a type's name and its arguments. */
export function operandsOf(text: string, isOneDatum: boolean): Pick<CommandLine, 'operands' | 'isLiteral'> {
  const trimmed = text.trim();
  if (trimmed === '') return { operands: [], isLiteral: false };
  const operands =
    isOneDatum || !/^[\w{-]/.test(trimmed) ? [trimmed] : dataIn(trimmed, takesText(trimmed.split(/\s/)[0]));
  return { operands, isLiteral: FLAG.test(operands[0]) };
}

export function subjectText(operands: readonly string[]): string {
  const isText = takesText(operands[0] ?? '');
  return operands.map((word, i) => (i > 0 && dataIn(word, isText)[0] !== word ? `'${word}'` : word)).join(' ');
}
