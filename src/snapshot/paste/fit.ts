/** How well a scheme explains a paste. */
import { hex, type Reference } from '../../memory/word.js';
import type { Model } from '../../model/model.js';
import type { Paste } from './paste.js';
import { type Placing, placingsOf } from './placing.js';
import { survey } from './survey.js';

export interface Fit extends Placing {
  readonly model: Model;
  /** In bits. Above 0, the scheme explains the words better than chance does. */
  readonly score: number;
  /** The first object's reference. */
  readonly root: Reference;
  /** The first object has a word that the runtime would never put there. */
  readonly isFlawed: boolean;
  /** The first object ends just where the paste does. */
  readonly isExact: boolean;
}

export interface Misfit {
  readonly model: Model;
  readonly reason: string;
}

const SAMPLED_WORDS = 2048;
/** People dump in the runtime's own word size, and point with its own references. */
const UNUSUAL = -8;

function fitPlacing(paste: Paste, model: Model, placing: Placing, at: bigint | undefined): Fit | Misfit {
  const { memory, start } = placing;
  const { evidence, readings, objects } = survey(model, memory, start, SAMPLED_WORDS);
  const first = readings.at(0) ?? (at === undefined ? objects.at(0) : undefined);
  if (first === undefined) {
    const word = memory.covers(start.address, model.wordBytes) ? `, ${hex(memory.word(start.address))},` : '';
    const kind = start.reference === undefined ? '' : ` that ${hex(model.wordOf(start.reference))} can refer to`;
    return { model, reason: `the word at ${hex(start.address)}${word} starts no object${kind}` };
  }
  const isOtherSize = (paste.cellBytes === 8 || paste.cellBytes === 4) && paste.cellBytes !== model.wordBytes;
  const isUntagged = at !== undefined && start.reference === undefined && memory.shift !== 0;
  const score = evidence + (isOtherSize ? UNUSUAL : 0) + (isUntagged ? UNUSUAL : 0);
  const { object, bytes, isFlawed, isCutOff } = first;
  const isExact = !isCutOff && object.address + bytes === memory.ranges.at(-1)?.end;
  return { ...placing, model, score, root: object.reference, isFlawed, isExact };
}

export function isFit(result: Fit | Misfit): result is Fit {
  return 'score' in result;
}

/** The fits among some results, the best first. */
export function ranked(results: readonly (Fit | Misfit)[]): Fit[] {
  return results.filter(isFit).sort((a, b) => b.score - a.score);
}

/** `at` is the reference to start from, if the user gave one. */
export function fitOf(paste: Paste, model: Model, at?: bigint): Fit | Misfit {
  const placings = placingsOf(paste, model, at);
  if (typeof placings === 'string') return { model, reason: placings };
  const results = placings.map((placing) => fitPlacing(paste, model, placing, at));
  return ranked(results).at(0) ?? results[0];
}
