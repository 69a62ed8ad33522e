import { type Arena, type Cell, PAGE_CELLS, type PageTable, type Region, Stream } from '../../src/plugin.js';

/** Compiled code asks for a collection this far short of the end. */
const RED_ZONE_CELLS = 2 * PAGE_CELLS;
/** Fresh memory is filled with ones this much at a time, as allocation reaches it. */
const FILL_CELLS = 4 * PAGE_CELLS;

/** Where nearly everything is born: one block that is reused without clearing, and more chained on when it must be. */
export class Nursery {
  readonly stream = new Stream('nursery', 'never');
  private block: Region;
  /** The end of what has been filled with ones in the current block. */
  private filledEnd: Cell;
  private hasChain = false;

  constructor(
    private readonly arena: Arena,
    private readonly pages: PageTable,
    private readonly cells: number,
    private readonly newBlock: (cells: number, type: Stream, wantedCells: number) => Region,
  ) {
    this.block = newBlock(cells, this.stream, cells);
    this.filledEnd = this.block.start;
    this.reset();
  }

  /** Whether a collection is due before `cells` more are allocated. */
  isFull(cells: number): boolean {
    return this.hasChain || this.stream.free + cells > this.redLine;
  }

  /** Room for an object that does not fit below the stream's limit. Like `ik_unsafe_alloc`, it never collects. */
  extend(cells: number): Cell {
    const { stream, arena } = this;
    if (stream.free + cells > this.block.limit) {
      this.block = this.newBlock(Math.max(this.cells, cells + RED_ZONE_CELLS), stream, cells);
      this.filledEnd = this.block.start;
      this.hasChain = true;
      this.pages.fillWith(stream, this.block);
    }
    const at = stream.free;
    stream.free += cells;
    if (stream.free > this.filledEnd) {
      const end = Math.min(this.block.limit, stream.free + FILL_CELLS);
      arena.reserveCells(end);
      arena.cells.fill(-1, this.filledEnd, end);
      this.filledEnd = end;
    }
    stream.limit = this.hasChain || stream.free > this.redLine ? stream.free : Math.min(this.filledEnd, this.redLine);
    return at;
  }

  /** Whether this is the block that a collection leaves in place for reuse. */
  keeps(region: Region): boolean {
    return region === this.block;
  }

  reset(): void {
    this.pages.close(this.stream);
    this.pages.setTop(this.block, this.block.start);
    this.pages.fillWith(this.stream, this.block, Math.min(this.filledEnd, this.redLine));
    this.hasChain = false;
  }

  private get redLine(): Cell {
    return this.block.limit - Math.min(RED_ZONE_CELLS, (this.block.limit - this.block.start) >> 2);
  }
}
