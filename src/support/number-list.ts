const PIECE_BITS = 16;
const PIECE_LENGTH = 2 ** PIECE_BITS;
/** Most lists, such as paths, stay this short. */
const FIRST_LENGTH = 64;

/** A list of numbers outside the JavaScript heap, which a big core would overflow. */
export class NumberList {
  length = 0;
  private readonly pieces: Float64Array[] = [];

  push(value: number): void {
    if (this.length === FIRST_LENGTH) {
      const whole = new Float64Array(PIECE_LENGTH);
      whole.set(this.pieces[0]);
      this.pieces[0] = whole;
    } else if (this.length % PIECE_LENGTH === 0)
      this.pieces.push(new Float64Array(this.length === 0 ? FIRST_LENGTH : PIECE_LENGTH));
    this.pieces[this.pieces.length - 1][this.length++ % PIECE_LENGTH] = value;
  }

  at(index: number): number {
    return this.pieces[index >>> PIECE_BITS][index % PIECE_LENGTH];
  }

  sorted(): Float64Array {
    const all = new Float64Array(this.length);
    for (const [index, piece] of this.pieces.entries())
      all.set(piece.subarray(0, this.length - index * PIECE_LENGTH), index * PIECE_LENGTH);
    return all.sort();
  }
}
