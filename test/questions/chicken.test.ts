import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { inspect } from '../../src/index.js';
import { scratchDirectory } from '../helpers/cli.js';
import { describeWith } from '../helpers/installed.js';
import { dumpWhenReady } from '../snapshot/running-programs.js';

const scratch = scratchDirectory();
const dump = join(scratch.path, 'dump');
const ask = async (options) => (await inspect(dump, options))[0];
const PROGRAM = `
  (module shop * (import scheme (chicken base) (chicken gc))
    (define-record order id) (define-record token)
    (define by-id (make-vector 40000 #f))
    (define queue '())
    (do ((id 0 (+ id 1))) ((= id 40000))
      (set! queue (cons (make-order id) queue))
      (vector-set! by-id id (car queue)))
    (define samples (make-vector 5000 #f))
    (do ((at 0 (+ at 1))) ((= at 5000)) (vector-set! samples at (+ at 0.5)))
    (define (keeper token) (define (redeem code) (and code token)) redeem)
    (define callback (keeper (make-token)))
    (define (handle token)
      (let ((buffer (make-vector 500 token)))
        (set-finalizer! (make-vector 300 #f) (lambda (dead) (vector-fill! buffer dead)))))
    (define handles (do ((at 0 (+ at 1)) (all '() (cons (handle at) all))) ((= at 100) all))))
  (import shop (chicken gc) (chicken process) (chicken process-context) srfi-4)
  (define (used) (gc #t) (vector-ref (memory-statistics) 1))
  (define (saving change) (let ((before (used))) (change) (print (- before (used)))))
  (cond ((null? (command-line-arguments)) (used) (with-output-to-file "ready" newline) (process-sleep 100))
        (else (saving void)
              (saving (lambda () (set! queue #f)))
              (saving (lambda () (set! by-id #f)))
              (saving (lambda () (set! samples (list->f64vector (vector->list samples)))))
              (saving (lambda () (set! handles #f) (used) (used)))))`;

describeWith('gcore', 'csc')('a running CHICKEN', () => {
  let [queue, byId, floats, handles] = [0, 0, 0, 0];
  const expectNear = (ours, theirs) => expect(Math.abs(ours - theirs)).toBeLessThan(1000);
  beforeAll(async () => {
    execFileSync('csc', ['-w', scratch.write('shop.scm', PROGRAM)], { cwd: scratch.path });
    const program = join(scratch.path, 'shop');
    [, queue, byId, floats, handles] = execFileSync(program, ['mend'], { encoding: 'utf8' }).split('\n').map(Number);
    await dumpWhenReady(dump, program);
  });

  test('frees what --without says', async () => {
    const { freed, kept } = await ask({ without: ['shop#queue'] });
    expectNear(freed.bytes, queue);
    expect(kept.owners[0]).toBe('shop#by-id');
    expectNear((await ask({ without: ['shop#queue', 'shop#by-id'] })).freed.bytes, queue + byId);
  });

  test('frees what finalizers hold too, which is charged to the holder of their objects', async () => {
    expectNear((await ask({ without: ['shop#handles'] })).freed.bytes, handles);
    const { retained } = await ask({ retained: true });
    expectNear(retained.find(({ holder }) => holder === 'shop#handles').retainedBytes, handles);
    const [{ owners, path }] = (await ask({ why: 'vector' })).holders.filter(({ count }) => count === 100);
    expect([owners, path.at(-3).through]).toEqual([['shop#handles'], 'its finalizer']);
  });

  test('saves what --waste says, and has no narrower strings', async () => {
    const { waste } = await ask({ waste: true });
    expect(waste[0]).toMatchObject({ kind: 'boxed-floats', holder: 'shop#samples' });
    expectNear(waste[0].bytes, floats);
    expect(waste.map(({ kind }) => kind)).not.toContain('wide-strings');
  });

  test('is divided by module', async () => {
    const [{ name, bytes }] = (await ask({ by: 'package' })).groups;
    expect([name, bytes > queue + byId]).toEqual(['shop', true]);
  });

  test("has a procedure's name in a path", async () => {
    expect((await ask({ why: 'token' })).holders[0].path.at(-2).summary).toMatch(/^closure \(redeem/);
  });
});
