import { join } from 'node:path';
import { inTurns, layoutCommand, runCommand, wallTime } from './measure.mjs';

const SBCL = ['--noinform', '--no-sysinit', '--no-userinit', '--non-interactive'];

/** Fills a Lisp with about so many megabytes of conses, structures and strings. */
const data = (megabytes) => `(progn (defstruct item id name tags)
  (defvar *items* (funcall (compile nil '(lambda ()
    (loop for i below ${megabytes * 8000} collect (make-item :id i :name (make-string 8) :tags (list i i))))))))`;

export function rows(scratch) {
  const sbcl = (runtimeOptions, ...forms) => [
    ...['sbcl', ...runtimeOptions, ...SBCL],
    ...forms.flatMap((form) => ['--eval', form]),
  ];
  const save = (name, options, ...forms) => {
    const path = join(scratch, name);
    runCommand(sbcl(['--dynamic-space-size', '4GB'], ...forms, `(save-lisp-and-die "${path}" ${options})`));
    return path;
  };
  const row = (work, rounds, core) => {
    // The peer keeps its default heap: it takes longer to start with a larger one, which would flatter the ratio.
    const room = sbcl(['--core', core], '(room t)');
    const [ours, peer] = inTurns(rounds, wallTime(layoutCommand('inspect', core)), wallTime(room));
    return { work, ours, peer, peerName: 'SBCL, started on it, running (room t)', unit: 'ms' };
  };
  const stock = runCommand(sbcl([], '(princ (native-namestring *core-pathname*))')).stdout.trim();
  return [
    row("inspect on SBCL's own 40 MB core, the whole process", 41, stock),
    row('inspect on the same, compressed', 21, save('packed.core', ':compression t')),
    row('inspect on a core with 400 MB of small objects', 3, save('large.core', '', data(400))),
  ];
}
