/** Strings with the same characters. The first pass keeps 8 bytes a string, and only the second looks closer. */
import type { Address } from '../../heap/word.js';
import { HeapObject } from '../../model/object.js';
import { codeAt } from './characters.js';
import type { MountedCore } from './mounted.js';
import { NumberList } from './number-list.js';

export interface DuplicateGroup {
  /** The smallest copy: the one to keep. */
  readonly kept: HeapObject;
  readonly count: number;
  /** Of all the copies. */
  readonly bytes: number;
  readonly wastedBytes: number;
}

export interface Duplicates {
  readonly strings: number;
  readonly bytes: number;
  readonly wastedBytes: number;
  readonly groupCount: number;
  /** The groups in order, the most wasteful first. */
  groupAt(rank: number): DuplicateGroup;
}

/** 52 bits, which a number holds exactly. */
function hashOf(string: HeapObject): number {
  let [a, b] = [0x811c_9dc5 | 0, string.count | 0];
  for (let index = 0, { count } = string; index < count; index++) {
    const code = codeAt(string, index);
    a = Math.imul(a ^ code, 0x0100_0193);
    b = Math.imul(((b << 5) | (b >>> 27)) ^ code, 0x9e37_79b1);
  }
  return (b >>> 12) * 2 ** 32 + (a >>> 0);
}

function areEqual(one: HeapObject, other: HeapObject): boolean {
  if (one.count !== other.count) return false;
  for (let index = 0; index < one.count; index++) if (codeAt(one, index) !== codeAt(other, index)) return false;
  return true;
}

function indexIn(sorted: Float64Array, value: number): number | undefined {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return sorted[low] === value ? low : undefined;
}

export function findDuplicates(heap: MountedCore): Duplicates {
  const { model, memory } = heap;
  const eachString = (work: string, visit: (string: HeapObject) => void): void =>
    heap.scan(work, () => (shape, address): undefined => {
      if (shape.block.elements?.text !== undefined) visit(new HeapObject(model, memory, shape, address));
    });
  const stringAt = (address: Address): HeapObject => model.blockAt(memory, address) as HeapObject;
  const hashes = new NumberList();
  let allBytes = 0;
  eachString('hashing', (string) => {
    hashes.push(hashOf(string));
    allBytes += string.size;
  });
  const repeated = hashes.sorted().filter((hash, i, all) => hash === all[i + 1] && hash !== all[i - 1]);
  const [kept, counts, bytes, wasted] = Array.from({ length: 4 }, () => new Float64Array(repeated.length));
  let next = 0;
  eachString('comparing', (string) => {
    const group = indexIn(repeated, hashes.at(next++));
    if (group === undefined) return;
    const first = counts[group] === 0 ? undefined : stringAt(kept[group]);
    if (first !== undefined && !areEqual(first, string)) return;
    if (first === undefined || string.size < first.size) kept[group] = string.address;
    counts[group]++;
    bytes[group] += string.size;
    wasted[group] += first === undefined ? 0 : Math.max(first.size, string.size);
  });
  const ranked = Uint32Array.from(repeated.keys())
    .filter((group) => counts[group] > 1)
    .sort((a, b) => wasted[b] - wasted[a] || kept[a] - kept[b]);
  return {
    strings: hashes.length,
    bytes: allBytes,
    wastedBytes: wasted.reduce((sum, each) => sum + each, 0),
    groupCount: ranked.length,
    groupAt(rank) {
      const group = ranked[rank];
      return { kept: stringAt(kept[group]), count: counts[group], bytes: bytes[group], wastedBytes: wasted[group] };
    },
  };
}
