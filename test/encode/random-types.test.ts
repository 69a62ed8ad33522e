import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { types } from '../../src/index.js';
import { scratchDirectory } from '../helpers/cli.js';
import { describeWith, FUZZ_FACTOR } from '../helpers/installed.js';

const scratch = scratchDirectory();
const edges = [0n, 1n, 255n, ...[61n, 62n, 63n, 64n].flatMap((bits) => [2n ** bits - 1n, 2n ** bits])];
const whole = fc.constantFrom(...edges, ...edges.map((edge) => -edge));
const bound = fc.oneof(
  fc.constant('*'),
  whole,
  whole.map((edge) => `(${edge})`),
);
const NAMES = `t float single-float double-float short-float long-float real number rational ratio integer fixnum bignum bit
  complex null symbol keyword boolean list atom cons string vector character base-char standard-char sb-ext:word`;
const COMPOUNDS = `(complex double-float);(complex single-float);(complex float);(complex rational);(complex (double-float 0d0 1d0))
  (double-float 0d0 1d0);(double-float 2d0 *);(double-float * *);(single-float (0f0));(float 0 1);(real 0.5 2);(eql 1d0)
  (eql 1f0);(eql #c(1d0 2d0));(member 1d0 2d0);(member nil 1);(member :a 0f0);(satisfies evenp);(mod 1000)`;
const simple = fc.oneof(
  { weight: 4, arbitrary: fc.constantFrom(...NAMES.split(/\s+/)) },
  { weight: 3, arbitrary: fc.constantFrom(...COMPOUNDS.split(/;|\n +/)) },
  fc
    .tuple(fc.constantFrom('integer', 'integer', 'rational', 'real'), bound, bound)
    .map((parts) => `(${parts.join(' ')})`),
  fc
    .tuple(fc.constantFrom('un', ''), fc.integer({ min: 60, max: 65 }))
    .map(([un, bits]) => `(${un}signed-byte ${bits})`),
  whole.map((edge) => `(eql ${edge})`),
);
const nested = (depth) => {
  if (depth === 0) return simple;
  const part = nested(depth - 1);
  return fc.oneof(
    simple,
    fc.tuple(fc.constantFrom('and', 'or'), part, part).map((parts) => `(${parts.join(' ')})`),
    fc.tuple(part, part).map(([kept, dropped]) => `(and ${kept} (not ${dropped}))`),
    fc
      .tuple(fc.constantFrom('float', 'integer', 'unsigned-byte', 'complex'), part)
      .map((parts) => `(and ${parts.join(' ')})`),
    part.map((type) => `(not ${type})`),
  );
};

/** Prints the raw type of a slot, or T if it is tagged. A type that no value has cannot be a slot's. */
const ORACLE = `(defun probe (type)
  (print (if (subtypep type nil) :empty
    (let ((name (gensym)))
      (handler-bind ((warning #'muffle-warning))
        (eval \`(defstruct (,name (:constructor nil) (:copier nil) (:predicate nil)) (x nil :type ,type :read-only t))))
      (sb-kernel:dsd-raw-type (first (sb-kernel:dd-slots (sb-kernel:find-defstruct-description name))))))))`;
const RAW_TYPES = {
  T: undefined,
  WORD: 'word',
  'SB-VM:SIGNED-WORD': 'signed word',
  'SINGLE-FLOAT': 'single',
  'DOUBLE-FLOAT': 'double',
  'SB-KERNEL:COMPLEX-SINGLE-FLOAT': 'complex single',
  'SB-KERNEL:COMPLEX-DOUBLE-FLOAT': 'complex double',
};

describeWith('sbcl')('a slot of a random type', () => {
  test(
    'is held as SBCL holds it, or says what it assumed',
    async () => {
      const random = fc.sample(nested(3), { numRuns: 600 * FUZZ_FACTOR, seed: 1 });
      const specifiers = [...new Set(['(and float (not single-float))', ...random])];
      const program = join(scratch.path, 'probe.lisp');
      writeFileSync(program, [ORACLE, ...specifiers.map((type) => `(probe '${type})`)].join('\n'));
      const real = execFileSync('sbcl', ['--script', program], { encoding: 'utf8', stdio: 'pipe' }).trim().split(/\s+/);
      const text = specifiers.map((type, index) => `(defstruct s${index} (x nil :type ${type}))`).join('\n');
      const slots = (await types([{ name: 'random.lisp', text }])).types
        .map(({ fields, assumed }, index) => ({
          type: specifiers[index],
          ours: fields[0].rawType,
          real: real[index],
          assumed,
        }))
        .filter((slot) => slot.real !== ':EMPTY');
      const settled = slots.filter(({ assumed }) => assumed.length === 0);
      expect(
        settled.filter((slot) => slot.ours !== RAW_TYPES[slot.real]).map((slot) => Object.values(slot).join(' ')),
      ).toEqual([]);
      expect(settled[0].ours).toBe('double');
      expect(settled.length).toBeGreaterThan(0.95 * slots.length);
    },
    100_000 * FUZZ_FACTOR,
  );
});
