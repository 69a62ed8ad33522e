import { expect, test } from 'vitest';
import { layout } from '../helpers/cli.js';
import { describeWith } from '../helpers/installed.js';
import { expectEveryTypeToAgree, expectRandomDataToAgree } from './support.js';

for (const [runtime, scheme] of [
  ['cmucl', 'cmucl'],
  ['csi32', 'chicken'],
  ['ikarus32', 'vicare'],
  ['sbcl32', 'sbcl'],
]) {
  describeWith(runtime)(runtime, () => {
    test('agrees on every type', () => expectEveryTypeToAgree(runtime, { scheme, bits: 32 }));

    test('agrees on random data', () => expectRandomDataToAgree(runtime, 200, { scheme, bits: 32 }));
  });
}

describeWith('csi32')('a runtime of the other word size', () => {
  test.each([
    ['--scheme', 'chicken:64'],
    ['--bits', '64'],
  ])('is refused once %s %s has chosen one', (...choice) => {
    const { status, stderr } = layout(['verify', '1', '--runtime', 'csi32', ...choice]);
    expect(stderr).toContain('csi32 is a 32-bit runtime and the target is 64-bit');
    expect(status).toBe(2);
  });
});
