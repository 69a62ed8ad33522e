import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { overviewOf } from '../../src/api/diff.js';
import { plainStyle } from '../../src/document/terminal/style.js';
import { textLines } from '../../src/document/text.js';
import { alloc, defaultLimits, diff, target } from '../../src/index.js';
import { overviewDocument } from '../../src/view/documents/diff.js';
import { layout, layoutJson, scratchDirectory } from '../helpers/cli.js';

const scratch = scratchDirectory();
const words = (line) => line.match(/'[^']*'|\S+/g).map((word) => word.replace(/^'|'$/g, ''));
const run = (line) => layout(words(line));
const rowsOf = (text) =>
  text
    .split('\n')
    .filter((line) => line.startsWith('│'))
    .map((line) =>
      line
        .split('│')
        .slice(1, -1)
        .map((cell) => cell.trim()),
    );

describe('diff of a subject', () => {
  test.each(['vector 3', 'string hello', 'flonum 1.5', 'struct point x=1 y=2', 'symbol a', 'closure 2', 'pair'])(
    '%s is one table of all four in 80 columns',
    (subject) => {
      const { stdout } = run(`diff ${subject}`);
      expect(stdout.match(/┌/g)).toHaveLength(1);
      expect(rowsOf(stdout)[0]).toEqual(['', 'vicare', 'chicken', 'cmucl', 'sbcl']);
      expect(Math.max(...stdout.split('\n').map((line) => line.length))).toBeLessThanOrEqual(80);
    },
  );

  test("has the size first, marks the cells that differ, and not a runtime's own name", () => {
    const [, size, type, called] = rowsOf(run('diff vector 3').stdout);
    expect(size).toEqual(['total bytes', '32', '32', '≠ 24', '≠ 48']);
    expect(type).toEqual(['type', 'vector', 'vector', 'vector', 'vector']);
    expect(called).toEqual(['called', 'vector', 'vector', 'simple-vector', 'simple-vector']);
  });
});

describe('diff with no subject', () => {
  test('is an overview of the targets that are named, or of all', () => {
    expect(rowsOf(run('diff').stdout)).toContainEqual(['pair', '16 bytes', '≠ 24 bytes', '≠ 8 bytes', '16 bytes']);
    expect(run('diff chicken sbcl --format markdown').stdout).toContain('| float | 16 bytes | 16 bytes |');
    const documents = layoutJson(['diff', 'chicken', 'sbcl']);
    expect(documents).toEqual(diff(undefined, { scheme: ['chicken', 'sbcl'] }));
    expect(documents[1]).toMatchObject({ bits: 64, fixnums: { greatest: '4611686018427387903' } });
    expect(documents[1].tags).toContainEqual({ name: 'list', tag: '0x7', digits: '0111' });
    expect(run('diff chicken sbcl --exit-code').status).toBe(1);
    expect(run('diff chicken sbcll').stderr).toContain('Did you mean sbcl?');
  });

  test('shows a target that has no fixnums, tags or pairs', () => {
    const { fixnums: _, sizes, ...rest } = overviewOf(target('vicare'), defaultLimits);
    const bare = { ...rest, tags: [], sizes: sizes.with(0, { name: 'pair', subject: 'pair', error: 'it has none' }) };
    const text = [...textLines(plainStyle, overviewDocument([bare]))].join('\n');
    expect(rowsOf(text)).toEqual(
      expect.arrayContaining([
        ['pair', 'none'],
        ['fixnums', 'none'],
      ]),
    );
  });
});

describe('diff --against with no subject', () => {
  const saved = join(scratch.path, 'saved.json');

  test.each([
    'diff vector 3',
    "diff '(1 . a)' -s sbcl:32,chicken",
    "alloc string 'two words' --element-type base-char -s sbcl",
    'alloc list 3 --fill 1.5 -s chicken',
    'diff port',
  ])('makes again what was saved by %s', (line) => {
    expect(run(`${line} -o ${saved}`).status).toBe(0);
    expect(layout(['diff', '--against', saved])).toMatchObject({ status: 0, stderr: '' });
  });

  test('finds a change, and doubts it if the file has only a printed datum', () => {
    run(`alloc vector 3 -o ${saved}`);
    const { typed, ...old } = JSON.parse(readFileSync(saved, 'utf8'));
    const against = (document) => layout(['diff', '--against', scratch.write('old.json', JSON.stringify(document))]);
    expect(against(old).status).toBe(0);
    old.objects[0].size = 48;
    expect(against({ ...old, typed })).toMatchObject({ status: 1, stderr: '' });
    expect(against(old)).toMatchObject({ status: 1, stderr: expect.stringContaining('only a printed datum') });
    expect(against({ ...old, datum: '#<port>' })).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('give that too'),
    });
  });
});

test('alloc alone lists the types, each with an example that works', () => {
  const [{ types }] = layoutJson(['alloc']);
  const { stdout, status } = run('alloc');
  expect([status, types.length > 20]).toEqual([0, true]);
  for (const { example } of types) {
    expect(stdout).toContain(example);
    expect(run(example.replace('layout ', '')), example).toMatchObject({ status: 0, stderr: '' });
  }
});

test('a number after struct counts its fields', () => {
  expect(alloc('struct', [3]).objects[0].bytes.payload).toBe(24);
  expect(run('alloc struct 3 x')).toMatchObject({ status: 2, stderr: expect.stringContaining('counts the fields') });
});

test('gc ends on what happened, and calls no page waste that was barely begun', () => {
  const { stdout } = run("gc '(a b c)'");
  // Three pairs of 16 bytes, and three symbols of 48 with names of 16.
  expect(stdout.replaceAll('\n', ' ')).toMatch(
    /moved 9 objects \(240 bytes\) and freed 48 bytes. The heap now keeps 240 bytes. $/,
  );
  expect(stdout).toContain('page map after: 240 bytes used\n');
  expect(stdout).not.toContain('psd');
  expect(run('gc --workload tree:14 -s sbcl').stdout).toContain(' c cons  · free');
});

test('size tells an instance from its type', () => {
  expect(run('size struct point x=1 y=2 -s vicare').stdout).toMatch(/^32 of the bytes are the instance.*paid\sonce/m);
  expect(layoutJson(words('size struct-type point x y'))[0].typeBytes).toBeUndefined();
});

test.each([40, 60, 120])("a holder's name of %i letters is not cut", (length) => {
  const name = 'q'.repeat(length);
  const script = scratch.write('holder.scm', `(define ${name} '(1 2 "three"))`);
  const table = layout(['run', script, '--retained']).stdout.split('retained')[1].split('Nothing')[0];
  expect(table.match(/q/g)).toHaveLength(length);
});

test('a place that cannot be written is refused before the input is opened', () => {
  expect(run('inspect missing.core -o nodir/h.html').stderr).toContain('cannot write nodir/h.html');
  expect(run(`inspect missing.core -o ${scratch.path}`).stderr).toContain('cannot write');
});
