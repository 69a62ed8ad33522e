/** A stack of blocks, each with a small number beside it. It takes the place of recursion. */
export class WorkList {
  private entries = new Int32Array(1024);
  private end = 0;
  /** The number beside the block that was last popped. */
  beside = 0;

  get isEmpty(): boolean {
    return this.end === 0;
  }

  push(block: number, beside: number): void {
    if (this.end === this.entries.length) {
      const larger = new Int32Array(2 * this.end);
      larger.set(this.entries);
      this.entries = larger;
    }
    this.entries[this.end++] = block;
    this.entries[this.end++] = beside;
  }

  pop(): number {
    this.beside = this.entries[--this.end];
    return this.entries[--this.end];
  }
}
