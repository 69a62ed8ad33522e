import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { layout, layoutJson, scratchDirectory } from '../helpers/cli.js';

const { path, write } = scratchDirectory();
const POINT = '(defstruct point (x 0d0 :type double-float) (y 0d0 :type double-float))';
const point = write('point.lisp', POINT);

describe('types', () => {
  test('reads Lisp as SBCL unless it is told otherwise, and draws each slot and the table', () => {
    const { status, stdout, stderr } = layout(['types', point]);
    expect(stdout).toMatch(/^sbcl, 64-bit: POINT is a structure of 32 bytes/);
    expect(stdout).toMatch(/ 16 +8 +Y +raw +DOUBLE-FLOAT\n +24 +8 +\(padding\)/);
    expect(stdout).toMatch(/\n POINT +32 +2 +2 +8\n$/);
    expect([status, stderr]).toEqual([0, '']);
  });

  test('reports the other files when one cannot be read', () => {
    const files = [write('open.lisp', '\n (defstruct a'), join(path, 'absent.lisp'), point];
    const { status, stdout, stderr } = layout(['types', ...files]);
    expect(stdout).toContain('POINT is a structure');
    expect(stderr).toMatch(/cannot read .*absent\.lisp.*\n.*open\.lisp, line 2, column 2: this list is never closed/);
    expect(status).toBe(2);
  });

  test('takes a directory, standard input, and a file that is named twice once', () => {
    mkdirSync(join(path, 'src', 'deep'), { recursive: true });
    const inner = write('src/deep/a.lisp', '(defstruct a)');
    write('src/notes.txt', '(defstruct b)');
    const [{ types }] = layoutJson(['types', join(path, 'src'), inner, '-', '-s', 'sbcl'], { input: '(defstruct c)' });
    expect(types.map(({ name }) => name)).toEqual(['A', 'C']);
  });

  test('gives a type to every scheme, and says where the language is not its own', () => {
    const reports = layoutJson(['types', point, '-s', 'all']);
    expect(reports.map(({ scheme, types: [type] }) => [scheme, type.assumed.length, type.fields[0].raw])).toEqual([
      ['vicare', 1, false],
      ['chicken', 1, false],
      ['cmucl', 0, true],
      ['sbcl', 0, true],
    ]);
  });

  test("keeps a user's text as text in Markdown and SVG", () => {
    const file = write('markup.lisp', '(defstruct |<b>&| (|<i>| 0 :type |<u>|))');
    expect(layout(['types', file, '--format', 'svg']).stdout).toMatch(/^(?!.*<[biu]>)<svg.*&lt;b&gt;&amp;/s);
    expect(layout(['types', file, '--format', 'md']).stdout).toMatch(/^## .*`<b>&`.*\| `<i>` \|/s);
  });

  test('--against exits 1 on a change of layout, and on no other', () => {
    const saved = join(path, 'saved.json');
    layout(['types', point, '-s', 'sbcl,cmucl', '-o', saved]);
    const against = (text) => layout(['types', write('changed.lisp', text), '--against', saved]);
    expect(against(`\n\n(deftype f () 'double-float) ${POINT.replace('double-float', 'f')}`).status).toBe(0);
    const { status, stdout } = against(POINT.replace(':type double-float', ':type float'));
    expect(stdout).toMatch(/^sbcl.*POINT's slot X was raw at 8 and is tagged at 8.*cmucl, 32-bit: changed/s);
    expect(status).toBe(1);
    expect(against('(defstruct other)').stdout).toMatch(/OTHER is new.*POINT is gone/s);
    expect(
      layout(['types', point, '--against', write('wrong.json', '{"format":1,"scheme":"sbcl","bits":64}')]).stderr,
    ).toContain('save it with types');
  });

  test.each([
    ['(defstruct p (x 0 :type TYPE))', 'double-float', 'single-float', 'double and is a raw single'],
    ['(defstruct p (x 0 :type TYPE))', '(unsigned-byte 64)', '(signed-byte 64)', 'word and is a raw signed word'],
    ['(defstruct (p (:type (vector TYPE))) x)', '(unsigned-byte 8)', '(signed-byte 8)', 'u8 and is a raw s8'],
  ])('--against sees a raw slot of %s go from %s to %s in the same place', (form, before, now, sentence) => {
    // Another type of the same size comes first, since such types share their layout's work.
    const source = (type) =>
      write('raw.lisp', `(defstruct o (x 0d0 :type double-float)) ${form.replace('TYPE', type)}`);
    const saved = join(path, 'raw.json');
    layout(['types', source(before), '-o', saved]);
    const { status, stdout } = layout(['types', source(now), '--against', saved]);
    expect(stdout).toContain(`P's slot X was a raw ${sentence}`);
    expect(status).toBe(1);
  });

  test('--exit-code exits 1 when the targets differ', () => {
    const statusOn = (scheme) => layout(['types', point, '-s', scheme, '--exit-code']).status;
    expect([statusOn('sbcl,sbcl@2.5.2'), statusOn('sbcl,sbcl:arm64')]).toEqual([0, 1]);
  });

  test('never writes over a file that it reads', () => {
    expect(layout(['types', path, '-o', point]).stderr).toContain('would destroy it');
  });
});

describe('--types', () => {
  test.each([
    [['alloc', 'struct', 'point', 'y=2']],
    [['show', '#S(point :y 2d0)']],
    [['diff', '#S(point :y 2d0)', '-s', 'sbcl']],
  ])('%j has raw slots', (args) => {
    expect(layoutJson([...args, '--types', point])[0]).toMatchObject({
      datum: '#S(POINT :X 0.0d0 :Y 2.0d0)',
      totalBytes: 32,
    });
  });

  test('applies to size, gc and run', () => {
    expect(layoutJson(['size', '-f', '-', '--types', point], { input: '#S(point :x 1d0 :y 2d0)' })[0].bytes).toBe(32);
    expect(layout(['gc', 'struct', 'point', 'x=1', '--types', point]).stdout).toContain('#S(POINT :X 1.0d0 :Y 0.0d0)');
    const script = write('script.scm', '(define p (alloc struct point x=1)) (gc) (print p)');
    expect(layout(['run', script, '--types', point]).stdout).toContain('#S(POINT :X 1.0d0 :Y 0.0d0)');
  });

  test('refuses a file that it cannot read, and a name that none defines', () => {
    expect(layout(['size', 'vector', '1', '--types', write('open2.lisp', '(a')])).toMatchObject({
      status: 2,
      stdout: '',
    });
    expect(layout(['alloc', 'struct', 'piont', '--types', point]).stderr).toContain('POINT');
  });
});

describe('diff --with', () => {
  const [first, second] = [
    ['list', '100', '--each', '1.5d0'],
    ['vector', '100', '--element-type', 'double-float'],
  ];

  test.each([[second], [[second.join(' ')]]])('gives each subject its own flags: %j', (words) => {
    const documents = layoutJson(['diff', ...first, '--with', ...words, '-s', 'sbcl']);
    expect(documents.map(({ subject, totalBytes }) => [subject, totalBytes])).toEqual([
      [first.join(' '), 100 * (16 + 16)],
      [second.join(' '), 16 + 100 * 8],
    ]);
  });

  test('says which is smaller, and --exit-code whether they differ', () => {
    const compare = (...args) =>
      layout(['diff', 'vector', '2', '--fill', '-1', '--with', ...args, '-s', 'sbcl', '--exit-code']);
    expect(compare('#(-1 -1)')).toMatchObject({ status: 0, stderr: '' });
    expect(compare('vector', '4', '--fill', '-2')).toMatchObject({
      status: 1,
      stderr: '',
      stdout: expect.stringMatching(/A is smaller\s+by\s+16\s+bytes/),
    });
  });
});
