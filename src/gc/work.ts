/** What a collector has done so far. These are counts, the same on every machine, and never a time. */
export class Work {
  /** The live bytes that each pass copied or marked. */
  tracedBytes = 0;
  movedBytes = 0;
  /** The bytes that were gone through to free the dead ones. */
  sweptBytes = 0;
  countUpdates = 0;
  freedBytes = 0;
  /** The most that objects took at once, old copies and new ones together. */
  peakBytes = 0;
  longestPauseBytes = 0;

  get totalBytes(): number {
    return this.tracedBytes + this.movedBytes + this.sweptBytes;
  }

  /** A pause that freed so much, outside any collection, of so much that was in use. */
  notePause(freedBytes: number, usedBytes: number): void {
    this.sweptBytes += freedBytes;
    this.freedBytes += freedBytes;
    this.longestPauseBytes = Math.max(this.longestPauseBytes, freedBytes);
    this.peakBytes = Math.max(this.peakBytes, usedBytes);
  }
}
