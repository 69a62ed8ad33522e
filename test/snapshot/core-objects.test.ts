import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { layout, layoutJson, scratchDirectory } from '../helpers/cli.js';
import { describeWith } from '../helpers/installed.js';
import { runtimes, saveCore } from './core-support.js';

const scratch = scratchDirectory();
const ADDRESS_OF = { sbcl: 'sb-kernel:get-lisp-obj-address', cmucl: 'kernel:get-lisp-obj-address' };
const OBJECTS = {
  sample: '*sample*',
  symbol: "'shop:*stock*",
  needle: '(reading-label (second (aref *needle* 1)))',
  held: '(funcall *closure*)',
  cached: '(gethash *sample* *cache*)',
};
/** A header, a length, 1001 characters and padding: 4 bytes each in SBCL, and 2 with a terminator in CMUCL. */
const COPY_BYTES = { sbcl: 4032, sbcl32: 4016, cmucl: 2016 };
const wordBytes = (words) => Buffer.from(BigUint64Array.from(words).buffer);

for (const [name, runtime] of Object.entries(runtimes)) {
  describeWith(runtime.command)(`objects in a core of ${name}`, () => {
    const core = join(scratch.path, `${name}.core`);
    const inspect = (...args) => layoutJson(['inspect', core, ...args])[0];
    let references: Record<string, string>;

    beforeAll(() => {
      saveCore(runtime, core);
      const forms = Object.values(OBJECTS).map(
        (form) => `(format t "~&0x~(~x~)~%" (${ADDRESS_OF[runtime.scheme]} ${form}))`,
      );
      const printed = runtime.evaluate(core, forms).match(/^0x\w+/gm);
      references = Object.fromEntries(Object.keys(OBJECTS).map((key, index) => [key, printed[index]]));
    });

    test('a reference from the runtime leads to its datum', () => {
      const { datum, objects, root } = inspect(references.sample);
      expect(datum).toBe(`(1 "two" #(3.5d0 :FOUR #\\5) #S(POINT :X 6 :Y 7) SHOP::*STOCK* ${2n ** 100n})`);
      expect(root).toBe(references.sample);
      expect(objects[0]).toMatchObject({ type: 'pair', size: runtime.bits / 4 });
    });

    test('a symbol is found through a nickname, in any case', () => {
      expect(inspect('--symbol', 'Store:*stock*').root).toBe(references.symbol);
    });

    test('a path leads from the variable, through named slots', () => {
      const { alive, root, path } = inspect('--why', references.needle);
      expect({ alive, root }).toEqual({ alive: true, root: 'symbol' });
      expect(path[0].summary).toBe('symbol *NEEDLE*');
      expect(path.map(({ through }) => through)).toEqual(['value', 'slot 1', 'cdr', 'car', 'LABEL', undefined]);
    });

    test('slots keep their names beside raw ones, which move them', () => {
      const { notes } = inspect('--symbol', '*needle*');
      expect(notes.at(-1)).toMatch(/#S\(READING :VALUE [\d.]+d0 :ERROR [\d.]+d0 :LABEL #<vector of 54321>/);
    });

    test('slots of declared types read as the runtime prints them', () => {
      const [printed] = runtime.evaluate(core, ['(write *typed* :pretty nil)']).match(/#S\(TYPED.*\)/);
      // CMUCL keeps raw slots in a vector of their own.
      const shared = runtime.scheme === 'cmucl' ? printed.slice(0, printed.indexOf(' :SIGNED')) : printed;
      expect(inspect('--symbol', '*typed*').notes.at(-1)).toContain(shared);
    });

    test("a built-in function's name does not lead into the compiler", () => {
      expect(inspect('--symbol', 'car').objects.length).toBeLessThan(100);
    });

    test('equal strings are found, with what they waste', () => {
      const [worst] = inspect('--duplicates').duplicates;
      expect(worst).toMatchObject({ count: 500, length: 1001, wastedBytes: 499 * COPY_BYTES[name] });
    });

    if (name !== 'sbcl') return;

    test.each([
      ['*stock*', '*STOCK*', /Others are in SHOP.*is 42/s],
      ['lower case', '|lower case|', /is 7/],
      ['cl-user::car', 'CAR', /a symbol/],
      [':test', ':TEST', /a symbol/],
      ['t', 'T', /fixed object/],
    ])('--symbol %s is %s', (typed, printed, text) => {
      const { stdout } = layout(['inspect', core, '--symbol', typed]);
      expect(stdout.startsWith(`sbcl, 64-bit: ${printed} is `)).toBe(true);
      expect(stdout).toMatch(text);
    });

    test('what a weak table kept through the collection before saving is not called dead', () => {
      const { alive, strength, object, path } = inspect('--why', references.cached);
      expect({ alive, strength }).toEqual({ alive: true, strength: 'weak table' });
      expect([path[0].summary, object.summary]).toEqual(['symbol *CACHE*', 'vector of 32109 slots']);
      expect(layout(['inspect', core, '--why', references.cached, '--width', '120']).stdout).toMatch(
        /while the pair 0x\w+ is alive/,
      );
    });

    test('a live object is not called dead when its holders are cut off', () => {
      const bytes = readFileSync(core);
      const symbol = inspect('--symbol', '*needle*').objects[0].words.map(({ value }) => BigInt(value));
      const cut = scratch.write('cut.core', bytes.subarray(0, bytes.indexOf(wordBytes(symbol))));
      const why = (...args) => layout(['inspect', cut, '--why', references.needle, ...args]);
      expect(why()).toMatchObject({
        status: 2,
        stdout: expect.stringMatching(/^no path in the part that could be read/),
      });
      expect(JSON.parse(why('--json').stdout)).not.toHaveProperty('alive');
    });

    test('a path goes through a closure', () => {
      const { path } = inspect('--why', references.held);
      expect(path.map(({ type }) => type)).toEqual(['symbol', 'closure', 'value-cell', 'vector']);
    });

    test('an object that only a weak pointer leads to is not alive', () => {
      // A saved core has no such object, so its one strong reference is erased.
      const symbol = inspect('--symbol', '*needle*').objects[0];
      const words = symbol.words.map(({ value }) => BigInt(value));
      const bytes = readFileSync(core);
      bytes.writeBigUInt64LE(0n, bytes.indexOf(wordBytes(words)) + 16);
      const [why] = layoutJson(['inspect', scratch.write('erased.core', bytes), '--why', references.needle]);
      expect(why.alive).toBe(false);
      expect(why.path.slice(0, 2)).toMatchObject([{ summary: 'symbol *WEAK*' }, { type: 'weak', weak: true }]);
    });

    test("an estimate has the other scheme's sizes, and accounts for every byte", () => {
      const census = inspect();
      const [chicken, narrow] = layoutJson(['inspect', core, '--as', 'chicken,sbcl:32']);
      const pairs = census.types.find(({ type }) => type === 'pair').count;
      expect(chicken.types).toContainEqual({
        type: 'pair',
        count: pairs,
        bytes: 16 * pairs,
        estimatedBytes: 24 * pairs,
      });
      expect(narrow.types).toContainEqual({ type: 'pair', count: pairs, bytes: 16 * pairs, estimatedBytes: 8 * pairs });
      expect(narrow.types.map(({ type }) => type)).toEqual(expect.arrayContaining(['fixnum', 'single-float']));
      expect(chicken.leftOut[0].type).toBe('code');
      expect(chicken.leftOut.reduce((sum, { bytes }) => sum + bytes, chicken.bytes)).toBe(census.bytes);
      // A CHICKEN vector is a header and its slots, with no padding; SBCL's has two words and may have one of padding.
      const vectors = chicken.types.find(({ type }) => type === 'vector');
      expect(vectors.bytes - vectors.estimatedBytes).toBeGreaterThan(8 * vectors.count);
      expect(vectors.bytes - vectors.estimatedBytes).toBeLessThan(16 * vectors.count);
    });

    test('an estimate boxes no double under NaN boxing, and prices no integer that would be rounded', () => {
      const [boxing, luajit] = layoutJson(['inspect', core, '--as', 'study@nan-boxing,luajit']);
      expect(boxing.types.find(({ type }) => type === 'flonum').estimatedBytes).toBe(0);
      expect(luajit.leftOut.map(({ type }) => type)).toEqual(expect.arrayContaining(['bignum', 'pair']));
    });

    test('the text fits 80 columns, and the largest object comes first', () => {
      const { status, stdout, stderr } = layout(['inspect', core]);
      expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
      expect(stdout).toMatch(/largest objects\n.*\n 0x\w+ +8,000,016 +dynamic +vector of 1000000 slots/);
      expect(stdout.split('\n').filter((line) => line.length > 80)).toEqual([]);
    });

    test('one object is drawn in any format', () => {
      expect(layout(['inspect', core, references.sample, '--format', 'dot']).stdout).toMatch(/^digraph/);
    });

    test.each([
      [
        () => [`0x${(BigInt(references.needle) + 24n).toString(16)}`],
        /points 32 bytes into the vector whose reference/,
      ],
      [() => [`0x${(BigInt(references.needle) - 8n).toString(16)}`], /has the wrong tag for the vector/],
      [() => ['0x7000000f'], /outside the core.*dynamic/s],
      [() => ['--symbol', '*smaple*'], /no symbol '\*smaple\*'. Did you mean \*SAMPLE\*/],
      [() => ['--symbol', 'nowhere:car'], /no package 'nowhere'/],
      [() => ['--why', '0x54'], /refers to no object/],
      [() => ['--duplicates', '--as', 'vicare'], /cannot be used together/],
      [() => ['--scheme', 'cmucl'], /scheme is sbcl, 64-bit/],
      [() => ['--format', 'svg'], /only one object can be drawn/],
    ])('a bad request is refused: %#', (args, message) => {
      expect(layout(['inspect', core, ...args()])).toEqual({
        status: 2,
        stdout: '',
        stderr: expect.stringMatching(message),
      });
    });
  });
}

describeWith('cmucl')('a core that CMUCL did not purify', () => {
  test('is read although the last collection left debris in it', () => {
    const core = saveCore(runtimes.cmucl, join(scratch.path, 'impure.core'), ':purify nil');
    const [{ damage, largest }] = layoutJson(['inspect', core]);
    expect(damage).toBeUndefined();
    expect(largest[0]).toMatchObject({ space: 'dynamic', size: 4_000_008 });
    expect(layoutJson(['inspect', core, '--why', largest[0].reference])[0].path[0].summary).toBe('symbol *BIG*');
  });
});
