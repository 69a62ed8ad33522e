import { closeSync, constants, fstatSync, openSync, readSync } from 'node:fs';
import type { OpenedFile } from '../snapshot/host.js';
import { LayoutError } from '../support/errors.js';
import { describeFileError } from './file-errors.js';

/** Up to `length` bytes in a buffer of their own, so that they can be viewed as cells. */
export function readAt(descriptor: number, offset: number, length: number, room?: Uint8Array): Uint8Array {
  const bytes = room ?? new Uint8Array(Buffer.allocUnsafeSlow(length).buffer);
  let done = 0;
  while (done < length) {
    const count = readSync(descriptor, bytes, done, length - done, offset + done);
    if (count === 0) break;
    done += count;
  }
  return bytes.subarray(0, done);
}

/** A file that is open for reading only, at any offset. */
export class OpenFile implements OpenedFile {
  readonly size: number;
  readonly modified: number;
  private readonly descriptor: number;

  constructor(readonly name: string) {
    // Without O_NONBLOCK, opening a named pipe would wait for a writer.
    this.descriptor = this.attempt(() => openSync(name, constants.O_RDONLY | constants.O_NONBLOCK));
    const status = fstatSync(this.descriptor);
    this.size = status.size;
    this.modified = status.mtimeMs;
    if (status.isFile()) return;
    this.close();
    throw new LayoutError(
      `cannot read ${name}: ${status.isDirectory() ? 'it is a directory' : 'a core must be an ordinary file'}`,
    );
  }

  read(offset: number, length: number, room?: Uint8Array): Uint8Array {
    const present = offset < 0 ? 0 : Math.max(0, Math.min(length, this.size - offset));
    return this.attempt(() => readAt(this.descriptor, offset, present, room));
  }

  close(): void {
    closeSync(this.descriptor);
  }

  private attempt<Result>(action: () => Result): Result {
    try {
      return action();
    } catch (error) {
      throw new LayoutError(`cannot read ${this.name}: ${describeFileError(error)}`);
    }
  }
}
