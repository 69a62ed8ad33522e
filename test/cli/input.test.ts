import { readFileSync, statSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { LayoutError, run } from '../../src/index.js';
import { parseBaselines } from '../../src/report/baseline.js';
import { layout, layoutJson, scratchDirectory } from '../helpers/cli.js';
import { FUZZ_FACTOR } from '../helpers/installed.js';

const scratch = scratchDirectory();
const fromProject = (path) => readFileSync(new URL(`../../${path}`, import.meta.url), 'utf8');
const utf16 = (text) => Buffer.from(text, 'utf16le');
const savings = {
  'a byte-order mark': (text) => `\ufeff${text}`,
  'UTF-16 LE': (text) => utf16(`\ufeff${text}`),
  'UTF-16 BE': (text) => utf16(`\ufeff${text}`).swap16(),
  'UTF-16 with no mark': utf16,
  'Latin-1': (text) => Buffer.from(text, 'latin1'),
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  'no final newline': (text) => text.trimEnd(),
  'a #! line': (text) => `#!/usr/bin/env layout\n${text}`,
  'blank lines': (text) => `\n\n${text.replaceAll('\n', '\n\n')}`,
  comments: (text) => `; a comment\n${text}; another\n`,
};
const baseline = layout(['diff', '"café"', '--json']).stdout;
const kinds = {
  data: { text: '("café" 1\n  2.5)\n', args: ['show', '-f'] },
  script: { text: '(define s "café")\n(assert (= (size s) 32))\n(print s)\n', args: ['run'] },
  dump: {
    text: fromProject('test/fixtures/dumps/vicare-gdb-gx.txt'),
    args: ['decode', '-s', 'vicare', '--at', '0x7f5fc1621005', '-f'],
  },
  'saved JSON': { text: baseline, args: ['diff', '"café"', '--against'] },
};

describe.each(Object.entries(kinds))('%s', (kind, { text, args }) => {
  const resultOf = (contents) => layout([...args, scratch.write(kind, contents)]);
  const clean = resultOf(text);
  test.each(Object.entries(savings))('saved with %s gives the same result', (_, save) => {
    expect(clean.status).toBe(0);
    expect(resultOf(save(text))).toEqual(clean);
  });
});

test.each(['data', 'script', 'saved JSON'])('curly quotes in %s are named', (kind) => {
  const { text, args } = kinds[kind];
  const { status, stderr } = layout([...args, scratch.write('curly', text.replace(/"([^"]*)"/, '“$1”'))]);
  expect([status, /curly/.test(stderr)]).toEqual([2, true]);
});

describe('limits, in a small JavaScript heap', () => {
  const small = { nodeFlags: ['--max-old-space-size=400'] };
  test.each([
    [['alloc', 'vector', '99999999999999'], /--limit object=N/],
    [['alloc', 'vector', '1152921504606846976000'], /runtime's own limit/],
    [['alloc', 'vector', '16777216', '-s', 'chicken:32'], /runtime's own limit.*24 bits.*16,777,215/],
    [['alloc', 'array', '100000', '100000', '-s', 'sbcl'], /--limit object=N/],
    [['alloc', 'hash-vector', '99999999999', '-s', 'sbcl'], /--limit object=N/],
    [['show', '#e1e999999999'], /--limit digits=N/],
    [['show', '-f', scratch.write('deep', '('.repeat(2_000_000))], /--limit nesting=N/],
    [['size', '-f', 'package.json', '--limit', 'file=100'], /--limit file=N/],
    [['gc', '--times', '99999999999'], /--limit repeat=N/],
    [['gc', '--workload', 'tree:30'], /more than a simulated heap can hold/],
    [['gc', '--heap', '64g'], /at most/],
  ])('%j is refused', (args, message) => {
    const { status, stderr } = layout(args, small);
    expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
  });

  test('output of over 100 MB streams', () => {
    const file = scratch.write('long.txt', '');
    expect(
      layout(['alloc', 'vector', '1500000', '--all', '-o', file], { nodeFlags: ['--max-old-space-size=256'] }).status,
    ).toBe(0);
    expect(statSync(file).size).toBeGreaterThan(100e6);
  });

  test('a list of a million cells, and one nested to the limit, work', () => {
    const long = scratch.write('long', `(${'1 '.repeat(1_000_000)})`);
    const deep = scratch.write('nested', `${'('.repeat(1_000_000)}1${')'.repeat(1_000_000)}`);
    for (const file of [long, deep]) {
      expect(layoutJson(['size', '-f', file], small)[0].bytes).toBe(16_000_000);
      expect(layout(['show', '-f', file], small).stdout).toContain('1,000,000 objects');
      expect(layoutJson(['gc', '-f', file, '-s', 'sbcl'], small)[0].collections.at(-1).copiedObjects).toBe(1_000_000);
    }
  });
});

describe('mutated input gives an answer or a clear error', () => {
  const pieces = [
    '(',
    ')',
    "'",
    '"',
    ' ',
    '0',
    '-1',
    '99',
    'x',
    'v',
    '#t',
    '(gc)',
    '(gc minor)',
    '(bits 1)',
    'weak',
    'string',
    'local',
    'static',
    'raw-store!',
    '(address v)',
    '{',
    '}',
    ',',
    'null',
  ];
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(3), fc.oneof(fc.constantFrom(...pieces), fc.nat())), {
    minLength: 1,
    maxLength: 3,
  });
  /** Replaces a few tokens with pieces, or with other tokens of the same text. */
  const mutate = (text, changes) => {
    const tokens = text.replace(/^;.*\n/gm, '').match(/[\w!?=-]+|\s+|./g);
    for (const [at, count, piece] of changes)
      tokens.splice(
        at % tokens.length,
        count % 2,
        ` ${typeof piece === 'string' ? piece : tokens[piece % tokens.length]} `,
      );
    return tokens.join('');
  };
  const survives = (work) => {
    try {
      work();
    } catch (error) {
      expect(error).toBeInstanceOf(LayoutError);
    }
  };

  test('scripts', () => {
    const names = [
      '01-filling-a-vector',
      '05-timeval',
      '07-root9',
      '09-weak-references',
      '11-why',
      'hazards/12-missed-barrier',
      'hazards/15-static-object',
      'hazards/16-raw-bits',
    ];
    const scripts = fc.constantFrom(...names.map((name) => fromProject(`examples/${name}.scm`)));
    const schemes = fc.constantFrom('vicare', 'vicare:32', 'chicken', 'chicken:32', 'cmucl', 'sbcl');
    const property = fc.property(scripts, edits, schemes, fc.boolean(), (text, changes, scheme, stress) =>
      survives(() => run(mutate(text, changes), { scheme, stress, nursery: 8192 })),
    );
    fc.assert(property, { seed: 6, numRuns: 1000 * FUZZ_FACTOR });
  });

  test('saved JSON', () => {
    fc.assert(
      fc.property(edits, (changes) => survives(() => parseBaselines(mutate(baseline, changes), 'saved'))),
      { seed: 6, numRuns: 300 * FUZZ_FACTOR },
    );
  });
});
