import { expect, test } from 'vitest';
import { alloc, run, show } from '../../src/index.js';

test.each(['sbcl', 'sbcl:32', 'sbcl@latest:arm64', 'cmucl'])(
  '%s: a raw slot that looks like a reference is not traced',
  (scheme) => {
    // Each fresh heap puts its first object at the same address, so this word is the reference of `lure`.
    const { root } = show('(1)', { scheme });
    const script = `(define lure '(1))
    (define holder (alloc struct cell bits:word=${BigInt(root)} label="kept"))
    (define glimpse (alloc weak lure))
    (drop lure) (gc) (assert (broken? glimpse)) (print holder)`;
    const report = run(script, { scheme });
    expect(report.passed).toBe(true);
    expect(JSON.stringify(report)).toContain(`#S(CELL :BITS ${BigInt(root)} :LABEL \\"kept\\")`);
  },
);

test.each([
  ['sbcl', 'hash-table 100'],
  ['sbcl', 'standard-object point x=1.5d0 y="a"'],
  ['cmucl', 'array 2 3 --element-type double-float --fill 2'],
  ['chicken', 'f64vector 3 --fill 2'],
  ['vicare', 'hash-table 20'],
])('%s: %s survives collections', (scheme, subject) => {
  const script = `(define it (alloc ${subject})) (define before (deep-size it)) (gc minor) (gc) (gc)
    (assert (= (deep-size it) before))`;
  expect(run(script, { scheme })).toMatchObject({ passed: true });
});

test('a scheme that lacks a type names the nearest it has', () => {
  expect(() => alloc('hash-table', [3], { scheme: 'chicken' })).toThrow('the nearest it has is vector');
  expect(() => alloc('f64vector', [3], { scheme: 'vicare' })).toThrow('the nearest it has is bytevector');
});

// csi writes them so.
test("CHICKEN's #ci and #$ are read", () => {
  expect(show('(#ciFOO #csFoo #$x)', { scheme: 'chicken' }).datum).toBe('(foo Foo (location x))');
});
