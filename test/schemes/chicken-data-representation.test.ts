import { describe, expect, test } from 'vitest';
import { alloc, constantsOf, show, target } from '../../src/index.js';
import { start } from '../gc/traits-support.js';
import { follow, likeliestReading, wordsOf } from './support.js';

describe.each([
  ['chicken', 64],
  ['chicken:32', 32],
  ['chicken@manual', 64],
  ['chicken@manual:32', 32],
])('the data representation page on %s', (scheme, bits) => {
  const c = Object.fromEntries(constantsOf(target(scheme).model));
  const wordOf = (datum) => BigInt(show(datum, { scheme }).root);
  const fix = (n) => BigInt(2 * n + 1);
  /** The page gives only the 32-bit header. On 64 bits the type and flags are still the top byte. */
  const header = (topByte, length = 0) => (BigInt(topByte) << BigInt(bits - 8)) | BigInt(length);
  const isManual = scheme.includes('@manual');

  test('an immediate is one word and no block', () => {
    for (const datum of ['1', '#\\a', '#t', '()']) expect(show(datum, { scheme }).objects).toEqual([]);
  });

  test(`a fixnum has its lowest bit set and ${bits - 1} bits of value`, () => {
    const limit = 2n ** BigInt(bits - 2);
    expect([0, 1, 2, -1].map((n) => wordOf(String(n)))).toEqual([1n, 3n, 5n, 2n ** BigInt(bits) - 1n]);
    expect([limit - 1n, -limit].map((n) => show(String(n), { scheme }).type)).toEqual(['fixnum', 'fixnum']);
    for (const n of [limit, -limit - 1n]) expect(() => alloc('fixnum', [n], { scheme })).toThrow(/fixnum/);
  });

  test('a character has C_CHARACTER_BITS and its code point from bit 9, in 21 bits rather than 24', () => {
    expect(['#\\a', '#\\x3bb', '#\\x10ffff'].map(wordOf)).toEqual([0x610an, 0x3bb0an, 0x10ffff0an]);
    expect(c).toMatchObject({ C_CHARACTER_BITS: 0xan, C_CHAR_BIT_MASK: 0x1fffffn });
  });

  test('a boolean has C_BOOLEAN_BITS, and bit 5 set for #t', () => {
    expect([c.C_BOOLEAN_BITS, wordOf('#f'), wordOf('#t')]).toEqual([0x6n, 0x06n, 0x16n]);
  });

  test.each([
    ['()', 'C_SCHEME_END_OF_LIST', 0x0en],
    ['#!void', 'C_SCHEME_UNDEFINED', 0x1en],
    ['#!unbound', 'C_SCHEME_UNBOUND', 0x2en],
    ['#!eof', 'C_SCHEME_END_OF_FILE', 0x3en],
  ])('%s is %s: C_SPECIAL_BITS and a number of its own', (datum, name, word) => {
    expect([wordOf(datum), c[name], c.C_SPECIAL_BITS]).toEqual([word, word, word & 0xfn]);
  });

  test('the two mark bits tell a fixnum, another immediate and a block apart', () => {
    expect(['2', '3', '#\\a', '#f', '()', '(1)', '"a"'].map((datum) => wordOf(datum) & 3n)).toEqual([
      1n,
      3n,
      2n,
      2n,
      2n,
      0n,
      0n,
    ]);
    expect([0x55, 0x610a, 0x4000_1000].map((word) => likeliestReading(scheme, word).type)).toEqual([
      'fixnum',
      'char',
      'reference',
    ]);
  });

  test('a reference is the plain address of a header, aligned to a word and no more', () => {
    const { root, objects } = show('("a" (2) "abcdefghi")', { scheme });
    expect(root).toBe(objects[0].address);
    expect(new Set(objects.map(({ address }) => Number(address) % (bits / 4)))).toEqual(new Set([0, bits / 8]));
  });

  test('a header is a length, four bits of type and four flags', () => {
    const { fields } = show('#(1)', { scheme }).objects[0].words[0];
    const flags = ['C_8ALIGN_BIT', 'C_SPECIALBLOCK_BIT', 'C_BYTEBLOCK_BIT', 'C_GC_FORWARDING_BIT'];
    const inOrder = fields.toReversed().map(({ name, high, low }) => [name, high - low + 1]);
    expect(inOrder).toEqual([['size', bits - 8], ['type', 4], ...flags.map((name) => [name, 1])]);
    expect(flags.map((name) => c[name])).toEqual([0x10, 0x20, 0x40, 0x80].map((byte) => header(byte)));
  });

  test.each([
    ['pair', [], 'C_PAIR_TYPE', 0x03, 2],
    ['vector', [5], 'C_VECTOR_TYPE', 0x00, 5],
    ['string', ['héllo'], 'C_STRING_TYPE', 0x42, 6],
    ['bytevector', [9], 'C_BYTEVECTOR_TYPE', 0x50, 9],
    ['closure', [2], 'C_CLOSURE_TYPE', 0x24, scheme.includes('manual') ? 3 : 4],
    ['flonum', [1.5], 'C_FLONUM_TYPE', 0x55, 8],
    ['symbol', ['a'], 'C_SYMBOL_TYPE', 0x01, isManual ? 2 : 3],
    ['port', [], 'C_PORT_TYPE', 0x27, 15],
    ['struct', ['point', 'x', 'y'], 'C_STRUCTURE_TYPE', 0x08, 3],
    ['pointer', [4096], 'C_POINTER_TYPE', 0x29, 1],
    ['tagged-pointer', [4096, 'a'], 'C_TAGGED_POINTER_TYPE', 0x2b, 2],
    ['weak', ['#(1)'], 'C_LOCATIVE_TYPE', 0x2a, 4],
  ])('%s %j has %s, and counts bytes if it is a byte block and slots if not', (type, args, name, byte, length) => {
    const report = alloc(type, args, { scheme });
    const payloadWords = byte & 0x40 ? Math.ceil((8 * length) / bits) : length;
    expect([wordsOf(report)[0], c[name]]).toEqual([header(byte, length), header(byte)]);
    expect(report.objects[0].words).toHaveLength(1 + payloadWords);
  });

  test('the data follow the header at once', () => {
    const data = (datum) => wordsOf(show(datum, { scheme })).slice(1);
    expect([data('(1 . 2)'), data('#(3 4 5)')]).toEqual([[1, 2].map(fix), [3, 4, 5].map(fix)]);
    expect(data('"abcd"')[0] & 0xffff_ffffn).toBe(0x6463_6261n);
  });

  test('a procedure is a C function and its free variables, which compiled code follows with a lambda-info', () => {
    const { words } = alloc('closure', [2], { scheme, fill: '7' }).objects[0];
    expect(words.slice(1).map(({ holds }) => holds)).toEqual([
      'raw bits',
      'fixnum 7',
      'fixnum 7',
      ...(scheme.includes('manual') ? [] : ['lambda-info (?)']),
    ]);
  });

  test('a flonum is a double on an 8-byte boundary; its constant is not C_FLONUM_BITS', () => {
    expect(wordsOf(show('1.5', { scheme })).slice(1)).toEqual(bits === 64 ? [0x3ff8n << 48n] : [0n, 0x3ff8_0000n]);
    const flonums = show('(1.5 2.5 "x" 3.5)', { scheme }).objects.filter(({ type }) => type === 'flonum');
    expect(flonums.map(({ address }) => (Number(address) + bits / 8) % 8)).toEqual([0, 0, 0]);
    expect(c.C_FLONUM_BITS).toBeUndefined();
  });

  test(`a symbol holds its value and its name${isManual ? '' : ', and a property list that the page lacks'}`, () => {
    const { words } = show('abc', { scheme }).objects[0];
    expect([words[1].value, words[2].holds, words[3]?.value]).toEqual([
      '0x2e',
      'string "abc"',
      isManual ? undefined : '0xe',
    ]);
  });

  test('a port that is no file has NULL in its first slot', () => {
    expect(wordsOf(alloc('port', [], { scheme }))[1]).toBe(0n);
  });

  test("a structure's first slot is a symbol, and its items follow", () => {
    const report = alloc('struct', ['point', 'x=1', 'y=2'], { scheme });
    expect([report.objects[0].words[1].holds, ...wordsOf(report).slice(2)]).toEqual(['symbol point', fix(1), fix(2)]);
  });

  test('a pointer holds a machine address, and a tagged one any object after it', () => {
    const tagged = alloc('tagged-pointer', ['0x1234', '(tag)'], { scheme });
    expect([wordsOf(alloc('pointer', ['0x1234'], { scheme }))[1], wordsOf(tagged)[1]]).toEqual([0x1234n, 0x1234n]);
    expect(follow(tagged, tagged.objects[0], 2).type).toBe('pair');
  });

  test.each(['bytevector 8', 'closure 1', 'pointer 0', 'tagged-pointer 0 0'])(
    'the collector leaves the first word of %s alone, even if it looks like a reference',
    (subject) => {
      const { alloc: make, datum, machine, words, full } = start(scheme);
      const [root, garbage] = [make(subject), datum('(1)')];
      const { word } = garbage;
      machine.memory.setWord(root.address + bits / 8, word);
      garbage.drop();
      expect([full().copiedObjects, words(root.address, 2)[1]]).toEqual([1, word]);
    },
  );

  test('C_GC_FORWARDING_BIT marks the header of a block that has moved', () => {
    const { datum, words, minor } = start(scheme);
    const { address } = datum('(1)');
    minor();
    expect(words(address, 1)[0] & c.C_GC_FORWARDING_BIT).toBe(header(0x80));
  });

  test('a block outside the heap stays put, and heap data stored in it go stale', () => {
    const { datum, keep, full, machine } = start(scheme);
    const word = BigInt(machine.copyToStatic(Number(datum('#((1) 2)').word)));
    const [fixed, inHeap] = [keep({ kind: 'word', word }), datum('(3)')];
    full();
    expect([fixed.word, fixed.text]).toEqual([word, '#((1) 2)']);
    fixed.set(1, inHeap);
    full();
    expect(machine.holds(Number(fixed.object.word(1)))).toBe(false);
  });

  test.each([
    ['100000000000000000000', 0x06, 1],
    ['1/3', 0x0c, 2],
    ['1+2i', 0x0e, 2],
  ])(`%s ${isManual ? 'has no type on the page' : 'has a type that came after the page'}`, (datum, byte, slots) => {
    if (isManual) expect(() => show(datum, { scheme })).toThrow(/chicken@manual/);
    else expect(wordsOf(show(datum, { scheme }))[0]).toBe(header(byte, slots));
  });
});

test('24 bits of length hold at most 16,777,215', () => {
  expect(() => alloc('bytevector', [2 ** 24], { scheme: 'chicken:32' })).toThrow('the most is 16,777,215');
});
