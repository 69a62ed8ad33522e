import {
  closeSync,
  fchmodSync,
  fstatSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeSync,
} from 'node:fs';
import { describeFileError } from '../node/file-errors.js';
import { LayoutError } from '../support/errors.js';

const STANDARD_OUTPUT = 1;
const BATCH_LENGTH = 2 ** 16;

/** Writes synchronously, so that a slow reader holds us back and output never piles up in memory. */
function writeAll(descriptor: number, text: string): void {
  const bytes = Buffer.from(text);
  for (let done = 0; done < bytes.length; ) {
    try {
      done += writeSync(descriptor, bytes, done);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

function writePieces(descriptor: number, pieces: Iterable<string>): void {
  let batch = '';
  for (const piece of pieces) {
    batch += piece;
    if (batch.length < BATCH_LENGTH) continue;
    writeAll(descriptor, batch);
    batch = '';
  }
  writeAll(descriptor, batch);
}

/** A file is written beside its place and then renamed, so a failure never spoils the one that was there. */
function writeFile(path: string, pieces: Iterable<string>): void {
  const existing = statSync(path, { throwIfNoEntry: false });
  // A device or a pipe cannot be replaced, only written to.
  const isReplaceable = existing === undefined || existing.isFile();
  const destination = existing?.isFile() ? realpathSync(path) : path;
  const draft = isReplaceable ? `${destination}.${process.pid}.tmp` : path;
  const descriptor = openSync(draft, isReplaceable ? 'wx' : 'w');
  try {
    try {
      if (existing?.isFile()) fchmodSync(descriptor, existing.mode);
      writePieces(descriptor, pieces);
    } finally {
      closeSync(descriptor);
    }
    if (isReplaceable) renameSync(draft, destination);
  } catch (error) {
    if (isReplaceable) rmSync(draft, { force: true });
    throw error;
  }
}

/** Merely looking at one of these sets up a stream, which a pipe, a file or /dev/null can do without. */
export function leadsToTerminal(stream: 'stdout' | 'stderr'): boolean {
  const found = fstatSync(stream === 'stdout' ? STANDARD_OUTPUT : 2);
  if (!found.isCharacterDevice() || found.rdev === statSync('/dev/null', { throwIfNoEntry: false })?.rdev) return false;
  return process[stream].isTTY === true;
}

/** To a file, or to standard output if there is none. A reader that has gone away ends the writing quietly. */
export function writeOutput(path: string | undefined, pieces: Iterable<string>): void {
  try {
    if (path === undefined || path === '-') writePieces(STANDARD_OUTPUT, pieces);
    else writeFile(path, pieces);
  } catch (error) {
    const { code, syscall } = error as NodeJS.ErrnoException;
    if (syscall === undefined) throw error;
    if (code !== 'EPIPE')
      throw new LayoutError(`cannot write ${path ?? 'to standard output'}: ${describeFileError(error)}`);
  }
}

export function writeDiagnostic(text: string): void {
  try {
    writeAll(2, text);
  } catch {
    // With standard error gone there is nowhere left to say so.
  }
}
