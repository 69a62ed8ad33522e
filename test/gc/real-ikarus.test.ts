import { expect, test } from 'vitest';
import { scratchDirectory } from '../helpers/cli.js';
import { describeWith } from '../helpers/installed.js';
import { answersOf, orderOf, ourBlocksAfter, ourMoves, SCHEME_PRELUDE, SHAPES } from './real-support.js';

const scratch = scratchDirectory();

function ikarus(command, program) {
  const file = scratch.write(
    'program.sps',
    `(import (ikarus)) (define address pointer-value) ${SCHEME_PRELUDE} ${program}`,
  );
  return answersOf(command, ['--r6rs-script', file]);
}

/**
 * Loading has advanced the counter. An object that moves after 255 collections that left it alone shows that the counter
 * is back at 0. All else is then in the oldest generation, so it cannot come between the objects under test.
 */
const RESET_SCHEDULE = `
(set! root (list 1))
(let wait ((still 0)) (cond ((not (moves? collect)) (wait (+ still 1))) ((< still 255) (wait 0))))`;

function beside(command, scheme, largeSlots) {
  test('a collection leaves each type of object in the same order', () => {
    const steps = SHAPES.map((shape) => `(set! root (fresh '${shape})) (collect) (answer (blocks root))`);
    const real = ikarus(command, `${RESET_SCHEDULE} ${steps.join('')}`);
    expect(SHAPES.map((shape) => orderOf(ourBlocksAfter('minor', scheme, shape), { byType: true }))).toEqual(
      real.map((blocks) => orderOf(blocks, { byType: true })),
    );
  });

  test('the same collections move a small object, a large vector and a large bytevector', () => {
    const subjects = [
      'vector 1',
      `vector ${largeSlots - 1}`,
      `vector ${largeSlots}`,
      'vector 5000',
      'bytevector 50000',
    ];
    const [real] = ikarus(
      command,
      `${RESET_SCHEDULE}
      (set! root (list ${subjects.map((subject) => `(make-${subject})`).join(' ')}))
      (answer (times 70 (lambda ()
        (let ((before (map address root))) (collect) (map (lambda (x was) (not (= was (address x)))) root before)))))`,
    );
    for (const [i, subject] of subjects.entries()) {
      expect([subject, ourMoves(scheme, subject, Array(70).fill('auto'))]).toEqual([
        subject,
        real.map((moved) => moved[i]),
      ]);
    }
  });
}

describeWith('ikarus')('beside Ikarus', () => beside('ikarus', 'vicare', 510));
describeWith('ikarus32')('beside 32-bit Ikarus', () => beside('ikarus32', 'vicare:32', 1022));
