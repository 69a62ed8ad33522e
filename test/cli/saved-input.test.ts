import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { layout, root, scratchDirectory } from '../helpers/cli.js';

const scratch = scratchDirectory();
const example = (name) => readFileSync(join(root, 'examples', 'pastes', name), 'utf8');
const eachLine = (change) => (text) => `${text.trimEnd().split('\n').map(change).join('\n')}\n`;
const cell = (text) => `"${text.replaceAll('"', '""')}"`;

function given(name, contents, ...args) {
  const path = join(scratch.path, name);
  writeFileSync(path, contents);
  return layout([...args, path]);
}

const RECORDS = {
  "the journal's JSON": eachLine((MESSAGE) => JSON.stringify({ _PID: '7', MESSAGE, PRIORITY: '6' })),
  'JSON lines': eachLine((message, at) => JSON.stringify({ time: 1700000000 + at, level: 'error', message })),
  'keys and values': eachLine((line) => `level=error msg=${JSON.stringify(line)} pid=7`),
  CSV: (text) => `time,message,host\n${eachLine((line, at) => `${1700000000 + at},${cell(line)},db-2`)(text)}`,
  'CSV with few quotes': eachLine((line, at) => `${at},${/[",]/.test(line) ? cell(line) : line},db-2`),
  'CSV of one column': eachLine(cell),
};

test.each(
  Object.entries({
    ...RECORDS,
    'a rotated log': (text) => '\0'.repeat(4096) + text,
    'a log with a NUL': (text) => `${text.slice(0, 200)}\0${text.slice(200)}`,
    gzip: gzipSync,
  }),
)('explain reads %s', (_, save) => {
  expect(given('app.log', save(example('heap-exhausted.txt')), 'explain').stdout).toMatch(
    /because 49%.*size\s+176MB\./s,
  );
});

test('a gzip file that is cut short is refused', () => {
  expect(given('app.log.gz', gzipSync('text').subarray(0, 14), 'explain').stderr).toMatch(/gzip.*cut short/);
});

test.each([
  ...['2025-03-03T14:07:01Z ', 'app-1 | ', '; '].map((prefix) => [prefix, eachLine((line) => prefix + line)]),
  ...Object.entries(RECORDS),
])('decode reads gdb behind %s', (_, save) => {
  expect(given('gdb.log', save(example('gdb.txt')), 'decode', '-s', 'chicken', '-f').stdout).toContain(
    '#(10 #\\a #t ())',
  );
});

describe('types', () => {
  const read = (name, text) => JSON.parse(given(name, text, 'types', '--json').stdout);
  const outline = (report) =>
    [report].flat()[0].types.map(({ name, fields }) => [name, ...fields.map((each) => each.name)].join(' '));

  test.each([
    ['a.scm', '(import (chicken base))\n(define-record-type p (make-p x) p? (x p-x))', 'chicken'],
    ['a.scm', '; not (import (chicken base))\n(define-struct p (x))', 'vicare'],
    ['pasted', '(defstruct p (x 0d0 :type double-float))', 'sbcl'],
  ])('takes %s with %j for %s', (name, text, scheme) => {
    expect([read(name, text)].flat()).toMatchObject([{ scheme }]);
  });

  test.each([
    ['```\n(defstruct a x)\n(defstruct b y)\n```\n', ['A X', 'B Y']],
    ['(defstruct d . ((x 1d0 :type double-float))) (defstruct . (e y))', ['D X', 'E Y']],
    ['#+cl-user::sbcl (defstruct e x) #-cl-user::sbcl (defstruct f x) #+(cl:or :sbcl) (defstruct g x)', ['F X', 'G X']],
    ['(defstruct h "a\0b" x)', ['H X']],
  ])('reads %j', (text, expected) => expect(outline(read('a.lisp', text))).toEqual(expected));
});

test('a stray byte leaves the rest in UTF-8, and its line is named', () => {
  const mixed = given('a.scm', Buffer.concat([Buffer.from('"λλλλ"\n; caf'), Buffer.of(0xe9)]), 'size', '-f');
  expect(mixed.stdout).toBe(given('a.scm', '"λλλλ"', 'size', '-f').stdout);
  expect(mixed.stderr).toMatch(/line 2 has a byte/);
});

test.each(['junit', 'text'])('two processors have two names in %s', (format) => {
  const { stdout } = given('a.scm', '(gc)', 'run', '-s', 'sbcl,sbcl:arm64', '--format', format);
  expect(stdout.match(/on sbcl:\w+/g)).toEqual(['on sbcl:64', 'on sbcl:arm64']);
});
