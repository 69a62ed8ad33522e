import { describe, expect, it } from 'vitest';
import { target } from '../../src/api/targets.js';
import { readOne } from '../../src/datum/reader.js';
import { hex } from '../../src/memory/word.js';
import { phraseOf } from '../../src/report/readings.js';
import { asValue, rereaderOf } from '../../src/report/rereading.js';
import { layoutJson } from '../helpers/cli.js';

const TARGETS = [
  'vicare',
  'chicken',
  'cmucl',
  'sbcl',
  'chez',
  'guile',
  'luajit',
  'ocaml',
  'study@nan-boxing',
  'study@self-tagging',
];
const flips = (word, bits) => Array.from({ length: bits }, (_, bit) => word ^ (1n << BigInt(bit)));

function made(scheme, text) {
  const machine = target(scheme).machine();
  const word = machine.memory.word(machine.allocate(readOne(text, machine.model.scheme.dialect)));
  return { model: machine.model, word, object: machine.object(word) };
}

describe.each(TARGETS)('a changed word on %s', (scheme) => {
  const decoded = (words) => layoutJson(['decode', ...words.map(hex), '-s', scheme])[0].words;

  it('is, in the place of a value, the value that decode finds, with its word on NaNs', () => {
    const { model } = target(scheme);
    const words = ['5', '1.5', '"a"', '#(1)'].flatMap((text) => flips(made(scheme, text).word, model.bits));
    for (const { value, readings } of decoded(words)) {
      const found = readings.find(({ type }) => !['header', 'forwarding', 'hole', 'raw'].includes(type));
      expect(asValue(BigInt(value), model, []), value).toMatchObject({
        ...(found ? { holds: phraseOf(found), fields: found.fields } : { holds: 'no value has these bits' }),
        remarks: readings.map(({ text }) => text).filter((text) => text.includes('a NaN')),
      });
    }
  });

  it('is, at the start of a block, one of the headers that decode finds', () => {
    const { model, object } = made(scheme, '"hello"');
    const own = object.memory.word(object.address);
    const reread = rereaderOf(object, 0);
    for (const { value, readings } of decoded(flips(own, model.bits))) {
      const { holds, isRaw } = reread(BigInt(value), model, []);
      if (!isRaw && !holds.startsWith('no ')) expect(readings.map(phraseOf), value).toContain(holds);
    }
    expect(object.memory.word(object.address)).toBe(own);
  });
});

describe('a changed word of raw data', () => {
  it.each([
    // The high half of 1.5 with its sign set, and b with the bit of its case cleared.
    ['cmucl', '1.5d0', 3, 0xbff80000n, '-1.5d0'],
    ['chicken', '"ab"', 1, 0x4261n, '"aB"'],
    ['vicare', '#vu8(1 2)', 1, 0x0301n, '1 3'],
  ])('is read as its field says, on %s in %s', (scheme, text, index, word, holds) => {
    const { model, object } = made(scheme, text);
    expect(rereaderOf(object, index)(word, model, []).holds).toBe(holds);
  });
});
