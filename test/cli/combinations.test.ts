import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, test, vi } from 'vitest';
import { main } from '../../src/cli/main.js';
import { root, scratchDirectory } from '../helpers/cli.js';

const output = join(scratchDirectory().path, 'output');
const TARGETS = `all,vicare@0.4:32,vicare@manual,chicken@manual:32,sbcl:32,${root}/examples/plugins/ocaml.mjs`;
const TYPED = `vector 0;vector 600;vector 2 --no-init;pair;string é;bytevector 0;symbol a;fixnum -1;char a;flonum 1.5;
  single-float 1.5;bignum 99999999999999999999999;ratio 1 2;complex 1 2;weak (1);struct p;struct p x=(1);struct-type p x;
  record p x=1;code 5000 2;closure 1;port;pointer 16;tagged-pointer 16 a;array 0 2;array 3 --fill-pointer 1;hash-vector 0;
  hash-vector 3`
  .split(/;\s*/)
  .map((subject) => subject.split(' '));
const DATA = ['1', '()', '#t', '""', '#()', '#*1', '#f64(1.5)', ':k', '#1=(#1# . #1#)', '#1=#(#1#)'].map((datum) => [
  datum,
]);
const WORDS = ['0', '1', '0x4f', '0xffffffff', '0x50000117'].map((word) => [word]);
const PICTURES = ['text', 'json', 'markdown', 'svg', 'html'];

// With this set, an error leaves `main` as it is.
vi.stubEnv('LAYOUT_DEBUG', '1');
afterAll(() => {
  vi.unstubAllEnvs();
  process.exitCode = 0;
});

describe.each([
  ['alloc', TYPED, [...PICTURES, 'dot']],
  ['show', DATA, [...PICTURES, 'dot']],
  ['diff', [...TYPED, ...DATA], [...PICTURES, 'dot']],
  ['size', [...TYPED, ...DATA], ['text', 'json', 'markdown']],
  // A slot that was never set is a finding.
  ['gc', [...TYPED.filter((subject) => !subject.includes('--no-init')), ...DATA], PICTURES],
  ['decode', WORDS, [...PICTURES, 'dot']],
])('%s', (command, subjects, formats) => {
  test.each(formats)('writes every kind of subject on every target as %s', async (format) => {
    for (const subject of subjects) {
      const args = [command, ...subject, '-s', TARGETS, '--format', format, '-o', output];
      await expect(main(args), subject.join(' ')).resolves.toBeUndefined();
      const text = readFileSync(output, 'utf8').replace(/<script>.*<\/script>/s, '');
      expect(text, subject.join(' ')).toMatch(/sbcl/);
      expect(text.match(/.{0,40}(\bundefined\b|NaN|\[object ).{0,40}/)?.[0], subject.join(' ')).toBeUndefined();
    }
  });
});
