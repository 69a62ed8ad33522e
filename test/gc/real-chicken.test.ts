import { expect, test } from 'vitest';
import { scratchDirectory } from '../helpers/cli.js';
import { describeWith } from '../helpers/installed.js';
import { answersOf, orderOf, ourBlocksAfter, ourMoves, SCHEME_PRELUDE, SHAPES } from './real-support.js';
import { MIB, start } from './traits-support.js';

const scratch = scratchDirectory();

/** `settle` pushes the frames that saw parts of the data out of the call-trace buffer, which is a root. */
function runOn(command, program, runtimeOptions = []) {
  const prelude = `(import (chicken gc) (chicken memory) (chicken blob))
    (define (address x) (pointer->address (object->pointer x)))
    ${SCHEME_PRELUDE}
    (define (settle) (times 100 (lambda () 0)))
    (define (major) (settle) (gc #t))
    (define (minor) (settle) (gc #f))`;
  return answersOf(command, [...runtimeOptions, '-n', '-s', scratch.write('program.scm', `${prelude} ${program}`)]);
}

function beside(command, scheme, firstHeap?) {
  const csi = (...args) => runOn(command, ...args);

  test('a major collection leaves all objects in the same order', () => {
    const real = csi(SHAPES.map((shape) => `(set! root (fresh '${shape})) (major) (answer (blocks root))`).join(''));
    expect(SHAPES.map((shape) => orderOf(ourBlocksAfter('full', scheme, shape), { byType: false }))).toEqual(
      real.map((blocks) => orderOf(blocks, { byType: false })),
    );
  });

  // The heap is large enough that no minor collection turns into a major one, and `(minor)` empties the stack first.
  test.each([
    ['vector 3', 'on the stack'],
    ['vector 200000', 'in the heap'],
  ])('%s is born %s, and the same collections move it', (subject) => {
    const [real] = csi(
      `(let* ((made (begin (minor) (set! root (make-${subject})))) (first (moves? minor)) (second (moves? minor)))
         (answer (list first second (moves? major))))`,
      ['-:hi64m'],
    );
    expect(ourMoves(scheme, subject, ['minor', 'minor', 'full'])).toEqual(real);
  });

  test('the stack has the same size, and the heap grows and shrinks through the same sizes', () => {
    const real = csi(
      `
      (define (sizes) (let ((all (memory-statistics))) (answer (list (vector-ref all 2) (vector-ref all 0)))))
      (times 5 major) (sizes)
      (set! root (make-vector 3000000)) (sizes)
      (set! root #f) (times 14 major) (sizes)`,
      firstHeap && [`-:hi${firstHeap}`],
    );
    const { heap, full, alloc } = start(scheme, { heap: firstHeap });
    // The interpreter always has something live.
    alloc('pair');
    // Asking for the statistics is a major collection too.
    const sizesAfter = (majors) => {
      for (let i = 0; i <= majors; i++) full();
      return heap.areas().map(({ bytes }) => bytes);
    };
    const settled = sizesAfter(5);
    const big = alloc('vector 3000000');
    const grown = sizesAfter(0);
    big.drop();
    expect([settled, grown, sizesAfter(14)]).toEqual(real);
  });
}

describeWith('csi')('beside CHICKEN', () => beside('csi', 'chicken'));
// On 32 bits the interpreter outgrows the default heap as it loads, so both sides start from a larger one.
describeWith('csi32')('beside 32-bit CHICKEN', () => beside('csi32', 'chicken:32', 2 * MIB));
