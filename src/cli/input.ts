import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { describeFileError } from '../node/file-errors.js';
import { decodeText } from '../node/text-encodings.js';
import { LayoutError } from '../support/errors.js';
import { checkLimit, type Limits } from '../support/limits.js';
import { warn } from './checks.js';

export interface TextInput {
  /** What messages call it. */
  readonly name: string;
  readonly text: string;
}

const CHUNK_BYTES = 2 ** 16;
/** The engine's longest string, less some room. */
const MOST_TEXT_BYTES = 2 ** 29 - 1024;

function readChunk(descriptor: number, chunk: Buffer): number {
  for (;;) {
    try {
      return readSync(descriptor, chunk);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === 'EOF') return 0;
      if (code !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
    }
  }
}

function readBytes(descriptor: number, name: string, limits: Limits): Uint8Array {
  const check = (bytes: number): void => {
    checkLimit('file', bytes, limits, `${name} is too large`);
    if (bytes > MOST_TEXT_BYTES) throw new LayoutError(`${name} is too large: no text can be longer than 512 MiB`);
  };
  const { size } = fstatSync(descriptor);
  check(size);
  const chunks: Buffer[] = [];
  for (let total = 0; ; ) {
    const chunk = Buffer.allocUnsafeSlow(Math.max(CHUNK_BYTES, size - total));
    const length = readChunk(descriptor, chunk);
    if (length === 0) return chunks.length === 1 ? chunks[0] : Buffer.concat(chunks);
    chunks.push(length < CHUNK_BYTES / 2 ? Buffer.from(chunk.subarray(0, length)) : chunk.subarray(0, length));
    total += length;
    check(total);
  }
}

export function inputName(path: string): string {
  return path === '-' ? 'standard input' : path;
}

/** The one place that reads a text file, or standard input for `-`, in whatever encoding it was saved. */
export function readText(path: string, limits: Limits): TextInput {
  const name = inputName(path);
  const mostBytes = Math.min(limits.file, MOST_TEXT_BYTES);
  let descriptor = 0;
  try {
    if (path !== '-') descriptor = openSync(path, 'r');
    return { name, text: decodeText(readBytes(descriptor, name, limits), name, { warn, mostBytes }) };
  } catch (error) {
    if ((error as NodeJS.ErrnoException).syscall === undefined) throw error;
    throw new LayoutError(`cannot read ${name}: ${describeFileError(error)}`);
  } finally {
    if (descriptor !== 0) closeSync(descriptor);
  }
}
