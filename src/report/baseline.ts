/** JSON saved by an earlier run, and what has changed since. */
import type { Bits } from '../memory/word.js';
import { LayoutError } from '../support/errors.js';
import { splitJsonDocuments } from '../support/json-documents.js';
import { FORMAT, type Heading, isRefusal, type Refusal, titleOf } from './common.js';
import { differences, type SavedLayout } from './compare.js';
import type { ObjectsReport } from './objects.js';

export type Baseline = (Heading & SavedLayout) | Refusal;

export interface ChangesReport extends Heading {
  readonly changed: boolean;
  readonly changes: readonly string[];
}

function isHex(value: unknown): boolean {
  return typeof value === 'string' && /^0x[0-9a-f]{1,16}$/i.test(value);
}

function members(value: unknown): Record<string, unknown> {
  return typeof value === 'object' && value !== null ? (value as Record<string, unknown>) : {};
}

/** What is wrong with a document as a baseline, if anything is. */
function faultIn(document: unknown): string | undefined {
  const { format, scheme, bits, root, objects, error } = members(document);
  if (typeof format === 'number' && format > FORMAT)
    return `has format ${format}, from a later release; this one reads up to ${FORMAT}`;
  if (format !== FORMAT || typeof scheme !== 'string' || (bits !== 32 && bits !== 64))
    return 'lacks the "format", "scheme" and "bits" that layout writes';
  if (typeof error === 'string') return undefined;
  if (!isHex(root) || !Array.isArray(objects)) return 'has no "root" and "objects": save it with diff, alloc or show';
  const bad = objects.map(members).findIndex(({ address, type, size, words }) => {
    const hasWords = Array.isArray(words) && words.every((word) => isHex(members(word).value));
    return !isHex(address) || typeof type !== 'string' || typeof size !== 'number' || !hasWords;
  });
  return bad < 0 ? undefined : `has no proper "address", "type", "size" and "words" in object ${bad + 1}`;
}

export function parseBaselines(text: string, source: string): Baseline[] {
  const documents = splitJsonDocuments(text, source).flat();
  if (documents.length === 0) throw new LayoutError(`${source} holds no JSON`);
  for (const [index, document] of documents.entries()) {
    const fault = faultIn(document);
    if (fault !== undefined) throw new LayoutError(`${source}: document ${index + 1} ${fault}`);
  }
  return documents as Baseline[];
}

/**
 * The targets that baselines were saved for, as a comma list. Given a word size, those that have it; if none has,
 * each scheme at that size.
 */
export function savedTargets(baselines: readonly Baseline[], bits?: Bits): string {
  const kept = baselines.filter((saved) => saved.bits === (bits ?? saved.bits));
  const spellings =
    kept.length > 0 ? kept.map((saved) => `${saved.scheme}:${saved.bits}`) : baselines.map(({ scheme }) => scheme);
  return [...new Set(spellings)].join(',');
}

export function changesSince(
  baselines: readonly Baseline[],
  now: ObjectsReport | Refusal,
  source: string,
): ChangesReport {
  const { format, scheme, bits } = now;
  // A file with one layout can be held against any target.
  const before =
    baselines.find((saved) => saved.scheme === scheme && saved.bits === bits) ??
    (baselines.length === 1 ? baselines[0] : undefined);
  if (before === undefined)
    throw new LayoutError(`${source} has nothing for ${titleOf(now)}; it has ${baselines.map(titleOf).join('; ')}`);
  let changes: string[] = [];
  if (isRefusal(now)) changes = isRefusal(before) ? [] : [now.error];
  else if (isRefusal(before)) changes = [`it can now be held, where before: ${before.error}`];
  else changes = before.bits === bits ? differences(before, now) : [`a word was ${before.bits} bits and is ${bits}`];
  return { format, scheme, bits, changed: changes.length > 0, changes };
}
