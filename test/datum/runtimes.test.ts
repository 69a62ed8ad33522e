import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { print } from '../../src/datum/printer.js';
import { readOne } from '../../src/datum/reader.js';
import { everyDialect } from './dialects.js';

// What Ikarus, CHICKEN 5.3, CMUCL 21d and SBCL 2.2.9 wrote after reading each text. A cell is empty where the runtime
// refused the text, read only part of it, or where it reads or writes it in one of the ways that docs/data.md lists as not followed.
const [, ...rows] = readFileSync(new URL('written.tsv', import.meta.url), 'utf8')
  .split('\n')
  .map((line) => line.split('\t'));

for (const [column, [name, dialect]] of everyDialect.entries()) {
  test(`${name} reads and writes as the runtime does`, () => {
    const cases = rows.filter((row) => row[column + 1]).map((row) => [row[0], row[column + 1]]);
    expect(cases.length).toBeGreaterThan(100);
    expect(cases.map(([text]) => [text, print(readOne(text, dialect), dialect)])).toEqual(cases);
  });
}
