/** What `verify` needs of an operating system. */
export interface Launcher {
  /** Starts a program with its arguments. No shell reads them. */
  start(command: readonly string[], listener: ChildListener): Child;
  fileExists(path: string): boolean;
  /** Keeps a text in a temporary file until `use` is done. */
  withFile<Result>(text: string, use: (path: string) => Promise<Result>): Promise<Result>;
}

export interface Child {
  write(text: string): void;
  endInput(): void;
  kill(): void;
}

export interface ChildListener {
  /** Standard output, one character to a byte. */
  output(text: string): void;
  errorOutput(text: string): void;
  /** `how` completes a sentence about the program, as in "exited with status 1". */
  ended(how: string): void;
  failedToStart(reason: string, isMissing: boolean): void;
}
