import { spawnSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { size } from '../../src/index.js';
import { layout, layoutJson } from '../helpers/cli.js';
import { describeWith, which } from '../helpers/installed.js';

const vector = (length) => ({ type: 'vector', args: [length] });

/** Programs that keep `count` results of `make` in a vector, collect everything, and print 42. */
const lisp = (make, count) => `(progn (defvar *kept*)
  (funcall (compile nil '(lambda () (setq *kept* (make-array ${count})) (dotimes (i ${count}) (setf (svref *kept* i) ${make})))))
  (gc :full t) (format t "survived ~a" (* 6 7)) (finish-output) (quit))`;
const scheme = (make, count) => `(import (chicken gc)) (define kept (make-vector ${count} 0))
  (do ((i 0 (+ i 1))) ((= i ${count})) (vector-set! kept i ${make})) (gc #t) (print "survived " (* 6 7))`;

const kibibytes = (bytes) => Math.round(bytes / 1024);
const ARGUMENTS = {
  sbcl: (bytes, ...work) => [
    '--dynamic-space-size',
    `${kibibytes(bytes)}KB`,
    '--disable-ldb',
    '--non-interactive',
    '--eval',
    lisp(...work),
  ],
  cmucl: (bytes, ...work) => [
    '-dynamic-space-size',
    `${Math.round(bytes / 2 ** 20)}`,
    '-noinit',
    '-batch',
    '-eval',
    lisp(...work),
  ],
  chicken: (bytes, ...work) => [`-:hm${kibibytes(bytes)}k`, '-e', scheme(...work)],
};

function checkAgainst(command, target, cases) {
  test.each(cases)('%s: survives in 1.1 times the heap, and dies in 0.85 times', (_, subject, make, count) => {
    const { heapNeeded } = size(subject, { scheme: target, count });
    const outputIn = (factor) => {
      const args = ARGUMENTS[/\w+/.exec(target)[0]](factor * heapNeeded, make, count);
      const { stdout, stderr } = spawnSync(command, args, { encoding: 'utf8', input: '', timeout: 60_000 });
      return stdout + stderr;
    };
    expect(outputIn(1.1)).toContain('survived 42');
    expect(outputIn(0.85)).toMatch(/Heap exhausted|out of memory|out of dynamic heap space/);
  });
}

const sbclCases = (halfPage) => [
  ['small objects', vector(2), '(make-array 2)', 1_000_000],
  ['just over half a page', vector(halfPage), `(make-array ${halfPage})`, 1500],
  ['just over a page', vector(2 * halfPage), `(make-array ${2 * halfPage})`, 600],
  ['large objects', vector(100_000), '(make-array 100000)', 100],
  ['several types', '(1.5d0 "abc" #(0 0))', '(list (* i 1.5d0) (make-string 3) (make-array 2))', 300_000],
];

describeWith('sbcl')('the heap that SBCL needs', () => checkAgainst('sbcl', 'sbcl', sbclCases(2100)));

for (const [command, target, halfPage] of [
  ['sbcl-bullseye', 'sbcl@2.1.1', 2100],
  ['sbcl-trixie', 'sbcl@2.5.2', 2100],
  ['sbcl-trixie-arm64', 'sbcl@2.5.2:arm64', 4200],
])
  if (which(command))
    describe(`the heap that ${target} needs`, () => checkAgainst(command, target, sbclCases(halfPage)));

describeWith('csi')('the heap that CHICKEN needs', () =>
  checkAgainst('csi', 'chicken', [
    ['small objects', vector(2), '(make-vector 2 0)', 1_000_000],
    ['middling objects', vector(2100), '(make-vector 2100 0)', 2000],
    ['objects larger than the stack', vector(200_000), '(make-vector 200000 0)', 20],
  ]),
);

describeWith('cmucl')('the heap that CMUCL needs', () =>
  checkAgainst('cmucl', 'cmucl', [
    ['small objects', vector(2), '(make-array 2)', 1_000_000],
    ['just over half a page', vector(520), '(make-array 520)', 10_000],
    ['large objects', vector(100_000), '(make-array 100000)', 100],
  ]),
);

describe('size --count', () => {
  test('counts what the copies share once, as the size of them all written out does', () => {
    for (const scheme of ['vicare', 'chicken', 'cmucl', 'sbcl']) {
      const datum = '(name "text" #(1.5 name) 123456789012345678901234567890) ';
      const { types, bytes } = size(datum.repeat(7), { scheme });
      expect(size(datum, { scheme, count: 7 })).toMatchObject({ types, bytes, copies: 7 });
    }
  });

  test('gives the pages and the waste that the table of an exhausted SBCL shows', () => {
    const [report] = layoutJson(['size', 'vector', '2100', '--count', '20000', '--scheme', 'sbcl']);
    // A page for each, and five for the vector of them.
    expect(report).toMatchObject({ bytes: 20_000 * 16_816, pages: 20_005, pageBytes: 32_768 });
    expect(report.wastedBytes / (report.pages * report.pageBytes)).toBeCloseTo(0.487, 2);
  });

  test('takes a count that no loop could reach', () => {
    expect(size(vector(2), { scheme: 'sbcl', count: 1e12 }).bytes).toBe(32e12);
  });

  test('gives no heap for a runtime that has no limit', () => {
    expect(size(vector(3), { scheme: 'vicare', count: 10 })).not.toHaveProperty('heapNeeded');
  });

  test.each([
    [['--count', '0'], /--count wants a whole number of 1 or more/],
    [['--count', '9'.repeat(30)], /more than a pebibyte/],
    [['--count', '1000000000', '--scheme', 'cmucl'], /more than 32 bits can address/],
  ])('refuses %j', (flags, message) => {
    const { status, stderr } = layout(['size', 'vector', '3', ...flags]);
    expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
  });
});
