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

/** Two signs speak for a sound first object: it is likelier than chance, and it ends just where the paste does. */
function judged(way: Fitted): { way: Fitted; signs: number; score: number; fit?: Fit } {
  const [fit] = ranked(way.results);
  if (fit === undefined || fit.isFlawed) return { way, signs: 0, score: 0 };
  return { way, signs: Number(fit.score > 0) + Number(fit.isExact), score: fit.score, fit };
}

/** Between numbers and bytes in order. The bytes are the same, so their scores compare. */
function byteOrder(ways: readonly Fitted[]): Fitted | undefined {
  const [best, other] = ways.map(judged).sort((a, b) => b.signs - a.signs || b.score - a.score);
  const isClear =
    other.signs === 0 ||
    best.score - other.score >= CLEAR_LEAD ||
    (best.signs > other.signs && best.score > other.score);
  return best.signs > 0 && isClear ? best.way : undefined;
}

/** Between words, which are usual, and narrower numbers. */
function cellSize(ways: readonly Fitted[]): Fitted | undefined {
  const [words, ...narrow] = ways.map(judged);
  // A small word split into narrower numbers is a number and a zero, which pass for an empty object.
  const mayBeSplit = words.way.paste.spans[0].bytes.subarray(8, 16).every((byte) => byte === 0);
  const plausible = narrow.filter(({ fit, signs }) =>
    mayBeSplit && words.signs < 2 ? fit !== undefined : signs >= Math.max(1, words.signs),
  );
  if (plausible.length === 0) return words.way;
  const [best, ...equals] = plausible.filter(({ signs }) => signs === 2);
  // Without a header, an object that fills the paste can be chance.
  const isOverruled = words.signs === 0 || (words.signs === 1 && mayBeSplit && best?.fit?.model.scheme.walkable);
  return isOverruled && equals.length === 0 ? best?.way : undefined;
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
  const chosen = (pastes.some(({ notation }) => notation === 'bytes') ? byteOrder : cellSize)(ways);
  if (chosen === undefined)
    throw new LayoutError(`${source} can be read in several ways. Choose one:${choicesOf(pastes)}`);
  const { paste, results } = chosen;
  if (paste.cellBytes === undefined) return chosen;
  const remark = `The text does not show its notation. The objects fit best if ${NOTATIONS[paste.notation]}; --cells overrules that.`;
  return { paste: { ...paste, remarks: [...paste.remarks, remark] }, results };
}
