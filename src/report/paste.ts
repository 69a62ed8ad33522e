/** The first document of `decode -f`: an objects report, with the choices that led to it. */
import type { Memory } from '../memory/memory.js';
import { type Bits, hex, type Reference } from '../memory/word.js';
import { printWord } from '../model/decoder.js';
import type { Model } from '../model/model.js';
import { headingOf, type Refusal, titleOf } from './common.js';
import type { ObjectsReport } from './objects.js';

/** One way to read the first block. */
export interface BlockReading {
  /** What to give `--at` to see it. */
  readonly root: string;
  readonly type: string;
  readonly size: number;
  /** Cut short if it is long. */
  readonly datum: string;
}

export interface RankedScheme extends BlockReading {
  readonly scheme: string;
  readonly bits: Bits;
  /** Bits of evidence: each one more makes the scheme twice as likely. */
  readonly score: number;
}

export interface PasteReport extends ObjectsReport {
  /** The tool that seems to have printed the paste. */
  readonly form: string;
  /** The schemes that fit, the best first, if the user named none. */
  readonly ranking?: readonly RankedScheme[];
  /** The ways to read the first block, the likeliest first. */
  readonly readings: readonly BlockReading[];
}

const PREVIEW_LENGTH = 60;

export function blockReading(model: Model, memory: Memory, root: Reference): BlockReading {
  const object = model.objectAt(memory, root);
  const datum = printWord(model, memory, model.wordOf(root), PREVIEW_LENGTH);
  return { root: hex(root), type: object?.shape.type ?? 'unknown', size: object?.size ?? 0, datum };
}

export function rankedScheme(model: Model, memory: Memory, root: Reference, score: number): RankedScheme {
  const { scheme, bits } = headingOf(model);
  return { scheme, bits, score: Math.round(score), ...blockReading(model, memory, root) };
}

/** The ranking and the readings as sentences, for the formats that draw no tables of them. */
export function withChoicesInNotes(report: PasteReport | ObjectsReport | Refusal): ObjectsReport | Refusal {
  if (!('readings' in report)) return report;
  const { ranking, readings } = report;
  const schemes = ranking?.map((each) => `${titleOf(each)} (score ${each.score})`).join('; ');
  const ways = readings.map(({ type, datum, root }) => `${type} ${datum} (--at ${root})`).join('; ');
  const choices = [
    ...(schemes === undefined ? [] : [`The schemes that fit, the best first: ${schemes}.`]),
    ...(readings.length > 1 ? [`The words allow several readings, the likeliest first: ${ways}.`] : []),
  ];
  return choices.length === 0 ? report : { ...report, notes: [...choices, ...(report.notes ?? [])] };
}
