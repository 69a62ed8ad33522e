import { join } from 'node:path';
import { inTurns, layoutCommand, runCommand, wallTime } from './measure.mjs';

const SBCL = ['--noinform', '--no-sysinit', '--no-userinit', '--non-interactive'];

/** Fills a Lisp with about so many megabytes of conses, structures and strings. */
const data = (megabytes) => `(progn (defstruct item id name tags)
  (defvar *items* (funcall (compile nil '(lambda ()
    (loop for i below ${megabytes * 8000} collect (make-item :id i :name (make-string 8) :tags (list i i))))))))`;

export function rows(scratch) {
  const sbcl = (core, ...forms) => [
    ...['sbcl', '--dynamic-space-size', '4GB', ...(core === undefined ? [] : ['--core', core]), ...SBCL],
    ...forms.flatMap((form) => ['--eval', form]),
  ];
  const save = (name, options, ...forms) => {
    runCommand(sbcl(undefined, ...forms, `(save-lisp-and-die "${join(scratch, name)}" ${options})`));
    return join(scratch, name);
  };
  const row = (work, rounds, core) => {
    const [ours, peer] = inTurns(rounds, wallTime(layoutCommand('inspect', core)), wallTime(sbcl(core, '(room t)')));
    return { work, ours, peer, peerName: 'SBCL, started on it, running (room t)', unit: 'ms' };
  };
  const stock = runCommand(sbcl(undefined, '(princ (native-namestring *core-pathname*))')).stdout.trim();
  return [
    row("inspect on SBCL's own 40 MB core, the whole process", 7, stock),
    row('inspect on the same, compressed', 5, save('packed.core', ':compression t')),
    row('inspect on a core with 400 MB of small objects', 3, save('large.core', '', data(400))),
  ];
}
