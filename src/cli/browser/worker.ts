/**
 * The playground's worker. It runs the command itself, from ../main.ts. tools/playground.mjs puts this folder's
 * modules in the place of the few that need Node.
 */
import { target } from '../../api/targets.js';
import type { Catalogue, Change, ChangedWord, Message, Reply, Submission } from '../../view/html/playground-data.js';
import { fieldsFor } from '../../view/html/word-table.js';
import { main } from '../main.js';
import { catalogue } from './catalogue.js';
import { marksOf } from './marks.js';
import { beginSession, session } from './session.js';

declare function postMessage(message: Reply | ChangedWord | Catalogue): void;
declare function addEventListener(type: 'message', listener: (event: { data: Message }) => void): void;

let lastRun = '';

async function answer(question: Submission): Promise<Reply> {
  lastRun = JSON.stringify(question);
  beginSession(question);
  await main(question.args);
  const { output, format, drawing, diagnostics, exitCode = 0, presentation } = session;
  return { output, format, drawing, diagnostics, status: exitCode, marks: marksOf(presentation, diagnostics) };
}

/** A command always draws the same words, so it is run again to find the place of the changed one. */
async function reread({ drawnBy, word, value, scheme }: Change): Promise<ChangedWord> {
  if (JSON.stringify(drawnBy) !== lastRun) await answer(drawnBy);
  const { model, collectors } = target(scheme);
  const { fields, ...reading } = session.words.rereaders[word](BigInt(value), model, collectors);
  return { ...reading, value, fields: fieldsFor(fields) };
}

// The page asks one thing at a time.
addEventListener('message', async ({ data }) => {
  if (data !== 'catalogue') return postMessage(await ('drawnBy' in data ? reread(data) : answer(data)));
  beginSession({ args: [], files: {}, columns: 80 });
  postMessage(await catalogue());
});
