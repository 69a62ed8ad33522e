import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readTypes, size } from '../../src/index.js';
import { describeWith } from '../helpers/installed.js';
import { answersOf, here } from './oracle.js';

for (const [runtime, scheme, flag, file, forms] of [
  ['sbcl', 'sbcl', '--script', 'print-random.lisp', ['#A((', 'BASE-CHAR . "', '#.', '#\\GREEK_', '#S(CELL', '#1=']],
  ['csi', 'chicken', '-s', 'print-random.scm', ['#f64(', '#s16(', '#${', '-inf.0']],
  ['ikarus', 'vicare', '--r6rs-script', 'print-random.ss', ['#vu8(', '+inf.0', '\\x']],
]) {
  describeWith(runtime)(runtime, () => {
    test('prints random data, and our size for each text is its size for the object', async () => {
      const types = await readTypes([{ name: file, text: readFileSync(here(file), 'utf8') }], { scheme });
      const printed = answersOf(runtime, [flag, here(file)]).map(({ bytes, codes }) => ({
        text: String.fromCodePoint(...codes),
        bytes,
      }));
      // The tag of CHICKEN's f64vector is a symbol that the runtime already has.
      const tagBytes = (text) =>
        scheme === 'chicken'
          ? [...new Set(text.match(/(?<=#)[usf]\d+(?=\()/g))].reduce(
              (sum, tag) => sum + size(`${tag}vector`, { scheme }).bytes,
              0,
            )
          : 0;
      const ours = printed.map(({ text }) => ({ text, bytes: size(text, { scheme, types }).bytes - tagBytes(text) }));
      expect(ours.filter(({ bytes }, index) => bytes !== printed[index].bytes)).toEqual([]);
      expect(printed).toHaveLength(600);
      expect(forms.filter((form) => !printed.some(({ text }) => text.includes(form)))).toEqual([]);
    });
  });
}
