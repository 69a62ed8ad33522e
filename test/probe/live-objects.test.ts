import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { alloc, gc } from '../../src/index.js';
import { layoutJson, scratchDirectory } from '../helpers/cli.js';
import { describeWith } from '../helpers/installed.js';
import { RUNTIMES, whileStopped } from '../snapshot/stopped-runtimes.js';
import { CHICKEN, IKARUS, lisp } from './live-objects.js';

const scratch = scratchDirectory();
const runtimeOf = (name) => RUNTIMES.find(({ command }) => command === name);
const namesIn = ({ objects }) => objects[0].words.filter(({ role }) => role === 'payload').map(({ name }) => name);

/** Dumps a process before a block's tests. The function that it returns reads one of the objects, by its index. */
function dumped(scheme, runtime) {
  let [core, words, stopped] = [];
  const inspect = (word) => layoutJson(['inspect', core, word, '--scheme', scheme])[0];
  beforeAll(() => {
    stopped = whileStopped(runtime(), scratch.path, ['gcore core', 'info proc mappings']);
    core = join(stopped.directory, 'core');
    words = inspect(`0x${stopped.all.toString(16)}`).objects[0].words.filter(({ role }) => role === 'payload');
  });
  const object = (index) => inspect(words[index].value);

  test('a closure has the size and the fields of the one that alloc makes', () => {
    const outline = ({ objects: [{ size, words }] }) => [size, words.map(({ name }) => name)];
    const closure = object(0);
    expect(closure.datum).toMatch(/^#<closure (\(add x\) )?(3 4|4 3)>$/);
    expect(outline(closure)).toEqual(outline(alloc('closure', [2], { scheme })));
  });

  // CMUCL protects pages one at a time, and the page map does not say which.
  if (scheme !== 'cmucl')
    test("the page map has the heap's protection", () => {
      const mappings = [...stopped.output.matchAll(/^ *(0x\w+) +(0x\w+) +0x\w+ +0x\w+ +([rwx-]{3})p/gm)];
      const [, , , real] = mappings.find(([, from, to]) => stopped.all >= Number(from) && stopped.all < Number(to));
      expect(new Set(gc('#(1)', { scheme }).pages.after.areas.map(({ protection }) => protection))).toEqual(
        new Set([real]),
      );
    });
  return object;
}

describeWith(
  'gdb',
  'gcc',
  'csc',
)('a compiled CHICKEN program', () => {
  const object = dumped('chicken', () => {
    const program = join(scratch.path, 'compiled');
    execFileSync('csc', [scratch.write('compiled.scm', CHICKEN), '-o', program]);
    return { command: 'csc', program: '', start: () => ({ args: [program] }) };
  });

  test("a closure's lambda-info names it", () => {
    expect(object(0)).toMatchObject({ datum: expect.stringContaining('(add x)'), totalBytes: 40 });
  });

  test('a port and a condition', () => {
    expect(object(1).objects[0].words.find(({ name }) => name === 'slot 12').holds).toContain('"text"');
    expect(object(4).datum).toBe('#S(condition :0 (late) :1 ((late . minutes) 5))');
  });

  test('only a weak locative is called weak', () => {
    const [strong, weak] = [object(2), object(3)];
    expect([strong.datum, weak.datum]).toEqual(['#<locative #(1 2)>', '#<weak #(1 2)>']);
    expect(JSON.stringify(strong)).not.toContain('weak');
  });
});

describeWith('gdb', 'ikarus')('an Ikarus program', () => {
  const object = dumped('vicare', () => ({ ...runtimeOf('ikarus'), program: IKARUS }));

  test("records and conditions have their parents' fields first", () => {
    expect(namesIn(object(2))).toEqual(['x', 'y', 'c']);
    expect(object(3).datum).toBe('#S(named :x 1 :y 2 :c red :name "origin")');
    expect(object(4).datum).toBe('#S(&late :message "sorry" :minutes 5)');
  });

  test('a port and a hash table', () => {
    expect(object(1).objects[0].words.find(({ name }) => name === 'buffer').holds).toContain('"text"');
    expect(object(5).datum).toMatch(/#\(1 "one" .*:count 1 /);
  });

  test('transcoders', () => {
    expect([object(6).datum, object(7).datum]).toEqual([
      '#<transcoder utf-8 none replace>',
      '#<transcoder latin-1 crlf raise>',
    ]);
  });
});

for (const [scheme, kernel] of [
  ['sbcl', 'sb-kernel'],
  ['cmucl', 'kernel'],
]) {
  describeWith('gdb', scheme)(`a program of ${scheme}`, () => {
    const object = dumped(scheme, () => ({ ...runtimeOf(scheme), program: lisp(kernel) }));

    test('a stream, a struct with a parent, a condition and a hash table', () => {
      expect(object(1).datum).toMatch(/^#S\(STRING-INPUT-STREAM .* :STRING "text"/);
      expect(object(2).datum).toBe('#S(CPOINT :X 1 :Y 2 :C RED)');
      expect(object(3).datum).toMatch(/^#(<|S\()LATE\b/);
      expect(object(4).datum).toMatch(/#S\(HASH-TABLE .* 1 "one"/);
    });
  });
}
