import { describe, expect, test } from 'vitest';
import { run } from '../../src/index.js';

const schemes = ['vicare', 'chicken', 'cmucl', 'sbcl'];
const outcomeOf = (text, options) => {
  try {
    const { error, problem } = run(text, options);
    return error ?? problem?.rule ?? 'ok';
  } catch (error) {
    return error.message;
  }
};
const printed = (text, options) => run(text, options).output.map((each) => each.text);

describe.each(schemes)('on %s', (scheme) => {
  test.each([
    '(define t 1) (define nil 2) (assert (< t nil))',
    '(DEFINE Big 3) (Assert (= big 3))',
    '(define p (alloc pair 1 2)) (assert (= (ref p 0) 1)) (assert (= (ref p 1) 2))',
    `(define s "hi") (define p (alloc struct point x=1 y=s z= '(1))) (assert (eq? (ref p 1) s)) (assert (equal? (ref p 2) '(1)))`,
    '(define v (alloc vector 2 --fill (1 2))) (assert (eq? (ref v 0) (ref v 1)))',
    '(define n 4) (assert (= (size (alloc vector n)) (size (alloc vector 4))))',
    "(assert (equal? '#1=(1 . #1#) '#2=(1 1 . #2#))) (assert (not (equal? '(1 2) '(1 3))))",
    "(assert (eq? 'a 'a)) (assert (not (eq? '(a) '(a))))",
    '(assert (not #f)) (assert (= (size 5) 0)) (assert (< 1.5 2))',
    `(assert (eq? (ref "abc" 1) #\\b)) (assert (= (ref (alloc bytevector 2 --fill 7) 1) 7))`,
    '(define n 0) (repeat 3 (repeat 4 (set! n (+ n 1)))) (assert (= n 12))',
    '(define s (static \'(1 "x" a))) (define was (address s)) (gc) (gc) (assert (= was (address s))) (assert (equal? s \'(1 "x" a)))',
    '(define big 123456789012345678901234567890) (gc) (assert (eq? big big)) (assert (< 0 (size big)))',
  ])('%s', (text) => {
    expect(outcomeOf(text, { scheme })).toBe('ok');
    expect(outcomeOf(text, { scheme, stress: true })).toBe('ok');
  });

  test('a failed assertion shows its operands and its line', () => {
    const { problem } = run("(define x '(1 2))\n(assert (equal? x '(1 3)))", { scheme });
    expect(problem).toMatchObject({
      rule: 'assertion-failed',
      message: '(equal? (1 2) (1 3)) is false',
      exposed: { line: 2 },
    });
  });

  test('exhaustion is a finding with its figures', () => {
    const { problem } = run("(define l '())\n(repeat 100000 (set! l (alloc pair 1 l)))", {
      scheme,
      maxHeap: 512 * 1024,
    });
    expect(problem.rule).toBe('heap-exhausted');
    expect(problem.message).toMatch(/^[\d,]+ bytes wanted, [\d,]+ live, [\d,]+ wasted/);
  });

  test('why gives the path from a root, or says that there is none', () => {
    const text = "(define v (alloc vector 2)) (store! v 1 '(0 (1))) (why (ref (ref (ref v 1) 1) 0)) (why '(2))";
    const [path, none] = printed(text, { scheme });
    expect(path).toMatch(/the root v\n.*slot 1 of the vector.*\n.*cdr of the pair.*\n.*car of the pair[^\n]*$/);
    expect(none).toMatch(/^nothing keeps/);
  });
});

