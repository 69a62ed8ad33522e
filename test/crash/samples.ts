import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { explain } from '../../src/index.js';
import { root } from '../helpers/cli.js';

/** What real runtimes printed. A name says what the program did, and which release ran it. */
export const directory = join(root, 'test', 'fixtures', 'crashes');
export const names = readdirSync(directory).map((file) => file.replace(/\.txt$/, ''));
export const sample = (name) => readFileSync(join(directory, `${name}.txt`), 'utf8');
export const findingsIn = async (text, options?) => (await explain(text, options)).findings;
export const findingIn = async (text, options?) => (await findingsIn(text, options))[0];
