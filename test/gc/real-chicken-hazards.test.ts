/** Makes each mistake in C on real CHICKEN, and then applies the remedy that our report gives for it. */
import { execFileSync } from 'node:child_process';
import { beforeAll, expect, test } from 'vitest';
import { run } from '../../src/index.js';
import { scratchDirectory } from '../helpers/cli.js';
import { describeWith } from '../helpers/installed.js';
import { answersOf } from './real-support.js';

const scratch = scratchDirectory();

/** C that keeps `x` somewhere, and C that fetches it. `holder` is a vector in the heap. */
const WAYS = {
  'plain slot': { put: 'C_block_item(holder, 0) = x;', get: 'C_block_item(holder, 0)' },
  C_mutate: { put: 'C_mutate(&C_block_item(holder, 0), x);', get: 'C_block_item(holder, 0)' },
  'plain variable': { put: 'variable = x;', get: 'variable' },
  C_gc_protect: { put: 'static C_word *all[] = {&protected}; protected = x; C_gc_protect(all, 1);', get: 'protected' },
  CHICKEN_new_gc_root: {
    put: 'gc_root = CHICKEN_new_gc_root(); CHICKEN_gc_root_set(gc_root, x);',
    get: 'CHICKEN_gc_root_ref(gc_root)',
  },
  'static slot': { put: 'C_mutate(&block[1], x);', get: 'block[1]' },
  'protected static slot': {
    put: 'static C_word *all[] = {&block[1]}; C_gc_protect(all, 1); C_mutate(&block[1], x);',
    get: 'block[1]',
  },
};

/** Prints whether the place still leads to a fresh pair after a minor collection, and if so after a major one. */
const trial = ([name, { put, get }]) => `
  (when (equal? (command-line-arguments) '("${name}"))
    (let ((holder (vector #f))
          (put (foreign-lambda* void ((scheme-object holder) (scheme-object x)) "${put}"))
          (has? (foreign-lambda* bool ((scheme-object holder) (scheme-object x)) "C_return(${get} == x);")))
      (gc #t)
      (let ((x (list (current-seconds))))
        (put holder x)
        (when (answer (begin (gc #f) (has? holder x)))
          (answer (begin (gc #t) (has? holder x)))))))`;

describeWith('csc', 'gcc')('hazards beside CHICKEN', () => {
  let program = '';
  beforeAll(() => {
    const source = scratch.write(
      'hazards.scm',
      `(import (chicken gc) (chicken time) (chicken process-context))
       (foreign-declare "static C_word variable, protected, block[] = {C_VECTOR_TYPE | 1, C_SCHEME_FALSE};
                         static void *gc_root;")
       (define (answer truth) (print (if truth "true" "false")) truth)
       ${Object.entries(WAYS).map(trial).join('')}`,
    );
    program = source.replace(/\.scm$/, '');
    execFileSync('csc', ['-O0', source, '-o', program]);
  }, 100_000);
  const survives = (way) => answersOf(program, [way]);

  const onChicken = (script) => run(script, { scheme: 'chicken' });

  test('a plain store is lost in a minor collection, and C_mutate is the cure', () => {
    const { problem } = onChicken("(define v (alloc vector 1)) (gc) (raw-store! v 0 '(1)) (gc minor)");
    expect(problem.remedy).toContain('C_mutate');
    expect([survives('plain slot'), survives('C_mutate')]).toEqual([[false], [true, true]]);
  });

  test('a C variable goes stale, and a GC root is the cure; C_gc_protect alone misses a minor collection', () => {
    const { problem } = onChicken("(local x '(1)) (gc minor) (print x)");
    expect(problem.remedy).toContain('CHICKEN_new_gc_root');
    expect(problem.remedy).not.toContain('C_gc_protect');
    expect([survives('plain variable'), survives('C_gc_protect')]).toEqual([[false], [false]]);
    expect(survives('CHICKEN_new_gc_root')).toEqual([true, true]);
  });

  test("a static object's slot lasts until a major collection, and C_gc_protect is the cure", () => {
    const [minor, major] = ['(gc minor)', '(gc)'].map((collect) =>
      onChicken(`(define s (static '#(1))) (store! s 0 '(1)) ${collect}`),
    );
    expect([minor.passed, major.passed]).toEqual(survives('static slot'));
    expect(major.problem.remedy).toMatch(/C_gc_protect.*C_mutate/);
    expect(survives('protected static slot')).toEqual([true, true]);
  });
});
