/** Finds equal strings. The first pass keeps 8 bytes a string, and only the second looks closer. */
import type { HeapObject } from '../../model/object.js';
import { NumberList } from '../../support/number-list.js';
import { CodeReader } from './characters.js';

/** As many as a number holds exactly. */
const HASH_BITS = 52;
const [reader, otherReader] = [new CodeReader(), new CodeReader()];

function hashOf(string: HeapObject): number {
  let a = 0x811c_9dc5 | 0;
  let b = string.count | 0;
  reader.each(string, (code) => {
    a = Math.imul(a ^ code, 0x0100_0193);
    b = Math.imul(((b << 5) | (b >>> 27)) ^ code, 0x9e37_79b1);
  });
  return (b >>> (64 - HASH_BITS)) * 2 ** 32 + (a >>> 0);
}

function areEqual(one: HeapObject, other: HeapObject): boolean {
  if (one.count !== other.count) return false;
  for (let from = 0; from < one.count; from += reader.codes.length) {
    const length = Math.min(reader.read(one, from), otherReader.read(other, from));
    for (let index = 0; index < length; index++) if (reader.codes[index] !== otherReader.codes[index]) return false;
  }
  return true;
}

/** Each value that a sorted list has more than once. */
function repeatsIn(sorted: Float64Array): Float64Array {
  let length = 0;
  for (let index = 1; index < sorted.length; index++) {
    const value = sorted[index];
    if (value === sorted[index - 1] && (length === 0 || sorted[length - 1] !== value)) sorted[length++] = value;
  }
  return sorted.slice(0, length);
}

/** Finds hashes in a sorted list. They are spread evenly, so each one's size says nearly where it is. */
function finderIn(sorted: Float64Array): (hash: number) => number | undefined {
  const bucketOf = (hash: number): number => Math.floor((hash / 2 ** HASH_BITS) * sorted.length);
  const starts = new Uint32Array(sorted.length + 1).fill(sorted.length);
  for (let index = sorted.length - 1; index >= 0; index--) starts[bucketOf(sorted[index])] = index;
  return (hash) => {
    let index = starts[bucketOf(hash)];
    while (sorted[index] < hash) index++;
    return sorted[index] === hash ? index : undefined;
  };
}

/**
 * `eachString` is called twice, and must give the same strings. `visit` is told of each copy but the smallest, with the
 * number of its text. The result has the smallest's reference, by that number.
 */
export function findCopies(
  eachString: (work: string, visit: (string: HeapObject) => void) => void,
  visit: (copy: HeapObject, text: number) => void,
): Float64Array {
  const hashes = new NumberList();
  eachString('hashing', (string) => hashes.push(hashOf(string)));
  const repeated = repeatsIn(hashes.sorted());
  const [kept, textOf] = [new Float64Array(repeated.length), finderIn(repeated)];
  let next = 0;
  eachString('comparing', (string) => {
    const text = textOf(hashes.at(next++));
    if (text === undefined) return;
    const first = kept[text] === 0 ? undefined : string.model.objectAt(string.memory, kept[text]);
    if (first !== undefined && !areEqual(first, string)) return;
    if (first === undefined || string.size < first.size) kept[text] = string.reference;
    if (first !== undefined) visit(string.size < first.size ? first : string, text);
  });
  return kept;
}
