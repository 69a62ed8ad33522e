import { describe, expect, test } from 'vitest';
import { layout, layoutJson, scratchDirectory } from '../helpers/cli.js';
import { decoded, firstOf, SAMPLES, sample } from './paste-support.js';

const scratch = scratchDirectory();
const notesOf = async (text, options) => (await firstOf(text, options)).notes.join('\n');

describe.each(SAMPLES)('$name', ({ path, text, scheme, at, datum }) => {
  const answer = { scheme, bits: 64, datum, root: `0x${BigInt(at).toString(16)}` };

  test.each([{}, { scheme }, { at }, { scheme, at }, { scheme: scheme.toUpperCase() }])('with %j', async (options) => {
    expect(await decoded(text, options)).toMatchObject([answer]);
  });

  test('as a file and from standard input', () => {
    expect(layoutJson(['decode', '-f', path])).toMatchObject([answer]);
    const { status, stdout } = layout(['decode', '--scheme', scheme, '--at', at], { input: text });
    expect([status, stdout]).toEqual([0, expect.stringContaining(`${datum} is a vector`)]);
  });

  test.each(
    Object.entries({
      prose: `Hi Ada,\nI added a face, 12 of them at 0x1000: dead beef.\n\n${text}\nAny idea?\n0x18 is the length\n-- \nBob`,
      'a #! line and comments': `#!/usr/bin/env layout\n; 0x10 0x20\n# 00000000\n\n${text}\n// done`,
      'a Markdown fence': `\`\`\`\n${text}\n\`\`\``,
      'mail quotes': text.replace(/^/gm, '> '),
      'spaces for tabs, indented': text.replaceAll('\t', '    ').replace(/^/gm, '    '),
      'blank lines between the rows': text.replaceAll('\n', '\n\n'),
      'no final newline': text.trimEnd(),
      'upper case': text.replace(/\b(0x)?[\da-f]{4,}\b/g, (number) => number.toUpperCase()),
    }),
  )('with %s', async (_, changed) => {
    expect(await decoded(changed, { scheme })).toEqual(await decoded(text, { scheme }));
  });
});

describe.each(['sbcl-hexdump', 'chicken-hexdump-C'])('%s, as people save it', (name) => {
  const { text, datum } = sample(name);
  const worded = `Voilà:\n${text}`;
  test.each(
    Object.entries({
      'a byte-order mark': `\ufeff${text}`,
      'UTF-16LE and CRLF': Buffer.from(`\ufeff${worded.replaceAll('\n', '\r\n')}`, 'utf16le'),
      'UTF-16BE with no mark': Buffer.from(worded, 'utf16le').swap16(),
      'Latin-1': Buffer.from(worded, 'latin1'),
    }),
  )('%s', (_, input) => {
    expect(layoutJson(['decode', '-f', '-'], { input })).toMatchObject([{ datum }]);
  });
});

describe('bare words', () => {
  test.each([
    '0x4 0x15 0x610a 0x16 0xe',
    '0x4,\n0x15,\n0x610a, ; a character\n0x16,\n0xe',
    '#x4 #x15 #x610A #x16 #xE',
    '4 15 610a 16 e',
    'It has 5 words:\n0000000000000004 0000000000000015\n000000000000610a 0000000000000016\n000000000000000e\nThanks',
    '$1 = {0x4, 0x15, 0x610a, 0x16, 0xe}',
  ])('%j', async (text) => {
    expect(await firstOf(text, { scheme: 'chicken' })).toMatchObject({ bits: 64, datum: '#(10 #\\a #t ())' });
    expect(await firstOf(text, { scheme: 'chicken:32' })).toMatchObject(
      text.includes('00000000') ? { bits: 32 } : { bits: 32, datum: '#(10 #\\a #t ())' },
    );
  });

  test('are placed where --at points, so that their own references lead into them', async () => {
    const text = '0x2 0x1000000017 0x4 0x50000117';
    expect(await firstOf(text, { scheme: 'sbcl', at: '0x1000000007' })).toMatchObject({ datum: '(1 2)' });
  });
});

