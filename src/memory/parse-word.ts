import { LayoutError } from '../support/errors.js';

const FORMS: readonly (readonly [pattern: RegExp, prefix: string])[] = [
  [/^[0#]x([0-9a-f]+)(?:u?l{0,2})$/, '0x'],
  [/^\{([0-9a-f]+)\}$/, '0x'],
  [/^[0#]b([01]+)$/, '0b'],
  // Debuggers print whole words in hex with no prefix.
  [/^(?=0)([0-9a-f]{8}|[0-9a-f]{16})$/, '0x'],
  [/^[0#]o([0-7]+)$/, '0o'],
  [/^(\d+)$/, ''],
  [/^([0-9a-f]+)$/, '0x'],
];
const MOST_CHARACTERS = 100;

/** A word as people copy it: `0x54`, `#x54`, `84`, `0b1010100`, `{1001DB4B23}`, `-3`, in either letter case. */
export function parseWord(typed: string): bigint {
  const [, sign = '', body = ''] =
    /^(-?)(.*?)[:;>]?$/s.exec(
      typed
        .slice(0, MOST_CHARACTERS + 1)
        .trim()
        .toLowerCase()
        .replaceAll('_', ''),
    ) ?? [];
  for (const [pattern, prefix] of typed.length > MOST_CHARACTERS ? [] : FORMS) {
    const digits = pattern.exec(body)?.[1];
    if (digits !== undefined) return sign === '-' ? -BigInt(prefix + digits) : BigInt(prefix + digits);
  }
  throw new LayoutError(
    `'${typed.slice(0, MOST_CHARACTERS)}' is not a word: write it like 0x54, #x54, 84, 0b1010100 or {1001DB4B23}`,
  );
}
