/** Controls, line and paragraph separators, direction marks and overrides, the byte-order mark, lone surrogates. */
const UNPRINTABLE =
  // biome-ignore lint/suspicious/noControlCharactersInRegex: finding them is the point
  /[\u0000-\u001f\u007f-\u009f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069\ufeff\ud800-\udfff]/gu;

/** Whether `text` holds a character that must not reach a terminal raw. */
export function hasUnprintable(text: string): boolean {
  return text.search(UNPRINTABLE) >= 0;
}

export function replaceUnprintable(text: string, spell: (code: number) => string): string {
  return text.replace(UNPRINTABLE, (char) => spell(char.charCodeAt(0)));
}

export function hexEscape(code: number): string {
  return `\\x${code.toString(16).toUpperCase()};`;
}
