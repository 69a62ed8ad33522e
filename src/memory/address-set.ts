import type { Address } from './word.js';

const CHUNK_BYTES = 2 ** 18;

/** A set of addresses that are multiples of 4, at one bit each: a `Set` stops at 16 million and is far slower. */
export class AddressSet {
  private readonly chunks = new Map<number, Int32Array>();
  private recentStart = -CHUNK_BYTES;
  private recent: Int32Array = new Int32Array(0);

  /** Adds the address and says whether it was new. */
  add(address: Address): boolean {
    const chunk = this.chunkOf(address);
    const index = (address - this.recentStart) >>> 2;
    const before = chunk[index >> 5];
    chunk[index >> 5] = before | (1 << index);
    return (before & (1 << index)) === 0;
  }

  has(address: Address): boolean {
    const chunk = this.chunkOf(address);
    const index = (address - this.recentStart) >>> 2;
    return (chunk[index >> 5] & (1 << index)) !== 0;
  }

  private chunkOf(address: Address): Int32Array {
    if (address >= this.recentStart && address < this.recentStart + CHUNK_BYTES) return this.recent;
    const key = Math.floor(address / CHUNK_BYTES);
    let chunk = this.chunks.get(key);
    if (chunk === undefined) {
      chunk = new Int32Array(CHUNK_BYTES / 4 / 32);
      this.chunks.set(key, chunk);
    }
    this.recentStart = key * CHUNK_BYTES;
    this.recent = chunk;
    return chunk;
  }
}
