import { HeapObject } from '../model/object.js';
import type { Shape } from '../model/shape.js';
import { Run } from '../snapshot/run.js';
import { countedShape, isStruct, type Snapshot, type TypeName } from '../snapshot/snapshot.js';

/** More kinds of struct than any image has. Past it, damaged ones are not told apart. */
const MOST_KEYS = 2 ** 20;

/** The words that lately led to a struct's type are remembered in so many rows: their two halves, and the key plus one. */
const ROW_BITS = 14;
const ROW_CELLS = 3;
/** In place of the cell that leads to a block's type. */
const NO_STRUCT = -1;
const NO_CELL = -2;

/** What objects are grouped by: a block, and for a struct its type. */
export interface Kind {
  readonly shape: Shape;
  readonly typeName?: TypeName;
  /** For a class: the size of the vector that holds each instance's slots. */
  readonly slotVectorBytes?: number;
}

/** Numbers the types of a snapshot's structs, and of its objects of `namedTypes`, from 0, as a scan meets them. */
export class StructKeys {
  /** By key. The last stands for all the rest if there are too many, and then has no name. */
  readonly kinds: Kind[] = [];
  private readonly keys = new Map<number, number>();
  /** By shape: the first cell of the word that leads to its type, if it is a struct and has one. */
  private readonly typeCells: Int32Array;
  private readonly remembered = new Int32Array(ROW_CELLS << ROW_BITS);
  /** Of the block at which `recall` stopped: its row, or -1 if it can have none, and the two halves. */
  private readonly missed = new Int32Array(3);
  private readonly highCell: number;
  private readonly ofRun = new Int32Array(Run.LONGEST);

  constructor(
    private readonly snapshot: Snapshot,
    namedTypes: readonly string[] = [],
  ) {
    this.highCell = snapshot.model.bits >> 6;
    this.typeCells = Int32Array.from(snapshot.model.shapes, (shape) => {
      if (isStruct(countedShape(snapshot, shape) ?? shape))
        return shape.descriptor ? shape.descriptor.offset / 4 : NO_CELL;
      return namedTypes.includes(shape.type) ? NO_CELL : NO_STRUCT;
    });
  }

  /** By block: its key, or -1 if it is no struct. They are good until the next run's are asked for. */
  of(run: Run): Int32Array {
    for (let at = this.recall(run, 0); at < run.length; at = this.recall(run, at + 1)) {
      this.ofRun[at] = this.lookUp(run, at);
      const { missed } = this;
      if (missed[0] >= 0) this.remembered.set([missed[1], missed[2], this.ofRun[at] + 1], missed[0]);
    }
    return this.ofRun;
  }

  /** Fills in the keys from a block on, and returns the first that it does not remember. It calls nothing, to stay quick. */
  private recall({ shapes, starts, cells, length }: Run, from: number): number {
    const { typeCells, remembered, ofRun, missed, highCell } = this;
    for (let at = from; at < length; at++) {
      const offset = typeCells[shapes[at]];
      ofRun[at] = -1;
      if (offset === NO_STRUCT) continue;
      const cell = starts[at] + offset;
      missed[0] = -1;
      if (offset === NO_CELL || cell + 2 > cells.length) return at;
      const low = cells[cell];
      const high = cells[cell + highCell];
      const row = ROW_CELLS * (Math.imul(low ^ Math.imul(high, 31), 0x61c8_8647) >>> (32 - ROW_BITS));
      ofRun[at] = remembered[row + 2] - 1;
      if (remembered[row] === low && remembered[row + 1] === high && ofRun[at] >= 0) continue;
      missed[0] = row;
      missed[1] = low;
      missed[2] = high;
      return at;
    }
    return length;
  }

  /** A new type is named at once, while the struct is still in memory. */
  private lookUp(run: Run, at: number): number {
    const { snapshot, keys, kinds } = this;
    const shape = snapshot.model.shapes[run.shapes[at]];
    const address = run.base + 4 * run.starts[at];
    const own = snapshot.structKey(address, shape);
    if (keys.has(own)) return keys.get(own) as number;
    if (keys.size === MOST_KEYS) {
      kinds[MOST_KEYS] = { shape: kinds[0].shape };
      return MOST_KEYS;
    }
    keys.set(own, kinds.length);
    // A layout or a package counts as one more struct, and telling one apart takes long.
    const struct = shape.variants.every(({ block }) => block.runtimeObject)
      ? new HeapObject(snapshot.model, snapshot.memory, shape, address)
      : snapshot.spaces.open(shape, address);
    const { runtimeObject, variant } = struct.shape.block;
    kinds.push({
      shape: runtimeObject && variant ? shape : struct.shape,
      typeName: snapshot.typeName(struct),
      slotVectorBytes: struct.shape.block.slotVector?.(struct)?.size ?? 0,
    });
    return kinds.length - 1;
  }
}
