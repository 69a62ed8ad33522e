/** What the playground's page is given, and what passes between it and its worker. */
import type { PageData, ShownWord } from './data.js';

export interface PlaygroundData {
  /** The worker's script, by gzip and base64. */
  readonly worker: string;
  /** The package's examples by their paths. They are the only files that a command can read. */
  readonly files: Readonly<Record<string, string>>;
}

/** One run of the command. */
export interface Submission {
  readonly args: readonly string[];
  /** Standard input. */
  readonly input?: string;
  readonly files: PlaygroundData['files'];
  /** The width of text. */
  readonly columns: number;
}

/** A drawn word with other bits. */
export interface Change {
  readonly drawnBy: Submission;
  /** Its index among the drawing's words. */
  readonly word: number;
  readonly value: string;
  readonly scheme: string;
}

export interface ChangedWord extends ShownWord {
  readonly remarks?: readonly string[];
  /** It is data, which `decode` cannot know from the word alone. */
  readonly isRaw?: boolean;
}

export type Message = Submission | Change | 'catalogue';

export interface Reply {
  /** Standard output, unless there is a drawing. */
  readonly output: string;
  readonly format: string;
  readonly drawing?: PageData;
  /** Standard error. */
  readonly diagnostics: string;
  readonly status: number;
  readonly marks: readonly LineMark[];
}

/** What a run says of one line of its input. */
export interface LineMark {
  readonly line: number;
  readonly text: string;
  /** The fault is here, rather than only coming to light here. */
  readonly isCause: boolean;
}

/** What the page's controls need to know of the commands and the targets. The worker sends it when it starts. */
export interface Catalogue {
  readonly commands: Readonly<Record<string, CommandEntry>>;
  readonly schemes: readonly { readonly name: string; readonly summary: string; readonly targets: TargetEntry[] }[];
  /** The targets that `all` leaves out. */
  readonly further: readonly { readonly name: string; readonly summary: string }[];
  /** By scheme, the default first. */
  readonly ownCollectors: Readonly<Record<string, readonly string[]>>;
  readonly textbookCollectors: readonly string[];
}

export interface CommandEntry {
  /** The flags that take the next word as their value. */
  readonly valued: readonly string[];
  /** Those that take all the words up to the next flag. */
  readonly variadic: readonly string[];
  readonly takesOneTarget: boolean;
  readonly help: string;
}

export interface TargetEntry {
  /** `64`, or a processor. */
  readonly title: string;
  /** The ways that `--scheme` can say it, the shortest first. */
  readonly spellings: readonly string[];
}