describe('what it says', () => {
  test('several readings are listed, each with the reference that selects it', async () => {
    const { text, path } = sample('vicare-gdb-gx');
    const { readings } = await firstOf(text, { scheme: 'vicare' });
    expect(readings.slice(0, 2)).toMatchObject([{ datum: '#(10 20 30)' }, { datum: '(3 . 10)' }]);
    for (const { root, datum } of readings)
      expect(await firstOf(text, { scheme: 'vicare', at: root })).toMatchObject({ datum, readings: [{ root }] });
    expect(layout(['decode', '-f', path]).stdout).toMatch(/several readings.*0x7f5fc1621001 +pair/s);
  });

  test('schemes are ranked only when none is named', async () => {
    const { text } = sample('chicken-hexdump-C');
    const { ranking } = await firstOf(text);
    expect(ranking[0]).toMatchObject({ scheme: 'chicken', bits: 64 });
    expect(ranking.map(({ score }) => score)).toEqual(ranking.map(({ score }) => score).sort((a, b) => b - a));
    expect(await firstOf(text, { scheme: 'chicken' })).not.toHaveProperty('ranking');
  });

  test('a reference that leaves the dump is named', async () => {
    const report = await firstOf('0x1000000000: 0x0000000000000002 0x0000001000400007', { scheme: 'sbcl' });
    expect(report.datum).toBe('(1 . #<outside 0x1000400007>)');
    expect(report.notes).toEqual(['A reference leaves the dump: 0x1000400007.']);
    expect(report.objects[0].words[1].outside).toBe(true);
  });

  test('a cycle ends', async () => {
    const report = await firstOf('0x1000000000: 0x0000000000000002 0x0000001000000007', { scheme: 'sbcl' });
    expect(report.datum).toBe('#1=(1 . #1#)');
  });

  test('every object is shown, and one that is part of another only once', async () => {
    const words = '0x2 0x1000000017\n0x1000000010: 0x4 0x50000117\n0x1000000020: 0x11d 0x3ff0000000000000';
    const reports = await decoded(`0x1000000000: ${words}`, { scheme: 'sbcl' });
    expect(reports.map(({ datum }) => datum)).toEqual(['(1 2)', '1.0d0']);
  });

  test('a dump that stops early gives what it has, and where it stops', async () => {
    const { text, scheme } = sample('sbcl-gdb-gx');
    const report = await firstOf(text.slice(0, text.indexOf('0xffff') + 9), { scheme });
    expect(report.datum).toBe('#<cut-off vector 10 #\\a>');
    expect(report.notes.join('\n')).toMatch(/ends at 0x10013a9140 \(offset 32\), after 32 of its 48 bytes/);
  });

  test('a damaged line is named', async () => {
    const { text, scheme } = sample('sbcl-gdb-gx');
    expect(await notesOf(text.replace('0x0000000000006151', '0x00000000000o6151'), { scheme })).toMatch(
      /Line 3 is damaged/,
    );
  });

  test('a * row of a terabyte is not opened', async () => {
    const text = '000000 0000000000000089 0000004000000000\n000010 0000000000000000 0000000000000000\n*\n10000000010';
    expect(await notesOf(text, { scheme: 'sbcl' })).toMatch(/has 1,099,511,627,792 bytes, and only its first/);
  });

  test('a forwarding mark is told from an object', async () => {
    const text = '0x7f0000001000: 0xffffffffffffffff 0x00007f0000402001';
    expect(await notesOf(text, { scheme: 'vicare', at: '0x7f0000001001' })).toMatch(/moved.*0x7f0000402001/);
  });

  test.each(['markdown', 'svg', 'dot', 'html'])('--format %s', (format) => {
    const { stdout } = layout(['decode', '-f', sample('vicare-gdb-gx').path, '--format', format]);
    expect(stdout).toContain('#(10 20 30)');
  });

  test('text fits 80 columns', () => {
    const lines = SAMPLES.flatMap(({ path }) => layout(['decode', '-f', path]).stdout.split('\n'));
    expect(lines.length).toBeGreaterThan(100);
    expect(lines.filter((line) => line.length > 80)).toEqual([]);
  });
});

