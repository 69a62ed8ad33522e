import { Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import type { CoreFile } from '../snapshot/host.js';
import { isLayoutError, LayoutError, messageOf } from '../support/errors.js';

const PIECE_BYTES = 2 ** 18;

export async function gunzip(file: CoreFile, append: (bytes: Uint8Array, position: number) => void): Promise<boolean> {
  const stream = createGunzip({ chunkSize: PIECE_BYTES });
  let failure: unknown;
  stream.on('data', (bytes: Uint8Array) => {
    try {
      append(bytes, stream.bytesWritten);
    } catch (error) {
      failure = error;
      stream.destroy();
    }
  });
  function* pieces(): Generator<Uint8Array> {
    for (let at = 0; at < file.size; at += PIECE_BYTES) yield file.read(at, PIECE_BYTES);
  }
  await new Promise<void>((resolve) => {
    const source = Readable.from(pieces(), { highWaterMark: 1 });
    const fail = (error: unknown): void => {
      failure ??= error;
      stream.destroy();
    };
    source.on('error', fail).pipe(stream).on('error', fail).on('end', resolve).on('close', resolve);
  });
  if (failure === undefined || Object(failure).code === 'Z_BUF_ERROR') return failure === undefined;
  if (isLayoutError(failure)) throw failure;
  const reason = /incorrect (data|length) check/.test(messageOf(failure))
    ? 'its checksum fails'
    : `its gzip data are corrupt (${messageOf(failure)})`;
  throw new LayoutError(`cannot unpack ${file.name}: ${reason}`);
}
