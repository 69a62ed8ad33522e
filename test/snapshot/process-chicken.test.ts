/** The whole heap of a CHICKEN program that is dumped with gcore while it runs. */
import { execFileSync } from 'node:child_process';
import { readFileSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { inspect } from '../../src/index.js';
import { scratchDirectory } from '../helpers/cli.js';
import { describeWith } from '../helpers/installed.js';
import { dumpWhenReady } from './running-programs.js';

const scratch = scratchDirectory();
const dump = join(scratch.path, 'dump');
const ask = async (options) => (await inspect(dump, options))[0];
const PAUSE = (figure) => `(with-output-to-file "ready" (lambda () (print ${figure}))) (process-sleep 100)`;

/** Without flags for the compiler, the program is interpreted. */
function dumpOf(text, flags) {
  const source = scratch.write('leak.scm', `(import (chicken base) (chicken gc) (chicken process)) ${text}`);
  if (flags === undefined) return dumpWhenReady(dump, 'csi', ['-s', source]);
  execFileSync('csc', [...flags, 'leak.scm'], { cwd: scratch.path });
  return dumpWhenReady(dump, join(scratch.path, 'leak'));
}

const CHICKEN = `
  (define-record session id name)
  (define-record junk id)
  (define sessions (make-vector 150000 #f))
  (define junk (make-vector 1000 #f))
  (do ((id 0 (+ id 1))) ((= id 1000)) (vector-set! junk id (make-junk id)))
  (do ((id 0 (+ id 1))) ((= id 150000)) (vector-set! sessions id (make-session id (make-string 8 #\\x))))
  (define used (vector-ref (memory-statistics) 1))
  (do ((id 0 (+ id 1))) ((= id 1000)) (vector-set! junk id #f))
  (gc #f)
  (define young (make-session -1 #f))
  ${PAUSE('used')}`;

describeWith(
  'gcore',
  'csi',
  'csc',
)('a running CHICKEN', () => {
  describe.each([['interpreted'], ['compiled', []], ['linked statically', ['-static']]])('%s', (_, flags) => {
    let usedBytes = 0;
    beforeAll(async () => {
      usedBytes = Number(await dumpOf(CHICKEN, flags));
    });

    test("has the runtime's own figure for its heap, and its garbage told apart", async () => {
      const { spaces, live, unreachable, notes } = await ask();
      expect(Math.abs(spaces.find(({ name }) => name === 'heap').bytes / usedBytes - 1)).toBeLessThan(0.01);
      expect(live.structs.find(({ name }) => name === 'session').count).toBe(150_001);
      expect(unreachable.structs.find(({ name }) => name === 'junk').count).toBe(1000);
      expect(notes).toBeUndefined();
    });

    test('names the leak', async () => {
      // A vector has a header and its slots, a record a header, a tag and two fields, and a string a header and 8 bytes.
      const [{ holder, retainedBytes }] = (await ask({ retained: true })).retained;
      expect(holder).toBe('sessions');
      expect(Math.abs(retainedBytes / (150_000 * (8 + 32 + 16)) - 1)).toBeLessThan(0.001);
    });
  });

  test('is read before a collection has ended', async () => {
    const pause = 'static void pause_once(int mode, C_long ms) { fclose(fopen(\\"ready\\", \\"w\\")); sleep(100); }';
    await dumpOf(
      `(import (chicken foreign) (chicken gc)) (foreign-declare "${pause}") (foreign-code "C_post_gc_hook = pause_once;") (gc #t)`,
      [],
    );
    expect((await ask()).notes).toEqual([expect.stringContaining('dumped during a collection')]);
  });

  test('names a variable that its module hides, even when its value is in the nursery', async () => {
    const module = `(module cache (add!) (import scheme (chicken base))
      (define-record entry key)
      (define entries '())
      (define (add! count) (do ((key 0 (+ key 1))) ((= key count)) (set! entries (cons (make-entry key) entries)))))`;
    await dumpOf(`${module} (import cache) (add! 100000) (gc #t) (add! 10) ${PAUSE(0)}`, ['-k']);
    const [, index] = /lf\[(\d+)\] \/\* \(set! cache#entries/.exec(readFileSync(join(scratch.path, 'leak.c'), 'utf8'));
    // A pair and a record take three words each.
    expect((await ask({ retained: true })).retained[0]).toMatchObject({
      holder: `variable lf[${index}] of leak.scm`,
      retainedBytes: 100_010 * 48,
    });
  });

  test("takes a root that C code made for one, and the table of a program's only locative for none", async () => {
    const root = '(foreign-lambda* void ((scheme-object x)) "CHICKEN_gc_root_set(CHICKEN_new_gc_root(), x);")';
    const kept = '(define-record kept) (define locative (make-locative (vector (make-kept)) 0))';
    const imports = '(import (chicken foreign) (chicken locative))';
    for (const [more, holder] of [
      ['', 'locative'],
      [`(${root} locative) (set! locative #f)`, 'a GC root that C code made'],
    ]) {
      await dumpOf(`${imports} ${kept} ${more} (gc #t) ${PAUSE(0)}`, []);
      expect((await ask({ why: 'kept' })).holders).toMatchObject([{ holder }]);
      const { retained } = await ask({ retained: true, largest: 10_000 });
      expect(retained.filter((each) => each.holder.includes('GC root'))).toHaveLength(more === '' ? 0 : 1);
    }
  });

  test('does not count the symbols that a collection has freed', async () => {
    const intern = '(do ((n 0 (+ n 1))) ((= n 30000)) (set! names (cons (string->symbol (number->string n)) names)))';
    await dumpOf(`(define names '()) ${intern} (gc #t) (set! names #f) ${PAUSE('(memory-statistics)')}`, []);
    expect((await ask()).types.find(({ type }) => type === 'symbol').count).toBeLessThan(30_000);
  });

  test('is read when its program has been replaced by a newer file with the same build ID', async () => {
    const replace = '(import (chicken file)) (copy-file "leak" "copy") (rename-file "copy" "leak" #t)';
    await dumpOf(`${replace} (define-record kept) (define one (make-kept)) ${PAUSE(0)}`, ['-static']);
    utimesSync(join(scratch.path, 'leak'), Date.now() / 1000 + 60, Date.now() / 1000 + 60);
    expect((await ask({ why: 'kept' })).count).toBe(1);
  });

  test('has no type named list', () => expect(ask({ why: 'list' })).rejects.toThrow('Did you mean pair?'));
});
