import { execFileSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import {
  alloc,
  checkConformance,
  decode,
  furtherTargets,
  gc,
  run,
  show,
  size,
  target,
  verifyHeap,
} from '../../src/index.js';
import { layout, layoutJson, root, scratchDirectory } from '../helpers/cli.js';
import { describeWith } from '../helpers/installed.js';
import { changed } from '../plugins/tiny.mjs';

const scratch = scratchDirectory();
const EDITIONS = ['boxed', 'low-tags', 'nan-boxing', 'self-tagging'].map((edition) => `study@${edition}`);
const COLLECTORS = ['semispace', 'mark-sweep', 'mark-compact', 'refcount'];

test.each(furtherTargets())('$label keeps every property, under every collector that frees cycles', (each) => {
  const { properties } = checkConformance(each, { count: 40, collectors: COLLECTORS.slice(0, 3) });
  expect(properties.filter(({ passed }) => !passed)).toEqual([]);
});

test('`all` is still the four Lisps, and `schemes` lists the others apart', () => {
  expect(layoutJson(['show', '1', '-s', 'all,chez']).map(({ scheme }) => scheme)).toEqual([
    'vicare',
    'chicken',
    'cmucl',
    'sbcl',
    'chez',
  ]);
  expect(layout(['schemes']).stdout).toMatch(
    /sbcl[\s\S]*Other representations[\s\S]*not modelled[\s\S]*chez[\s\S]*no real runtime/,
  );
});

test('ocaml is the example plug-in', () => {
  const [named, loaded] = layoutJson(['show', '(1 "two" #(3.5))', '-s', 'ocaml,./examples/plugins/ocaml.mjs']);
  expect(named).toEqual(loaded);
});

describe('luajit', () => {
  test.each([
    ['(1 . 2)', 'vector'],
    ['#\\a', 'string'],
    ['foo', 'string'],
    ['1/3', 'flonum'],
    ['#vu8(1)', 'string'],
    ['#S(point :x 1)', 'vector'],
  ])('has no %s, and names %s', (datum, nearest) => {
    expect(() => show(datum, { scheme: 'luajit' })).toThrow(`the nearest it has is ${nearest}`);
  });

  test.each(COLLECTORS)('keeps array parts and upvalues whole under %s', (collector) => {
    const script = `(alloc vector 30) (define big (alloc vector 20)) (define small (alloc vector 2))
      (define f (alloc closure 2 --fill small)) (store! big 19 f) (store! small 0 "text") (drop small) (drop f)
      (gc) (alloc vector 50 --fill 7) (gc)
      (assert (equal? (ref (ref (ref big 19) 1) 0) "text")) (assert (= (size big) 64))
      (assert (= (deep-size big) ${64 + 168 + 56 + 2 * 48 + 88 + 32}))`;
    expect(run(script, { scheme: 'luajit', collector, stress: true })).toMatchObject({ passed: true, assertions: 3 });
    const { collections } = gc({ workload: 'steady:100,5000' }, { scheme: 'luajit', collector, verify: true });
    expect(collections.at(-1).usedBytes).toBe(64 + 808 + 100 * 88);
  });
});

describe('study', () => {
  test.each(EDITIONS)('%s holds all that the reader can read', (scheme) => {
    const datum = `(1 ${2n ** 70n} 2/3 1.5 1+2i #\\a "λ" a #{g} #t #f #!eof #(1) #u8(1) #f32(1.5) #*101 #2A((1 2) (3 4)) #S(p :x 1))`;
    expect(show(datum, { scheme }).datum).toBe(datum);
  });

  test('its editions differ in nothing but the word', () => {
    const sizes = EDITIONS.map((scheme) =>
      target(scheme).model.shapes.map((shape) => `${shape.name} ${shape.sizeFor(3)}`),
    );
    for (const each of sizes) expect(each).toEqual(sizes[0]);
    // A vector of 3 takes 32 bytes, and each number in a block 16.
    expect(EDITIONS.map((scheme) => size('#(1 2.5 1e100)', { scheme }).bytes)).toEqual([80, 64, 32, 48]);
  });

  test('an integer too wide for an edition becomes a bignum', () => {
    const blocks = (integer) => EDITIONS.map((scheme) => show(`${integer}`, { scheme }).objects.length);
    expect([2n ** 47n - 1n, 2n ** 47n, 2n ** 62n].map(blocks)).toEqual([
      [1, 0, 0, 0],
      [1, 0, 1, 0],
      [1, 1, 1, 1],
    ]);
  });

  test('the float workload shows what each edition allocates', () => {
    const used = EDITIONS.map((scheme) => gc({ workload: 'floats:1000' }, { scheme }).collections.at(-1).usedBytes);
    expect(used).toEqual([104_000, 104_000, 56_000, 56_000]);
  });

  test.each(['study@nan-boxing', 'luajit'])(
    'on %s a NaN never passes for a reference, and decode says what one would be',
    (scheme) => {
      const machine = target(scheme).machine();
      const bits = new BigUint64Array([0xfff9_0000_1000_0000n, 0xfffa_7f70_0000_0000n, 2n ** 64n - 1n]);
      for (const value of new Float64Array(bits.buffer))
        expect(machine.memory.word(machine.allocate({ kind: 'float', value, precision: 'double' }))).toBe(
          0xfff8n << 48n,
        );
      verifyHeap(machine);
      const word = scheme === 'luajit' ? '0xfffa7f7000000000' : '0xfff9000010000000';
      const [{ readings }] = decode([word], { scheme }).words;
      expect(readings[0].type).toBe('reference');
      expect(readings.at(-1).text).toMatch(/a NaN, which would be taken for the \w+ reference/);
    },
  );
});

describeWith('ruby')('self-tagging', () => {
  test("has exactly Ruby's flonums", () => {
    const edges =
      '0.0, -0.0, 2.0**-255, (2.0**-255).next_float, (2.0**-255).prev_float, -(2.0**-255), 2.0**257, (2.0**257).prev_float';
    const program = `r = Random.new(1); [${edges}, *Array.new(300) { (r.rand - 0.5) * 2.0**r.rand(-300..300) }].each { |f|
      word = Fiddle.dlwrap(f) % 2**64; puts "#{f} #{word % 4 == 2 ? "0x#{word.to_s(16)}" : "boxed"}" }`;
    const real = execFileSync('ruby', ['-rfiddle', '-e', program], { encoding: 'utf8' }).trim().split('\n');
    const ours = real.map((line) => {
      const [text] = line.split(' ');
      const { root: word, objects, datum } = show(text, { scheme: 'study@self-tagging' });
      expect(Number(datum)).toBe(Number(text));
      return `${text} ${objects.length === 0 ? word : 'boxed'}`;
    });
    expect(ours).toEqual(real);
  });
});

test.each(['vicare', 'chicken', 'cmucl', 'sbcl', 'chez', 'guile', 'luajit', 'ocaml', ...EDITIONS])(
  "a double's diagram on %s shows its sign, exponent and fraction",
  (scheme) =>
    expect(layout(['show', '-1.5d0', '-s', scheme]).stdout).toMatch(
      /exponent 2\^0[\s\S]*fraction|fraction[\s\S]*exponent 2\^0/,
    ),
);

describe('a description', () => {
  const boxed = (change) => ({
    name: 'x',
    summary: '',
    basedOn: 'luajit',
    change: (scheme) => ({ ...scheme, ...change(scheme) }),
  });

  test.each([
    ['does not fit the 40 bits', () => ({ addressBits: 40 })],
    ["'address' (bits 47-0) and 'tag' (bits 50-47) overlap", () => ({ addressBits: 48 })],
    ['could be a double that is no NaN', () => ({ singletons: [{ name: 'empty', word: 1n }] })],
    [
      'would be taken for something else',
      ({ immediates }) => ({ immediates: [{ ...immediates[0], nan: 0xfffa_0000_0000_0000n }] }),
    ],
  ])('is refused: %s', (message, change) => expect(() => target(boxed(change))).toThrow(message));

  test('may have its tags in the top bits of a 32-bit word, and no forwarding', () => {
    const high = (scheme) => {
      const fixnum = [
        { name: 'tag', shift: 29, width: 3, is: 0 },
        { name: 'value', shift: 0, width: 29, payload: true },
      ];
      const addresses = { heap: 0x1000_0000, static: 0x0100_0000 };
      const singletons = [{ name: 'empty', word: 0xe000_0000n }];
      Object.assign(scheme, { tagShift: 29, immediates: [{ type: 'fixnum', bits: fixnum }], singletons, addresses });
      delete scheme.forwarding;
    };
    const options = { scheme: changed(high), bits: 32 };
    const { root: word, objects } = show('(-1)', options);
    expect([word, ...objects[0].words.map(({ value }) => value)]).toEqual(['0x30000000', '0x1fffffff', '0xe0000000']);
    expect(checkConformance(target(options.scheme, options), { count: 30 }).passed).toBe(true);
    expect(gc({ workload: 'tree:14' }, options).collections.at(-1).copiedObjects).toBe(2 ** 14 - 1);
  });
});

describe('a plug-in that is based on a built-in scheme', () => {
  test('can take the header from CHICKEN’s pairs', () => {
    const schemes = `chicken,${root}/examples/plugins/bare-pairs.mjs`;
    expect(layoutJson(['size', '(1 2 3 "four")', '-s', schemes]).map(({ bytes }) => bytes)).toEqual([
      4 * 24 + 16,
      4 * 16 + 16,
    ]);
  });

  test('keeps its releases and processors', () => {
    const path = scratch.write(
      'same.mjs',
      "export default { name: 'same', summary: '', basedOn: 'sbcl', change: (it) => it };",
    );
    for (const build of ['@2.1.1', ':arm64', '@2.6.4:arm64']) {
      const [ours, theirs] = layoutJson(['alloc', 'struct', 'p', 'x=1', '-s', `${path}${build},sbcl${build}`]);
      expect(ours.objects).toEqual(theirs.objects);
    }
    expect(alloc('struct', ['p', 'x=1'], { scheme: 'sbcl:arm64' }).objects[0].size).toBe(32);
  });

  test('must name one', () => {
    expect(() => target({ name: 'x', summary: '', basedOn: 'chiken', change: (it) => it })).toThrow(
      'Did you mean chicken?',
    );
  });
});

describe("a Vicare vector's length", () => {
  const command = (length) => {
    const text = `0x7f5fc1621000:\t${length}\t0x0000000000000050\n0x7f5fc1621010:\t0x00000000000000a0\t0x00000000000000f0
0x7f5fc1621020:\t0x6f6c6c6548202021\t0x0000000000000008\n`;
    return ['inspect', scratch.write('paste.txt', text), '0x7f5fc1621005', '-s', 'vicare'];
  };
  const inspected = (length) => layoutJson(command(length)).at(0);

  test.each([
    ['0x0000414141414140', /length of the vector .* is the suspect/],
    ['0x0000000000000028', /5 slots, is the suspect: slot 3 holds 0x6f6c6c6548202021/],
    ['0x4141414141414141', /its length word was overwritten/],
  ])('of %s is named as the suspect', (length, remark) => expect(inspected(length).notes.join(' ')).toMatch(remark));

  test.each(['0xdeadbeefdeadbeef', '0x4242424242424242', '0x0000000000000064'])(
    'of %s is not taken for a pair',
    (length) => {
      expect(layout(command(length)).stderr).toMatch(/starts no block.*its length word was overwritten/);
    },
  );

  test('is not doubted when it is right', () => {
    expect(inspected('0x0000000000000018')).toMatchObject({ datum: '#(10 20 30)' });
    expect(inspected('0x0000000000000018').notes ?? []).toEqual([]);
  });
});

test('a type that only the model lacks is not denied of the runtime', () => {
  expect(layout(['show', '#*101', '-s', 'guile']).stderr).toContain('the model of guile, unlike the runtime, has no');
  expect(layout(['alloc', 'pair', '-s', 'luajit']).stderr).toContain(': luajit has no pair');
});

test('the C header of an edition of study has the tags of its words', () => {
  const { stdout } = layout(['schemes', 'study@nan-boxing', '--format', 'c']);
  const [{ root }] = layoutJson(['show', '0', '-s', 'study@nan-boxing']);
  expect(stdout).toMatch(new RegExp(`#define STUDY_TAG_FIXNUM +${root}ULL`));
});
