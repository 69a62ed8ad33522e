import { describe, expect, test } from 'vitest';
import { alloc } from '../../src/index.js';
import { start } from '../gc/traits-support.js';
import { layoutJson } from '../helpers/cli.js';
import { constants, follow, likeliestReading, VICARE_SIZES, wordsOf } from './support.js';

const PAGE = 4096;

describe.each(VICARE_SIZES)('the code page on %s', (scheme, wordsize) => {
  const fix = (n) => BigInt(n * wordsize);
  const meta = 6 * wordsize;

  /** Loads code objects of these sizes, meta data included, as from a boot image. */
  function boot(sizes) {
    const process = start(scheme);
    process.heap.booting = true;
    return { ...process, codes: sizes.map((bytes) => process.alloc(`code ${bytes - meta}`)) };
  }

  test('a reference has the vector tag, and the first word is the code tag with all other bits zero', () => {
    const report = alloc('code', [32], { scheme });
    expect([BigInt(report.root) & 7n, wordsOf(report)[0]]).toEqual([5n, 0x2fn]);
    expect(likeliestReading(scheme, 0x12f).block).not.toBe('code');
  });

  test('the meta data are the tag, bytes used, a relocation vector, free variables, #f and fixnum 0', () => {
    const report = alloc('code', [21, 2], { scheme });
    const relocations = follow(report, report.objects[0], 2);
    expect(wordsOf(report).slice(0, 6)).toEqual([0x2fn, fix(21), BigInt(relocations.reference), fix(2), 0x2fn, 0n]);
    expect(relocations.type).toBe('vector');
  });

  test('the data area follows the six words', () => {
    expect(alloc('code', [32], { scheme }).objects[0]).toMatchObject({ size: meta + 32, bytes: { payload: 32 } });
    expect(constants(scheme)).toMatchObject({ code_tag: 0x2f, disp_code_data: meta, off_code_data: meta - 5 });
  });

  test('code with no free variables is a thunk, and otherwise a closure', () => {
    expect(alloc('code', [8], { scheme }).datum).toContain('thunk');
    expect(alloc('code', [8, 1], { scheme }).datum).toContain('closure');
  });

  test(`small boot code is packed into a code page at multiples of ${2 * wordsize} bytes`, () => {
    const { codes } = boot([meta + 1, meta + 17, meta]);
    const offsets = codes.map(({ address }) => address - codes[0].area.start);
    expect(offsets).toEqual(wordsize === 8 ? [0, 64, 144] : [0, 32, 80]);
    expect(codes[0].area).toMatchObject({ name: 'code', pages: 1 });
  });

  test('the room at the end of a page is lost', () => {
    const { codes } = boot([3008, 2000, 1008]);
    expect(codes[2].address).toBe(codes[1].address + 2000);
    expect(codes[0].area.wastedBytes).toBe(PAGE - 3008);
  });

  test('but not at the first misfit, if the old page is the roomier', () => {
    const { codes } = boot([2000, 3008, 1008]);
    expect(codes[2].address).toBe(codes[0].address + 2000);
  });

  test('large code gets adjacent pages, and loses the rest of the last', () => {
    const { codes } = boot([4 * PAGE + 1008, 64]);
    expect(codes[0].area).toMatchObject({
      start: codes[0].address,
      pages: 5,
      wastedBytes: PAGE - 1008,
      flags: ['large'],
    });
    expect(codes[1].area.start).not.toBe(codes[0].address);
  });

  test('the page map of the boot-code workload counts the lost room', () => {
    const sizes = [3008, 2000, 2 * PAGE + 1008].map((bytes) => bytes - meta);
    const [{ pages }] = layoutJson(['gc', '--workload', `boot-code:${sizes}`, '--scheme', scheme]);
    expect(pages.before.areas.filter(({ name }) => name === 'code')).toMatchObject([
      { pages: 1, usedBytes: 3008, wastedBytes: PAGE - 3008 },
      { pages: 1, usedBytes: 2000 },
      { pages: 3, wastedBytes: PAGE - 1008, flags: ['large'] },
    ]);
  });

  test('large code never moves, and code that fills exactly one page is large', () => {
    const { codes, minor, full } = boot([3 * PAGE, PAGE, PAGE - 2 * wordsize]);
    for (const collect of [minor, full]) {
      const before = codes.map(({ address }) => address);
      collect();
      expect(codes.map(({ address }, i) => address === before[i])).toEqual([true, true, false]);
      expect(codes.map(({ object }) => object.follow('relocations').shape.type)).toEqual(Array(3).fill('vector'));
    }
  });
});
