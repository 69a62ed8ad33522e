import { expect, test } from 'vitest';
import { layout } from '../helpers/cli.js';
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
