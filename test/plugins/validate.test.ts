import { describe, expect, test } from 'vitest';
import { everyTarget, LayoutError, semispaceCollector, show, target } from '../../src/index.js';
import { validateForwarding, validateScheme } from '../../src/plugins/validate.js';
import { schemeOf } from '../../src/targets/definition.js';
import { changed, headed } from './tiny.mjs';

test.each(everyTarget())('$label is a valid description', ({ model, collectors, label }) => {
  expect(() => validateScheme(model.scheme, label)).not.toThrow();
  for (const { forwarding = model.scheme.forwarding } of collectors)
    expect(() => validateForwarding(model.scheme, forwarding, label)).not.toThrow();
});

const whole = (bits) => structuredClone(schemeOf(headed(bits)));
const set = (owner, parts) => Object.assign(owner, parts);

test('a dialect need only say how it differs from a plain Scheme or Lisp', () => {
  const printed = (dialect) => show('(#\\newline ())', { scheme: changed((s) => set(s, { dialect })) }).datum;
  expect(printed(undefined)).toBe('(#\\newline ())');
  expect(printed({ family: 'lisp' })).toBe('(#\\Newline NIL)');
  expect(printed({ characterNames: { lf: 10 } })).toBe('(#\\lf ())');
});

test('a count that a narrow field cannot hold is refused', () => {
  const scheme = changed((s) => set(s.blocks[1].fields[0].bits[1], { width: 4 }));
  expect(show(`#(${'0 '.repeat(15)})`, { scheme }).objects[0].elements).toBe(15);
  expect(() => show(`#(${'0 '.repeat(16)})`, { scheme })).toThrow(/4 bits, so the most is 15/);
});

describe('a wrong description is refused by name', () => {
  test.each([
    [
      'broken: { target: 0n }',
      (s) => s.blocks.push({ type: 'weak', tag: 3, fields: [{ name: 'target', kind: 'weak' }] }),
    ],
    ["tags 'pair' and 'box' overlap", (s) => s.references.push({ name: 'box', tag: 1 })],
    ["'box' is 9, which is too wide for 3 tag bits", (s) => s.references.push({ name: 'box', tag: 9 })],
    ['displacement of 8 would give references the tag 0', (s) => set(s.references[0], { displacement: 8 })],
    ["char overlaps the reference tag 'pair'", (s) => set(s.immediates[1].bits[0], { is: 0x09 })],
    ['immediates fixnum and char overlap', (s) => set(s.immediates[1].bits[0], { is: 0x08 })],
    ["singleton 'empty' overlaps the immediate fixnum", (s) => set(s.singletons[0], { word: 0n })],
    ["singletons 'empty' and 'false' overlap", (s) => s.singletons.push({ name: 'false', word: 0x17n })],
    ["'value' (bits 64-3) runs past the 64-bit word", (s) => set(s.immediates[0].bits[1], { width: 62 })],
    ["'tag' (bits 3-0) and 'length' (bits 63-3) overlap", (s) => set(s.blocks[1].fields[0].bits[0], { width: 4 })],
    ["256 is too wide for the bit field 'tag'", (s) => set(s.immediates[1].bits[0], { is: 256 })],
    ['needs one bit field with payload', (s) => delete s.immediates[0].bits[1].payload],
    ["block 'pair' has the unknown tag 5", (s) => set(s.blocks[0], { tag: 5 })],
    ["block 'string' can never match: 'vector' comes first", (s) => set(s.blocks[2], { tag: 2 })],
    ["cannot tell the block 'vector' from 'string'", (s) => set(s, { walkable: true })],
    ["two blocks are named 'pair'", (s) => s.blocks.push(s.blocks[0])],
    ["lacks the field 'cdr'", (s) => set(s.blocks[0].fields[1], { name: 'tail' })],
    ["block 'string' needs elements with 'text'", (s) => delete s.blocks[2].elements.text],
    ['elements of utf8 need bits: 8', (s) => delete s.blocks[2].elements.bits],
    ["'vector' has elements with no count", (s) => delete s.blocks[1].fields[0].bits[1].counts],
    ['must be one whole word', (s) => set(s.blocks[0].fields[0], { bytes: 4 })],
    ["is an address, so it needs 'into'", (s) => set(s.blocks[0].fields[0], { kind: 'address' })],
    ["variant of an unknown block 'pear'", (s) => set(s.blocks[1], { variant: { of: 'pear', when: () => true } })],
    ["live 'pair' could equal the forwarding mark 0x17", (s) => set(s.forwarding, { mark: 0x17n })],
    ["live 'vector' could equal the forwarding mark 0x40", (s) => set(s.forwarding, { mark: 0x40n })],
    ["live 'pair' could have its top bit set", (s) => set(s, { forwarding: { style: 'top-bit', halved: true } })],
    ['alignment must be a power of two', (s) => set(s, { alignment: 24 })],
    ['too few for 5 tag bits', (s) => set(s, { tagBits: 5 })],
    ['addresses.heap must be a positive multiple of 4096', (s) => set(s.addresses, { heap: 0x2000_0008 })],
    ['overlaps the heap', (s) => set(s.addresses, { static: 0x3000_0000 })],
    ['less than 64 MiB', (s) => set(s.addresses, { heap: 0xffff_0000 })],
    [
      'singletons[empty].word must be a bigint, such as 1n, not the number 23',
      (s) => set(s.singletons[0], { word: 23 }),
    ],
    ["alignment must be a whole number of 0 or more, not the string '16'", (s) => set(s, { alignment: '16' })],
    ['blocks[1] must be an object, not null', (s) => s.blocks.splice(1, 1, null)],
    ['scheme.alignment is missing', (s) => delete s.alignment],
    ["scheme.dialect must be an object, not the string 'lisp'", (s) => set(s, { dialect: 'lisp' })],
    ["scheme.dialect has an unknown key 'upcas'", (s) => set(s, { dialect: { upcas: true } })],
    ["unknown key 'aligment'. Did you mean alignment?", (s) => set(s, { aligment: 16 })],
    [
      "blocks[vector].fields[length].bits[tag] has an unknown key 'iz'",
      (s) => set(s.blocks[1].fields[0].bits[0], { iz: 0 }),
    ],
    ['describe(64) returned a scheme with bits: 32', (s) => set(s, { bits: 32 })],
  ])('%s', (message, change) => {
    expect(() => target(changed(change))).toThrow(message);
    expect(() => target(changed(change))).toThrow(/^the plug-in tiny: /);
  });

  test('several mistakes are listed together', () => {
    const scheme = { ...whole(32), alignment: 6, addresses: { heap: 2 ** 40, static: 4096 } };
    expect(() => validateScheme(scheme, 'mine')).toThrow(/^mine: 2 mistakes\n.*alignment.*\n.*too high for 32 bits/);
  });

  test("a collector's own forwarding mark is checked too", () => {
    const collectors = () => [{ ...semispaceCollector, forwarding: { style: 'mark', mark: 0n } }];
    expect(() => target(changed(() => {}, { collectors }))).toThrow(/collector semispace.*could equal/s);
  });

  test('no value in any place gets past as another kind of error', () => {
    const paths = (value, path) =>
      typeof value === 'object'
        ? [path, ...Object.keys(value).flatMap((key) => paths(value[key], [...path, key]))]
        : [path];
    for (const path of paths(whole(64), []).slice(1)) {
      for (const junk of [undefined, null, -1, 0, 1.5, 2 ** 50, 1n << 80n, '', [], {}]) {
        const scheme = whole(64);
        path.slice(0, -1).reduce((owner, key) => owner[key], scheme)[path.at(-1)] = junk;
        try {
          validateScheme(scheme);
        } catch (error) {
          expect(error, `${path.join('.')} = ${junk}`).toBeInstanceOf(LayoutError);
        }
      }
    }
  });
});

