import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { COMMANDS } from '../../src/cli/commands.js';
import { layout, layoutJson, root, scratchDirectory } from '../helpers/cli.js';

const scratch = scratchDirectory();
const values = ({ words }) => words.map(({ value }) => value);

describe('alloc and show', () => {
  test("the JSON has the contract's keys", () => {
    const [report] = layoutJson(['alloc', 'vector', '3']);
    expect(report).toMatchObject({
      format: 1,
      scheme: 'vicare',
      bits: 64,
      datum: '#(0 0 0)',
      objects: [{ type: 'vector', size: 32 }],
    });
    expect(BigInt(report.root) - BigInt(report.objects[0].address)).toBe(5n);
    expect(report.objects[0].words[0]).toMatchObject({ value: '0x18', name: 'length' });
  });

  test('several targets give a document each, and --bits reaches those that have the size', () => {
    const reports = layoutJson(['show', '42', '--scheme', 'all,SBCL:32', '--bits', '64']);
    expect(reports.map(({ scheme, bits, root }) => `${scheme}:${bits} ${root}`)).toEqual([
      'vicare:64 0x150',
      'chicken:64 0x55',
      'cmucl:32 0xa8',
      'sbcl:64 0x54',
      'sbcl:32 0xa8',
    ]);
  });

  test('negative numbers are arguments, not options', () => {
    expect(values(layoutJson(['show', '-22/7', '-s', 'sbcl'])[0].objects[0]).slice(0, 3)).toEqual([
      '0x215',
      '0xffffffffffffffd4',
      '0xe',
    ]);
    expect(layoutJson(['alloc', 'vector', '1', '--fill', '-1'])[0].datum).toBe('#(-1)');
  });

  test("a runtime's own word for a type is an alias", () => {
    expect(layoutJson(['alloc', 'CONS', '1', '2', '-s', 'cmucl'])[0].objects[0]).toMatchObject({
      type: 'pair',
      name: 'cons',
    });
  });

  test('a flonum is a double on every scheme', () => {
    for (const report of layoutJson(['alloc', 'flonum', '1.5', '-s', 'vicare,chicken,sbcl']))
      expect(values(report.objects[0])[1]).toBe('0x3ff8000000000000');
  });

  test('a long vector is folded in text, and whole with --all and in JSON', () => {
    expect(layout(['alloc', 'vector', '1001']).stdout).toContain('… 995 more');
    expect(layout(['alloc', 'vector', '1001', '--all']).stdout).toContain('slot 700');
    expect(layoutJson(['alloc', 'vector', '1001'])[0].objects[0].words).toHaveLength(1002);
  });

  test('show reads standard input', () => {
    expect(layoutJson(['show', '-f', '-'], { input: '(1) ; one\n"two"' }).map(({ datum }) => datum)).toEqual([
      '(1)',
      '"two"',
    ]);
  });
});

describe('size', () => {
  test('counts by type, and what is shared once', () => {
    const [report] = layoutJson(['size', '#(#1="abc" #1#)']);
    expect(report).toMatchObject({ count: 2, bytes: 64, overhead: 16, padding: 20 });
    expect(report.types).toContainEqual({ type: 'string', count: 1, bytes: 32, overhead: 8, padding: 12 });
  });

  test('symbols count once across the data of a file', () => {
    const [report] = layoutJson(['size', '-f', scratch.write('two.scm', '(foo) (foo)'), '-s', 'chicken']);
    expect(report.bytes).toBe(2 * 24 + 32 + 16);
  });

  test('--at-most guards a budget', () => {
    expect(['32', '31'].map((budget) => layout(['size', 'vector', '3', '--at-most', budget]).status)).toEqual([0, 1]);
  });
});

