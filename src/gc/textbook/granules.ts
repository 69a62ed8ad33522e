import type { Model } from '../../model/model.js';
import type { Cell } from '../arena.js';

/**
 * The unit in which side tables count: the scheme's alignment. Where some block's data must be aligned more strictly,
 * every block starts one word before such a boundary, so that any can be put anywhere.
 */
export class Granules {
  readonly bytes: number;
  private readonly shift: number;
  private readonly firstCell: Cell;

  constructor({ scheme, wordBytes }: Model) {
    this.bytes = Math.max(scheme.alignment, ...scheme.blocks.map(({ dataAlignment }) => dataAlignment ?? 0));
    this.shift = 31 - Math.clz32(this.bytes / 4);
    this.firstCell = this.bytes === scheme.alignment ? 0 : (this.bytes - wordBytes) >> 2;
  }

  of(cell: Cell): number {
    return (cell - this.firstCell) >> this.shift;
  }

  cellOf(granule: number): Cell {
    return (granule << this.shift) + this.firstCell;
  }

  countFor(cells: number): number {
    return ((cells - 1) >> this.shift) + 1;
  }
}