describe('a function that goes wrong is named', () => {
  const encoding = (result) => (s) => set(s, { encode: result });
  const recipe = (parts) => encoding(() => ({ kind: 'recipe', block: 'pair', ...parts }));
  const nested = { kind: 'recipe', block: 'vectr' };
  test.each([
    ['encode() threw: ', encoding((value) => value.no.such)],
    ["the result of encode() must be an integer or an object with a kind, not the string 'a'", encoding(() => 'a')],
    ['encode() goes round in circles on this string', encoding((value) => value)],
    ['encode() goes round in circles on this string', encoding((value) => ({ ...value }))],
    [
      'encode() goes round in circles on this string',
      encoding((value) => ({ kind: 'recipe', block: 'pair', fields: { car: { ...value } } })),
    ],
    ["unknown key 'feilds'. Did you mean fields?", recipe({ feilds: {} })],
    ["unknown field 'cra'. Did you mean car?", recipe({ fields: { cra: 1 } })],
    ["unknown block 'vectr'. Did you mean vector?", recipe({ fields: { car: nested } })],
    ['wrong sort of elements', recipe({ block: 'vector', elements: 'abc' })],
    ["finish() of a recipe for 'pair' threw", recipe({ finish: (object) => object.no.such })],
    ["decode() of the block 'string' threw", (s) => set(s.blocks[2], { decode: (object) => object.no.such })],
    [
      "decode() of the block 'string'.items is missing",
      (s) => set(s.blocks[2], { decode: () => ({ kind: 'vector' }) }),
    ],
    ["count() of the block 'string' must be a whole number", (s) => set(s.blocks[2].elements, { count: () => 1n })],
  ])('%s', (message, change) => {
    expect(() => show('"a"', { scheme: changed(change) })).toThrow(message);
  });
});