describe('diff', () => {
  test('groups targets that come out the same, and --exit-code tells whether any differ', () => {
    expect(layoutJson(['diff', 'vector', '3', '-s', 'vicare,vicare@0.4,chicken']).map(({ sameAs }) => sameAs)).toEqual([
      ['vicare@0.4'],
      ['vicare'],
      [],
    ]);
    expect(layout(['diff', 'vector', '3', '-s', 'vicare,vicare@0.4', '--exit-code']).status).toBe(0);
    expect(layout(['diff', 'struct', 'p', 'x', '-s', 'vicare,vicare@manual', '--exit-code']).status).toBe(1);
    expect(layout(['diff', 'vector', '3']).status).toBe(0);
  });

  test('a type that a scheme lacks is a cell', () => {
    const { stdout, status } = layout(['diff', 'port', '--width', '200']);
    expect([status, stdout.includes('sbcl has no port')]).toEqual([0, true]);
  });

  test.each(['diff', 'alloc'])('--against reads what %s saved', (command) => {
    const saved = join(scratch.path, `${command}.json`);
    layout([command, 'struct', 'point', 'x=1', 'y="a"', '-o', saved]);
    expect(layout(['diff', 'struct', 'point', 'x=1', 'y="a"', '--against', saved]).status).toBe(0);
    const changed = layout(['diff', 'struct', 'point', 'x=1', 'y="b"', '--against', saved]);
    expect([changed.status, /string #\d+, char 0: was/.test(changed.stdout)]).toEqual([1, true]);
  });

  test("--against needs only the contract's keys, and ignores addresses and padding", () => {
    const words = (...list) => list.map((value) => ({ value, name: '' }));
    const objects = [
      { address: '0x7000', type: 'pair', size: 16, words: words('0x9005', '0x4f') },
      { address: '0x9000', type: 'vector', size: 16, words: words('0x0', '0x1234') },
    ];
    const saved = scratch.write(
      'least.json',
      JSON.stringify({ format: 1, scheme: 'vicare', bits: 64, datum: '', root: '0x7001', objects }, null, 2),
    );
    expect(['(#())', '(#(0))', '(0)'].map((datum) => layout(['diff', datum, '--against', saved]).status)).toEqual([
      0, 1, 1,
    ]);
  });
});

describe('decode', () => {
  test('takes words as people copy them', () => {
    const [{ words }] = layoutJson([
      'decode',
      '0x54',
      '#X54',
      '84',
      '0b1010100',
      '0000000000000054',
      '{54}',
      '-s',
      'sbcl',
    ]);
    expect(words.map(({ value, readings: [{ type, text }] }) => `${value} ${type} ${text}`)).toEqual(
      Array(6).fill('0x54 fixnum 42'),
    );
  });

  test.each([
    ['vicare', '0x18', ['fixnum', 'header', 'header', 'header']],
    ['vicare', '0x5f', ['constant', 'header']],
    ['vicare', '0xffffffffffffffff', ['forwarding', 'header']],
    ['chicken', '0x4200000000000003', ['header', 'fixnum']],
    ['chicken', '0x80003FF6B31ED8D0', ['forwarding']],
    ['sbcl', '{1001DB4B23}', ['reference']],
    ['cmucl', '0x23a', ['header']],
  ])('on %s, %s has its readings in order', (scheme, word, types) => {
    expect(layoutJson(['decode', word, '-s', scheme])[0].words[0].readings.map(({ type }) => type)).toEqual(types);
  });

  test("CHICKEN's forwarding word gives the new address", () => {
    expect(layout(['decode', '0x80003FF6B31ED8D0', '-s', 'chicken']).stdout).toContain('0x7fed663db1a0');
  });
});

describe('gc', () => {
  test('copies the subject and frees the garbage', () => {
    for (const report of layoutJson(['gc', '(1 2 3)', '-s', 'all', '--collector', 'all'])) {
      const pairBytes = { vicare: 16, chicken: 24, cmucl: 8, sbcl: 16 }[report.scheme];
      expect(report).toMatchObject({
        datum: '(1 2 3)',
        collections: [{ kind: 'full', copiedObjects: 3, copiedBytes: 3 * pairBytes }],
      });
      expect(report.collections[0].freedBytes).toBeGreaterThan(0);
    }
  });

  test('tree:DEPTH has 2^DEPTH - 1 pairs, and each of --times is a full collection', () => {
    for (const { collections } of layoutJson([
      'gc',
      '--workload',
      'tree:10',
      '--times',
      '3',
      '--verify',
      '-s',
      'all',
    ])) {
      expect(collections.map(({ kind, copiedObjects }) => `${kind} ${copiedObjects}`)).toEqual(
        Array(3).fill('full 1023'),
      );
    }
  });

  test.each(['tree:14', 'list:20000', 'churn:50000', 'hash:500', 'mixed:2000', 'bytevectors:20,5000'])(
    '%s verifies with a small nursery',
    (workload) => {
      const reports = layoutJson([
        'gc',
        '--workload',
        workload,
        '--nursery',
        '32k',
        '--verify',
        '--minor',
        '--times',
        '3',
        '-s',
        'all,sbcl:32,chicken:32,vicare:32',
        '--collector',
        'all',
      ]);
      expect(reports).toHaveLength(8);
      for (const { collections, exhausted } of reports)
        expect([exhausted, collections.length >= 3]).toEqual([undefined, true]);
    },
  );

  test('exhaustion is a finding', () => {
    const { status, stdout } = layout(['gc', '--workload', 'list:100000', '--max-heap', '256k']);
    expect([status, /bytes wanted, [\d,]+ live, [\d,]+ wasted/.test(stdout.replace(/\s+/g, ' '))]).toEqual([1, true]);
  });
});

describe('run', () => {
  const hazard = 'examples/hazards/12-missed-barrier.scm';

  test('a hazard names both lines, the slot, the rule and the remedy', () => {
    const { status, stdout } = layout(['run', hazard, '-s', 'chicken']);
    expect(status).toBe(1);
    for (const part of ['missed barrier', 'line 5', 'line 6', 'slot 0', 'C_mutate']) expect(stdout).toContain(part);
  });

  test('junit has a case for each target, and keeps text as text', () => {
    const { stdout } = layout(['run', hazard, '-', '-s', 'all', '--format', 'junit'], {
      input: '(print "</testcase>&")',
    });
    expect(stdout).toContain('<testsuites name="layout" tests="8" failures="3" errors="0">');
    expect(stdout.match(/<\/testcase>/g)).toHaveLength(8);
  });
});

test.each([
  [['aloc', 'vector', '3'], /Did you mean alloc/],
  [['alloc', 'vectr', '3'], /Did you mean vector/],
  [['alloc', 'vector', '3', '--scheme', 'sbc1'], /Did you mean sbcl/],
  [['alloc', 'vector', '3', '--schem', 'sbcl'], /Did you mean --scheme/],
  [['alloc', 'vector', 'x'], /wants a count/],
  [['alloc', 'vector'], /usage: vector N/],
  [['alloc', 'code', '8', '-s', 'chicken'], /nearest it has is closure/],
  [['alloc', 'fixnum', '536870912', '-s', 'cmucl'], /to 536870911; the nearest it has is bignum/],
  [['show', '1/3', '-s', 'chicken@manual'], /has no ratio/],
  [['show', '(1\n  "x'], /line 2, column 3/],
  [['show', '#.(quit)'], /column 1/],
  [['show', '1', '-s', 'cmucl:64'], /32-bit only/],
  [['show', '-f', 'no-such-file'], /cannot read no-such-file: no such file/],
  [['size', 'pair', '--format', 'svg'], /cannot write svg/],
  [['decode', '0x100000000', '-s', 'cmucl'], /does not fit the 32 bits/],
  [['decode', 'xyz'], /is not a word/],
  [['gc', '--collector', 'cheney'], /no collector of vicare/],
  [['gc', '--workload', 'tree'], /tree:DEPTH/],
  [['gc', '--nursery', 'big'], /wants a size/],
  [['diff', 'pair', '--against', 'package.json'], /lacks the "format"/],
])('bad usage exits 2 with one clear line: %j', (args, message) => {
  const { status, stdout, stderr } = layout(args);
  expect([status, stdout]).toEqual([2, '']);
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/\n\s+at |unexpected error/);
});

test("every command has help with examples, and the version is the package's", () => {
  for (const command of [
    'alloc',
    'show',
    'size',
    'diff',
    'schemes',
    'decode',
    'gc',
    'run',
    'inspect',
    'verify',
    'playground',
    'completion',
  ]) {
    expect(layout([command, '--help']).stdout).toContain('Examples:');
  }
  expect(layout(['--version']).stdout.trim()).toBe(
    JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')).version,
  );
});

test('--help names every command once, and fits one screen', () => {
  const lines = layout(['--help']).stdout.trimEnd().split('\n');
  expect(lines.flatMap((line) => /^ {2}(\w+)/.exec(line)?.[1] ?? []).sort()).toEqual(Object.keys(COMMANDS).sort());
  expect(lines.length).toBeLessThanOrEqual(24);
  expect(lines.filter((line) => line.length > 80)).toEqual([]);
});
