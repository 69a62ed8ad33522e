/**
 * The playground's worker. It runs the command itself, from ../main.ts. tools/playground.mjs puts this folder's
 * modules in the place of the few that need Node.
 */
import type { Catalogue, Reply, Submission } from '../../view/html/playground-data.js';
import { main } from '../main.js';
import { catalogue } from './catalogue.js';
import { marksOf } from './marks.js';
import { beginSession, session } from './session.js';

declare function postMessage(message: Reply | Catalogue): void;
declare function addEventListener(type: 'message', listener: (event: { data: Submission | 'catalogue' }) => void): void;

async function answer(question: Submission): Promise<Reply> {
  beginSession(question);
  await main(question.args);
  const { output, format, drawing, diagnostics, exitCode = 0, presentation } = session;
  return { output, format, drawing, diagnostics, status: exitCode, marks: marksOf(presentation, diagnostics) };
}

// The page asks one thing at a time.
addEventListener('message', async ({ data }) => {
  if (data !== 'catalogue') return postMessage(await answer(data));
  beginSession({ args: [], files: {}, columns: 80 });
  postMessage(await catalogue());
});
