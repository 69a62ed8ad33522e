/** Settles the notation of a paste whose text allows several, or refuses it. */
import { LayoutError } from '../../support/errors.js';
import { type Fit, type Misfit, ranked } from './fit.js';
import { NOTATIONS, type Notation, type Paste } from './paste.js';

export interface Fitted {
  readonly paste: Paste;
  /** One for each target. */
  readonly results: readonly (Fit | Misfit)[];
}

/** A smaller lead, in bits, does not tell one order of the same bytes from another. */
const CLEAR_LEAD = 16;

function choicesOf(pastes: readonly Paste[]): string {
  return pastes.map(({ notation }) => `\n  --cells ${notation.padEnd(7)}  ${NOTATIONS[notation]}`).join('');
}

/** The notations that the words themselves leave standing. */
function contenders(ways: readonly Fitted[]): Fitted[] {
  const sound = ways.flatMap((way) => {
    const [fit] = ranked(way.results);
    return fit === undefined || fit.isFlawed ? [] : { way, fit };
  });
  const exact = sound.filter(({ fit }) => fit.isExact);
  const likely = exact.length > 0 ? exact : sound.filter(({ fit }) => fit.score > 0);
  // Scores compare only between orders of the same bytes, since wider cells add zeros.
  const isReordered = ways.some(({ paste }) => paste.notation === 'bytes');
  const best = Math.max(...likely.map(({ fit }) => fit.score));
  const left = likely.filter(({ fit }) => !isReordered || fit.score > best - CLEAR_LEAD);
  return left.length === 0 && !isReordered ? [ways[0]] : left.map(({ way }) => way);
}

export function settle(
  pastes: readonly Paste[],
  fitAll: (paste: Paste) => Fitted['results'],
  given?: Notation,
): Fitted {
  const [{ source, isUnproven }] = pastes;
  const allowed = pastes.filter(({ notation }) => notation === (given ?? notation));
  if (allowed.length === 0)
    throw new LayoutError(`--cells ${given} does not suit ${source}. It allows:${choicesOf(pastes)}`);
  if (isUnproven && given === undefined) {
    throw new LayoutError(
      `the numbers in ${source} have no 0x, letter or padding, so perhaps they are not in hex. Dump with od -A x -t x8 or x/gx, give separate words as arguments, or choose:${choicesOf(pastes)}`,
    );
  }
  const ways = allowed.map((paste) => ({ paste, results: fitAll(paste) }));
  if (ways.length === 1) return ways[0];
  const left = contenders(ways);
  if (left.length !== 1)
    throw new LayoutError(`${source} can be read in several ways. Choose one:${choicesOf(pastes)}`);
  const [{ paste, results }] = left;
  if (paste.cellBytes === undefined) return left[0];
  const remark = `The text does not show its notation. The objects fit best if ${NOTATIONS[paste.notation]}; --cells overrules that.`;
  return { paste: { ...paste, remarks: [...paste.remarks, remark] }, results };
}
