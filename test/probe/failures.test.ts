/** Runtimes that are missing, die, hang or talk nonsense. Each stand-in is a small Node program. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { launcher } from '../../src/node/launcher.js';
import { splitCommand } from '../../src/probe/runtime.js';
import { layout, scratchDirectory } from '../helpers/cli.js';

const [scratch, empty] = [scratchDirectory(), scratchDirectory()];

function verifyWith(program, args = ['(1 2)']) {
  const runtime = `"${process.execPath}" "${scratch.write('runtime.cjs', program)}"`;
  return layout(['verify', '--scheme', 'chicken', '--runtime', runtime, ...args], {
    env: { TMPDIR: empty.path },
  });
}

const onQuestion = (body) => `console.log('layout-probe 64 Fake 1.0'); process.stdin.once('data', () => { ${body} });`;

describe('a missing runtime', () => {
  const env = { PATH: empty.path };
  test.each([
    ['vicare', 'ikarus or vicare', 'sudo apt install ikarus'],
    ['chicken', 'csi or chicken-csi', 'sudo apt install chicken-bin'],
    ['cmucl', 'cmucl', 'sudo apt install cmucl:i386'],
    ['sbcl', 'sbcl', 'sudo apt install sbcl'],
  ])('for %s gets the command that installs it', (scheme, names, install) => {
    const { status, stdout, stderr } = layout(['verify', '1', '--scheme', scheme], { env });
    expect(stderr).toContain(`cannot find ${names}.`);
    expect(stderr).toContain(install);
    expect([status, stdout]).toEqual([2, '']);
  });

  test('does not keep the other targets from being tried', () => {
    const { status, stderr } = layout(['verify', '1', '--scheme', 'all'], { env });
    expect(stderr.match(/^layout: \w+: cannot find/gm)).toHaveLength(4);
    expect(status).toBe(2);
  });
});

test.each([
  ['exits at once', 'console.error("no heap"); process.exit(3)', /did not start: .* status 3, saying 'no heap'/],
  ['is some other program', 'console.log("Welcome")', /did not start: .* status 0; it printed 'Welcome'/],
  ['exits when asked', onQuestion('process.exit(70)'), /at \(1 2\): .* exited with status 70/],
  ['is killed in mid-answer', onQuestion('console.log("root 1"); process.kill(process.pid)'), /killed by SIGTERM/],
  ['talks nonsense', onQuestion('console.log("block zz")'), /printed 'block zz' where words were expected/],
  ['ends with no root', onQuestion('console.log("end")'), /printed 'end' where words were expected/],
  ['never stops', onQuestion('setInterval(() => console.log("again\\n".repeat(1e4)))'), /far more than was asked for/],
  ['prints control characters', onQuestion('console.log("\\x1b[2J")'), /printed '\\x1B;\[2J'/i],
])('a runtime that %s gets a one-line error', (_, program, message) => {
  const { status, stdout, stderr } = verifyWith(program);
  expect(stderr).toMatch(message);
  expect(stderr).toMatch(/^layout: .*\n$/);
  expect([status, stdout, readdirSync(empty.path)]).toEqual([2, '', []]);
});

test.each([
  ['before it greets', ''],
  ['when asked', onQuestion('')],
])('a runtime that hangs %s is given up on, and ended', (_, program) => {
  const pidFile = join(scratch.path, 'pid');
  const hang = `require('fs').writeFileSync(${JSON.stringify(pidFile)}, String(process.pid)); setInterval(() => {}, 1e6);`;
  const { status, stderr } = verifyWith(hang + program, ['1', '--timeout', '3']);
  expect([status, stderr]).toEqual([2, expect.stringContaining('gave no answer in 3 s')]);
  expect(() => process.kill(Number(readFileSync(pidFile, 'utf8')), 0)).toThrow('ESRCH');
});

test('a huge object is not sent', () => {
  const { status, stdout } = verifyWith(onQuestion('process.exit(1)'), ['--alloc', 'bytevector', '100000000']);
  expect([status, stdout]).toEqual([2, expect.stringContaining('not checked: bytevector 100000000: it takes over 16')]);
});

test('an answer with no blocks is a difference, not a pass', () => {
  const { status, stdout } = verifyWith(onQuestion('console.log("root 1000\\nend")'));
  expect(stdout).toMatch(/the value +pair reference, tag 0 +0x1000/);
  expect(status).toBe(1);
});

test.each([
  [['--seed', '1'], '--seed goes with --random N'],
  [['--random', '0'], '--random wants a whole number of 1 or more'],
  [['--random', '1', '--seed', '9007199254740992'], '--seed must be below 2^53'],
  [['--timeout', 'soon'], '--timeout wants a whole number'],
  [['--runtime', ''], '--runtime wants a command'],
  [['--runtime', 'a "b'], 'unclosed quote'],
  [['--runtime', 'x', '--scheme', 'all'], '--scheme must name one scheme'],
  [['--scheme', 'examples/plugins/ocaml.mjs'], 'ocaml has no probe'],
])('verify %j is refused', (args, message) => {
  expect(layout(['verify', ...args])).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});

test("a plug-in's probe is checked like its description", () => {
  const source = `import { changed } from '${new URL('../plugins/tiny.mjs', import.meta.url)}';
    export default changed(() => {}, { probe: async () => ({ command: ['tiny'] }) });`;
  const { status, stderr } = layout(['verify', '--scheme', scratch.write('tiny.mjs', source)]);
  expect([status, stderr]).toEqual([2, expect.stringContaining("probe has an unknown key 'command'")]);
});

test('a command line is split at spaces outside quotes', () => {
  expect(splitCommand(launcher, `qemu -L "a b" --c='d e' $HOME`)).toEqual(['qemu', '-L', 'a b', '--c=d e', '$HOME']);
});
