import { LayoutError } from '../support/errors.js';
import type { Child, Launcher } from './launcher.js';

const KEPT_ERROR_LENGTH = 4096;
const QUOTED_LENGTH = 200;

export function quoted(output: string): string {
  const line = output.trim().replace(/\s+/g, ' ');
  return `'${line.length > QUOTED_LENGTH ? `${line.slice(0, QUOTED_LENGTH)}…` : line}'`;
}

export class NoSuchCommand extends LayoutError {}

/** A child process that is read a line at a time. Whatever goes wrong with it becomes a LayoutError. */
export class Conversation {
  private readonly child: Child;
  private lines: string[] = [];
  private taken = 0;
  private partial = '';
  private errors = '';
  private failure: LayoutError | undefined;
  private wake: (() => void) | undefined;
  /** How many more characters it may print before it is next spoken to. */
  private allowance: number;

  constructor(
    launcher: Launcher,
    private readonly command: readonly string[],
    private readonly seconds: number,
    allowance: number,
  ) {
    this.allowance = allowance;
    this.child = launcher.start(command, {
      output: (text) => this.receive(text),
      errorOutput: (text) => {
        if (this.errors.length < KEPT_ERROR_LENGTH) this.errors += text;
      },
      ended: (how) => this.fail(this.error(how)),
      failedToStart: (reason, isMissing) =>
        this.fail(new (isMissing ? NoSuchCommand : LayoutError)(`cannot run ${command[0]}: ${reason}`)),
    });
  }

  say(text: string, allowance: number): void {
    this.allowance = allowance;
    this.errors = '';
    this.child.write(text);
  }

  endInput(): void {
    this.child.endInput();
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
    this.child.kill();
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
