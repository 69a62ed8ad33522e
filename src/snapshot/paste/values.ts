/** Reads a text that shows separate words, such as registers, and no stretch of memory. */
import { parseWord } from '../../memory/parse-word.js';
import { linesOf } from './lines.js';

export interface NamedWord {
  /** As it was written. */
  readonly typed: string;
  /** The register or the debugger's variable that held it. */
  readonly name?: string;
}

const NAMED = [
  // gdb's print, which may put a type before the number and a symbol or a character after it.
  /^(\$\d+) = (?:\([^{}]{1,200}\) )?(0x[\da-f]{1,16}|-?[1-9]\d{0,19}|0)(?:$| ['"<])/i,
  // gdb's info registers, and lldb's register read.
  /^([a-z]\w{0,11})\s+(0x[\da-f]{1,16})\s+(?:-?\d+$|0x[\da-f]|\[)/,
  /^([a-z]\w{0,11}) = (0x(?:[\da-f]{8}){1,2})(?:$|\s\s)/,
];
const PRINTED_REFERENCE = /(?:^|\s)(\{[\dA-F]{5,16}\})(?=>|$)/gi;
const IN_BINARY = /^p(?:rint)?\s*\/t\b/;

function loneWord(text: string): NamedWord[] {
  try {
    parseWord(text);
    return [{ typed: text }];
  } catch {
    return [];
  }
}

export function readValues(text: string): NamedWord[] {
  const words: NamedWord[] = [];
  let [last, count] = ['', 0];
  for (const [content] of linesOf(text)) {
    const [, name, typed] = NAMED.map((pattern) => pattern.exec(content)).find(Boolean) ?? [];
    if (typed !== undefined) words.push({ name, typed: IN_BINARY.test(last) ? `0b${typed}` : typed });
    else for (const [, reference] of content.matchAll(PRINTED_REFERENCE)) words.push({ typed: reference });
    last = content;
    count++;
  }
  return words.length === 0 && count === 1 ? loneWord(last) : words;
}
