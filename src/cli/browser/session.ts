/** One run of the command in the playground's worker: its input, and what it has written. */
import type { PageData } from '../../view/html/data.js';
import type { Submission } from '../../view/html/playground-data.js';
import { WordTable } from '../../view/html/word-table.js';
import type { Presentation } from '../../view/presentation.js';

export interface Session extends Submission {
  output: string;
  diagnostics: string;
  format: string;
  presentation?: Presentation;
  drawing?: PageData;
  readonly words: WordTable;
  exitCode?: number;
}

export let session: Session;

export function beginSession(question: Submission): void {
  session = { ...question, output: '', diagnostics: '', format: 'text', words: new WordTable(true) };
}

export const NO_FILES = 'the playground has no files but its examples. Name - in its place, and paste the text';

/** The text of an example. */
export function fileAt(path: string): string | undefined {
  return Object.hasOwn(session.files, path) ? session.files[path] : undefined;
}
