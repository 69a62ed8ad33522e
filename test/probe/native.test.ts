import { expect, test } from 'vitest';
import { layout, layoutJson } from '../helpers/cli.js';
import { describeWith } from '../helpers/installed.js';
import { expectEveryTypeToAgree, expectRandomDataToAgree } from './support.js';

for (const [runtime, scheme, version] of [
  ['sbcl', 'sbcl', /SBCL 2\.2\.9/],
  ['csi', 'chicken', /CHICKEN 5\.3/],
  ['ikarus', 'vicare', /Ikarus Scheme version 0\.0\.4/],
]) {
  describeWith(runtime)(runtime, () => {
    test('is found by the scheme, and tells its version', () => {
      const { status, stdout, stderr } = layout(['verify', '(1 "two")', '--scheme', scheme]);
      expect(stdout).toMatch(version);
      expect(stdout).toContain('no difference in 1 datum (3 objects');
      expect([status, stderr]).toEqual([0, '']);
    });

    test('agrees on every type', () => expectEveryTypeToAgree(runtime, { scheme, bits: 64 }));

    test('agrees on 2,000 random data', () => expectRandomDataToAgree(runtime, 2000, { scheme, bits: 64 }));
  });
}

for (const [runtime, scheme] of [
  ['chezscheme', 'chez'],
  ['guile', 'guile'],
  ['luajit', 'luajit'],
]) {
  describeWith(runtime)(runtime, () => {
    test.each([
      [[]],
      [['--random', '1000']],
      [['--alloc', 'vector', '40']],
      [['--alloc', 'closure', '5', '--fill', '"x"']],
    ])('agrees on %j', (args) => {
      const [verdict] = layoutJson(['verify', ...args, '--scheme', scheme]);
      expect(verdict).toMatchObject({ differences: [], skipped: [] });
      expect(verdict.words).toBeGreaterThan(8);
    });
  });
}

describeWith('luajit')('a large Lua table', () => {
  test.each([2045, 2046, 2048, 2049, 5000])('of %i items has the slots that the real one has', (count) => {
    const [verdict] = layoutJson(['verify', '--alloc', 'vector', `${count}`, '--scheme', 'luajit']);
    expect(verdict).toMatchObject({ objects: 2, differences: [] });
  });
});
