import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import scheme from '../../examples/plugins/ocaml.mjs';
import { alloc, decode, gc, show, size } from '../../src/index.js';
import { layout, layoutJson, scratchDirectory } from '../helpers/cli.js';
import { mismatches, recording } from '../helpers/recordings.js';

describe('the recording of OCaml 4.13', () => {
  const { cases } = recording('ocaml-64');
  test.each(cases)('$datum', (recorded) => {
    const report = show(recorded.datum, { scheme });
    // A report names the atom and does not open it, unless it is the root.
    const atom = show('#()', { scheme }).objects;
    expect(
      mismatches({ ...report, objects: [...report.objects, ...(report.objects.length > 0 ? atom : [])] }, recorded),
    ).toEqual([]);
  });

  test.each([
    ['#(0 0 0)', 'vector', [3]],
    ['#()', 'vector', [0]],
    ['#(1.5)', 'vector', [1], '1.5'],
    ['#u8(7 7 7 7 7 7 7 7)', 'bytevector', [8], '7'],
    ['#S(fp :a 1.5 :b 2.5)', 'record', ['fp', 'a=1.5', 'b=2.5']],
  ])('alloc makes %s too', (datum, type, args, fill) => {
    const recorded = cases.find((each) => each.datum === datum);
    expect(mismatches(alloc(type, args, { scheme, fill }), recorded)).toEqual([]);
  });
});

test('the atom takes no room in the heap', () => {
  expect(size('#(#() #() #())', { scheme }).bytes).toBe(32);
});

test('data may nest far deeper than encode() may repeat itself', () => {
  expect(size(`${'#('.repeat(500)}"a"${')'.repeat(500)}`, { scheme }).bytes).toBe(501 * 16);
});

test('a zero header is a forwarding mark', () => {
  expect(decode([0], { scheme }).words[0].readings[0].type).toBe('forwarding');
});

test.each([
  ['tree:10', 1023],
  ['list:2000', 2000],
  ['churn:20000', 200],
  ['hash:50', 51],
  ['bytevectors:100,9', 200],
  ['mixed:100', 500],
])('the workload %s leaves %i objects', (workload, objects) => {
  const { collections } = gc({ workload }, { scheme, nursery: 2048, verify: true });
  expect(collections.at(-1).copiedObjects).toBe(objects);
});

describe('a copy of the file, anywhere', () => {
  const scratch = scratchDirectory();
  scratch.write('ocaml.mjs', readFileSync(new URL('../../examples/plugins/ocaml.mjs', import.meta.url)));
  const here = { cwd: scratch.path };

  test('conforms', () => {
    const [report] = layoutJson(['schemes', './ocaml.mjs', '--check'], here);
    expect(report).toMatchObject({ format: 1, scheme: 'ocaml', passed: true });
    expect(report.data).toBeGreaterThan(150);
  });

  const PICTURES = ['text', 'json', 'markdown', 'svg', 'dot', 'html'];
  scratch.write('dump.txt', '0x1000:\t0x00000000000004fc\t0x0200006f6c6c6568\n');
  scratch.write('script.scm', `(define s '"hello") (gc) (show s)`);
  test.each(
    [
      ['alloc string hello', PICTURES],
      ['show #("hello")', PICTURES],
      ['diff string hello', PICTURES],
      ['decode -f dump.txt', PICTURES],
      ['decode 0x4fc', PICTURES, /string/],
      ['size "hello"', ['text', 'json', 'markdown'], /string/],
      ['schemes', ['text', 'json', 'markdown', 'c'], /String_tag/],
      ['gc "hello"', ['text', 'json', 'markdown', 'svg', 'html'], /semispace/],
      ['run script.scm', ['text', 'json', 'junit', 'html'], /ocaml/],
    ].flatMap(([line, formats, holds = /200006f6c6c6568/]) => formats.map((format) => [line, format, holds])),
  )('gets %s as %s', (line, format, holds) => {
    const { status, stdout, stderr } = layout([...line.split(' '), '-s', './ocaml.mjs', '--format', format], here);
    expect([status, stderr]).toEqual([0, '']);
    expect(stdout).toMatch(holds);
  });

  test("has a vector's length in its header, though no field is named for it", () => {
    expect(layout(['diff', 'vector', '3', '-s', './ocaml.mjs'], here).stdout).toMatch(/length +│ in the header/);
  });

  test('runs a script', () => {
    const input = `(define v (alloc vector 3)) (store! v 1 '("young" list)) (gc)
      (assert (equal? (ref v 1) '("young" list))) (assert (= (size v) 32))`;
    expect(layout(['run', '-', '--stress', '-s', './ocaml.mjs'], { ...here, input })).toMatchObject({
      status: 0,
      stderr: '',
    });
  });

  test('gets a cell in a diff for what it cannot hold', () => {
    const { status, stdout } = layout(['diff', 'char', 'λ', '-s', 'sbcl,./ocaml.mjs', '--width', '200'], here);
    expect(stdout).toContain('a char is one byte');
    expect(status).toBe(0);
  });
});
