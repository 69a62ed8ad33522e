import { type Section, sentence } from '../../document/sections.js';
import { listed, plural } from '../../support/english.js';

/** Says where something takes the fewest bytes, unless it takes the same everywhere. */
export function smallest(what: string, sizes: readonly (readonly [target: string, bytes: number])[]): Section[] {
  const least = Math.min(...sizes.map(([, bytes]) => bytes));
  const winners = sizes.filter(([, bytes]) => bytes === least).map(([target]) => target);
  if (winners.length === sizes.length) return [];
  return [sentence(`${what} is smallest on ${listed(winners)}: ${plural(least, 'byte')}.`)];
}
