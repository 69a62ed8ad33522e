import { expect, test } from 'vitest';
import { decode } from '../../src/index.js';

const sbcl = { scheme: 'sbcl' };

test.each([
  ['0x5200000fff97', 'x86-64', /^sbcl@2\.[56]/],
  ['0x50100117', 'x86-64', /^sbcl@2\.[012]/],
  ['0x2f0100117', 'arm64', /^sbcl@2\.[345]/],
])('%s is NIL, which shows the build', (word, architecture, scheme) => {
  expect(decode([word], sbcl)).toMatchObject({
    scheme: expect.stringMatching(scheme),
    architecture,
    notes: [expect.stringMatching(/the address of NIL/)],
    words: [{ readings: [{ text: 'NIL' }] }],
  });
});

test('one line says so when the reading depends on a release that nothing tells', () => {
  expect(decode(['0x6151'], sbcl).notes).toEqual([
    expect.stringMatching(/2\.2\.9.*--scheme sbcl@\S+ reads it otherwise/),
  ]);
  expect(decode(['0x14'], sbcl).notes).toBeUndefined();
  expect(decode(['0x6151'], { scheme: 'sbcl@2.2.9' }).notes).toBeUndefined();
});

test('a version in the text counts, and what --scheme names counts for more', () => {
  const text = 'This is SBCL 2.1.1.debian\n$1 = 0x6149\n';
  expect(decode(text, sbcl)).toMatchObject([{ scheme: 'sbcl@2.1.1', words: [{ readings: [{ text: '#\\a' }] }] }]);
  expect(decode(text, { scheme: 'sbcl@2.5.2' })[0].scheme).toBe('sbcl@2.5.2');
  expect(decode(['0x2f0100117'], { scheme: 'sbcl:x86-64' }).architecture).toBe('x86-64');
});

test("a header that only an older release has shows that release's dump", () => {
  const [report] = decode(
    '0x1001a02800: 0x0000000000000085 0x0000000000000004\n0x1001a02810: 0x0000000000000002 0x0000000000006149\n',
    sbcl,
  );
  expect(report).toMatchObject({ datum: '#(1 #\\a)', scheme: expect.stringMatching(/^sbcl@2\.[01]/) });
});
