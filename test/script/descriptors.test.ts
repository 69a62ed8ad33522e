import { describe, expect, test } from 'vitest';
import { run } from '../../src/index.js';

const outcomeOf = (text, options) => {
  const { error, problem } = run(text, options);
  return error ?? problem?.rule ?? 'ok';
};
const TYPE = '(alloc struct-type timeval tv_sec tv_usec)';

describe.each(['vicare', 'vicare:32', 'vicare@0.4', 'vicare@manual'])('on %s', (scheme) => {
  test.each([
    `(define t ${TYPE}) (gc) (define s (alloc struct t)) (assert (= (word s 0) (+ (address t) 5)))`,
    `(define t ${TYPE}) (assert (equal? (alloc struct t tv_usec=2 --fill 7) '#S(timeval :tv_sec 7 :tv_usec 2)))`,
    `(assert (equal? (alloc struct ${TYPE} tv_sec=1) '#S(timeval :tv_sec 1 :tv_usec 0)))`,
    `(local t ${TYPE}) (with-root t (alloc struct t))`,
    `(assert (struct? ${TYPE})) (assert (struct? (alloc record r x))) (assert (not (vector? (alloc code 8))))`,
    `(define c (alloc code 8)) (gc) (store! c 0 '#(1 2)) (store! c 1 '(name)) (gc minor)
     (assert (equal? (ref c 0) '#(1 2))) (assert (equal? (ref c 1) '(name)))
     (assert (= (word c 2) (+ (address (ref c 0)) 5))) (assert (= (word c 4) (+ (address (ref c 1)) 1)))`,
  ])('%s', (text) => {
    expect([outcomeOf(text, { scheme }), outcomeOf(text, { scheme, stress: true })]).toEqual(['ok', 'ok']);
  });

  test.each([
    [`(local t ${TYPE}) (alloc struct t)`, true, 'stale-local'],
    [`(local t ${TYPE}) (gc) (alloc struct t)`, false, 'stale-local'],
    [`(define t ${TYPE}) (define s (alloc-no-init struct t)) (gc)`, false, 'uninitialised-slot'],
    [`(define c (alloc code 8)) (gc) (raw-store! c 1 '(name)) (gc minor)`, false, 'missed-barrier'],
    [`(define t ${TYPE}) (alloc struct t tv_sex=1)`, false, 'Did you mean tv_sec?'],
    [`(define t ${TYPE}) (alloc record t)`, false, 'timeval is a struct type'],
    ['(alloc struct (alloc vector 1))', false, 'is no descriptor'],
    ['(store! (alloc code 8) 2 0)', false, 'it has slots 0 to 1'],
  ])('%s stops', (text, stress, expected) => expect(outcomeOf(text, { scheme, stress })).toContain(expected));
});

describe.each(['vicare', 'chicken', 'cmucl', 'sbcl'])('on %s', (scheme) => {
  test('vector? and struct? tell the two from each other and from the rest', () => {
    const asked = ["'#(1)", '(alloc struct p x)', "'(1)", '"text"', '5'].map(
      (x) => `(print (vector? ${x}) (struct? ${x}))`,
    );
    expect(run(asked.join(' '), { scheme }).output.map(({ text }) => text)).toEqual([
      '#t #f',
      '#f #t',
      '#f #f',
      '#f #f',
      '#f #f',
    ]);
  });

  test('a variable that holds no descriptor is only a name, with a warning where that may be a slip', () => {
    expect(run('(define p (alloc struct p)) (define p (alloc struct p))', { scheme }).warnings).toBeUndefined();
    expect(run('(define t 1) (alloc struct t)', { scheme })).toMatchObject({
      passed: true,
      warnings: [expect.stringContaining('makes a new type named t')],
    });
  });
});

test('only a symbol is said to be held by the symbol table', () => {
  const why = (object) => run(`(define x ${object}) (local y (ref x 0)) (drop x) (why y)`).output[0].text;
  expect(why("'(a)")).toContain('the symbol table');
  expect(why(`(alloc pair ${TYPE} 0)`)).toContain("the runtime's own roots");
});
