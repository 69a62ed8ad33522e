import type { Address } from '../memory/word.js';
import type { Model } from '../model/model.js';
import type { Shape } from '../model/shape.js';

const PIECE_PLACES = 2 ** 16;

/** Where some blocks start, and the shape of each. */
export class Chart {
  private readonly pieces = new Map<number, Uint8Array | Uint16Array>();
  private readonly unit: number;
  private readonly perUnit: number;
  private readonly pieceBytes: number;
  private recentStart = Number.NEGATIVE_INFINITY;
  private recent: Uint8Array | Uint16Array = new Uint8Array(0);

  constructor(private readonly model: Model) {
    this.unit = model.scheme.alignment;
    this.perUnit = 1 / this.unit;
    this.pieceBytes = PIECE_PLACES * this.unit;
  }

  add(address: Address, shapeIndex: number): void {
    if (!this.turnTo(address)) {
      const Places = this.model.shapes.length < 256 ? Uint8Array : Uint16Array;
      this.pieces.set(Math.floor(address / this.pieceBytes), new Places(PIECE_PLACES));
      this.turnTo(address);
    }
    this.recent[((address - this.recentStart) * this.perUnit) | 0] = shapeIndex + 1;
  }

  at(address: Address): Shape | undefined {
    if ((address & (this.unit - 1)) !== 0 || !this.turnTo(address)) return undefined;
    const entry = this.recent[((address - this.recentStart) * this.perUnit) | 0];
    return entry === 0 ? undefined : this.model.shapes[entry - 1];
  }

  /** The last start before an address, as far back as `least`. */
  before(address: Address, least: Address): Address | undefined {
    for (let at = (Math.ceil(address / this.unit) - 1) * this.unit; at >= least; at -= this.unit) {
      if (!this.turnTo(at)) at -= at % this.pieceBytes;
      else if (this.at(at) !== undefined) return at;
    }
    return undefined;
  }

  private turnTo(address: Address): boolean {
    if (address >= this.recentStart && address < this.recentStart + this.pieceBytes) return true;
    const key = Math.floor(address / this.pieceBytes);
    const piece = this.pieces.get(key);
    if (piece === undefined) return false;
    this.recentStart = key * this.pieceBytes;
    this.recent = piece;
    return true;
  }
}
