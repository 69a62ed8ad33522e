import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { alloc, readTypes, show, size, types } from '../../src/index.js';
import { FUZZ_FACTOR } from '../helpers/installed.js';
import { here } from './oracle.js';

const report = (text, scheme = 'sbcl', name = scheme.match(/sbcl|cmucl/) ? 'a.lisp' : 'a.scm') =>
  types([{ name, text }], { scheme });
const last = async (...args) => (await report(...args)).types.at(-1);

describe('what the source leaves open', () => {
  test.each([
    ['(defstruct a (x 0 :type mystery))', /type MYSTERY is unknown/],
    ['(defstruct a (x 0 :type u64))', /type U64 is unknown/],
    ['(defstruct a (x 0 :type (integer 0 #.(limit))))', /part of the type .* is unknown/],
    ['(defstruct a (x 0 :type later)) (deftype later () (quote double-float))', /LATER is defined further down/],
    ["(deftype ring () '(or ring ring)) (defstruct a (x 0 :type ring))", /unknown/],
    ['(defstruct (a (:include missing)) x)', /parent MISSING is not defined/],
    ['(defstruct (a (:include missing))) (defstruct (b (:include a)))', /^From A: Its parent MISSING/],
    ['(defclass a (b) ()) (defclass b (a) ())', /inherits without end/],
    ['(defclass a () (x) (:metaclass persistent))', /metaclass, PERSISTENT/],
    ['(defstruct a #+my-debug trace x)', /feature :MY-DEBUG is taken to be absent/],
    ['(when (probe) (pushnew :fast *features*)) (defstruct a #+fast x)', /feature :FAST is taken to be present/],
    ['(defstruct a #+#.(probe) x)', /feature expression that code computes/],
    ['(defstruct a x #.(slot))', /some of its slots/],
    ['(defstruct a (x [1 2] :type double-float))', /options of the slot X could not be read/],
    ['(defmacro def (name) `(defstruct ,name x ,@(more-slots))) (def a)', /some of its slots/],
    [
      '(defmacro def (name) (let ((s (list 1))) (walk (lambda (x) (push x s))) `(defstruct ,name ,@s))) (def a)',
      /some of its slots/,
    ],
    ['(defstruct* a x)', /macro DEFSTRUCT\* was not expanded/],
    ['(defpackage p (:shadow defstruct)) (in-package p) (defstruct a)', /a DEFSTRUCT of its own/],
    ['(defvar *bits* 64) (defstruct a (x 0 :type (unsigned-byte #.*bits*)))', /\*BITS\* is taken to keep/],
    ["(in-package p) (deftype f () 'double-float) (in-package q) (defstruct a (x 0 :type f))", /one in the package P/],
  ])('%s says so', async (text, sentence) => {
    const { assumed, advice } = await last(text);
    expect(assumed.join('\n')).toMatch(sentence);
    expect(advice).toEqual([]);
  });

  test.each([
    ['chicken', '(cond-expand (debugging (define-record a x y)) (else (define-record a x)))', /feature debugging/],
    ['chicken', '(define-struct a (x))', /has no define-struct/],
    ['vicare', '(define-record-type a (parent b) (fields x))', /parent b is not defined/],
    ['vicare', '(define-record-type a (parent-rtd (rtd) #f))', /parent-rtd clause/],
  ])('%s: %s says so', async (scheme, text, sentence) => {
    expect((await last(text, scheme)).assumed.join('\n')).toMatch(sentence);
  });

  test.each([
    '(defstruct a (x nil :type (or null mystery)))',
    '(defstruct a (x nil :type (vector mystery)))',
    '(defclass a () ((x :type mystery)))',
    '(defstruct a (x #?"interpolated" :type string) (y #p"a" :type pathname))',
    '(defstruct a #+(or sbcl my-debug) x)',
  ])('%s leaves nothing open that matters', async (text) => {
    expect((await last(text)).assumed).toEqual([]);
  });

  test.each([
    ['sbcl', "(defmacro def (name) (build 'defstruct name))\n(def a)"],
    ['chicken', '(define-syntax def (er-macro-transformer (lambda (x r c) `(define-record ,(cadr x)))))\n(def a)'],
  ])('%s: a macro that cannot be followed is named', async (scheme, text) => {
    expect((await report(text, scheme)).skipped).toEqual([expect.stringMatching(/line 2: def may define a type/i)]);
  });

  test('a definition that a guess about a feature leaves out is named', async () => {
    const { skipped } = await report('#+allegro (defstruct a)\n#+my-debug (progn (defstruct b))');
    expect(skipped).toEqual([expect.stringMatching(/line 2: .*:MY-DEBUG is taken to be absent/)]);
  });

  test('files may come in any order', async () => {
    const sources = [
      { name: 'a.lisp', text: '(in-package :p) (defstruct (b (:include a)) (y 0d0 :type f))' },
      { name: 'b.lisp', text: "(in-package :p) (deftype f () 'double-float) (defstruct a x)" },
    ];
    const [b] = (await types(sources)).types;
    expect([b.fields.map(({ name, raw }) => [name, raw]), b.assumed]).toEqual([
      [
        ['X', false],
        ['Y', true],
      ],
      [],
    ]);
  });
});

