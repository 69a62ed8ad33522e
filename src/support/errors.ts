/** Bad usage or bad input: the command prints the message alone and exits 2. */
export class LayoutError extends Error {
  /** Lets `isLayoutError` recognise one thrown by a plug-in's own copy of this library. */
  readonly layoutError = true;
  readonly exitCode: 1 | 2 = 2;

  constructor(message: string) {
    super(message);
    this.name = new.target.name;
  }
}

/** The input was fine and something was found in it, such as an exhausted heap: exit 1. */
export class Finding extends LayoutError {
  override readonly exitCode = 1;
}

/** The scheme has no way to hold the subject. `diff` and `size` show this in a cell instead of failing. */
export class Unrepresentable extends LayoutError {}

/** A place in a text, counted from 1. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

/** An error at a place in a text. `source` is a file name, or undefined for an argument. */
export class SourceError extends LayoutError {
  constructor(
    readonly reason: string,
    readonly position: Position,
    readonly source?: string,
  ) {
    super(`${source === undefined ? '' : `${source}, `}line ${position.line}, column ${position.column}: ${reason}`);
  }
}

export function isLayoutError(error: unknown): error is LayoutError {
  return error instanceof Error && 'layoutError' in error;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
