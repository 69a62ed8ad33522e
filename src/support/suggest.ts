import { LayoutError } from './errors.js';

/** Edits from `a` to `b`, where swapping two neighbours counts as one. */
function editDistance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(row[j - 1] + 1, rows[i - 1][j] + 1, rows[i - 1][j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
      if (i > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) row[j] = Math.min(row[j], rows[i - 2][j - 2] + 1);
    }
    rows.push(row);
  }
  return rows[a.length][b.length];
}

/** The name that `typed` most likely misspells or abbreviates. */
export function closestName(typed: string, names: readonly string[]): string | undefined {
  const word = typed.toLowerCase().slice(0, 64);
  let best = word.length >= 3 ? names.find((name) => name.startsWith(word)) : undefined;
  let bestDistance = best === undefined ? Math.min(word.length, Math.max(2, Math.floor(word.length / 3) + 1) + 1) : 2;
  for (const name of names) {
    const distance = editDistance(word, name.toLowerCase());
    if (distance < bestDistance) [best, bestDistance] = [name, distance];
  }
  return best;
}

export function unknownNameMessage(what: string, typed: string, names: readonly string[]): string {
  const closest = closestName(typed, names);
  const advice = closest === undefined ? `Choose from: ${names.join(', ')}` : `Did you mean ${closest}?`;
  return `unknown ${what} '${typed}'. ${advice}`;
}

/** Finds `typed` among `names` in any letter case, or fails with a suggestion. */
export function chooseName<Name extends string>(what: string, typed: string, names: readonly Name[]): Name {
  const name = names.find((candidate) => candidate.toLowerCase() === typed.toLowerCase());
  if (name === undefined) throw new LayoutError(unknownNameMessage(what, typed, names));
  return name;
}
