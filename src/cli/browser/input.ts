/** Stands for ../input.ts: standard input is the pasted text, and the files are the examples. */
import { LayoutError } from '../../support/errors.js';
import { checkLimit } from '../../support/limits.js';
import type * as real from '../input.js';
import { fileAt, NO_FILES, session } from './session.js';

export const inputName: typeof real.inputName = (path) => (path === '-' ? 'standard input' : path);

export const readText: typeof real.readText = (path, limits) => {
  const name = inputName(path);
  const text = path === '-' ? (session.input ?? '') : fileAt(path);
  if (text === undefined) throw new LayoutError(`cannot read ${name}: ${NO_FILES}`);
  checkLimit('file', new TextEncoder().encode(text).length, limits, `${name} is too large`);
  return { name, text: text.replace(/^\ufeff/, '').replace(/\r\n?/g, '\n') };
};
