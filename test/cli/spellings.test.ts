import { expect, test } from 'vitest';
import { layout, layoutJson } from '../helpers/cli.js';

test.each([
  [['size', 'string', '4200', '--count', '4000']],
  [['alloc', 'base-string', '4200', '-s', 'sbcl']],
  [['gc', 'string', '4200']],
  [['diff', 'string', '4200']],
  [['diff', 'vector 3', '--with', 'string 4200']],
])('%j warns once that the digits are the text', (args) => {
  const { stdout, stderr } = layout(args);
  expect(stderr.match(/is the text "4200".*string --length 4200/g)).toHaveLength(1);
  expect(stdout).not.toBe('');
});

test('a string of digits keeps its meaning, and other subjects get no warning', () => {
  expect(layoutJson(['alloc', 'string', '4200'])[0].datum).toBe('"4200"');
  for (const subject of [['string', '42a'], ['string', '--length', '4200'], ['"4200"'], ['vector', '4200']])
    expect(layout(['size', ...subject])).toMatchObject({ status: 0, stderr: '' });
});

test('a count may be grouped in thousands, and in no other way', () => {
  const size = (count) => layout(['size', 'pair', '--count', count]);
  expect(size('1,000,000')).toEqual({ ...size('1000000'), status: 0 });
  for (const count of ['1,5', '1,0000', ',100']) expect(size(count).stderr).toMatch(/wants a whole number/);
});

test("explain says how to give it a crash's own text", () => {
  expect(layout(['explain', 'Unhandled memory fault at #xD.'])).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/pipe it in/),
  });
});

test('decode says which scheme it took when none is named', () => {
  expect(layout(['decode', '0x50']).stdout).toMatch(/^Read as vicare.*-s all/);
  expect(layout(['decode', '0x50', '-s', 'vicare']).stdout).not.toMatch(/-s all/);
});

test('a script is warned of a string of digits too', () => {
  const { stdout, stderr } = layout(['run', '-'], { input: '(define s (alloc string 4200))' });
  expect(stdout + stderr).toMatch(/string --length 4200/);
});
