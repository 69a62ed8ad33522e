import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { describeFileError } from '../node/file-errors.js';
import { LayoutError } from '../support/errors.js';

const KEPT_ERROR_LENGTH = 4096;
const QUOTED_LENGTH = 200;
/** How long a pipe may stay open after the process has gone, as it does if a child of its own holds it. */
const DRAIN_MILLISECONDS = 500;

export function quoted(output: string): string {
  const line = output.trim().replace(/\s+/g, ' ');
  return `'${line.length > QUOTED_LENGTH ? `${line.slice(0, QUOTED_LENGTH)}…` : line}'`;
}

export class NoSuchCommand extends LayoutError {}

/** A child process that is read a line at a time. Whatever goes wrong with it becomes a LayoutError. */
export class Conversation {
  private readonly child: ChildProcessWithoutNullStreams;
  private lines: string[] = [];
  private taken = 0;
  private partial = '';
  private errors = '';
  private failure: LayoutError | undefined;
  private wake: (() => void) | undefined;
  /** How many more characters it may print before it is next spoken to. */
  private allowance: number;

  constructor(
    private readonly command: readonly string[],
    private readonly seconds: number,
    allowance: number,
  ) {
    this.allowance = allowance;
    const child = spawn(command[0], command.slice(1));
    this.child = child;
    child.on('error', (error: NodeJS.ErrnoException) => {
      const Failure = error.code === 'ENOENT' ? NoSuchCommand : LayoutError;
      this.fail(new Failure(`cannot run ${command[0]}: ${describeFileError(error)}`));
    });
    // A write to a process that has gone fails too, and its exit says more.
    child.stdin.on('error', () => undefined);
    child.stdout.setEncoding('latin1').on('data', (chunk: string) => this.receive(chunk));
    child.stderr.setEncoding('utf8').on('data', (chunk: string) => {
      if (this.errors.length < KEPT_ERROR_LENGTH) this.errors += chunk;
    });
    const ended = (status: number | null, signal: string | null): void =>
      this.fail(this.error(signal === null ? `exited with status ${status}` : `was killed by ${signal}`));
    child.on('close', ended);
    child.on('exit', (status, signal) => setTimeout(ended, DRAIN_MILLISECONDS, status, signal).unref());
  }

  say(text: string, allowance: number): void {
    this.allowance = allowance;
    this.errors = '';
    this.child.stdin.write(text);
  }

  endInput(): void {
    this.child.stdin.end();
  }

  async line(): Promise<string> {
    while (this.taken === this.lines.length) {
      if (this.failure !== undefined) throw this.failure;
      const silence = (): void =>
        this.fail(this.error(`gave no answer in ${this.seconds} s (--timeout SECONDS waits longer)`));
      const timer = setTimeout(silence, this.seconds * 1000);
      await new Promise<void>((resolve) => {
        this.wake = resolve;
      });
      clearTimeout(timer);
    }
    return this.lines[this.taken++];
  }

  error(what: string): LayoutError {
    const said = this.errors.trim() === '' ? '' : `, saying ${quoted(this.errors)}`;
    return new LayoutError(`${this.command[0]} ${what}${said}`);
  }

  close(): void {
    const { child } = this;
    for (const stream of [child.stdin, child.stdout, child.stderr]) stream.destroy();
    if (child.pid !== undefined) child.kill('SIGKILL');
  }

  private receive(chunk: string): void {
    this.allowance -= chunk.length;
    if (this.allowance < 0) {
      this.fail(this.error(`printed far more than was asked for, such as ${quoted(chunk)}`));
      this.close();
      return;
    }
    const pieces = chunk.split('\n');
    pieces[0] = this.partial + pieces[0];
    this.partial = pieces.pop() ?? '';
    this.lines = this.lines.slice(this.taken).concat(pieces);
    this.taken = 0;
    this.wake?.();
  }

  private fail(failure: LayoutError): void {
    this.failure ??= failure;
    this.wake?.();
  }
}
