/** Real runtimes, each stopped under gdb with some data in its heap. */
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { which } from '../helpers/installed.js';

/** Every reader takes these alike, and every printer gives them back as they are, but for letter case. */
export const PLAIN_DATA = [
  '(1 2 3)',
  '#(10 20 30)',
  '"hello, world"',
  '(1 "two" #(3 #\\x) . 4)',
  '((1 . 2) (3 . 4) #(("five")))',
  '123456789012345678901234567890',
  '#(-22/7 "a" -5)',
];
/** Where the other data are in the vector that holds them all. */
export const [SYMBOLS, POINT, ZEROS] = [0, 1, 2].map((index) => PLAIN_DATA.length + index);

const SCHEME = `
(define (fresh text) (read (open-input-text text)))
(define all (vector ${PLAIN_DATA.map((text) => `(fresh ${JSON.stringify(text)})`).join(' ')}
                    (fresh "(alpha beta car)") (make-point 3 (fresh "north")) (make-vector 200 0)))
(collect)
(with-output-to-file "all.gdb" (lambda () (display "set $all = (unsigned long) ") (display (reference all)) (newline)))
(delete-file "stop")`;

const CHICKEN = `
(import (chicken base) (chicken file) (chicken gc) (chicken memory))
(define-record point x y)
(define open-input-text open-input-string)
(define (collect) (gc #t))
(define (reference x) (pointer->address (object->pointer x)))
${SCHEME}`;

const ikarus = (bits) => `
(import (ikarus))
(define-struct point (x y))
(define open-input-text open-string-input-port)
(define (reference vector) (+ 5 (* ${bits / 4} (pointer-value vector))))
${SCHEME}`;

const lisp = (kernel, collect) => `
(defstruct point x y)
(defvar *all* (vector ${PLAIN_DATA.map((text) => `(read-from-string ${JSON.stringify(text)})`).join(' ')}
                      (list 'alpha 'beta :test 'car) (make-point :x 3 :y 'north) (make-array 200 :initial-element 0)))
${collect}
(with-open-file (out "all.gdb" :direction :output)
  (format out "set $all = (unsigned long) ~d~%" (${kernel}:get-lisp-obj-address *all*)))
(delete-file "stop")`;

/** gdb must see the 32-bit program itself, not the emulator that its command starts, so it is run by its loader. */
function native32(command, program, settings, args) {
  const [, root] = /^root='(.*)'$/m.exec(readFileSync(which(command), 'utf8'));
  const libraries = ['lib/i386-linux-gnu', 'usr/lib/i386-linux-gnu', 'usr/lib'].map((each) => join(root, each));
  const rooted = (text) => text.replace('ROOT', root);
  return {
    settings: settings.map(rooted),
    args: [
      `${root}/lib/ld-linux.so.2`,
      '--library-path',
      libraries.join(':'),
      `${root}/usr/bin/${program}`,
      ...args.map(rooted),
    ],
  };
}

const SBCL_ARGS = ['--dynamic-space-size', '128', '--script', 'program'];
const CMUCL_ARGS = ['-dynamic-space-size', '128', '-quiet', '-noinit', '-nositeinit', '-batch', '-load', 'program'];
const sbclProgram = lisp('sb-kernel', '(gc)');

export const RUNTIMES = [
  { scheme: 'sbcl', bits: 64, command: 'sbcl', program: sbclProgram, start: () => ({ args: ['sbcl', ...SBCL_ARGS] }) },
  { scheme: 'chicken', bits: 64, command: 'csi', program: CHICKEN, start: () => ({ args: ['csi', '-s', 'program'] }) },
  {
    scheme: 'vicare',
    bits: 64,
    command: 'ikarus',
    program: ikarus(64),
    start: () => ({ args: ['ikarus', '--r6rs-script', 'program'] }),
  },
  {
    scheme: 'sbcl',
    bits: 32,
    command: 'sbcl32',
    program: sbclProgram,
    start: () => native32('sbcl32', 'sbcl', [], ['--core', 'ROOT/usr/lib/sbcl/sbcl.core', ...SBCL_ARGS]),
  },
  {
    scheme: 'chicken',
    bits: 32,
    command: 'csi32',
    program: CHICKEN,
    start: () => native32('csi32', 'csi', ['CHICKEN_REPOSITORY_PATH=ROOT/var/lib/chicken/11'], ['-s', 'program']),
  },
  {
    scheme: 'vicare',
    bits: 32,
    command: 'ikarus32',
    program: ikarus(32),
    start: () =>
      native32(
        'ikarus32',
        'ikarus',
        [],
        ['-b', 'ROOT/usr/lib/i386-linux-gnu/ikarus/ikarus.boot', '--r6rs-script', 'program'],
      ),
  },
  {
    scheme: 'cmucl',
    bits: 32,
    command: 'cmucl',
    program: lisp('kernel', '(ext:gc)'),
    start: () =>
      native32(
        'cmucl',
        'cmucl',
        ['CMUCLLIB=ROOT/usr/lib/cmucl'],
        ['-core', 'ROOT/usr/lib/cmucl/lisp-sse2.core', ...CMUCL_ARGS],
      ),
  },
];

/**
 * Runs a runtime until it deletes a file, and then gives gdb some commands, in which `$all` is the reference of the
 * vector that holds the data. Files that they write are in `directory`.
 */
export function whileStopped({ command, program, start }, parent, commands) {
  const directory = join(parent, command);
  mkdirSync(directory);
  const { settings = [], args } = start();
  const script = [
    ...settings.map((setting) => `set environment ${setting}`),
    'handle all nostop noprint pass',
    'catch syscall unlink',
    'run',
    'source all.gdb',
    ...commands,
    'kill',
  ];
  for (const [name, text] of Object.entries({ program, stop: '', script: script.join('\n') }))
    writeFileSync(join(directory, name), text);
  const options = { cwd: directory, encoding: 'utf8', stdio: 'pipe', timeout: 100_000, maxBuffer: 2 ** 28 };
  const output = execFileSync('gdb', ['-nx', '-q', '-batch', '-x', 'script', '--args', ...args], options);
  return { directory, output, all: Number(/\d+/.exec(readFileSync(join(directory, 'all.gdb'), 'utf8'))[0]) };
}
