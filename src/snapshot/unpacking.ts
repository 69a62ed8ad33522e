/** A compressed stream in a file, read as the bytes that it stands for. */
import { viewOf } from '../support/bytes.js';
import { LayoutError, messageOf } from '../support/errors.js';
import type { CoreFile, Decoders, Host, Store } from './host.js';

const ZSTD_MAGIC = 0xfd2f_b528;
const BLOCK_HEADER_BYTES = 3;
const RUN_BLOCK = 1;
const LARGEST_BLOCK = 2 ** 17;
const DEFLATE_PIECE_BYTES = 2 ** 16;
const LARGEST_IN_MEMORY = 20 * 2 ** 20;

export function startsAsZstd(file: CoreFile, offset: number): boolean {
  const start = file.read(offset, 4);
  return start.length === 4 && viewOf(start).getUint32(0, true) === ZSTD_MAGIC;
}

function memoryStore(size: number): Store {
  const all = new Uint8Array(size);
  let end = 0;
  return {
    append(bytes) {
      all.set(bytes, end);
      end += bytes.length;
    },
    read(offset, length, room) {
      const bytes = all.subarray(offset, offset + length);
      room?.set(bytes);
      return room?.subarray(0, bytes.length) ?? bytes;
    },
    close() {},
  };
}

/** It is unpacked only as far as it is read. The stream's first bytes say whether it is zstd or deflate. */
export class Unpacker {
  /** In the file: the piece that is being unpacked, or the one that failed. */
  position: number;
  /** Why there is no more, if it stopped early. */
  failure: string | undefined;
  /** How many bytes there are so far. */
  unpacked = 0;
  private isAtEnd = false;
  private isClosing = false;
  private store: Store | undefined;
  private output: Iterator<Uint8Array> | undefined;

  /** No more than `size` bytes are unpacked. */
  constructor(
    private readonly file: CoreFile,
    offset: number,
    private readonly size: number,
    private readonly host: Host,
    private readonly decoders: Decoders,
  ) {
    this.position = offset;
  }

  /** Fewer bytes than were asked for beyond the end, or a failure. */
  read(offset: number, length: number, room?: Uint8Array): Uint8Array {
    this.store ??= this.size > LARGEST_IN_MEMORY ? this.host.scratch() : memoryStore(this.size);
    while (this.unpacked < Math.min(offset + length, this.size) && !this.isAtEnd) {
      const wanted = this.next().subarray(0, this.size - this.unpacked);
      this.store.append(wanted);
      this.unpacked += wanted.length;
    }
    return this.store.read(offset, Math.max(0, Math.min(length, this.unpacked - offset)), room);
  }

  close(): void {
    this.store?.close();
    // The decoder frees its window only when its input ends.
    this.isClosing = true;
    while (this.output !== undefined && !this.isAtEnd) this.next();
  }

  private next(): Uint8Array {
    try {
      const { zstd, deflate } = this.decoders;
      this.output ??= (startsAsZstd(this.file, this.position) ? zstd(this.zstdPieces()) : deflate(this.plainPieces()))[
        Symbol.iterator
      ]();
      const { done, value } = this.output.next();
      if (!done) return value;
    } catch (error) {
      if (error instanceof LayoutError) throw error;
      this.failure ??= messageOf(error);
    }
    this.isAtEnd = true;
    return new Uint8Array(0);
  }

  private *plainPieces(): Generator<Uint8Array> {
    for (; this.position < this.file.size && !this.isClosing; ) {
      const piece = this.file.read(this.position, DEFLATE_PIECE_BYTES);
      yield piece;
      this.position += piece.length;
    }
  }

  /** One frame, a block at a time (RFC 8878). The decoder would take the padding after it for a corrupt frame. */
  private *zstdPieces(): Generator<Uint8Array> {
    const flags = this.take(5)[4];
    const isOneSegment = (flags & 0x20) !== 0;
    const sizeBytes = [isOneSegment ? 1 : 0, 2, 4, 8][flags >> 6];
    let length = 5 + (isOneSegment ? 0 : 1) + [0, 1, 2, 4][flags & 3] + sizeBytes;
    for (let isLast = false; !this.isClosing; ) {
      yield this.take(length);
      this.position += length;
      if (isLast) return;
      const [low, middle, high] = this.take(BLOCK_HEADER_BYTES);
      const header = low | (middle << 8) | (high << 16);
      if (header >> 3 > LARGEST_BLOCK) throw new Error('a block is too long');
      isLast = (header & 1) === 1;
      const checksumBytes = isLast && (flags & 4) !== 0 ? 4 : 0;
      length = BLOCK_HEADER_BYTES + (((header >> 1) & 3) === RUN_BLOCK ? 1 : header >> 3) + checksumBytes;
    }
  }

  private take(length: number): Uint8Array {
    const bytes = this.file.read(this.position, length);
    if (bytes.length < length) throw new Error('the file ends');
    return bytes;
  }
}
