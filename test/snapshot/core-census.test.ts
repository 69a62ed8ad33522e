import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { target } from '../../src/index.js';
import { layoutJson, scratchDirectory } from '../helpers/cli.js';
import { describeWith } from '../helpers/installed.js';
import { censusLines, runtimeCensus, runtimes, saveCore, withSnapshot } from './core-support.js';

const scratch = scratchDirectory();
const SAVES = {
  sbcl: ['', ':compression t', ':executable t :save-runtime-options nil :compression 1'],
  sbcl32: ['', ':executable t :compression 1'],
  cmucl: [''],
};

for (const [name, runtime] of Object.entries(runtimes)) {
  describeWith(runtime.command)(`the census of a core of ${name}`, () => {
    test.each(SAVES[name])("equals the runtime's own when saved with '%s'", (options) => {
      const core = saveCore(runtime, join(scratch.path, `${name}.core`), options);
      const [census] = layoutJson(['inspect', core]);
      expect(census).toMatchObject({ format: 1, scheme: runtime.scheme, bits: runtime.bits });
      expect(census.damage).toBeUndefined();
      expect(census.structs).toContainEqual(expect.objectContaining({ name: 'POINT', count: 1001 }));
      const { model } = target(runtime.scheme, { bits: runtime.bits });
      expect(censusLines(census, model)).toEqual(runtimeCensus(runtime, core));
    });
  });
}

describeWith('cmucl', 'ld')("CMUCL's :executable", () => {
  test('has as many bytes in each space as the runtime wrote, and a start function', () => {
    // Debian ships no linker.sh and no lisp.a. This one links the same three objects and the same variable.
    const linker = `#!/bin/sh
      cd '${scratch.path}'
      printf '.data\\n.globl initial_function_addr\\ninitial_function_addr: .long %s\\n' "$2" | as --32 -o start.o
      ld -m elf_i386 -shared -o "$3" start.o CORRO.o CORSTA.o CORDYN.o\n`;
    chmodSync(scratch.write('linker.sh', linker), 0o755);
    const program = join(scratch.path, 'program');
    const printed = runtimes.cmucl.evaluate(undefined, [
      '(defstruct point x)',
      '(defvar *points* (loop repeat 1001 collect (make-point)))',
      `(setf lisp::*cmucl-lib* "${scratch.path}")`,
      `(ext:save-lisp "${program}" :executable t)`,
    ]);
    const [census] = layoutJson(['inspect', program]);
    expect(census.damage).toBeUndefined();
    expect(census.structs).toContainEqual(expect.objectContaining({ name: 'POINT', count: 1001 }));
    const written = Number(/Read-Only: (\d+) bytes/.exec(printed)[1]);
    expect(census.spaces.find(({ name }) => name === 'read-only').bytes).toBe(written);
    return withSnapshot(program, (snapshot) => {
      const start = [...snapshot.roots()].find(({ kind }) => kind === 'start function');
      expect(snapshot.model.objectAt(snapshot.memory, start.reference).shape.type).toBe('closure');
    });
  });
});

describeWith('sbcl')('a large compressed core', () => {
  test('is read right where a run repeats more than 64 MB later', () => {
    // Three copies of one random run, far apart among zeros. Level 22 has a window that finds them.
    const forms = [
      '(defvar *far* (make-array 10000000 :initial-element 0))',
      `(let ((run (loop repeat 20000 collect (if (zerop (random 50)) (random 100) (random 1000000000)))))
         (dolist (start '(0 4500003 9900007)) (replace *far* run :start1 start)))`,
    ];
    const core = saveCore(runtimes.sbcl, join(scratch.path, 'far.core'), ':compression 22', forms);
    const [census] = layoutJson(['inspect', core]);
    expect(censusLines(census, target('sbcl').model)).toEqual(runtimeCensus(runtimes.sbcl, core));
  });
});
