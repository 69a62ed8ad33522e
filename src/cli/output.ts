import {
  accessSync,
  closeSync,
  constants,
  fchmodSync,
  fstatSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
  writeSync,
} from 'node:fs';
import { dirname } from 'node:path';
import { describeFileError } from '../node/file-errors.js';
import { LayoutError } from '../support/errors.js';

const STANDARD_OUTPUT = 1;
const STANDARD_ERROR = 2;
const INTERRUPTS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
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

function* batchesOf(pieces: Iterable<string>): Generator<string> {
  let batch = '';
  for (const piece of pieces) {
    batch += piece;
    if (batch.length < BATCH_LENGTH) continue;
    yield batch;
    batch = '';
  }
  yield batch;
}

/** The open descriptor that a path stands for. The shell has already chosen whether its file is appended to. */
function descriptorOf(path: string, existing: Stats): number | undefined {
  const numbered = /^\/(?:dev|proc\/self)\/fd\/(\d+)$/.exec(path)?.[1];
  return (numbered === undefined ? [STANDARD_OUTPUT, STANDARD_ERROR] : [Number(numbered)]).find((descriptor) => {
    const { dev, ino } = fstatSync(descriptor);
    return dev === existing.dev && ino === existing.ino;
  });
}

/** A file is written beside its place and then renamed, so a failure never spoils the one that was there. */
async function replaceFile(path: string, pieces: Iterable<string>, mode?: number): Promise<void> {
  const draft = `${path}.${process.pid}.tmp`;
  const cleanUp = (): void => {
    rmSync(draft, { force: true });
    for (const signal of INTERRUPTS) process.off(signal, interrupt);
  };
  const interrupt = (signal: NodeJS.Signals): void => {
    cleanUp();
    process.kill(process.pid, signal);
  };
  for (const signal of INTERRUPTS) process.on(signal, interrupt);
  try {
    const descriptor = openSync(draft, 'wx');
    try {
      if (mode !== undefined) fchmodSync(descriptor, mode);
      for (const batch of batchesOf(pieces)) {
        writeAll(descriptor, batch);
        // A signal is delivered only between turns of the event loop.
        await new Promise((resolve) => setImmediate(resolve));
      }
    } finally {
      closeSync(descriptor);
    }
    renameSync(draft, path);
  } finally {
    cleanUp();
  }
}

function writePieces(descriptor: number, pieces: Iterable<string>): void {
  for (const batch of batchesOf(pieces)) writeAll(descriptor, batch);
}

async function writeFile(path: string, pieces: Iterable<string>): Promise<void> {
  const existing = statSync(path, { throwIfNoEntry: false });
  if (existing === undefined) return replaceFile(path, pieces);
  const open = descriptorOf(path, existing);
  if (open !== undefined) return writePieces(open, pieces);
  if (existing.isFile()) return replaceFile(realpathSync(path), pieces, existing.mode);
  // A device or a pipe cannot be replaced, only written to.
  const descriptor = openSync(path, 'w');
  try {
    writePieces(descriptor, pieces);
  } finally {
    closeSync(descriptor);
  }
}

/** Merely looking at one of these sets up a stream, which a pipe, a file or /dev/null can do without. */
export function leadsToTerminal(stream: 'stdout' | 'stderr'): boolean {
  const found = fstatSync(stream === 'stdout' ? STANDARD_OUTPUT : STANDARD_ERROR);
  if (!found.isCharacterDevice() || found.rdev === statSync('/dev/null', { throwIfNoEntry: false })?.rdev) return false;
  return process[stream].isTTY === true;
}

/** A reader that has gone away ends the writing quietly. */
function explainFailure(destination: string, error: unknown): void {
  const { code, syscall } = error as NodeJS.ErrnoException;
  if (syscall === undefined) throw error;
  if (code !== 'EPIPE') throw new LayoutError(`cannot write ${destination}: ${describeFileError(error)}`);
}

export function writeStandardOutput(pieces: Iterable<string>): void {
  try {
    writePieces(STANDARD_OUTPUT, pieces);
  } catch (error) {
    explainFailure('to standard output', error);
  }
}

/** Refuses a place that cannot be written, before any long work. */
export function checkOutput(path: string | undefined): void {
  if (path === undefined || path === '-') return;
  try {
    const existing = statSync(path, { throwIfNoEntry: false });
    // Opening a directory fails in the words that writing to it would.
    if (existing?.isDirectory()) closeSync(openSync(path, 'w'));
    if (existing === undefined) accessSync(dirname(path), constants.W_OK);
  } catch (error) {
    explainFailure(path, error);
  }
}

/** To a file, or to standard output if there is none. */
export async function writeOutput(path: string | undefined, pieces: Iterable<string>): Promise<void> {
  if (path === undefined || path === '-') writeStandardOutput(pieces);
  else await writeFile(path, pieces).catch((error) => explainFailure(path, error));
}

export function writeDiagnostic(text: string): void {
  try {
    writeAll(STANDARD_ERROR, text);
  } catch {
    // With standard error gone there is nowhere left to say so.
  }
}