describe('a hazard is reported only where the runtime would go wrong', () => {
  const old = '(define old (alloc vector 2)) (gc)\n';
  test.each([
    ['vicare', `${old}(raw-store! old 0 '(1)) (gc)`, 'ok', 'a full collection takes all generations at once'],
    ['chicken', `${old}(raw-store! old 0 '(1)) (gc)`, 'ok', 'a major ignores the log'],
    ['sbcl', `${old}(raw-store! old 0 '(1)) (gc)`, 'missed-barrier', 'a full collection starts with the nursery alone'],
    [
      'vicare',
      `${old}(raw-store! old 0 '(1)) (store! old 1 '(2)) (gc minor)`,
      'ok',
      'the other store dirties the page',
    ],
    [
      'chicken',
      `${old}(raw-store! old 0 '(1)) (store! old 1 '(2)) (gc minor)`,
      'missed-barrier',
      'the log holds single slots',
    ],
    ['vicare', `${old}(raw-store! old 0 '(1)) (drop old) (gc minor)`, 'ok', 'the holder is dead'],
    ['vicare', "(define v (alloc vector 1)) (raw-store! v 0 '(1)) (gc minor)", 'ok', 'the holder is young'],
    ['vicare', "(local x '(1)) (gc)", 'ok', 'the stale variable is not used'],
    ['vicare', `${old}(local x old) (gc minor) (ref x 0)`, 'ok', 'an old object stays put in a minor collection'],
    ['vicare', '(define v (alloc vector 600)) (gc) (local x v) (gc) (ref x 0)', 'ok', 'a large vector is copied once'],
    ['vicare', '(alloc-no-init vector 3) (gc)', 'ok', 'the uninitialised vector is garbage'],
    ['vicare', '(ref (alloc-no-init vector 3) 0)', 'uninitialised-slot', 'it is read'],
    ['chicken', "(define s (static '#(1))) (store! s 0 '(1)) (gc minor)", 'ok', 'C_mutate covers a minor'],
    ['vicare', `${old}(raw-store! old 0 (address old)) (gc)`, 'ok', 'an untagged address reads as a fixnum'],
    ['vicare', `${old}(raw-store! old 0 (bits #x7001)) (gc)`, 'raw-bits', 'a wild pointer is followed'],
    ['chicken', `${old}(raw-store! old 0 (bits #x7000)) (gc)`, 'ok', 'a pointer outside the heap is left alone'],
    ['cmucl', `${old}(raw-store! old 0 (bits #xfe)) (gc)`, 'raw-bits', 'no scavenge function'],
    ['cmucl', `${old}(raw-store! old 0 (bits #x316)) (gc)`, 'raw-bits', "a double's header makes the scan skip"],
    ['cmucl', `${old}(raw-store! old 0 (bits #x20e)) (gc)`, 'ok', 'a boxed header advances by one'],
    ['vicare', "(define p '(1)) (raw-store! p 0 (bits -1)) (gc)", 'raw-bits', 'all ones is the forwarding mark'],
  ])('%s: %s gives %s: %s', (scheme, text, expected) => {
    expect(outcomeOf(text, { scheme })).toBe(expected);
  });

  test('Vicare has root0 to root9 and no more', () => {
    const nested = (count) => {
      const names = Array.from({ length: count }, (_, i) => `r${i}`);
      return (
        names.map((name) => `(local ${name} '(1))`).join('') +
        names.map((name) => `(with-root ${name} `).join('') +
        `(gc) (ref r0 0)${')'.repeat(count)}`
      );
    };
    expect([outcomeOf(nested(10)), outcomeOf(nested(11))]).toEqual(['ok', 'too-many-roots']);
  });

  test('stress finds a missed barrier on the last line', () => {
    const text = "(define v (alloc vector 1)) (raw-store! v 0 '(1))";
    expect([outcomeOf(text), outcomeOf(text, { stress: true })]).toEqual(['ok', 'missed-barrier']);
  });
});

test.each([
  ['(gc)\n  (stor! x 0 1)', /line 2, column 3: unknown form 'stor!'. Did you mean store!/],
  ['(ref x)', /ref is written \(ref X I\)/],
  ['(define 3 4)', /define is written/],
  ['(1 2)', /is not a form/],
  ['(define count 1) (print cuont)', /column 25: 'cuont' is not defined. Did you mean count/],
  ['(ref (alloc vector 2) 2)', /no slot 2 in this vector: it has slots 0 to 1/],
  ['(address 1)', /1 is an immediate/],
  ['(gc minr)', /Did you mean minor/],
  ['(when-scheme (chiken) (gc))', /Did you mean chicken/],
  ['(alloc vectr 2)', /Did you mean vector/],
  ['(repeat 100000 (repeat 100000 (gc)))', /10,000,000,000 times.*--limit repeat/],
  [`${'(not '.repeat(5000)}1${')'.repeat(5000)}`, /nest 200 deep/],
])('a mistake in a script is named with its place: %#', (text, message) => {
  expect(outcomeOf(text)).toMatch(message);
});

test.each(['vicare', 'chicken', 'sbcl'])(
  'stress does not hide a missed barrier on %s by ageing its object',
  (scheme) => {
    const script = '(define old (alloc vector 1)) (gc) (define a "x") (define b "y") (raw-store! old 0 a)';
    expect(outcomeOf(script, { scheme, stress: true })).toBe('missed-barrier');
    expect(outcomeOf(`${script} (store! old 0 a)`, { scheme, stress: true })).toBe('ok');
  },
);

test('a local lasts across allocations that cannot collect', () => {
  const script = '(local a "x") (define p (alloc pair a 1))';
  expect(outcomeOf(script, { scheme: 'chicken', stress: true })).toBe('stale-local');
  expect(outcomeOf(`(without-gc ${script}) (assert (equal? p '("x" . 1)))`, { scheme: 'chicken', stress: true })).toBe(
    'ok',
  );
});
