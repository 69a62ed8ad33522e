/** Some blocks that lie in one segment. A scan hands them over in runs, so that its visitors' loops stay tight. */
export class Run {
  static readonly LONGEST = 2048;
  /** The segment's cells, and the address of the first. */
  cells: Int32Array = new Int32Array(0);
  base = 0;
  length = 0;
  /** By block: its shape's index, its first cell, and its bytes. */
  readonly shapes = new Int32Array(Run.LONGEST);
  readonly starts = new Int32Array(Run.LONGEST);
  readonly sizes = new Float64Array(Run.LONGEST);

  add(shape: number, cell: number, size: number): void {
    this.shapes[this.length] = shape;
    this.starts[this.length] = cell;
    this.sizes[this.length++] = size;
  }
}
