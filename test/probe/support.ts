import { expect } from 'vitest';
import { layoutJson } from '../helpers/cli.js';
import { FUZZ_FACTOR } from '../helpers/installed.js';

export const verdictOf = (runtime, args, options) => layoutJson(['verify', '--runtime', runtime, ...args], options)[0];

/** Every datum must be compared, and whole: a probe that refused them or sent no blocks would find no difference. */
export function expectRandomDataToAgree(runtime, count, heading) {
  const checked = count * FUZZ_FACTOR;
  const verdict = verdictOf(runtime, ['--random', String(checked)]);
  expect(verdict).toMatchObject({ ...heading, checked, differences: [], skipped: [] });
  expect(verdict.objects).toBeGreaterThan(3 * checked);
  expect(verdict.words).toBeGreaterThan(3 * verdict.objects);
}

export function expectEveryTypeToAgree(runtime, heading) {
  const { skipped, ...verdict } = verdictOf(runtime, []);
  expect(verdict).toMatchObject({ ...heading, differences: [] });
  expect(verdict.checked).toBeGreaterThan(70);
  // Only a Lisp's compiler makes code objects, and the 32-bit CHICKEN has no C compiler to make closures with.
  const unmade = {
    sbcl: ['code 20 2'],
    cmucl: ['code 20 2'],
    chicken: heading.bits === 32 ? ['closure 2', 'closure 3'] : [],
  };
  expect(skipped.map(({ datum }) => datum)).toEqual(unmade[heading.scheme] ?? []);
}
