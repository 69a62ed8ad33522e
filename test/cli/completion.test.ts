import { execFileSync } from 'node:child_process';
import { readdirSync, symlinkSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { answer } from '../../src/cli/completions.js';
import { launcher, layout, scratchDirectory } from '../helpers/cli.js';
import { describeWith } from '../helpers/installed.js';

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
  ['alloc -s ', ['vicare', 'chicken', 'cmucl', 'sbcl', 'chez', 'guile', 'luajit', 'ocaml', 'study', 'all', NO_FILES]],
  ['alloc --scheme=sb', ['sbcl', NO_FILES]],
  ['diff --scheme sbcl,cmucl,c', ['sbcl,cmucl,chicken', 'sbcl,cmucl,chez', NO_FILES]],
  ['schemes vicare@', ['vicare@0.4', 'vicare@manual', NO_FILES]],
  ['schemes chicken@manual:', ['chicken@manual:64', 'chicken@manual:32', NO_FILES]],
  ['schemes --format ', ['text', 'json', 'markdown', 'c', NO_FILES]],
  ['gc --collector ch', ['cheney', NO_FILES]],
  ['gc --workload t', ['tree:', NO_SPACE]],
  ['show --scheme ./', [FILES]],
  ['show -f ', [FILES]],
  ['show -o ', [FILES]],
  ['verify --runtime ', [FILES]],
  ['run a.scm ', [FILES]],
  ['inspect ', [FILES]],
  ['inspect core --as ch', ['chicken', 'chez', NO_FILES]],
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

const SHELLS = {
  bash: ['bash --norc', 'PS1="> "; source <(layout completion bash)'],
  zsh: ['zsh -f', 'PS1="> "; autoload -U compinit; compinit -D -u; source <(layout completion zsh)'],
  fish: [
    'fish --no-config',
    'function fish_prompt; echo -n "> "; end; set fish_autosuggestion_enabled 0; layout completion fish | source',
  ],
};

const home = scratchDirectory();
symlinkSync(launcher, join(home.path, 'layout'));
scratch.write('plug-in.mjs', '');

for (const [shell, [start, setUp]] of Object.entries(SHELLS)) {
  describeWith('tmux', shell)(`Tab in ${shell}`, () => {
    const env = { PATH: [home.path, dirname(process.execPath), process.env.PATH].join(delimiter), HOME: home.path };
    const tmux = (...args) =>
      execFileSync('tmux', ['-S', join(home.path, `${shell}.socket`), ...args], { env, encoding: 'utf8' });
    const prompt = () => tmux('capture-pane', '-p').match(/^>.*/gm)?.at(-1);
    const promptBecomes = (line) => expect.poll(prompt, { timeout: 30_000 }).toBe(`> ${line}`.trim());

    beforeAll(() => {
      tmux('new-session', '-d', '-x', '200', '-c', scratch.path, start);
      tmux('send-keys', `${setUp}; echo SET''UP`, 'Enter');
      return vi.waitUntil(() => /^SETUP\n>$/m.test(tmux('capture-pane', '-p')), 30_000);
    });
    afterAll(() => void tmux('kill-session'));

    test.each([
      ['al', 'loc '],
      ['alloc ve', 'ctor '],
      ['alloc vector 3 --sch', 'eme '],
      ['alloc vector 3 -s chi', 'cken '],
      ['diff -s sbcl,chi', 'cken '],
      ['schemes vicare@m', 'anual '],
      ['schemes sbcl:3', '2 '],
      ['show --scheme=sb', 'cl '],
      ['show --scheme ./p', 'lug-in.mjs '],
      ['gc --workload tr', 'ee:'],
      ["show '(1 2)' --fill=$(touch ran)= --form", 'at '],
    ])('layout %s', async (typed, added) => {
      tmux('send-keys', 'C-u');
      await promptBecomes('');
      tmux('send-keys', '-l', `layout ${typed}\t`);
      await promptBecomes(`layout ${typed}${added}`);
      // The next key shows whether a space was added.
      tmux('send-keys', 'x');
      await promptBecomes(`layout ${typed}${added}x`);
      expect(readdirSync(scratch.path)).toEqual(['plug-in.mjs']);
    });
  });
}
