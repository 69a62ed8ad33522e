import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { releases } from '../schemes/sbcl/releases.js';
import { blocksOf, exchangesIn, PAGES, PICTURES, quotes, root, withShell } from '../tools/doc-blocks.mjs';
import { describeWith } from './helpers/installed.js';

const PROGRAMS = ['sbcl', 'csi', 'csc', 'ikarus', 'cmucl', 'ocaml', 'gdb', 'gcc'];

/** As GitHub makes them from headings. */
function anchorsOf(file) {
  const headings = readFileSync(file, 'utf8').match(/(?<=^#+ ).*/gm);
  return headings.map((heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );
}

test.each(Object.entries(PICTURES))('%s is current (npm run docs)', (path, command) => {
  expect(withShell((shell) => shell(command).output)).toBe(readFileSync(join(root, path), 'utf8'));
});

test('a stale quotation is noticed', () => {
  expect(quotes('a\n…\nd\n', 'a\nb\nc\nd\n')).toBe(true);
  expect(quotes('a\n…\nc\n', 'a\nb\nc\nd\n')).toBe(false);
  expect(quotes('a.\n', 'ab\n')).toBe(false);
  expect(quotes(' 1,000  0x1f  A\n', '   999  0x2e  A\n', true)).toBe(true);
  expect(quotes(' 1,000  0x1f  A\n', ' 1,000  0x1f  B\n', true)).toBe(false);
});

describe.each(PAGES)('%s', (page) => {
  test('its links lead to files and headings', () => {
    const links = [...readFileSync(join(root, page), 'utf8').matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)];
    const isBroken = ([, path, anchor]) => {
      const file = path === '' ? join(root, page) : join(root, dirname(page), path);
      return !existsSync(file) || (anchor !== undefined && !anchorsOf(file).includes(anchor));
    };
    expect(links.filter(isBroken).map(([link]) => link)).toEqual([]);
  });

  const blocks = blocksOf(page, 'console', 'sh', 'js');
  const commands = blocks.map(({ language, body }) => (language === 'sh' ? body : body.match(/^\$ .*/gm))).join('\n');
  const needed = PROGRAMS.filter((name) => new RegExp(`(^|\\$ |--runtime )${name} |layout verify`, 'm').test(commands));
  if (blocks.length === 0) return;

  describeWith(...needed)('its commands', () => {
    test('run, and print what it quotes (npm run docs)', () => {
      withShell((shell) => {
        for (const { language, varies, body } of blocks) {
          if (language === 'console') {
            for (const { command, quoted } of exchangesIn(body)) {
              const { output } = shell(command);
              expect(quotes(quoted, output, varies), `$ ${command}\n${output}`).toBe(true);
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
    expect(status, output).toBe(0);
  });
});

test.each(['README.md', 'docs/schemes/sbcl.md'])('%s names the builds of SBCL that were checked', (page) => {
  const text = readFileSync(join(root, page), 'utf8');
  for (const suffix of ['', ':arm64']) {
    const own = releases.checked.filter((build) => build.replace(/^[\d.]+/, '') === suffix);
    expect(text).toContain(own.map((build) => build.replace(suffix, '')).join(', '));
  }
});
