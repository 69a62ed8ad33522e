import { HeapObject } from '../model/object.js';
import type { Shape } from '../model/shape.js';
import { countedShape, isStruct, type Snapshot, type TypeName } from '../snapshot/snapshot.js';
import { Run } from '../snapshot/strides.js';
import { Remembered, recallKeys, rowOf, TypeCell } from './census-loops.js';
import binary from './census-loops.ts?wasm';

/** More kinds of struct than any image has. Past it, damaged ones are not told apart. */
const MOST_KEYS = 2 ** 20;

/** What objects are grouped by: a block, and for a struct its type. */
export interface Kind {
  readonly shape: Shape;
  readonly typeName?: TypeName;
  /** For a class: the size of the vector that holds each instance's slots. */
  readonly slotVectorBytes?: number;
}

/** All the instances that share a key have slot vectors of one size. */
function slotVectorSize(instance: HeapObject): number {
  // Reading a type's description takes long, and a class's instance has little else than that vector.
  const isSmall = instance.count > 0 && instance.count <= 3 && instance.follow(0)?.shape.type === 'vector';
  const annex = isSmall ? instance.shape.block.annex?.(instance) : undefined;
  const vector = annex && instance.follow(annex.element);
  return vector?.shape.elementsAreValues ? vector.size : 0;
}

/** Numbers the types of a snapshot's structs, and of its objects of `namedTypes`, from 0, as a scan meets them. */
export class StructKeys {
  /** By key. The last stands for all the rest if there are too many, and then has no name. */
  readonly kinds: Kind[] = [];
  private readonly keys = new Map<number, number>();
  /** By shape: the first cell of the word that leads to its type, or a `TypeCell`. */
  private readonly typeCells: Int32Array;
  private readonly remembered: Int32Array;
  private readonly ofRun: Int32Array;
  private readonly recall: typeof recallKeys;

  constructor(
    private readonly snapshot: Snapshot,
    workspace = snapshot.memory.workspace,
    namedTypes: readonly string[] = [],
  ) {
    const { shapes } = snapshot.model;
    this.typeCells = workspace.array(Int32Array, shapes.length);
    for (const shape of shapes) {
      const place = shape.referencePlaces.find(({ role }) => role !== 'payload');
      const cell = place === undefined ? TypeCell.None : place.offset / 4;
      const otherwise = namedTypes.includes(shape.type) ? TypeCell.None : TypeCell.NoStruct;
      this.typeCells[shape.index] = isStruct(countedShape(snapshot, shape) ?? shape) ? cell : otherwise;
    }
    this.remembered = workspace.array(Int32Array, Remembered.Cells << Remembered.Bits);
    this.ofRun = workspace.array(Int32Array, Run.LONGEST);
    this.recall = workspace.compiled({ recallKeys }, binary).recallKeys;
  }

  /** By block: its key, or -1 if it is no struct. They are good until the next run's are asked for. */
  of(run: Run): Int32Array {
    const { remembered, typeCells, ofRun } = this;
    const { cells, shapes, starts, length } = run;
    const lastCell = cells.length - 2;
    const highMask = this.snapshot.model.bits === 64 ? -1 : 0;
    for (let at = 0; ; at++) {
      at = this.recall(remembered, typeCells, cells, shapes, starts, ofRun, at, length, lastCell, highMask);
      if (at === length) return ofRun;
      ofRun[at] = this.lookUp(run, at);
      const offset = typeCells[shapes[at]];
      const cell = starts[at] + offset;
      if (offset === TypeCell.None || cell > lastCell) continue;
      const [low, high] = [cells[cell], cells[cell + 1] & highMask];
      remembered.set([low, high, ofRun[at] + 1], rowOf(low, high));
    }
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
      slotVectorBytes: slotVectorSize(struct),
    });
    return kinds.length - 1;
  }
}
