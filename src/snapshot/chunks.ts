/** Memory that is read from files as it is needed, so that no file need be in memory whole. */
import type { Segment } from '../memory/memory.js';
import { firstEndingAfter } from '../memory/ranges.js';
import type { Address } from '../memory/word.js';
import type { AddressRange } from './space.js';

/** Addresses whose bytes come from one place. */
export interface Stretch extends AddressRange {
  readonly name: string;
  /** `offset` counts from its start. Fewer bytes than were asked for where the rest is lost. */
  read(offset: number, length: number, room?: Uint8Array): Uint8Array;
}

const CHUNK_BYTES = 2 ** 16;
/** Memory of up to this size is kept whole once it is read. */
const SMALL_BYTES = 2 ** 26;
/** Of any larger, so many chunks are kept at first, and more if they keep being read again. */
const KEPT_CHUNKS = { least: 2 ** 24 / CHUNK_BYTES, most: 2 ** 28 / CHUNK_BYTES };
const TURNS_BEFORE_GROWING = 8;

export class Chunks {
  private readonly stretches: readonly Stretch[];
  /** By stretch, and then by their place in it. */
  private readonly loaded: (Segment | undefined)[][];
  /** What is loaded, the oldest first, each with its place in `loaded` and the buffer that it has to itself. */
  private readonly kept = new Map<Segment, { index: number; place: number; room?: Uint8Array }>();
  private readonly isRoomShort: boolean;
  /** The buffer for the next chunk. */
  private room: Uint8Array | undefined;
  private capacity = KEPT_CHUNKS.least;
  private evictions = 0;

  constructor(
    stretches: readonly Stretch[],
    private readonly wordBytes: number,
  ) {
    this.stretches = stretches.filter(({ start, end }) => end > start).sort((a, b) => a.start - b.start);
    this.loaded = this.stretches.map(() => []);
    this.isRoomShort = this.stretches.reduce((sum, { start, end }) => sum + end - start, 0) > SMALL_BYTES;
  }

  /** What `Memory` asks for. */
  readonly load = (address: Address): Segment | undefined => {
    const index = firstEndingAfter(this.stretches, address);
    const stretch: Stretch | undefined = this.stretches[index];
    if (!(stretch?.start <= address)) return undefined;
    const place = Math.floor((address - stretch.start) / CHUNK_BYTES);
    const chunk = this.loaded[index][place] ?? this.read(index, place);
    return address < chunk.end ? chunk : undefined;
  };

  /** If room is short, the chunk before an address gives up its buffer. Nothing may still be looking at its cells. */
  passed(address: Address): void {
    const index = firstEndingAfter(this.stretches, address);
    const place = Math.floor((address - (this.stretches[index]?.start ?? address)) / CHUNK_BYTES) - 1;
    const chunk = this.isRoomShort && place >= 0 ? this.loaded[index][place] : undefined;
    if (chunk === undefined) return;
    this.loaded[index][place] = undefined;
    chunk.end = chunk.start;
    this.room ??= this.kept.get(chunk)?.room;
    this.kept.delete(chunk);
  }

  private read(index: number, place: number): Segment {
    const [stretch, chunks] = [this.stretches[index], this.loaded[index]];
    const start = stretch.start + place * CHUNK_BYTES;
    const room = this.room ?? new Uint8Array(CHUNK_BYTES);
    const bytes = stretch.read(start - stretch.start, Math.min(CHUNK_BYTES, stretch.end - start), room);
    this.room = bytes.buffer === room.buffer ? undefined : room;
    const length = bytes.length - (bytes.length % this.wordBytes);
    const cells = new Int32Array(bytes.buffer, length === 0 ? 0 : bytes.byteOffset, length / 4);
    const chunk = { name: stretch.name, start, end: start + length, cells };
    chunks[place] = chunk;
    this.kept.set(chunk, { index, place, room: this.room === undefined ? room : undefined });
    if (this.isRoomShort && this.kept.size > this.capacity) this.evict();
    return chunk;
  }

  private evict(): void {
    const [[oldest, { index, place }]] = this.kept;
    this.kept.delete(oldest);
    this.loaded[index][place] = undefined;
    if (++this.evictions > TURNS_BEFORE_GROWING * this.capacity)
      this.capacity = Math.min(KEPT_CHUNKS.most, 2 * this.capacity);
  }
}