describe('a type is what alloc makes', () => {
  test.each(['sbcl', 'sbcl:32', 'sbcl@2.0.0:arm64', 'sbcl@latest', 'cmucl'])('%s', async (scheme) => {
    const sources = [{ name: 'program.lisp', text: readFileSync(here('program.lisp'), 'utf8') }];
    const definitions = await readTypes(sources, { scheme });
    for (const { name, fields, blocks } of (await types(sources, { scheme })).types) {
      const { objects, bits } = alloc('struct', [name], { scheme, types: definitions });
      const made = [objects[0], ...objects.filter(({ annex }) => annex)].slice(0, blocks.length);
      expect(made.map((object) => object.size)).toEqual(blocks.map(({ bytes }) => bytes));
      expect(fields.map(({ block = 0, offset }) => made[block].words[(offset * 8) / bits].name)).toEqual(
        fields.map((field) => field.name),
      );
    }
  });

  // The first two are from the Common Lisp standard's entry for defstruct, which gives these places.
  test('a structure with :type is a list or a vector, with room for its name and its offset', async () => {
    const text = `(defstruct (binop (:type list) :named (:initial-offset 2)) (operator '? :type symbol) operand-1 operand-2)
      (defstruct (annotated-binop (:type list) (:initial-offset 3) (:include binop)) commutative associative identity)
      (defstruct (regs (:type (vector (unsigned-byte 32)))) (a 1) (b 2) (c 3))`;
    const options = { scheme: 'sbcl', types: await readTypes([{ name: 'a.lisp', text }]) };
    expect(alloc('struct', ['annotated-binop', 'operator=*', 'identity=1'], options).datum).toBe(
      '(NIL NIL BINOP * NIL NIL NIL NIL NIL NIL NIL 1)',
    );
    const [, annotated, regs] = (await report(text)).types;
    expect([annotated.bytes, annotated.fields.map(({ block }) => block)]).toEqual([12 * 16, [3, 4, 5, 9, 10, 11]]);
    expect([regs.bytes, regs.fields.map(({ offset, raw }) => raw && offset)]).toEqual([32, [16, 20, 24]]);
  });

  test('#S takes the slots that it leaves out from the definition, and refuses what they cannot hold', async () => {
    const text = '(defstruct p (x 1.5d0 :type double-float) y (z (compute)))';
    const options = { scheme: 'sbcl', types: await readTypes([{ name: 'a.lisp', text }]) };
    expect(show('#S(p :z 2)', options).datum).toBe('#S(P :X 1.5d0 :Y NIL :Z 2)');
    expect(size('#S(p)', options).assumed).toEqual([expect.stringContaining('put in Z')]);
    expect(() => show('#S(p :x "a")', options)).toThrow(/slot X of P.*cannot hold "a"/);
    expect(() => show('#S(p :w 1)', options)).toThrow(/slot of P/);
  });
});

