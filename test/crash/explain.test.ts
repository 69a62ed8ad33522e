import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { decode, explain } from '../../src/index.js';
import { layout, layoutJson } from '../helpers/cli.js';
import { directory, findingIn, findingsIn, names, sample } from './samples.js';

const MEBIBYTE = 2 ** 20;
const named = (pattern) => names.filter((name) => pattern.test(name));
const textsOf = ({ readings }) => readings.map(({ text }) => text);

describe("SBCL's exhausted heap", () => {
  const CAUSES = [
    [/half-pages|over-a-page/, 'page-waste'],
    [/conses/, 'no-room-to-copy'],
    [/one-request|scattered|hash-table/, 'large-request'],
    [/large-objects/, 'unknown'],
  ];

  test.each(named(/^exhausted/))('%s', async (name) => {
    const [, cause] = CAUSES.find(([pattern]) => pattern.test(name));
    const architecture = /arm64|x86/.exec(name)?.[0] ?? 'x86-64';
    const findings = await findingsIn(sample(name));
    expect(findings).toMatchObject([{ kind: 'heap-exhausted', cause, architecture }]);
    expect(findings[0].heapBytes).toBe(name.includes('cut-short') ? undefined : 128 * MEBIBYTE);
  });

  test('has the figures of the table', async () => {
    expect(await findingIn(sample('exhausted-half-pages-2.1.1'))).toMatchObject({
      during: 'collection',
      allocatedBytes: 80781056,
      wastedBytes: 31923264 + 20783184,
      requestedBytes: 16816,
      availableBytes: 15952,
      pageBytes: 32768,
      pageMap: [{ pages: 2008, usedBytes: 33874880 }, { pages: 782, wastedBytes: 697456 }, { pages: 1305 }],
    });
  });

  test('tells a lost invariant that follows it from one that does not', async () => {
    const text = sample('exhausted-half-pages-cut-short-2.2.9');
    expect((await findingIn(text)).evidence.join()).toMatch(/invariant lost" merely follows/);
    expect(await findingIn(text.slice(text.indexOf('fatal error')))).toMatchObject({
      kind: 'invariant-lost',
      summary: expect.stringMatching(/no exhausted heap/),
    });
  });

  test.each([
    'Heap exhausted during garbage collection: 0 bytes available, 16 requested.',
    'Heap exhausted, game over.',
    'A SB-KERNEL::HEAP-EXHAUSTED-ERROR condition without bindings for heap statistics.',
  ])('says what is missing from %j', async (text) => {
    const { cause, missing, option } = await findingIn(text);
    expect([cause, option, missing.join()]).toEqual(['unknown', undefined, expect.stringMatching(/the table/)]);
  });

  // The columns of each form in SBCL's source, filled with 3,000 pages that are half empty and 10 large, full ones.
  const [used, waste] = [3000 * 16384 + 10 * 32768, 3000 * 16384];
  test.each([
    [
      'StaPg UbSta LaSta LUbSt Boxed Unboxed LB LUB !move Alloc Waste Trig WP',
      `1: 77 0 0 0 3000 0 10 0 4 ${used} ${waste} 2000000 0`,
    ],
    [
      'StaPg UbSta LaSta Boxed Unbox LB LUB !move Alloc Waste Trig WP',
      `1: 77 0 0 3000 0 10 0 4 ${used} ${waste} 2000000 0`,
    ],
    ['Boxed Unboxed LgBox LgUnbox Pin Alloc Waste Trig WP', `1 3000 0 10 0 4 ${used} ${waste} 2000000 0`],
    [
      'Boxed Raw Code Mixed LgRaw LgCode LgMix Pin Alloc Waste Trig Dirty',
      `1 3000 0 0 0 0 0 10 4 ${used} ${waste} 2000000 0`,
    ],
    [
      'Boxed Cons Raw Code SmMix Mixed LgRaw LgCode LgMix Pin Alloc Waste Trig Dirty',
      `1 3000 0 0 0 0 0 0 0 10 4 ${used} ${waste} 2000000 0`,
    ],
    [
      'Boxed Cons Raw Code SmMix Mixed LgRaw LgCode LgMix Waste% Alloc Trig Dirty',
      `1 3000 0 0 0 0 0 0 0 10 49.8 ${used} 2000000 0`,
    ],
    [
      'GF type fdefn symbol code Boxed Cons Raw Code SmMix Mixed LgRaw LgCode LgMix Waste% Alloc Trig Dirty',
      `1 9 9 9 9 9 3000 0 0 0 0 0 0 0 10 49.8 ${used} 2000000 0`,
    ],
    ['novel Boxed Cons LgNew Waste% Alloc Trig Dirty', `1 9 3000 0 10 49.8 ${used} 2000000 0`],
  ])('reads the columns %s', async (columns, row) => {
    const text = `Heap exhausted during garbage collection: 0 bytes available, 16400 requested.\n Gen ${columns} GCs Mem-age\n ${row} 0 0.5000\n`;
    expect(await findingIn(text)).toMatchObject({
      cause: 'page-waste',
      pageMap: [{ pages: 3010, usedBytes: used, wastedBytes: waste }],
    });
  });

  test('says when a table is older than the model, or from a collector that it lacks', async () => {
    const first = 'Heap exhausted during garbage collection: 0 bytes available, 16 requested.\n';
    const old = `${first}Gen Boxed Unboxed LgBox LgUnbox Pin Alloc Waste Trig WP GCs Mem-age\n`;
    expect((await findingIn(old)).assumed.join()).toMatch(/not modelled/);
    const markRegion = `${first}  Gen#    Raw  Boxed  Mixed   Cons   Code  Total\ndynamic_space_size = 134217728\n`;
    expect(await findingIn(markRegion)).toMatchObject({ cause: 'unknown', heapBytes: 128 * MEBIBYTE });
  });

  test('parts page counts that run together', async () => {
    const text = sample('exhausted-conses-2.2.9').replace(
      /^ {2}1 .*/m,
      `  1 0 0 0 0      61874000      2 0 1 3 0 0 0 1.1 ${Math.round(1874012 * 32768 * 0.989)} 2000000 5 1 1.3332`,
    );
    expect((await findingIn(text)).pageMap[0].pages).toBe(1874012);
  });

  test('reads a table whose first lines were not pasted', async () => {
    const text = sample('exhausted-half-pages-2.5.2').split('\n').slice(3).join('\n');
    expect(await findingIn(text)).toMatchObject({ cause: 'page-waste', heapBytes: 128 * MEBIBYTE });
  });

  test('joins a backtrace that a log put before its crash', async () => {
    const text = sample('exhausted-conses-2.2.9');
    const at = text.indexOf('   0: fp');
    expect(await findingsIn(text.slice(at) + text.slice(0, at))).toMatchObject([
      { cause: 'no-room-to-copy', frames: expect.arrayContaining(['EVAL']) },
    ]);
  });

  test('counts a crash once when a title quotes it', async () => {
    const text = sample('exhausted-conses-2.2.9');
    for (const title of ['Heap exhausted, game over', text.split('\n')[0]])
      expect(await findingsIn(`Subject: ${title}\n\n${text}`)).toMatchObject([{ line: 3 }]);
  });

  test('takes the release from the log unless the table belies it, and from --scheme before all', async () => {
    const text = sample('exhausted-conses-2.5.2');
    expect((await findingIn(`This is SBCL 2.5.2.debian\n${text}`)).scheme).toBe('sbcl@2.5.2');
    expect((await findingIn(`It worked in SBCL 2.1.1.\n${text}`)).scheme).not.toBe('sbcl@2.1.1');
    expect(await findingIn(text, { scheme: 'sbcl@2.4.9' })).toMatchObject({ scheme: 'sbcl@2.4.9', assumed: [] });
  });
});

describe('a fault', () => {
  test.each(named(/^fault-car/))('%s is the car of 10', async (name) => {
    expect(await findingsIn(sample(name))).toMatchObject([
      { kind: 'fault', architecture: /arm64|x86/.exec(name)?.[0] ?? 'x86-64' },
    ]);
    expect((await findingIn(sample(name))).readings[0]).toMatchObject({ value: '10', usedAs: 'list', slot: 'car' });
  });

  test('has every reading that fits', async () => {
    const finding = await findingIn(sample('fault-car-2.2.9'));
    expect(finding.address).toBe('0xd');
    expect(textsOf(finding)).toContain('the fixnum 6 is used as a list, to reach its cdr');
  });

  test.each([
    ['#x616A', /character #\\a is used as a vector, to reach element 3/],
    ['#x5000011C', /NIL is used as a structure, to reach slot 0/],
    ['#x5200000FFFA4', /NIL is used as a structure, to reach slot 1/],
    ['#x0', /null pointer/],
    ['#x7F3A12345678', /outside the Lisp heap/],
    ['#x1004000010', /where the Lisp heap usually does/],
  ])('at %s', async (address, reading) => {
    expect(textsOf(await findingIn(`Unhandled memory fault at ${address}.`))[0]).toMatch(reading);
  });

  test('is reported each time that a log has its error', async () => {
    expect(await findingsIn('ERROR: Unhandled memory fault at #xD.\n'.repeat(3))).toHaveLength(3);
  });

  test('is read for the word size that --scheme names', async () => {
    const { readings } = await findingIn('Unhandled memory fault at #x25.', { scheme: 'sbcl:32' });
    expect(readings[0]).toMatchObject({ value: '10', slot: 'car' });
  });
});

test.each([
  [
    'chicken-report',
    { scheme: 'chicken', cause: 'no-room-to-copy', heapBytes: 8 * MEBIBYTE, allocatedBytes: 0x2e72d8 },
  ],
  ['chicken-report-healthy', { kind: 'memory-use', allocatedBytes: 0x11cb80 }],
  ['chicken-report-32', { kind: 'memory-use', bits: 32, heapBytes: 4212000 }],
  ['chicken-one-request', { cause: 'large-request', allocatedBytes: 0x591f0 }],
  ['cmucl-stack', { scheme: 'cmucl', kind: 'stack-exhausted' }],
  [
    'fatal-thread-storage-2.2.9',
    { kind: 'fatal-error', summary: expect.stringMatching(/storage exhausted.*--tls-limit/) },
  ],
  [
    'fatal-other-2.2.9',
    { kind: 'fatal-error', cause: 'corruption', summary: expect.stringMatching(/0x1003.*heads no object/) },
  ],
  ['chicken-heap-limit', { cause: 'unknown', missing: [expect.stringMatching(/-:g/)] }],
  ['chicken-fixed', { cause: 'no-room-to-copy' }],
  ['chicken-malloc', { cause: 'unknown', summary: expect.stringMatching(/system refused/) }],
  ['chicken-segv', { kind: 'fault' }],
  ['cmucl-conses', { scheme: 'cmucl', cause: 'no-room-to-copy', heapBytes: 64 * MEBIBYTE, allocatedBytes: 47957640 }],
  ['cmucl-one-request', { cause: 'large-request', requestedBytes: 200000008 }],
  ['cmucl-large-objects', { cause: 'unknown', during: 'allocation' }],
  ['cmucl-fault', { kind: 'fault', missing: [expect.stringMatching(/the address/)] }],
  ['cmucl-room', { kind: 'memory-use', heapBytes: 128 * MEBIBYTE, allocatedBytes: 96240 }],
  ['ikarus-one-request', { scheme: 'vicare', cause: 'large-request', requestedBytes: 0x2faf3000 }],
  ['ikarus-conses', { cause: 'unknown' }],
  ['fault-read-only-2.5.2', { kind: 'fault', summary: expect.stringMatching(/wrote to a constant/) }],
  ['stack-2.2.9', { kind: 'stack-exhausted' }],
  ['start-small-heap-2.2.9', { heapBytes: 10 * MEBIBYTE, requestedBytes: 19648 * 1024 }],
  ['start-refused-2.2.9', { requestedBytes: 2 ** 31 }],
  [
    'room-2.2.9',
    {
      allocatedBytes: 19724000,
      types: expect.arrayContaining([{ space: 'dynamic', type: 'cons', count: 281579, bytes: 4505264 }]),
    },
  ],
])('%s', async (name, finding) => {
  expect(await findingsIn(sample(name))).toMatchObject([finding]);
});

test("decodes ldb's words and a backtrace's references", async () => {
  const [printed, backtrace] = await findingsIn(sample('ldb-2.2.9'));
  expect(printed.words.slice(1, 6).map(({ text }) => text)).toEqual(
    [/header of a vector/, /fixnum 10/, /#\\a/, /fixnum -3/, /NIL/].map((pattern) => expect.stringMatching(pattern)),
  );
  expect(backtrace.frames).toHaveLength(11);
  const text = sample('stack-2.2.9');
  const frames = text.slice(text.indexOf('0: (')).replaceAll('EXHAUSTED', 'X');
  expect(await findingIn(frames.replace('SB-DEBUG::DEBUGGER-DISABLED-HOOK', 'REPORT'))).toMatchObject({
    kind: 'backtrace',
    words: [{ value: '0x100138e253', text: 'instance reference to 0x100138e250' }],
  });
});

test.each([0, 20_000])('reports each crash of a log at its line, with %i lines between them', async (gap) => {
  const chosen = [
    ...named(/^(exhausted|fault-car|ikarus|cmucl-(conses|one)|chicken-fixed)/),
    'fault-car-2.2.9',
    'fault-car-2.2.9',
  ];
  const filler = '2025-03-03 14:07:00 INFO served 200 in 0.0031 s\n'.repeat(gap);
  const expected = [];
  let linesBefore = 0;
  for (const name of chosen) {
    const { line, kind, cause, heapBytes, bits } = await findingIn(sample(name));
    expected.push([linesBefore + line, kind, cause, heapBytes, bits]);
    linesBefore += sample(name).split('\n').length + gap;
  }
  const found = await findingsIn(chosen.map(sample).join(`\n${filler}`));
  expect(found.map(({ line, kind, cause, heapBytes, bits }) => [line, kind, cause, heapBytes, bits])).toEqual(expected);
});

describe('the command', () => {
  const file = (name) => join(directory, `${name}.txt`);

  test('reads a file or standard input, and prints what the library returns', async () => {
    const input = sample('exhausted-conses-2.6.4');
    expect(layoutJson(['explain'], { input })).toEqual([await explain(input)]);
    expect(layout(['explain', file('exhausted-conses-2.6.4')]).stdout).toMatch(/^The collector had no room to copy/);
    expect(layout(['explain', '--format', 'markdown'], { input }).stdout).toMatch(/^\| generation 1 \| 1,874 /m);
  });

  test.each([
    'exhausted-half-pages-2.5.2-arm64',
    'exhausted-conses-2.1.1',
    'exhausted-one-request-2.2.9',
    'chicken-report',
    'ikarus-one-request',
    'fault-car-2.2.9',
  ])('suggests a command that runs, for %s', async (name) => {
    const [, ...args] = (await findingIn(sample(name))).command.replaceAll("'", '').split(' ');
    expect(layout(args)).toMatchObject({ status: 0, stderr: '' });
  });

  test.each([
    [[], '', /nothing to explain/],
    [[], 'Backtrace:\n 0: std::rt::lang_start\njava.lang.OutOfMemoryError: Java heap space', /nothing to explain/],
    [['-s', 'chicken', file('room-2.2.9')], '', /line 1 is from SBCL/],
    [['-s', 'all'], '', /one target/],
  ])('refuses %j with %j', (args, input, message) => {
    expect(layout(['explain', ...args], { input })).toMatchObject({
      status: 2,
      stdout: '',
      stderr: expect.stringMatching(message),
    });
  });

  test('leaves a dump or registers after a crash to decode', () => {
    const crash = sample('fault-car-2.2.9');
    const [dump] = decode(`${crash}0x1001337810: 0x0000000000000002 0x0000000000000004\n`, { scheme: 'sbcl' });
    expect(dump.datum).toBe('(1 . 2)');
    expect(decode(`${crash}rax            0x14                20\n`, { scheme: 'sbcl' })[0].words).toContainEqual(
      expect.objectContaining({ name: 'rax' }),
    );
  });
});
