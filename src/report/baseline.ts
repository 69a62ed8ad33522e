/** JSON saved by an earlier run, and what has changed since. */
import type { Bits } from '../memory/word.js';
import { LayoutError } from '../support/errors.js';
import { splitJsonDocuments } from '../support/json-documents.js';
import { FORMAT, type Heading, isRefusal, type Refusal, spellingOf, titleOf } from './common.js';
import { differences, type SavedLayout } from './compare.js';
import type { ObjectsReport } from './objects.js';

export type Baseline = (Heading & SavedLayout) | Refusal;

export interface ChangesReport extends Heading {
  readonly changed: boolean;
  readonly changes: readonly string[];
  readonly assumed?: readonly string[];
}

function isHex(value: unknown): boolean {
  return typeof value === 'string' && /^0x[0-9a-f]{1,16}$/i.test(value);
}

export function members(value: unknown): Record<string, unknown> {
  return typeof value === 'object' && value !== null ? (value as Record<string, unknown>) : {};
}

type Members = Record<string, unknown>;

function faultInHeading({ format, scheme, bits }: Members): string | undefined {
  if (typeof format === 'number' && format > FORMAT)
    return `has format ${format}, from a later release; this one reads up to ${FORMAT}`;
  const isOurs = format === FORMAT && typeof scheme === 'string' && (bits === 32 || bits === 64);
  return isOurs ? undefined : 'lacks the "format", "scheme" and "bits" that layout writes';
}

function faultInLayout({ root, objects }: Members): string | undefined {
  if (!isHex(root) || !Array.isArray(objects)) return 'has no "root" and "objects": save it with diff, alloc or show';
  const bad = objects.map(members).findIndex(({ address, type, size, words }) => {
    const hasWords = Array.isArray(words) && words.every((word) => isHex(members(word).value));
    return !isHex(address) || typeof type !== 'string' || typeof size !== 'number' || !hasWords;
  });
  return bad < 0 ? undefined : `has no proper "address", "type", "size" and "words" in object ${bad + 1}`;
}

/** The documents in a text. `faultIn` says what is wrong with one that is no refusal, if anything is. */
export function parseSaved<Saved>(
  text: string,
  source: string,
  faultIn: (document: Members) => string | undefined,
): (Saved | Refusal)[] {
  const documents = splitJsonDocuments(text, source).flat();
  if (documents.length === 0) throw new LayoutError(`${source} holds no JSON`);
  for (const [index, document] of documents.map(members).entries()) {
    const fault = faultInHeading(document) ?? (typeof document.error === 'string' ? undefined : faultIn(document));
    if (fault !== undefined) throw new LayoutError(`${source}: document ${index + 1} ${fault}`);
  }
  return documents as (Saved | Refusal)[];
}

export function parseBaselines(text: string, source: string): Baseline[] {
  return parseSaved<Heading & SavedLayout>(text, source, faultInLayout);
}

/**
 * The targets that baselines were saved for, as a comma list. Given a word size, those that have it; if none has,
 * each scheme at that size.
 */
export function savedTargets(baselines: readonly Heading[], bits?: Bits): string {
  const kept = baselines.filter((saved) => saved.bits === (bits ?? saved.bits));
  const spellings = kept.length > 0 ? kept.map(spellingOf) : baselines.map(({ scheme }) => scheme);
  return [...new Set(spellings)].join(',');
}

/** A file with one document can be held against any target. */
export function baselineFor<Saved extends Heading>(baselines: readonly Saved[], now: Heading, source: string): Saved {
  const found =
    baselines.length === 1 ? baselines[0] : baselines.find((saved) => spellingOf(saved) === spellingOf(now));
  if (found === undefined)
    throw new LayoutError(`${source} has nothing for ${titleOf(now)}; it has ${baselines.map(titleOf).join('; ')}`);
  return found;
}

export function changesSince(
  baselines: readonly Baseline[],
  now: ObjectsReport | Refusal,
  source: string,
): ChangesReport {
  const { format, scheme, bits, architecture } = now;
  const before = baselineFor(baselines, now, source);
  let changes: string[] = [];
  if (isRefusal(now)) changes = isRefusal(before) ? [] : [now.error];
  else if (isRefusal(before)) changes = [`it can now be held, where before: ${before.error}`];
  else changes = before.bits === bits ? differences(before, now) : [`a word was ${before.bits} bits and is ${bits}`];
  return { format, scheme, bits, ...(architecture && { architecture }), changed: changes.length > 0, changes };
}
