/** The inner loops that number a heap's objects and link them, over a run of blocks. */
type int = number;

/** The columns of a space. The rows are in the order of addresses, and the last starts at infinity. */
export enum Bound {
  Start,
  End,
  /** Its first row among the marks. */
  FirstMark,
  All,
}

/** The columns of the marks. A row stands for 32 places where an object could start. */
export enum Mark {
  /** Set for each place where one does. */
  Bits,
  /** How many start in the rows before. */
  Rank,
  All,
}

/** The columns of a plan, which says where the edges of one kind's objects are. */
export enum Plan {
  /** The index of the shape that it is for, plus one. */
  Shape,
  /** All ones if it holds only for objects whose first word has these halves. */
  HeaderMask,
  Low,
  High,
  /** Its stretch of the list of fields. Each field is its cell, and the mask for the cell after that. */
  FirstField,
  EndField,
  FirstElementCell,
  CountCell,
  CountMask,
  CountShift,
  LeastCount,
  /** Which elements are raw. A plan has these only if there are 32 elements at most. */
  RawBits,
  All,
}

/** The columns of a tag. */
export enum Tag {
  Displacement,
  /** 1 if a reference with it may lead to a block inside another. */
  MayBeInner,
  All,
}

/** The columns of a kind. */
export enum Trait {
  Displacement,
  IsCode,
  All,
}

export function bitCount(bits: int): int {
  const pairs = (bits - ((bits >>> 1) & 0x5555_5555)) | 0;
  const nibbles = (pairs & 0x3333_3333) + ((pairs >>> 2) & 0x3333_3333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f_0f0f, 0x0101_0101) >>> 24;
}

/** Where an address is among all the places that have marks, or -1 if it lies before the space in the row `bound`. */
function placeOf(bounds: Float64Array, bound: int, perUnit: number, address: number): number {
  const start = bounds[bound + Bound.Start];
  return address >= start ? (address - start) * perUnit + 32 * bounds[bound + Bound.FirstMark] : -1;
}

/** Adds the counted blocks to `totals[0]`, and their bytes that could be edges to `totals[1]`. */
export function measureRun(
  headBytes: Int32Array,
  shapes: Int32Array,
  sizes: Float64Array,
  totals: Float64Array,
  length: int,
): void {
  let objects = 0;
  let bytes: number = 0;
  for (let at = 0; at < length; at++) {
    // It is 0 for a shape that is not counted, and -1 for one whose elements are values.
    const head: number = headBytes[shapes[at]];
    objects += head === 0 ? 0 : 1;
    bytes += head < 0 ? sizes[at] : head;
  }
  totals[0] += objects;
  totals[1] += bytes;
}

/** Numbers the counted blocks from `node`, and returns the next number. `firstPlace` is that of the run's cell 0. */
export function numberRun(
  isCounted: Int32Array,
  shapes: Int32Array,
  starts: Int32Array,
  sizes: Float64Array,
  keys: Int32Array,
  marks: Int32Array,
  kindOf: Int32Array,
  units: Uint32Array,
  length: int,
  node: int,
  firstStruct: int,
  firstPlace: number,
  perUnit: number,
): int {
  for (let at = 0; at < length; at++) {
    if (isCounted[shapes[at]] === 0) continue;
    const place = firstPlace + 4 * perUnit * starts[at];
    const row = Math.trunc(place / 32);
    const rowPlace: number = row;
    marks[row * Mark.All + Mark.Bits] |= 1 << Math.trunc(place - 32 * rowPlace);
    units[node] = Math.trunc(sizes[at] * perUnit);
    kindOf[node++] = keys[at] < 0 ? shapes[at] : firstStruct + keys[at];
  }
  return node;
}

/** The row of the first space that ends after an address. */
export function boundAfter(bounds: Float64Array, spaces: int, address: number): int {
  let low = 0;
  while (low < spaces) {
    const middle = (low + spaces) >> 1;
    if (bounds[middle * Bound.All + Bound.End] > address) spaces = middle;
    else low = middle + 1;
  }
  return low * Bound.All;
}

/** The object that starts at an address, or -1. `bound` is the row that `boundAfter` gives. */
export function nodeStarting(
  bounds: Float64Array,
  marks: Int32Array,
  bound: int,
  perUnit: number,
  address: number,
): int {
  const place = placeOf(bounds, bound, perUnit, address);
  if (place < 0) return -1;
  const row = Math.trunc(place / 32);
  const rowPlace: number = row;
  const bit = Math.trunc(place - 32 * rowPlace);
  const bits = marks[row * Mark.All + Mark.Bits];
  if (32 * rowPlace + bit !== place || ((bits >> bit) & 1) === 0) return -1;
  return marks[row * Mark.All + Mark.Rank] + bitCount(bits & ~(-1 << bit));
}

