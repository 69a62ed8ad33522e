import { unicodeBaseName } from 'unicode-name';

/** The stretches of Unicode whose characters have names of their own, the likeliest first. */
const NAMED_RANGES = [
  [0x20, 0x33ff],
  [0x1d000, 0x1fbff],
  [0xf900, 0x16fff],
  [0x4dc0, 0x4dff],
  [0xa000, 0xd7ff],
  [0x18800, 0x1cfff],
  [0x2f800, 0x2fa1f],
  [0xe0000, 0xe01ef],
];

function* namedCodes(): Generator<number> {
  for (const [first, last] of NAMED_RANGES) for (let code = first; code <= last; code++) yield code;
}

const known = new Map<string, number>();
const unread = namedCodes();

/** The code of a name such as `greek_small_letter_lamda`. The table gives only names of codes, so it is searched. */
export function codeOfUnicodeName(name: string): number | undefined {
  const wanted = name.toUpperCase().replaceAll('_', ' ');
  while (!known.has(wanted)) {
    const { done, value: code } = unread.next();
    if (done) return undefined;
    known.set(unicodeBaseName(code) ?? '', code);
  }
  return known.get(wanted);
}
