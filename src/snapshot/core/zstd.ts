import { closeSync, mkdtempSync, openSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Decompress } from 'fzstd';
import { readAt } from '../../node/file.js';
import { describeFileError } from '../../node/file-errors.js';
import { LayoutError, messageOf } from '../../support/errors.js';
import type { CoreFile } from './format.js';

const MAGIC = 0xfd2f_b528;
/** The magic number, the flags and the window's size: all that a stream of unknown length starts with. */
const FRAME_HEADER_BYTES = 6;
const BLOCK_HEADER_BYTES = 3;
const RUN_BLOCK = 1;
const LARGEST_BLOCK_BITS = 17;
const LARGEST_WINDOW_BITS = 27;
const LARGEST_IN_MEMORY = 64 * 2 ** 20;

interface Store {
  append(bytes: Uint8Array, offset: number): void;
  read(offset: number, length: number): Uint8Array;
  close(): void;
}

function memoryStore(size: number): Store {
  const all = new Uint8Array(size);
  return {
    append: (bytes, offset) => all.set(bytes, offset),
    read: (offset, length) => all.subarray(offset, offset + length),
    close() {},
  };
}

/** The file loses its name at once, so nothing is left behind however the process ends. */
function fileStore(): Store {
  const attempt = <Result>(action: () => Result): Result => {
    try {
      return action();
    } catch (error) {
      throw new LayoutError(`cannot unpack the core in ${tmpdir()} (set TMPDIR): ${describeFileError(error)}`);
    }
  };
  const directory = attempt(() => mkdtempSync(join(tmpdir(), 'layout-')));
  const descriptor = attempt(() => openSync(join(directory, 'space'), 'wx+', 0o600));
  rmSync(directory, { recursive: true, force: true });
  return {
    append: (bytes) => attempt(() => writeFileSync(descriptor, bytes)),
    read: (offset, length) => readAt(descriptor, offset, length),
    close: () => closeSync(descriptor),
  };
}

/** The first `size` bytes that a zstd frame in a file stands for. It is unpacked only as far as it is read. */
export class ZstdFrame {
  /** In the file: the next block, or the one that failed. */
  position: number;
  /** Why there is no more, if it stopped early. */
  failure: string | undefined;
  private unpacked = 0;
  private store: Store | undefined;
  private readonly blocks: Uint8Array[] = [];
  private readonly stream = new Decompress((block) => void this.blocks.push(block));

  constructor(
    private readonly file: CoreFile,
    private readonly offset: number,
    private readonly size: number,
  ) {
    this.position = offset;
  }

  /** Fewer bytes than were asked for beyond a failure. */
  read(offset: number, length: number): Uint8Array {
    this.store ??= this.size > LARGEST_IN_MEMORY ? fileStore() : memoryStore(this.size);
    while (this.unpacked < Math.min(offset + length, this.size) && this.failure === undefined) {
      this.unpackBlock();
      for (const block of this.blocks.splice(0)) {
        const wanted = block.subarray(0, this.size - this.unpacked);
        this.store.append(wanted, this.unpacked);
        this.unpacked += wanted.length;
      }
    }
    return this.store.read(offset, Math.max(0, Math.min(length, this.unpacked - offset)));
  }

  close(): void {
    this.store?.close();
  }

  /** fzstd gets whole blocks and nothing after the last, as it rejects the padding that follows a frame. */
  private unpackBlock(): void {
    try {
      if (this.position === this.offset) this.pushFrameHeader();
      const header = Buffer.from(this.take(BLOCK_HEADER_BYTES)).readUIntLE(0, BLOCK_HEADER_BYTES);
      const length = BLOCK_HEADER_BYTES + (((header >> 1) & 3) === RUN_BLOCK ? 1 : header >> 3);
      const isLast = (header & 1) === 1;
      if (header >> 3 > 2 ** LARGEST_BLOCK_BITS) throw new Error('a block is too long');
      this.stream.push(this.take(length), isLast);
      this.position += length;
      if (isLast) this.failure = 'it ends too soon';
    } catch (error) {
      if (error instanceof LayoutError) throw error;
      this.failure = messageOf(error);
    }
  }

  private pushFrameHeader(): void {
    const header = Buffer.from(this.take(FRAME_HEADER_BYTES));
    const windowBits = 10 + (header[5] >> 3);
    if (header.readUInt32LE(0) !== MAGIC || header[4] !== 0 || windowBits > LARGEST_WINDOW_BITS)
      throw new Error('it has no zstd header');
    // fzstd shifts its whole window for each block, and none need be larger than the contents.
    const enoughBits = Math.max(LARGEST_BLOCK_BITS, Math.ceil(Math.log2(this.size)));
    if (windowBits > enoughBits) header[5] = (enoughBits - 10) << 3;
    this.stream.push(header);
    this.position += FRAME_HEADER_BYTES;
  }

  private take(length: number): Uint8Array {
    const bytes = this.file.read(this.position, length);
    if (bytes.length < length) throw new Error('the file ends');
    return bytes;
  }
}