/** The code object whose bytes include an address, or -1. */
export function codeAround(
  bounds: Float64Array,
  marks: Int32Array,
  kindOf: Int32Array,
  traits: Int32Array,
  units: Uint32Array,
  bound: int,
  perUnit: number,
  address: number,
): int {
  const place = placeOf(bounds, bound, perUnit, address);
  if (place < 0) return -1;
  let row = Math.trunc(place / 32);
  let rowPlace: number = row;
  let bits = marks[row * Mark.All + Mark.Bits] & (-1 >>> (31 - Math.trunc(place - 32 * rowPlace)));
  const node = marks[row * Mark.All + Mark.Rank] + bitCount(bits) - 1;
  if (node < 0 || traits[kindOf[node] * Trait.All + Trait.IsCode] === 0) return -1;
  for (; bits === 0; bits = marks[row * Mark.All + Mark.Bits]) {
    if (32 * rowPlace + units[node] <= place) return -1;
    rowPlace = --row;
  }
  return place < 32 * rowPlace + 31 - Math.clz32(bits) + units[node] ? node : -1;
}

/**
 * Appends the edges of the blocks from `at`, and returns the first that it cannot link: one with no plan, one that runs
 * out of the cells or the room, or one that may refer to a block inside anything but code.
 * `next[0]` is the node of that block.
 */
export function linkRun(
  plans: Int32Array,
  fields: Int32Array,
  tags: Int32Array,
  singletons: Float64Array,
  isCounted: Int32Array,
  bounds: Float64Array,
  marks: Int32Array,
  kindOf: Int32Array,
  traits: Int32Array,
  units: Uint32Array,
  cells: Int32Array,
  shapes: Int32Array,
  starts: Int32Array,
  sizes: Float64Array,
  offsets: Uint32Array,
  targets: Int32Array,
  next: Int32Array,
  at: int,
  length: int,
  cellCount: number,
  room: number,
  spaces: int,
  perUnit: number,
  tagMask: int,
  highMask: int,
): int {
  const wordCells = highMask === 0 ? 1 : 2;
  let node = next[0];
  let bound = 0;
  for (; at < length; at++) {
    if (isCounted[shapes[at]] === 0) continue;
    const plan = kindOf[node] * Plan.All;
    const start = starts[at];
    if (plans[plan + Plan.Shape] !== shapes[at] + 1) break;
    if (sizes[at] / 4 + start > cellCount || sizes[at] / 4 + offsets[node] > room) break;
    const otherBits =
      (cells[start] ^ plans[plan + Plan.Low]) | ((cells[start + wordCells - 1] & highMask) ^ plans[plan + Plan.High]);
    const counter = cells[start + plans[plan + Plan.CountCell]] & plans[plan + Plan.CountMask];
    const count = (counter >> plans[plan + Plan.CountShift]) - plans[plan + Plan.LeastCount];
    if ((otherBits & plans[plan + Plan.HeaderMask]) !== 0 || count < 0) break;

    let edge: int = offsets[node];
    const endField = plans[plan + Plan.EndField];
    // The fields come first, with negative numbers.
    let part = (plans[plan + Plan.FirstField] - endField) >> 1;
    for (; part < count; part++) {
      if (part >= 0 && ((plans[plan + Plan.RawBits] >> part) & 1) !== 0) continue;
      const field = endField + 2 * part;
      const cell = start + (part < 0 ? fields[field] : plans[plan + Plan.FirstElementCell] + part * wordCells);
      const low = cells[cell];
      const displacement = tags[(low & tagMask) * Tag.All + Tag.Displacement];
      if (displacement < 0) continue;
      const high: number = (cells[cell + wordCells - 1] & (part < 0 ? fields[field + 1] : highMask)) - (low >> 31);
      const reference = high * 0x1_0000_0000 + low;
      let singleton = 0;
      while (singletons[singleton] < reference) singleton++;
      if (singletons[singleton] === reference) continue;
      const address = reference - displacement;
      if (address < bounds[bound + Bound.Start] || address >= bounds[bound + Bound.End])
        bound = boundAfter(bounds, spaces, address);
      let target = nodeStarting(bounds, marks, bound, perUnit, address);
      if (target < 0 || traits[kindOf[target] * Trait.All + Trait.Displacement] !== displacement) {
        if (tags[(low & tagMask) * Tag.All + Tag.MayBeInner] === 0) continue;
        target = codeAround(bounds, marks, kindOf, traits, units, bound, perUnit, address);
        if (target < 0) break;
      }
      if (target !== node) targets[edge++] = target;
    }
    if (part < count) break;
    offsets[++node] = edge;
  }
  next[0] = node;
  return at;
}