describe('advice', () => {
  const adviceOn = async (...args) =>
    (await last(...args)).advice.map(({ kind, field, bytes }) => [kind, field, bytes]);

  test('names a padding word, and only where a slot could use it', async () => {
    expect(await adviceOn('(defstruct a x y)')).toEqual([['padding', undefined, 8]]);
    expect(await adviceOn('(defstruct a x y z)')).toEqual([]);
    expect(await adviceOn('(define-record a x y)', 'chicken')).toEqual([]);
  });

  test.each([
    ['sbcl', '(defstruct a (x nil :type (or null double-float)))', '#S(a :x 1d0)', '(or null double-float)'],
    ['sbcl:32', '(defstruct a (x nil :type (or null double-float)) y)', '#S(a :x 1d0)', '(or null double-float)'],
    ['sbcl', '(defstruct a (x 0d0 :type float))', '#S(a :x 1d0)', 'float)'],
  ])('%s: following it for %s saves what it says', async (scheme, text, datum, declared) => {
    const bytesWith = async (source) =>
      size(datum, { scheme, types: await readTypes([{ name: 'a.lisp', text: source }], { scheme }) }).bytes;
    const saved =
      (await bytesWith(text)) -
      (await bytesWith(text.replace(declared, declared === 'float)' ? 'double-float)' : 'double-float')));
    expect(saved).toBeGreaterThan(0);
    expect(await adviceOn(text, scheme)).toContainEqual(['box', 'X', saved]);
  });

  test('says nothing of a float that needs no box', async () => {
    expect(await adviceOn('(defstruct a (x nil :type (or null single-float)))')).toEqual([]);
  });
});

describe('bad source', () => {
  test.each([
    ['(defstruct a)\n  (defstruct b', 2, 3, /list is never closed/],
    ['(defstruct a)\n(print "x)', 2, 8, /string is never closed/],
    ['(defstruct a) #| x', 1, 15, /comment is never closed/],
    ['(defstruct a))', 1, 14, /closes nothing/],
  ])('%j has its place, and what came before is kept', async (text, line, column, reason) => {
    const { types: found, errors } = await report(text);
    expect(found.map(({ name }) => name)).toEqual(['A']);
    expect(errors).toEqual([{ file: 'a.lisp', line, column, message: expect.stringMatching(reason) }]);
  });

  const chain = (count, link) => Array.from({ length: count }, (_, i) => link(i)).join('\n');
  test.each([
    ['deep lists', `(defstruct a (x ${'('.repeat(1e5)}${')'.repeat(1e5)}))`],
    ['deep quotes', `(defstruct a (x ${"'".repeat(1e5)}y))`],
    ['deep wrappers', `${'(progn '.repeat(1e4)}${')'.repeat(1e4)} (defstruct a)`],
    [
      'types that double',
      `${chain(60, (i) => `(deftype t${i} () '(or t${i + 1} t${i + 1}))`)} (defstruct a (x 0 :type t0))`,
    ],
    ['labels that double', `(defstruct a (x 0 :type (or #0=bit ${chain(60, (i) => `#${i + 1}=(or #${i}# #${i}#)`)})))`],
    ['a macro without end', '(defmacro m (n) `(progn (defstruct a) (m ,n) (m ,n))) (m 1)'],
    ['a function without end', '(defun f (n) (f (list n n))) (defstruct a (x 0 :type #.(f 1)))'],
    ['a huge power', '(defstruct a (x 0 :type (mod #.(expt (expt 9 999) 9999))))'],
    ['a long line of parents', `${chain(2000, (i) => `(defclass c${i} (c${i + 1}) ())`)} (defstruct a)`],
  ])('%s come to an end', async (_, text) => {
    expect((await last(text)).name).toBe('A');
  });

  test.each([
    ['sbcl', 'program.lisp'],
    ['chicken', 'records-chicken.scm'],
    ['vicare', 'records-ikarus.ss'],
  ])('%s: no damage to %s is an exception', async (scheme, name) => {
    const text = readFileSync(here(name), 'utf8');
    const edit = fc.tuple(
      fc.nat(text.length),
      fc.nat(30),
      fc.constantFrom('', '(', ')', '()', ' . ', '#', '#.', '#+', '`', ',@', '"', '|', '\\', ' 7 ', ' nil '),
    );
    const damaged = (edits) =>
      edits.reduce((all, [at, length, put]) => all.slice(0, at) + put + all.slice(at + length * (at % 2)), text);
    await fc.assert(
      fc.asyncProperty(fc.array(edit, { maxLength: 4 }), async (edits) =>
        Array.isArray((await report(damaged(edits), scheme)).types),
      ),
      { numRuns: 300 * FUZZ_FACTOR, seed: 11 },
    );
  });
});
