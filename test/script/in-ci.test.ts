import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { run } from '../../src/index.js';
import { layout, scratchDirectory } from '../helpers/cli.js';

const scratch = scratchDirectory();

test.each(['', '; only a comment', '(when-scheme (sbcl) (assert #f))', '(repeat 0 (assert #f))'])(
  'the script %j passes with a warning',
  (text) => expect(run(text)).toMatchObject({ passed: true, warnings: [expect.stringContaining('checks nothing')] }),
);

test('the warning goes to standard error, and a script that acts gets none', () => {
  const { status, stderr } = layout(['run', '-', scratch.write('acts.scm', '(when-scheme (vicare) (gc))')]);
  expect([status, stderr]).toEqual([0, 'layout: warning: standard input has no forms, so it checks nothing\n']);
});

test.each([
  ['vicare', '(+ (address old) 1)'],
  ['vicare', '(word (alloc pair old 0) 0)'],
  ['chicken', '(address old)'],
  ['chicken', '(bits (address old))'],
])('on %s, %s is stale after a collection even where a new object lies', (scheme, bits) => {
  const script = (between) => `(define holder (alloc vector 1)) (gc) (define old (alloc pair 1 2))
    (define kept ${bits})
    ${between}
    (store! holder 0 (bits kept)) (gc) (assert (= (ref (ref holder 0) 0) 1))`;
  expect(run(script(''), { scheme }).passed).toBe(true);
  expect(run(script('(gc minor) (define new (alloc pair 1 4))'), { scheme }).problem).toMatchObject({
    rule: 'stale-local',
    caused: { line: 2 },
    collected: { line: 3 },
    exposed: { line: 4 },
  });
});

test('the raw address of a pinned object stays good', () => {
  const script = `(define holder (alloc vector 1)) (local pinned (alloc pair 1 2)) (define kept (+ (address pinned) 7))
    (gc) (store! holder 0 (bits kept)) (gc) (assert (eq? (ref holder 0) pinned))`;
  expect(run(script, { scheme: 'sbcl' }).passed).toBe(true);
});

test('scripts that cannot be read are errors in the JUnit file, and the others still run', () => {
  const scripts = [
    scratch.write('open.scm', '(gc'),
    join(scratch.path, 'absent.scm'),
    scratch.write('good.scm', '(assert #t)'),
  ];
  const report = join(scratch.path, 'report.xml');
  const { status, stderr } = layout(['run', ...scripts, '--format', 'junit', '-o', report]);
  expect([status, stderr]).toEqual([2, expect.stringMatching(/open\.scm.*cannot read .*absent\.scm/s)]);
  const xml = readFileSync(report, 'utf8');
  expect(xml).toContain('<testsuites name="layout" tests="3" failures="0" errors="2">');
  // Jenkins's junit-10.xsd allows a test case no other attributes but time and group.
  expect(xml.match(/<testcase classname="[^"]*" name="[^"]*">/g)).toHaveLength(3);
  expect(layout(['run', ...scripts, '-o', join(scratch.path, 'steps.html')]).stderr).toBe(stderr);
});
