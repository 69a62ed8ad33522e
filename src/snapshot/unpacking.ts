/** A compressed stream in a file, read as the bytes that it stands for. */
import { viewOf } from '../support/bytes.js';
import { roughSize } from '../support/english.js';
import { LayoutError, messageOf } from '../support/errors.js';
import type { CoreFile, Decoders, Host, Store } from './host.js';

const ZSTD_MAGIC = 0xfd2f_b528;
/** A frame that a decoder passes over, such as pzstd writes before each of its own. Its low four bits are free. */
const SKIPPABLE_MAGIC = 0x184d_2a50;
export const LARGEST_ZSTD_WINDOW = 2 ** 28;
const BLOCK_HEADER_BYTES = 3;
const RUN_BLOCK = 1;
const LARGEST_BLOCK = 2 ** 17;
const DEFLATE_PIECE_BYTES = 2 ** 16;
const LARGEST_IN_MEMORY = 20 * 2 ** 20;

export const CUT_SHORT = 'the file ends';

function numberAt(file: CoreFile, offset: number): number {
  const bytes = file.read(offset, 4);
  return bytes.length === 4 ? viewOf(bytes).getUint32(0, true) : 0;
}

const isSkippable = (magic: number): boolean => magic >>> 4 === SKIPPABLE_MAGIC >>> 4;

export function startsAsZstd(file: CoreFile, offset: number): boolean {
  return numberAt(file, offset) === ZSTD_MAGIC || isSkippable(numberAt(file, offset));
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
      if (error instanceof LayoutError && !this.isClosing) throw error;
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

  /** The decoder would take the padding after the last frame for a corrupt one. */
  private *zstdPieces(): Generator<Uint8Array> {
    while (!this.isClosing && startsAsZstd(this.file, this.position)) {
      if (isSkippable(numberAt(this.file, this.position))) this.position += 8 + viewOf(this.take(8)).getUint32(4, true);
      else yield* this.zstdFrame();
    }
  }

  /** A block at a time (RFC 8878). */
  private *zstdFrame(): Generator<Uint8Array> {
    const flags = this.take(5)[4];
    const isOneSegment = (flags & 0x20) !== 0;
    const sizeBytes = [isOneSegment ? 1 : 0, 2, 4, 8][flags >> 6];
    let length = 5 + (isOneSegment ? 0 : 1) + [0, 1, 2, 4][flags & 3] + sizeBytes;
    const head = this.take(length);
    const size = head.subarray(length - sizeBytes).reduceRight((sum, byte) => sum * 256 + byte, 0);
    const window = isOneSegment ? size : 2 ** (10 + (head[5] >> 3)) * (1 + (head[5] & 7) / 8);
    if (window > LARGEST_ZSTD_WINDOW)
      throw new LayoutError(
        `cannot unpack ${this.file.name}: its zstd window is ${roughSize(window)}, and the limit is ${roughSize(LARGEST_ZSTD_WINDOW)}. Unpack it first, with zstd -d --long=31`,
      );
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
    if (bytes.length < length) throw new Error(CUT_SHORT);
    return bytes;
  }
}
