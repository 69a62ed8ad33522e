import { closeSync, openSync, readFileSync, writeSync } from 'node:fs';
import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { plainStyle } from '../../src/document/terminal/style.js';
import { textLines } from '../../src/document/text.js';
import { isLayoutError } from '../../src/support/errors.js';
import { layoutDocument } from '../../src/view/documents/objects.js';
import { layout, layoutJson, scratchDirectory } from '../helpers/cli.js';
import { describeWith, FUZZ_FACTOR, which } from '../helpers/installed.js';
import { dataIn, followed, gcore, hex } from './process-support.js';
import { RUNTIMES } from './stopped-runtimes.js';

const scratch = scratchDirectory();
const runtime = (command) => RUNTIMES.find((each) => each.command === command);

describeWith('gdb', 'csi')('a dump of CHICKEN', () => {
  const [E_PHNUM, HEADERS, HEADER_BYTES] = [56, 64, 56];
  const [P_OFFSET, P_VADDR, P_FILESZ, P_MEMSZ] = [8, 16, 32, 40];
  const DATUM = '#(10 20 30)';
  let [core, bytes, list, vector, heap] = [];
  const word = (at) => Number(bytes.readBigUInt64LE(at));
  const offsetOf = (address) => word(heap + P_OFFSET) + Number(address) - word(heap + P_VADDR);
  const changed = (words) => {
    const copy = Buffer.from(bytes);
    for (const [at, value] of words) copy.writeBigUInt64LE(BigInt(value), at);
    return scratch.write('changed', copy);
  };
  const inspect = (path, reference = vector, scheme = 'chicken') => layout(['inspect', path, reference, '-s', scheme]);
  const refusal = (message) => ({ status: 2, stdout: '', stderr: expect.stringMatching(message) });

  beforeAll(async () => {
    const dumped = gcore(runtime('csi'), scratch.path);
    core = dumped.core;
    bytes = readFileSync(core);
    [list, vector] = await dataIn(dumped, 'chicken');
    const headers = Array.from({ length: bytes.readUInt16LE(E_PHNUM) }, (_, i) => HEADERS + i * HEADER_BYTES);
    heap = headers.findLast((at) => word(at + P_VADDR) <= Number(vector));
  });

  test.each(['text', 'markdown', 'svg', 'dot', 'html'])('is drawn as %s', (format) => {
    const { status, stdout } = layout(['inspect', core, vector, '--scheme', 'chicken', '--format', format]);
    expect([status, stdout]).toEqual([0, expect.stringContaining(DATUM)]);
  });

  test('needs no --scheme, since its library shows the runtime', () => {
    expect(layout(['inspect', core, vector]).stdout).toContain(DATUM);
  });

  test('refuses a scheme that cannot be right', () => {
    expect(inspect(core, vector, 'chicken:32')).toEqual(refusal(/64-bit process/));
    expect(inspect(core, vector, 'cmucl')).toEqual(refusal(/64-bit/));
    expect(inspect(core, vector, 'chicken,vicare')).toEqual(refusal(/one scheme/));
    expect(inspect(core, '0x100000000f', 'sbcl')).toEqual(refusal(/where sbcl keeps NIL/));
  });

  test('refuses an address that the process did not have', () => {
    expect(inspect(core, '0x10000')).toEqual(refusal(/0x10000 .* in no segment/));
  });

  test('a program is not taken for a dump', () => {
    expect(inspect(which('csi'))).toEqual(refusal(/not a core/));
  });

  test('a segment that was left out is named as such', () => {
    expect(inspect(changed([[heap + P_FILESZ, 0]]))).toEqual(refusal(/segment that is absent from the dump/));
  });

  test('a reference that leads nowhere is named, and a cycle ends', async () => {
    const path = changed([
      [offsetOf(list) + 8, 0x20000],
      [offsetOf(list) + 16, list],
    ]);
    expect(await followed(path, list, 'chicken', ({ datum, notes }) => [datum, ...notes])).toEqual([
      '#1=(#<outside 0x20000> . #1#)',
      'A reference leaves the dump: 0x20000. It is in no segment of the dump.',
    ]);
  });

  test('truncated, it gives what is left and the offset', () => {
    const size = offsetOf(vector) + 24;
    const { status, stdout, stderr } = inspect(scratch.write('cut', bytes.subarray(0, size)));
    expect(stdout).toContain('#<cut-off vector 10 20>');
    expect([status, stderr]).toEqual([2, expect.stringContaining(`truncated: it ends at offset ${size}`)]);
  });

  test.each([4, 30, 64, 100, 4096])('truncated to %d bytes', (size) => {
    expect(inspect(scratch.write('cut', bytes.subarray(0, size)))).toEqual(refusal(`offset ${size}\\b`));
  });

  test('a corrupt header of another segment is named, and spoils nothing else', () => {
    const other = heap + HEADER_BYTES;
    const { status, stdout, stderr } = inspect(changed([[other + P_FILESZ, 2n ** 63n]]));
    expect(stdout).toContain(DATUM);
    expect([status, stderr]).toEqual([2, expect.stringContaining(`header at offset ${other} is corrupt`)]);
  });

  test('in a sparse file of 40 GiB, only what is needed is read', () => {
    const [offset, address, size] = [2 ** 33, 2 ** 40, 2 ** 35];
    const other = heap + HEADER_BYTES;
    const fields = { [P_OFFSET]: offset, [P_VADDR]: address, [P_FILESZ]: size, [P_MEMSZ]: size };
    const path = changed(Object.entries(fields).map(([at, value]) => [other + Number(at), value]));
    const file = openSync(path, 'r+');
    // A vector of 16 GiB at the segment's start, and a copy of the small one at its end.
    writeSync(file, new BigUint64Array([2n ** 31n]), 0, 8, offset);
    writeSync(file, bytes, offsetOf(vector), 32, offset + size - 32);
    closeSync(file);
    const follow = (at) =>
      layoutJson(['inspect', path, hex(at), '-s', 'chicken'], { nodeFlags: ['--max-old-space-size=64'] })[0];
    expect(follow(address + size - 32).datum).toBe(DATUM);
    expect(follow(address).notes[0]).toMatch(/has 17,179,869,192 bytes, and only its first/);
  });
});

