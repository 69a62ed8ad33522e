import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { decode } from '../../src/index.js';
import { root } from '../helpers/cli.js';

const CHICKEN = { scheme: 'chicken', at: '0x7f3220ef4820', datum: '#(10 #\\a #t ())' };
const SBCL = { scheme: 'sbcl', at: '0x10013a912f', datum: '#(10 #\\a -3 NIL)' };

/** Output of real tools, with what the runtime said that it was. */
export const SAMPLES = Object.entries({
  'chicken-gdb-gx': CHICKEN,
  'chicken-gdb-wx': CHICKEN,
  'chicken-hexdump-C': { ...CHICKEN, at: '0' },
  'chicken-od': { ...CHICKEN, at: '0' },
  'chicken-xxd': CHICKEN,
  'sbcl-gdb-gx': SBCL,
  'sbcl-hexdump': SBCL,
  'vicare-gdb-gx': { scheme: 'vicare', at: '0x7f5fc1621005', datum: '#(10 20 30)' },
}).map(([name, answer]) => {
  const path = join(root, 'test/fixtures/dumps', `${name}.txt`);
  return { name, path, text: readFileSync(path, 'utf8'), ...answer };
});

export const sample = (name) => SAMPLES.find((each) => each.name === name);

/** What `decode -f --json` prints, without the cost of a process. */
export async function decoded(text, options = {}) {
  return decode(text, options);
}

export const firstOf = async (text, options) => (await decoded(text, options))[0];
