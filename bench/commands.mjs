import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { here, inTurns, layoutCommand, wallTime } from './measure.mjs';

/** Records of the kind that programs dump: lists, symbols, fixnums, floats, strings and vectors. */
function records(bytes) {
  const lines = [];
  for (let i = 0, length = 0; length < bytes; length += lines.at(-1).length + 1, i++) {
    const n = (i * 7919) % 100003;
    lines.push(
      `(entry ${i} "item number ${n}" (tag-${n % 500} . ${n}) #(${n % 97} ${(n / 8).toFixed(3)} key-${n % 50}) (${n % 7} ${n % 11} ${n % 13}))`,
    );
  }
  return lines.join('\n');
}

/** The reader's worst case: nearly every lookup of a symbol misses the processor's cache. */
function scatteredSymbols(bytes) {
  let state = 1;
  const next = () => {
    state = (state * 48271) % 0x7fffffff;
    return `s${(state % 500_000).toString(16)}`;
  };
  return Array.from({ length: bytes / 70 }, () => `(${Array.from({ length: 10 }, next).join(' ')})`).join('\n');
}

/** A program: functions, with a structure and a class in every `period` forms. */
function program(bytes, period) {
  const types = ['fixnum', 'double-float', '(unsigned-byte 64)', 'list', '(or null string)', 'index'];
  const forms = ["(deftype index () '(mod #.array-dimension-limit))"];
  for (let i = 0, length = 0; length < bytes; length += forms.at(-1).length + 1, i++) {
    const slots = Array.from({ length: 2 + (i % 7) }, (_, n) => [
      `slot-${n}`,
      types[((i * 7919 * (n + 1)) % 1009) % 6],
    ]);
    if (i % period === 0)
      forms.push(
        `(defstruct record-${i}${slots.map(([name, type]) => `\n  (${name} (missing) :type ${type})`).join('')})`,
      );
    else if (i % period === period / 2)
      forms.push(`(defclass thing-${i} ()\n  (${slots.map(([name]) => `(${name} :initarg :${name})`).join('\n   ')}))`);
    else
      forms.push(`(defun step-${i} (items &key (limit ${i % 97}))
  "Sums what is under the limit."
  ;; Nothing here bears on a layout.
  (loop for item in items
        when (and (numberp item) (< item limit)) sum (* item ${i % 13}.5)
        else do (format t "skipped ~a~%" (list 'item #\\( item))))`);
  }
  return forms.join('\n');
}

export function rows(scratch) {
  const write = (name, text) => {
    writeFileSync(join(scratch, name), text);
    return join(scratch, name);
  };
  const row = (work, rounds, command, peerName, peerCommand) => {
    const [ours, peer] = inTurns(rounds, wallTime(command), wallTime(peerCommand));
    return { work, ours, peer, peerName, unit: 'ms' };
  };
  const sizing = (work, file) =>
    row(work, 3, layoutCommand('size', '-f', file, '--scheme', 'sbcl'), "SBCL's read", [
      'sbcl',
      '--script',
      here('peers/read.lisp'),
      file,
    ]);
  const data = records(50e6);
  const crash = readFileSync(here('../test/fixtures/crashes/exhausted-conses-2.6.4.txt'), 'utf8');
  const log = write(
    'server.log',
    ('2025-03-03 14:07:00 INFO served 200 in 0.0031 s\n'.repeat(20_800) + crash).repeat(100),
  );
  const typing = (work, file) =>
    row(work, 7, layoutCommand('types', file), "SBCL's read", ['sbcl', '--script', here('peers/read.lisp'), file]);
  return [
    row(
      'layout alloc vector 3, the whole process',
      41,
      layoutCommand('alloc', 'vector', '3'),
      'node on an empty file',
      [process.execPath, write('empty.js', '')],
    ),
    row('explain on a log of 100 MB with 100 crashes', 3, layoutCommand('explain', log), 'node reading it', [
      process.execPath,
      '-e',
      `fs.readFileSync(${JSON.stringify(log)}, 'utf8').split('\\n')`,
    ]),
    sizing('size -f on 50 MB of records', write('records.lisp', data)),
    sizing('size -f on the same as one list', write('list.lisp', `(${data})`)),
    sizing('size -f on 50 MB of 500,000 scattered symbols', write('symbols.lisp', scatteredSymbols(50e6))),
    // Debian's Lisp libraries have about 500 types in 10 MB.
    typing('types on 10 MB of source with 750 types', write('program.lisp', program(10e6, 100))),
    typing('types on 10 MB of source with 7,800 types', write('types.lisp', program(10e6, 10))),
  ];
}
