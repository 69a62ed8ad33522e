import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { layout, scratchDirectory } from '../helpers/cli.js';
import { describeWith } from '../helpers/installed.js';
import { runtimes, saveCore } from './core-support.js';

const scratch = scratchDirectory();
const saved = (name, options = '') => readFileSync(saveCore(runtimes[name], join(scratch.path, 'saved'), options, []));

function inspect(bytes) {
  const { status, stdout, stderr } = layout(['inspect', scratch.write('changed.core', bytes), '--json']);
  return { status, stderr, census: stdout === '' ? undefined : JSON.parse(stdout) };
}

function replaced(bytes, from, to, encoding = 'latin1') {
  const copy = Buffer.from(bytes);
  for (let at = copy.indexOf(from, 0, encoding); at >= 0; at = copy.indexOf(from, at + 1, encoding))
    copy.write(to, at, encoding);
  return copy;
}

function overwritten(bytes, offset, ...words) {
  const copy = Buffer.from(bytes);
  for (const [index, word] of words.entries()) copy.writeBigUInt64LE(word, offset + 8 * index);
  return copy;
}

const refusal = (message) => ({ status: 2, census: undefined, stderr: expect.stringMatching(message) });

test.each([
  ['an empty file', '', /not a core of .*: it is empty/],
  ['text', '(defun f ())', /not a core of .*offset 0/],
  ['a header that is cut short', 'LCBS\0\0\0\0\x14\x0f', /truncated at offset 10, inside its header/],
  ['an entry of no length', 'EROC\x14\x0f\0\0\0\0\0\0', /corrupt header at offset 8/],
  ["a big-endian machine's core", 'SBCL\0\0\x0f\x14\0\0\0\x04', /not a core of a release .*big-endian/],
])('%s is refused', (_, contents, message) => {
  expect(inspect(Buffer.from(contents, 'latin1'))).toEqual(refusal(message));
});

test('what is no ordinary file is refused', () => {
  expect(layout(['inspect', scratch.path]).stderr).toMatch(/it is a directory/);
  expect(layout(['inspect', join(scratch.path, 'none')]).stderr).toMatch(/no such file/);
  expect(layout(['inspect', '-']).stderr).toMatch(/standard input/);
});

describeWith('sbcl')('a core of SBCL', () => {
  /** The header and the static space have a page each. */
  const DYNAMIC = 65536;
  let core: Buffer;
  let whole: { count: number };
  beforeAll(() => {
    core = saved('sbcl');
    whole = inspect(core).census;
  });

  test.each(['2.2.8', '2.4.1', '9.9.9'])('is read by its own model when it calls itself %s', (version) => {
    const { status, census } = inspect(replaced(core, '2.2.9.', `${version}.`));
    expect({ status, version: census.version, count: census.count }).toEqual({
      status: 0,
      version: `${version}.debian`,
      count: whole.count,
    });
  });

  test('is refused if it is older than 2.0.0', () => {
    expect(inspect(replaced(core, '2.2.9.', '1.5.9.'))).toEqual(refusal(/of SBCL 1\.5\.9.*from 2\.0\.0 on/));
  });

  test('is refused, with its release, if an unchecked build does not fit its own model', () => {
    const wild = overwritten(replaced(core, '2.2.9.', '2.2.8.'), DYNAMIC, 0x89n, 1n << 60n);
    expect(inspect(wild)).toEqual(refusal(/of SBCL 2\.2\.8.*does not fit its heap.*at offset 65536/));
  });

  test('is refused if it has no table of widetags', () => {
    expect(inspect(replaced(core, '-WIDETAG', '-WIDEGAT'))).toEqual(refusal(/table of widetags cannot be found/));
  });

  test.each([10_000_000, 35_000_000])('gives what is there when cut at %d', (length) => {
    const { status, stderr, census } = inspect(core.subarray(0, length));
    expect({ status, stderr }).toEqual({ status: 2, stderr: expect.stringContaining(`truncated at offset ${length}`) });
    expect(census.bytes).toBeGreaterThan(0.9 * length);
    expect(census.bytes).toBeLessThan(length);
  });

  test('says so when it is cut before its first object', () => {
    expect(inspect(core.subarray(0, 5000))).toEqual(refusal(/nothing in .* can be read: .*truncated at offset 5000/));
  });

  test('has the same objects without its page table', () => {
    const { stderr, census } = inspect(core.subarray(0, core.length - 1000));
    expect(stderr).toMatch(/page table is cut off/);
    expect(census.count).toBe(whole.count);
  });

  test('is read past a vector with a wild length', () => {
    const { status, stderr, census } = inspect(overwritten(core, DYNAMIC, 0x89n, 1n << 60n));
    expect({ status, stderr }).toEqual({
      status: 2,
      stderr: expect.stringContaining(`at offset ${DYNAMIC} (0x1000000000`),
    });
    expect(census.damage[0].offset).toBe(DYNAMIC);
    expect(census.count).toBeGreaterThan(0.9 * whole.count);
  });

  test.each([':compression 1', ':executable t'])('gives what is there when cut in half, saved with %s', (options) => {
    const bytes = saved('sbcl', options);
    const { status, stderr, census } = inspect(bytes.subarray(0, bytes.length >> 1));
    expect({ status, stderr }).toEqual({ status: 2, stderr: expect.stringContaining(`offset ${bytes.length >> 1}`) });
    expect(census.count).toBeGreaterThan(0.3 * whole.count);
  });
});

describeWith('cmucl')('a core of CMUCL', () => {
  test('is refused if another release saved it, and read in part if it is cut', () => {
    const core = saved('cmucl');
    expect(inspect(replaced(core, 'CMU21D', 'CMU20F', 'utf16le'))).toEqual(refusal(/saved by CMUCL 20f/));
    const { stderr, census } = inspect(core.subarray(0, 5_000_000));
    expect(stderr).toContain('truncated at offset 5000000');
    expect(census.bytes).toBeGreaterThan(4_900_000);
  });
});
