/** A file that is compressed as a whole. It is unpacked whole too, since only then are its size and its checksum known. */
import { hexOfBytes } from '../support/bytes.js';
import { LayoutError } from '../support/errors.js';
import type { CoreFile, Host, OpenedFile, Store } from './host.js';
import type { Progress } from './spaces.js';
import { CUT_SHORT, startsAsZstd, Unpacker } from './unpacking.js';

const GZIP_MAGIC = '1f8b08';
const PROGRESS_BYTES = 2 ** 24;

export interface UnpackedFile extends OpenedFile {
  /** Given if it was cut short. What there is can be read. */
  readonly fault?: string;
}

interface Contents extends Pick<Store, 'read' | 'close'> {
  /** Resolves to the size, and whether that is all. */
  fill(): Promise<{ size: number; isWhole: boolean }>;
}

export function isCompressed(file: CoreFile): boolean {
  return startsAsZstd(file, 0) || hexOfBytes(file.read(0, 3)) === GZIP_MAGIC;
}

async function zstdContents(file: CoreFile, host: Host, progress?: Progress): Promise<Contents> {
  const unpacker = new Unpacker(file, 0, Number.POSITIVE_INFINITY, host, await host.decoders());
  return {
    read: (offset, length, room) => unpacker.read(offset, length, room),
    close: () => unpacker.close(),
    async fill() {
      while (unpacker.read(unpacker.unpacked + PROGRESS_BYTES, 1).length > 0)
        progress?.('unpacking', unpacker.position, file.size);
      const { failure, unpacked: size } = unpacker;
      if (failure !== undefined && failure !== CUT_SHORT)
        throw new LayoutError(`cannot unpack ${file.name}: ${failure}`);
      return { size, isWhole: failure === undefined };
    },
  };
}

function gzipContents(file: CoreFile, host: Host, progress?: Progress): Contents {
  const store = host.scratch();
  return {
    ...store,
    async fill() {
      let size = 0;
      const isWhole = await host.gunzip(file, (bytes, position) => {
        store.append(bytes);
        size += bytes.length;
        progress?.('unpacking', position, file.size);
      });
      return { size, isWhole };
    },
  };
}

export async function unpacked(file: OpenedFile, host: Host, progress?: Progress): Promise<UnpackedFile> {
  const contents = startsAsZstd(file, 0)
    ? await zstdContents(file, host, progress)
    : gzipContents(file, host, progress);
  try {
    const { size, isWhole } = await contents.fill();
    if (size === 0) throw new LayoutError(`cannot unpack ${file.name}: ${isWhole ? 'it is empty' : CUT_SHORT}`);
    return {
      name: file.name,
      modified: file.modified,
      size,
      fault: isWhole
        ? undefined
        : `the compressed file is cut short at offset ${file.size}, so no checksum vouches for it`,
      read: (offset, length, room) =>
        contents.read(Math.max(0, offset), offset < 0 ? 0 : Math.max(0, Math.min(length, size - offset)), room),
      close: () => contents.close(),
    };
  } catch (error) {
    contents.close();
    throw error;
  }
}