test.each([
  ['', [], /holds no dump/],
  ['nothing but a decade of prose', [], /holds no dump/],
  ['(gdb) x/2gx 16\n0x10:\tCannot access memory at address 0x10', [], /debugger could not read/],
  [Buffer.alloc(64), [], /binary file/],
  ['0000000 000004 000000 000000 000000\n0000010', [], /line 1.*not in hex/],
  [sample('sbcl-gdb-gx').text, ['--at', '0x20013a912f'], /outside the dump, which holds 0x10013a9120 to 0x10013a9150/],
  [sample('sbcl-gdb-gx').text, ['--scheme', 'cmucl'], /addresses are wider than 32 bits/],
  [sample('sbcl-gdb-gx').text, ['--at', 'there'], /not a word/],
])('refuses %#', (contents, args, message) => {
  const { status, stdout, stderr } = layout(['decode', '-f', scratch.write('bad.txt', contents), ...args]);
  expect([status, stdout, stderr]).toEqual([2, '', expect.stringMatching(message)]);
});

describe('a notation that the text leaves open', () => {
  const PAIRS = '{0x8, 0x0, 0x0, 0x0, 0x0, 0x0, 0x0, 0x0, 0x10, 0x0, 0x0, 0x0, 0x0, 0x0, 0x0, 0x0}';

  test('is refused with its choices, and --cells picks one', async () => {
    const args = ['decode', '--scheme', 'sbcl'];
    const input = ' 137  4\n  20 -6\n';
    expect(layout(args, { input })).toMatchObject({ status: 2, stderr: expect.stringMatching(/--cells decimal/) });
    expect(layoutJson([...args, '--cells', 'decimal'], { input })).toMatchObject([{ datum: '#(10 -3)' }]);
    expect(layout([...args, '--cells', 'hex8'], { input }).stderr).toMatch(/hex8 does not suit/);
  });

  test('is named when the objects settle it', async () => {
    expect(await notesOf(PAIRS, { scheme: 'sbcl' })).toMatch(/each number is a byte in hex; --cells overrules/);
    expect(await firstOf(PAIRS, { scheme: 'sbcl', cells: 'hex' })).toMatchObject({ datum: '(4 . 0)' });
  });

  test.each([
    ['$1 = {0x89, 0x4, 0x40401f <v+15>, 0x2}', '#(#<outside 0x40401f> 1)'],
    ['0x2 0x4 0x6 0x8', '(1 . 2)'],
    ['0x89 0x8 0x14 0x6151', '#<cut-off vector 10 #\\a>'],
    ['0x125 0x400000003f800000', '#C(1.0 2.0)'],
  ])('%s', async (text, datum) => expect(await firstOf(text, { scheme: 'sbcl' })).toMatchObject({ datum }));
});

describe('separate words', () => {
  test.each([
    ['85\n', [undefined]],
    ['0x55', [undefined]],
    ['(gdb) p $rax\n$3 = 85\n(gdb) p/t $rax\n$4 = 1010101\n$5 = (void *) 0x55\n', ['$3', '$4', '$5']],
    [
      'rax            0x55                85\nrsp            0x55                0x55\neflags 0x55 [ CF ]',
      ['rax', 'rsp', 'eflags'],
    ],
  ])('%j gets the readings of each', async (text, names) => {
    const { words } = await firstOf(text, { scheme: 'chicken' });
    expect(words.map(({ name, readings }) => [name, readings[0].text])).toEqual(names.map((name) => [name, '42']));
  });

  test.each(['text', 'markdown', 'svg', 'dot', 'html'])('a register is named in %s', (format) => {
    const { stdout } = layout(['decode', '-s', 'chicken', '--format', format], { input: 'r13    0x55    85\n' });
    expect(stdout).toContain('r13');
  });
});

describe('input that shows its origin', () => {
  const schemesOf = (...args) => layoutJson(['decode', ...args]).map(({ scheme, bits }) => `${scheme}:${bits}`);

  test('picks the schemes that print so, unless one is named', () => {
    expect(schemesOf('{1001DB4B23}')).toEqual(['sbcl:64']);
    expect(schemesOf('{581234AF}')).toEqual(['cmucl:32', 'sbcl:64']);
    expect(schemesOf('{1001DB4B23}', '-s', 'vicare')).toEqual(['vicare:64']);
    expect(schemesOf('0x1001DB4B23')).toEqual(['vicare:64']);
  });

  test('says so', async () => {
    expect(layout(['decode', '{1001DB4B23}']).stdout).toMatch(/taken to be sbcl/);
    expect(await notesOf('#<HASH-TABLE :TEST EQL :COUNT 0 {1001DB4B23}>')).toMatch(/taken to be sbcl/);
    expect(await notesOf(sample('sbcl-hexdump').text)).toMatch(/taken to be sbcl, since these rows come from/);
  });
});
