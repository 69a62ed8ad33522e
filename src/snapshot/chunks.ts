/** Memory that is read from files as it is needed, so that no file need be in memory whole. */

import type { Segment, Sweep } from '../memory/memory.js';
import { firstEndingAfter } from '../memory/ranges.js';
import type { Address } from '../memory/word.js';
import type { AddressRange } from './space.js';

/** Addresses whose bytes come from one place. */
export interface Stretch extends AddressRange {
  readonly name: string;
  /** `offset` counts from its start. Fewer bytes than were asked for where the rest is lost. */
  read(offset: number, length: number, room?: Uint8Array): Uint8Array;
}

/** Scattered reads want little at a time, and a sweep wants much. */
const CHUNK_BYTES = 2 ** 12;
const SWEEP_BYTES = 2 ** 18;
/** Memory of up to this size is kept whole once it is read. */
const SMALL_BYTES = 2 ** 26;
/** Of any larger, so many chunks are kept at first, and more if they keep being read again. */
const KEPT_CHUNKS = { least: 2 ** 22 / CHUNK_BYTES, most: 2 ** 28 / CHUNK_BYTES };
const TURNS_BEFORE_GROWING = 8;

export class Chunks {
  private readonly stretches: readonly Stretch[];
  /** By stretch: the number of its first chunk. */
  private readonly firstChunks: number[] = [];
  private readonly loaded = new Map<number, Segment>();
  /** The numbers of those, in a ring whose oldest is at `turn`. */
  private readonly ring: number[] = [];
  private turn = 0;
  private turns = 0;
  private capacity: number;
  /** Those that have been written to. They are never read again. */
  private readonly changed = new Map<number, Segment>();
  private readonly sweeps = new Set<Sweep>();
  /** What was last swept. Whoever sweeps will look at the objects there. */
  private swept: Segment | undefined;

  constructor(
    stretches: readonly Stretch[],
    private readonly wordBytes: number,
  ) {
    this.stretches = stretches.filter(({ start, end }) => end > start).sort((a, b) => a.start - b.start);
    let chunks = 0;
    for (const { start, end } of this.stretches) {
      this.firstChunks.push(chunks);
      chunks += Math.ceil((end - start) / CHUNK_BYTES);
    }
    this.capacity = chunks * CHUNK_BYTES > SMALL_BYTES ? KEPT_CHUNKS.least : chunks;
  }

  /** What `Memory` asks for. */
  readonly load = (address: Address, sweep?: Sweep): Segment | undefined => {
    const own = sweep === undefined ? this.swept : sweep.segment;
    if (own !== undefined && address >= own.start && address < own.end) return own;
    const index = firstEndingAfter(this.stretches, address);
    const stretch: Stretch | undefined = this.stretches[index];
    if (!(stretch?.start <= address)) return undefined;
    const place = Math.floor((address - stretch.start) / CHUNK_BYTES);
    const segment = sweep === undefined ? this.chunk(index, place) : this.advance(sweep, index, place);
    return address < segment.end ? segment : undefined;
  };

  /** Changes a cell from now on. The file stays as it is. */
  write(address: Address, cell: number): void {
    const index = firstEndingAfter(this.stretches, address);
    const place = Math.floor((address - this.stretches[index].start) / CHUNK_BYTES);
    const chunk = this.chunk(index, place);
    this.changed.set(this.firstChunks[index] + place, chunk);
    const put = (segment?: Segment): void => {
      if (segment !== undefined && address >= segment.start && address < segment.end)
        segment.cells[(address - segment.start) >>> 2] = cell;
    };
    put(chunk);
    for (const { segment } of this.sweeps) put(segment);
  }

  private advance(sweep: Sweep, index: number, place: number): Segment {
    if (sweep.segment !== undefined) sweep.segment.end = sweep.segment.start;
    sweep.room ??= new Uint8Array(SWEEP_BYTES);
    sweep.segment = this.read(this.stretches[index], place, SWEEP_BYTES, sweep.room);
    this.sweeps.add(sweep);
    const { start, end, cells } = sweep.segment;
    for (let nth = 0; this.changed.size > 0 && start + nth * CHUNK_BYTES < end; nth++) {
      const chunk = this.changed.get(this.firstChunks[index] + place + nth);
      if (chunk !== undefined) cells.set(chunk.cells, (nth * CHUNK_BYTES) / 4);
    }
    this.swept = sweep.segment;
    return sweep.segment;
  }

  private chunk(index: number, place: number): Segment {
    const number = this.firstChunks[index] + place;
    let chunk = this.loaded.get(number) ?? this.changed.get(number);
    if (chunk === undefined) {
      chunk = this.read(this.stretches[index], place, CHUNK_BYTES);
      this.loaded.set(number, chunk);
      this.keep(number);
    }
    return chunk;
  }

  private read(stretch: Stretch, place: number, most: number, room?: Uint8Array): Segment {
    const start = stretch.start + place * CHUNK_BYTES;
    const bytes = stretch.read(start - stretch.start, Math.min(most, stretch.end - start), room);
    const length = bytes.length - (bytes.length % this.wordBytes);
    const cells = new Int32Array(bytes.buffer, length === 0 ? 0 : bytes.byteOffset, length / 4);
    return { name: stretch.name, start, end: start + length, cells };
  }

  private keep(number: number): void {
    if (this.turn === this.capacity) {
      const grows = ++this.turns % TURNS_BEFORE_GROWING === 0 && this.capacity < KEPT_CHUNKS.most;
      if (grows) this.capacity *= 2;
      else this.turn = 0;
    }
    if (this.turn < this.ring.length) this.loaded.delete(this.ring[this.turn]);
    this.ring[this.turn++] = number;
  }
}