describeWith(
  'gdb',
  'sbcl',
  'ikarus',
)('an address with no tag', () => {
  test('is enough where a header gives the type', async () => {
    const dumped = gcore(runtime('sbcl'), scratch.path);
    const [, vector] = await dataIn(dumped, 'sbcl');
    expect(await followed(dumped.core, hex(Number(vector) - 15), 'sbcl', ({ root }) => root)).toBe(vector);
  });

  test('gets the references to try where it does not', async () => {
    const dumped = gcore(runtime('ikarus'), scratch.path);
    const [, vector] = await dataIn(dumped, 'vicare');
    await expect(followed(dumped.core, hex(Number(vector) - 5), 'vicare')).rejects.toThrow(`${vector} (vector)`);
  });
});

for (const [command, scheme] of Object.entries({ csi: 'chicken', ikarus32: 'vicare' })) {
  describeWith('gdb', command)(`mutated dumps of ${command}`, () => {
    test('give an answer or a clear error', { timeout: 60_000 * FUZZ_FACTOR }, async () => {
      const { core, all } = gcore({ ...runtime(command), command: `${command}-mutated` }, scratch.path);
      const bytes = readFileSync(core);
      const firstSlots = await followed(core, all, scheme, ({ objects, bits }) => {
        const words = objects
          .at(0)
          .words.take(3)
          .map(({ value }) => Buffer.from(new BigUint64Array([value]).buffer));
        return Buffer.concat(words.map((each) => each.subarray(0, bits / 8)));
      });
      const near = (start, length) => fc.nat(length).map((offset) => Math.min(start + offset, bytes.length - 1));
      const place = fc.oneof(
        near(0, 64),
        near(0, 2000),
        near(bytes.indexOf(firstSlots), 2000),
        near(bytes.lastIndexOf('ELIFCORE') - 8, 400),
      );
      const changes = fc.array(fc.tuple(place, fc.oneof(fc.constantFrom(0, 0x7f, 0xff), fc.nat(255))), {
        maxLength: 12,
      });
      const sizes = fc.oneof({ weight: 4, arbitrary: fc.constant(bytes.length) }, place);
      let answers = 0;
      const draw = (report) => {
        answers += Number([...textLines(plainStyle, layoutDocument(report, false))].length > 0);
      };
      const property = fc.asyncProperty(changes, sizes, async (edits, size) => {
        const read = (offset, length) => {
          const part = new Uint8Array(bytes.subarray(Math.min(offset, size), Math.min(offset + length, size)));
          for (const [at, byte] of edits) if (at >= offset && at < offset + part.length) part[at - offset] = byte;
          return part;
        };
        try {
          await followed({ name: core, size, read }, all, scheme, draw, false);
        } catch (error) {
          if (!isLayoutError(error) || !/core|-bit/.test(error.message)) throw error;
        }
      });
      const numRuns = 150 * FUZZ_FACTOR;
      await fc.assert(property, { seed: 3, numRuns });
      expect(answers).toBeGreaterThan(numRuns / 4);
    });
  });
}
