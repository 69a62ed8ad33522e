import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { answer } from '../../src/cli/completions.js';
import { launcher, layout, scratchDirectory } from '../support/cli.js';
import { describeWith } from '../support/installed.js';

const scratch = scratchDirectory();
const [FILES, NO_FILES, NO_SPACE] = [':0', ':4', ':6'];

test.each([
  ['s', ['show', 'size', 'schemes', NO_FILES]],
  ['comp', ['completion', NO_FILES]],
  ['help de', ['decode', NO_FILES]],
  ['completion ', ['bash', 'fish', NO_FILES]],
  ['alloc --sch', ['--scheme', NO_FILES]],
  ['alloc ve', ['vector', NO_FILES]],
  ['size --json -s sbcl bi', ['bignum', NO_FILES]],
  ['diff fl', ['flonum', NO_FILES]],
  ['gc pa', ['pair', NO_FILES]],
  ['gc vector ', [NO_FILES]],
  ['alloc -s ', ['vicare', 'chicken', 'cmucl', 'sbcl', 'all', NO_FILES]],
  ['alloc --scheme=sb', ['sbcl', NO_FILES]],
  ['diff --scheme sbcl,cmucl,c', ['sbcl,cmucl,chicken', NO_FILES]],
  ['schemes vicare@', ['vicare@0.4', 'vicare@manual', NO_FILES]],
  ['schemes chicken@manual:', ['chicken@manual:64', 'chicken@manual:32', NO_FILES]],
  ['schemes --format ', ['text', 'json', 'markdown', 'c', NO_FILES]],
  ['gc --collector ch', ['cheney', NO_FILES]],
  ['gc --workload t', ['tree:', NO_SPACE]],
  ['show --scheme ./', [FILES]],
  ['show -f ', [FILES]],
  ['show -o ', [FILES]],
  ['run a.scm ', [FILES]],
  ['inspect ', [FILES]],
])('layout %s', async (line, expected) => {
  const lines = await answer(line.split(' '), ['bash', 'fish']);
  expect(lines.map((each) => each.split(/[\t\n]/)[0])).toEqual(expected);
});

test('an unknown shell is refused', () => {
  expect(layout(['completion', 'zhs'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('Did you mean zsh?'),
  });
});

test.each(['zsh', 'fish'])('the script for %s calls the command back', (shell) => {
  expect(layout(['completion', shell]).stdout).toContain('layout completion complete --');
});

describeWith('bash')('in bash', () => {
  /** `end` is what readline takes for the word: the part after its last colon, @ or =. */
  function replies(line, end) {
    const script = `layout() { "$NODE" "$LAUNCHER" "$@"; }
      source <(layout completion bash)
      COMP_LINE=$1 COMP_POINT=$\{#1}
      $(complete -p layout | cut -d' ' -f3) layout "$2"
      echo "$\{COMPREPLY[*]}"; ls`;
    const env = { PATH: process.env.PATH, NODE: process.execPath, LAUNCHER: launcher };
    return spawnSync('bash', ['-c', script, 'bash', line, end], { env, cwd: scratch.path, encoding: 'utf8' }).stdout;
  }

  test.each([
    ['layout al', 'al', 'alloc'],
    ['layout completion ', '', 'bash zsh fish'],
    ['layout diff -s sbcl,ch', 'sbcl,ch', 'sbcl,chicken'],
    ['layout schemes sbcl:3', '3', '32'],
    ['layout schemes vicare@m', '@m', '@manual'],
    ['layout alloc --scheme=vi', 'vi', 'vicare'],
    ["layout show '(1 2)' $(touch ran) --form", '--form', '--format'],
  ])('%s', (line, end, expected) => {
    expect(replies(line, end)).toBe(`${expected}\n`);
  });
});
