import { spawnSync } from 'node:child_process';
import { lstatSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import stringWidth from 'string-width';
import { describe, expect, test } from 'vitest';
import { writeOutput } from '../../src/cli/output.js';
import { launcher, layout, scratchDirectory } from '../helpers/cli.js';

const scratch = scratchDirectory();
const ESCAPE = '\u001b';
const drawings = [
  ['alloc', 'struct', 'point', 'x=1', 'y="日本語の長い文字列、幅が二倍の文字ばかり"', '-s', 'all'],
  ['alloc', 'array', '3', '--fill-pointer', '1', '-s', 'sbcl,cmucl'],
  ['diff', 'string', 'hello', '-s', 'all,sbcl:32,chicken:32'],
  ['size', '(1.5 "a" b)', '-s', 'all'],
  ['decode', '0x89', '0x18', '-s', 'all'],
  ['gc', '(a "b")', '-s', 'chicken'],
  ['gc', '--workload', 'mixed:3000', '-s', 'sbcl'],
  ['gc', '--workload', 'tree:8', '-s', 'all'],
  ['schemes'],
  ['schemes', 'sbcl'],
  ['run', 'examples/hazards/12-missed-barrier.scm', '-s', 'all'],
];

describe.each(drawings.map((args) => [args]))('%j', (args) => {
  test('fits 80 columns when piped, and a narrow terminal', () => {
    const widest = (extra) =>
      Math.max(
        ...layout([...args, ...extra])
          .stdout.split('\n')
          .map((line) => stringWidth(line)),
      );
    expect(widest([])).toBeLessThanOrEqual(80);
    expect(widest(['--width', '40'])).toBeLessThanOrEqual(40);
  });

  test('--ascii has no box characters', () => {
    expect(layout([...args, '--ascii']).stdout).toMatch(/^[\n -~、-鿿]+$/);
  });
});

test.each(
  [
    ['alloc', 'vector', '3'],
    ['alloc', 'struct', 'point', 'x=1', 'y=2'],
    ['alloc', 'flonum', '1.5', '-s', 'chicken:32'],
    ['alloc', 'symbol', 'foo', '-s', 'sbcl'],
    ['diff', 'struct', 'point', 'x=1', 'y=2'],
    ['gc', '(1 2)', '-s', 'cmucl', '--collector', 'cheney'],
  ].map((args) => [args.join(' '), args]),
)('the drawing of %s', (_, args) => {
  expect(layout(args).stdout).toMatchSnapshot();
});

test('colour follows the flag, then FORCE_COLOR, and is off in a pipe', () => {
  const isColoured = (flags, env) => layout(['alloc', ...flags, 'pair'], { env }).stdout.includes(ESCAPE);
  expect([
    isColoured([], {}),
    isColoured(['--color'], { NO_COLOR: '1' }),
    isColoured([], { FORCE_COLOR: '1' }),
    isColoured(['--color', 'never'], { FORCE_COLOR: '1' }),
  ]).toEqual([false, true, true, false]);
});

test.each(['vicare', 'sbcl'])("a user's control characters never reach the terminal raw on %s", (scheme) => {
  const nasty = `a${ESCAPE}[2J\u0007\u009b\u202eb`;
  const commands = [
    ['alloc', 'string', nasty],
    ['alloc', 'symbol', nasty],
    ['alloc', 'struct', nasty, nasty],
    ['diff', 'string', nasty],
    ['gc', 'string', nasty],
    ['alloc', nasty, '1'],
    ['show', '-f', nasty],
    ['run', '-'],
  ];
  for (const args of [...commands, ['alloc', 'struct', nasty, nasty, '--json']]) {
    const { stdout, stderr } = layout([...args, '-s', scheme], {
      input: `(print "${nasty}") (assert (equal? "${nasty}" 1))`,
    });
    expect(
      [...(stdout + stderr)].filter((character) => nasty.slice(1, -1).replace('[2J', '').includes(character)),
    ).toEqual([]);
  }
});

test('a closed pipe ends quietly', () => {
  const { stdout, stderr } = spawnSync(
    'bash',
    ['-c', '"$0" "$1" alloc vector 300000 --all | head -n 1; echo "$PIPESTATUS"', process.execPath, launcher],
    { encoding: 'utf8' },
  );
  expect([stdout.trimEnd().split('\n').at(-1), stderr]).toEqual(['0', '']);
});

describe('-o', () => {
  test('a failure half way leaves the good file, and nothing else', async () => {
    const path = scratch.write('good.txt', 'good');
    function* failing() {
      yield 'x'.repeat(200_000);
      throw new Error('half way');
    }
    await expect(writeOutput(path, failing())).rejects.toThrow('half way');
    expect([readFileSync(path, 'utf8'), readdirSync(scratch.path)]).toEqual(['good', ['good.txt']]);
  });

  test('writes through a link, in the format of the ending', () => {
    const [target, link] = [scratch.write('target', ''), join(scratch.path, 'link.JSON')];
    symlinkSync(target, link);
    expect(layout(['alloc', 'pair', '-o', link]).stdout).toBe('');
    expect([lstatSync(link).isSymbolicLink(), JSON.parse(readFileSync(target, 'utf8')).datum]).toEqual([
      true,
      '(0 . 0)',
    ]);
  });
});

test.each([40, 60, 80])('at %i columns no address or word is lost', (width) => {
  const numbers = (args, columns) =>
    layout([...args, '-s', 'chicken', '--width', String(columns)])
      .stdout.match(/^ .*/gm)
      .join()
      .match(/0x[\da-f]+…?/g);
  expect(numbers(['gc', '(a b)'], width)).toEqual(numbers(['gc', '(a b)'], 200));
  expect(numbers(['show', '(a b)'], width)).toEqual(numbers(['show', '(a b)'], 200));
});
