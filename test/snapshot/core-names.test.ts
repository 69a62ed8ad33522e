/** Functions and CLOS instances in real cores, against what the runtime says of them. */
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { layout, layoutJson, scratchDirectory } from '../helpers/cli.js';
import { describeWith } from '../helpers/installed.js';
import { runtimes, saveCore } from './core-support.js';

const scratch = scratchDirectory();
const FORMS = [
  '(defclass widget () ((size :initarg :size)))',
  "(defvar *widget* (make-instance 'widget :size 1))",
  '(defstruct wrapper contents)',
  '(defvar *wrapper* (make-wrapper :contents 5))',
  '(defun several () (flet ((one () 1) (two () 2)) (list (function one) (function two) (lambda () 3))))',
  '(defun (setf hoard) (x) (cons x (load-time-value (make-array 777))))',
  '(defun counter (held) (lambda () held))',
  '(defvar *counter* (counter (make-array 888)))',
];

for (const [name, runtime] of Object.entries(runtimes)) {
  describeWith(runtime.command)(`a core of ${name}`, () => {
    const core = join(scratch.path, `${name}.core`);
    const inspect = (...args) => layoutJson(['inspect', core, ...args])[0];
    beforeAll(() => void saveCore(runtime, core, '', FORMS));

    test("a CLOS instance reaches its vector of slots, and not its class's machinery", () => {
      const { objects } = inspect('--symbol', '*widget*');
      expect(objects.map(({ type }) => type).sort()).toEqual(['string', 'struct', 'symbol', 'vector']);
      expect(objects.flatMap(({ words }) => words.map(({ holds }) => holds)).join()).toContain('layout WIDGET');
    });

    if (name === 'cmucl') {
      test("a user's structure may be called WRAPPER", () => {
        expect(inspect('--symbol', '*wrapper*').notes.at(-1)).toContain('#S(WRAPPER :CONTENTS 5)');
      });
      return;
    }

    /** Each object's reference, and the name of a function as the runtime prints it. */
    const ask = (pairs) => {
      const print = `(format t "~&0x~x ~a~%" (sb-kernel:get-lisp-obj-address object)
        (write-to-string (sb-kernel:%fun-name function) :pretty nil))`;
      const printed = runtime.evaluate(core, [`(loop for (object . function) in ${pairs} do ${print})`]);
      return [...printed.matchAll(/^(0x\w+) (.*)$/gm)].map(([, reference, called]) => ({ reference, called }));
    };

    test('each function of a code object has its own name', () => {
      const functions = ask("(mapcar (lambda (f) (cons f f)) (list* #'car #'several (several)))");
      expect(new Set(functions.map(({ called }) => called)).size).toBe(5);
      for (const { reference, called } of functions) expect(inspect(reference).datum).toBe(`#<function ${called}>`);
    });

    test('a path names its closures, fdefns and functions', () => {
      const [held, constant] = ask(
        "`((,(funcall *counter*) . ,*counter*) (,(cdr (setf (hoard) 1)) . ,#'(setf hoard)))",
      );
      const steps = ({ reference }) => inspect('--why', reference).path.map(({ summary }) => summary);
      expect(steps(held)).toContain(`closure of function ${held.called}`);
      expect(steps(constant)).toEqual(
        expect.arrayContaining([`fdefn ${constant.called}`, `function ${constant.called}`]),
      );
    });

    if (name !== 'sbcl') return;

    test.each([
      [['inspect', core, '--why', '*widget*'], /--symbol '\*widget\*'/],
      [['inspect', core, '*widget*'], /--symbol '\*widget\*'/],
      [['decode', '-f', core], /saved core of sbcl.*layout inspect/s],
    ])('a request in the wrong place is pointed to the right one: %#', (args, message) => {
      expect(layout(args)).toEqual({ status: 2, stdout: '', stderr: expect.stringMatching(message) });
    });
  });
}
