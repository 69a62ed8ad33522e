/** Fits a paste to a target, in whichever of its runtime's builds the paste points to. */
import { blockReading } from '../report/paste.js';
import { type Fit, fitOf, isFit, type Misfit } from '../snapshot/paste/fit.js';
import { withForwardedBlocks } from '../snapshot/paste/forwarded.js';
import { dumpLimits, FragmentModel } from '../snapshot/paste/fragments.js';
import { type Paste, spansAt } from '../snapshot/paste/paste.js';
import { viewOf } from '../support/bytes.js';
import type { Target } from '../targets/target.js';
import { type Builds, buildNotes, buildsFor } from './decode-builds.js';

export interface Clues {
  /** The reference to start from. */
  readonly at: bigint | undefined;
  /** All that was pasted, of which only the start is searched for a release. */
  readonly text: string;
  readonly isProcessorNamed?: boolean;
}

const SAMPLED = { words: 2048, characters: 100_000 };
/** In bits: the price of trying many builds, one of which may fit by chance. */
const OTHER_BUILD = 5;

function firstWords(paste: Paste, { bits }: Target): bigint[] {
  const [{ bytes } = { bytes: new Uint8Array() }] = spansAt(paste, bits) ?? [];
  const view = viewOf(bytes);
  return Array.from({ length: Math.min(SAMPLED.words, Math.floor((8 * bytes.length) / bits)) }, (_, index) =>
    bits === 64 ? view.getBigUint64(8 * index, true) : BigInt(view.getUint32(4 * index, true)),
  );
}

function gistOf(result: Fit | Misfit): string {
  if (!isFit(result)) return '';
  const { model, memory, root, isFlawed } = result;
  const { type, size, datum } = blockReading(new FragmentModel(model, memory, dumpLimits), memory, root);
  return `${isFlawed} ${type} ${size} ${datum}`;
}

export function fitTarget(paste: Paste, named: Target, { at, text, isProcessorNamed }: Clues): Fit | Misfit {
  const fitOn = ({ model, collector }: Target) => fitOf(paste, withForwardedBlocks(model, collector.forwarding), at);
  if (named.definition.releases === undefined) return fitOn(named);
  const start = at ?? (paste.hasOffsets ? undefined : BigInt(paste.first + (named.model.shape('pair')?.tag ?? 0)));
  const words = [...firstWords(paste, named), ...(start === undefined ? [] : [start])];
  const builds = buildsFor(named, text.slice(0, SAMPLED.characters), words, isProcessorNamed);
  const [usual, ...others] = [builds.target, ...builds.others].map((target) => ({ target, result: fitOn(target) }));
  const scoreOf = ({ result }: typeof usual): number => (isFit(result) ? result.score : -Infinity);
  // What follows the first object may be anything, so only that object can show another build.
  const usualGist = gistOf(usual.result);
  const [best = usual] = others
    .filter((other) => isFit(other.result) && !other.result.isFlawed)
    .filter((other) => scoreOf(other) - OTHER_BUILD > Math.max(0, scoreOf(usual)) && gistOf(other.result) !== usualGist)
    .sort((a, b) => scoreOf(b) - scoreOf(a));
  const { target, result } = best;
  if (!isFit(result)) return result;
  const chosen: Builds = best === usual ? builds : { ...builds, target, signs: [...builds.signs, "the objects' tags"] };
  // A build that makes much less sense of the words is ruled out by them.
  const gist = gistOf(result);
  const rereading = others.find(
    (other) => scoreOf(other) >= result.score - OTHER_BUILD && gistOf(other.result) !== gist,
  );
  return {
    ...result,
    score: result.score - (best === usual ? 0 : OTHER_BUILD),
    remarks: [...result.remarks, ...buildNotes(chosen, rereading?.target)],
  };
}
