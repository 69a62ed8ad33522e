import type { HeapObject } from '../model/object.js';
import { countedShape, isStruct, type Snapshot } from '../snapshot/snapshot.js';
import type { Run } from '../snapshot/strides.js';

/** More kinds of struct than any image has. Past it, damaged ones are not told apart. */
const MOST_KEYS = 2 ** 20;
const REMEMBERED_BITS = 14;

/** Numbers the types of a snapshot's structs from 0, as a scan meets them. */
export class StructKeys {
  /** By shape. */
  readonly isStruct: Uint8Array;
  /** By key. The last stands for all the rest if there are too many, and is then undefined. */
  readonly examples: (HeapObject | undefined)[] = [];
  private readonly keys = new Map<number, number>();
  /** By shape: the first cell of the word that leads to its type, or -1. */
  private readonly typeCells: Int32Array;
  /** Rows of that word's two halves, and the key plus one. */
  private readonly remembered = new Int32Array(3 << REMEMBERED_BITS);

  constructor(private readonly snapshot: Snapshot) {
    const { shapes } = snapshot.model;
    this.isStruct = Uint8Array.from(shapes, (shape) => Number(isStruct(countedShape(snapshot, shape) ?? shape)));
    this.typeCells = Int32Array.from(shapes, ({ referencePlaces }) => {
      const place = referencePlaces.find(({ role }) => role !== 'payload');
      return place === undefined ? -1 : place.offset / 4;
    });
  }

  keyAt(run: Run, at: number): number {
    const { remembered } = this;
    const { cells } = run;
    const offset = this.typeCells[run.shapes[at]];
    const cell = run.starts[at] + offset;
    if (offset < 0 || cell + 1 >= cells.length) return this.lookUp(run, at);
    const low = cells[cell];
    const high = this.snapshot.model.bits === 64 ? cells[cell + 1] : 0;
    const row = 3 * (Math.imul(low ^ Math.imul(high, 31), 0x61c8_8647) >>> (32 - REMEMBERED_BITS));
    if (remembered[row + 2] === 0 || remembered[row] !== low || remembered[row + 1] !== high) {
      remembered[row] = low;
      remembered[row + 1] = high;
      remembered[row + 2] = this.lookUp(run, at) + 1;
    }
    return remembered[row + 2] - 1;
  }

  private lookUp(run: Run, at: number): number {
    const { snapshot, keys, examples } = this;
    const [shape, address] = [snapshot.model.shapes[run.shapes[at]], run.base + 4 * run.starts[at]];
    const own = snapshot.structKey(address, shape);
    if (keys.has(own)) return keys.get(own) as number;
    if (keys.size === MOST_KEYS) {
      examples[MOST_KEYS] = undefined;
      return MOST_KEYS;
    }
    keys.set(own, examples.length);
    return examples.push(snapshot.spaces.open(shape, address)) - 1;
  }
}
