import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { operandsOf, subjectText } from '../../src/view/html/page/playground/command.js';
import { parseShell, writeShell } from '../../src/view/html/page/playground/shell.js';
import { FUZZ_FACTOR } from '../helpers/installed.js';

/** The words and the input that bash gives a command. */
function byBash(line) {
  const script = `layout() { printf '%s\\0' "$@"; cat; }\nlayout ${line}`;
  const words = execFileSync('bash', ['-c', script], { encoding: 'utf8', input: '', stdio: 'pipe' }).split('\0');
  return { input: words.pop() || undefined, words };
}

test.each([
  `show '(1 "two")' -s sbcl`,
  `show "(a \\"b\\" \\\\ \\x \\$)"`,
  `show '#\\a' a\\ b 'it'\\''s' '' x"y"'z'`,
  'show 1 \\\n  --json',
  `run - <<'EOF'\n(gc) $HOME \`x\`\n\n EOF\nEOF`,
  'run - <<END --stress\n(gc)\nEND\n',
  `run - << "a b"\n(gc)`,
  `decode <<< '0x10 0x20'`,
])('reads %j as bash does', (line) => {
  expect(parseShell(line)).toEqual(byBash(line));
});

test('bash and the page read back whatever the page writes', () => {
  const text = fc.string({ unit: fc.constantFrom(...'a-=\'"\\ \t\n$`!#~*?(){}<>|;&λ', 'EOF', '\nEOF\n') });
  const input = fc.option(
    text.map((each) => `${each}\n`),
    { nil: undefined },
  );
  fc.assert(
    fc.property(fc.record({ words: fc.array(text, { minLength: 1 }), input }), (line) => {
      expect(byBash(writeShell(line))).toEqual(line);
      expect(parseShell(writeShell(line))).toEqual(line);
    }),
    { seed: 14, numRuns: 100 * FUZZ_FACTOR },
  );
});

test.each([
  ["show '(1", "a ' is never closed"],
  ['show 1 | less', 'a shell would act on |'],
  ['show 1 > out', 'a shell would act on >'],
  ['run - <<', 'a shell would act on <<'],
  ['show \\', 'ends with a backslash'],
  ['run - <<E\n(gc)\nE\nls', 'nothing can follow E'],
])('refuses %j', (line, message) => {
  expect(() => parseShell(line)).toThrow(message);
});

test.each([
  ['(1 2) ', ['(1 2)']],
  ['#\\space', ['#\\space']],
  ['pair (1 ")") #\\( ', ['pair', '(1 ")")', '#\\(']],
  ['struct point x=(1 2) y="a b"', ['struct', 'point', 'x=(1 2)', 'y="a b"']],
  ["string 'hello world'", ['string', 'hello world']],
])('the subject %j needs no quotes for a shell', (text, operands) => {
  expect(operandsOf(text, false).operands).toEqual(operands);
  expect(subjectText(operands)).toBe(text.trim());
});
