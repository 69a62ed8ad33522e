import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { blocksOf, exchangesIn, PAGES, PICTURES, quotes, root, withShell } from '../tools/doc-blocks.mjs';
import { describeWith } from './support/installed.js';

const PROGRAMS = ['sbcl', 'csi', 'csc', 'ikarus', 'cmucl', 'ocaml', 'gdb', 'gcc'];

test.each(Object.entries(PICTURES))('%s is current (npm run docs)', (path, command) => {
  expect(withShell((shell) => shell(command).output)).toBe(readFileSync(join(root, path), 'utf8'));
});

test('a stale quotation is noticed', () => {
  expect(quotes('a\n…\nd\n', 'a\nb\nc\nd\n')).toBe(true);
  expect(quotes('a\n…\nc\n', 'a\nb\nc\nd\n')).toBe(false);
  expect(quotes('a.\n', 'ab\n')).toBe(false);
});

describe.each(PAGES)('%s', (page) => {
  test('its links lead to files', () => {
    const links = [...readFileSync(join(root, page), 'utf8').matchAll(/\]\((?!https?:)([^)#]+)[^)]*\)/g)];
    expect(links.map(([, path]) => path).filter((path) => !existsSync(join(root, dirname(page), path)))).toEqual([]);
  });

  const blocks = blocksOf(page, 'console', 'sh', 'js');
  const commands = blocks.map(({ language, body }) => (language === 'sh' ? body : body.match(/^\$ .*/gm))).join('\n');
  const needed = PROGRAMS.filter((name) => new RegExp(`(^|\\$ |--runtime )${name} |layout verify`, 'm').test(commands));
  if (blocks.length === 0) return;

  describeWith(...needed)('its commands', () => {
    test('run, and print what it quotes (npm run docs)', () => {
      withShell((shell) => {
        for (const { language, body } of blocks) {
          if (language === 'console') {
            for (const { command, quoted } of exchangesIn(body)) {
              const { output } = shell(command);
              expect(quotes(quoted, output), `$ ${command}\n${output}`).toBe(true);
            }
          } else if (language === 'sh') {
            // A finding, with status 1, may be just what a command is there to show.
            const { status, output } = shell(`trap '[ $? -lt 2 ] || exit 2' ERR\n${body}`);
            expect(status, `${body}\n${output}`).toBeLessThan(2);
          } else if (body.includes("from 'object-layout'")) {
            const { status, output } = shell('node --input-type=module', body);
            expect(status, `${body}\n${output}`).toBe(0);
          }
        }
      });
    });
  });
});

describeWith('sbcl')("the README's table", () => {
  const commands = readFileSync(join(root, 'README.md'), 'utf8').match(/(?<=\| `)layout .*(?=` \|$)/gm);
  test.each(commands)('%s', (command) => {
    const { status, output } = withShell((shell) => shell(command));
    expect(status, output).toBe(command.includes('hazards/') ? 1 : 0);
  });
});
