/** Reads the library's reports as the manual pages talk: in words and named constants. */
import { constantsOf, decode, target } from '../../src/index.js';

/** The words of a report's first block, or of another. */
export function wordsOf(report, block = report.objects[0]) {
  return block.words.map(({ value }) => BigInt(value));
}

/** The block that word `index` of a block refers to. */
export function follow(report, block, index) {
  return report.objects.find(({ address }) => address === block.words[index].target);
}

export function constants(scheme) {
  return Object.fromEntries([...constantsOf(target(scheme).model)].map(([name, value]) => [name, Number(value)]));
}

export function likeliestReading(scheme, word) {
  return decode([word], { scheme }).words[0].readings[0];
}

export const VICARE_SIZES = [
  ['vicare', 8],
  ['vicare:32', 4],
];
