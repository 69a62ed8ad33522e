/** The bytes of real objects, printed by the real tools, decode to the datum or are refused, and never to anything else. */
import { execSync } from 'node:child_process';
import { beforeAll, expect, test } from 'vitest';
import { decode, show } from '../../src/index.js';
import { isLayoutError } from '../../src/support/errors.js';
import { scratchDirectory } from '../helpers/cli.js';
import { describeWith, FUZZ_FACTOR } from '../helpers/installed.js';
import { recording } from '../helpers/recordings.js';

const scratch = scratchDirectory();
const shell = (input, command = 'sh') =>
  execSync(command, { cwd: scratch.path, input, encoding: 'utf8', maxBuffer: 2 ** 28 });
const flagged = (tool, flags) => flags.split(',').map((each) => `${tool} ${each}`);

/** The recorded data that are one block, of which at most the padding is unknown. */
const RECORDED = ['vicare-64', 'vicare-32', 'chicken-64', 'chicken-32', 'cmucl-32', 'sbcl-64', 'sbcl-32'].flatMap(
  (name) => {
    const { scheme: family, bits, cases } = recording(name);
    const scheme = `${family}:${bits}`;
    return cases.flatMap(({ datum: typed, blocks }) => {
      if (
        typed.startsWith('#S') ||
        blocks.length !== 1 ||
        !/^(0x[\w/]+ )+(\? )?$/.test(`${blocks[0].words.join(' ')} `)
      )
        return [];
      const words = blocks[0].words.map((word) => (word === '?' ? 0n : BigInt(word.split('/')[0])));
      const { buffer } = bits === 64 ? BigUint64Array.from(words) : Uint32Array.from(words, Number);
      const { datum } = show(typed, { scheme });
      return datum.length < 60 && buffer.byteLength > 8 && buffer.byteLength % 8 === 0
        ? { scheme, bits, datum, bytes: new Uint8Array(buffer) }
        : [];
    });
  },
);

/** Some are followed by a neighbour, since people seldom dump just one object. */
const BLOCKS = RECORDED.flatMap((block, i) => {
  const neighbour = RECORDED.findLast(({ scheme }, j) => scheme === block.scheme && j <= i + 3);
  return [block, { ...block, bytes: Uint8Array.of(...block.bytes, ...neighbour.bytes) }];
}).filter((_, i) => FUZZ_FACTOR > 1 || i % 9 === 0);

/** These show their notation, so they are never refused. */
const CLEAR = [
  ...flagged('xxd', ',-a,-g1,-c32,-u,-i,-p,-p -c16,-p -c0,-p -c1'),
  ...flagged('hexdump', ',-C,-x'),
  ...flagged('od', '-x,-tx8,-Ax -tx4,-Ax -tx1z,-An -v -tx1,-An -v -tx2,-An -v -tx4'),
  ...['x/gx', 'x/wx', 'x/hx', 'x/bx', 'p/z long', 'p/z int', 'p/z char'],
];
/** The objects must settle these, and often do. */
const OPEN = [
  ...flagged('xxd', '-e,-g4,-g8,-e -g8,-p -c8,-p -c4,-p -c2'),
  ...flagged('od -An -v', '-tx8,-tx8 -w8,-tx4 -w4'),
  ...['x/ga', 'x/wa', 'x/ha', 'x/ba', 'p/x long', 'p/x int', 'p/x short', 'p/x char', 'p/a long'],
];
const NOT_HEX = [
  ...flagged('od -An -v', ',-b,-c,-a,-td8,-tu8,-td8 -w8,-tu8 -w8,-td4,-tu4,-tu2,-td1,-tu1,-to4,-to8,-to8 -w8,-tf8'),
  ...flagged('od', ',-td8,-Ax -tu1,-Ax -tu4'),
  ...['xxd -b', 'hexdump -d', 'x/gd', 'x/wu', 'x/go', 'p/d long', 'p/u char', 'p/o long', 'p/t long'],
];
const SIZES = { g: 8, w: 4, h: 2, b: 1, long: 8, int: 4, short: 2, char: 1 };

/** The output of a command for each block. */
function printed(command) {
  const [, size, letter] = /^x\/(.)(.)/.exec(command) ?? [];
  const [, print, type] = /^(p\/.) (\w+)/.exec(command) ?? [];
  const unit = SIZES[size ?? type];
  const lineFor = ({ bytes }, i) => {
    if (unit === undefined) return `echo ==; ${command} block${i}`;
    const count = bytes.length / unit;
    return `echo ==\\n\n${size ? `x/${count}${size}${letter} block${i}` : `${print} *(unsigned ${type} *) block${i}@${count}`}`;
  };
  const script = BLOCKS.map(lineFor).join('\n');
  const output = unit ? shell('', `gdb -nx -batch -x ${scratch.write('commands', script)} program`) : shell(script);
  return output.split('==\n').slice(1);
}

/** How many were refused. */
function check(command) {
  const texts = printed(command);
  expect(texts).toHaveLength(BLOCKS.length);
  const wrong = [];
  let refused = 0;
  for (const [i, { scheme, bits, datum }] of BLOCKS.entries()) {
    // Where nothing is padded, naming a 32-bit target says that its words were printed, not pairs of them.
    if (bits === 32 && /^(x\/ga|p\/[xa] long)/.test(command)) continue;
    try {
      const [{ readings }] = decode(texts[i], { scheme });
      // Where blocks have no header, the datum is one of the readings that are listed.
      if (!readings?.some((reading) => reading.datum === datum))
        wrong.push([scheme, datum, readings?.[0].datum, texts[i]]);
    } catch (error) {
      if (!isLayoutError(error)) throw error;
      refused++;
    }
  }
  expect(wrong.length, JSON.stringify(wrong.slice(0, 3))).toBe(0);
  return refused;
}

describeWith(
  'xxd',
  'hexdump',
  'od',
  'gdb',
  'gcc',
)('recorded objects', () => {
  beforeAll(() => {
    expect(BLOCKS.length).toBeGreaterThan(25);
    for (const [i, { bytes }] of BLOCKS.entries()) scratch.write(`block${i}`, bytes);
    const arrays = BLOCKS.map(({ bytes }, i) => `_Alignas(16) unsigned char block${i}[] = {${bytes.join()}};`);
    scratch.write('program.c', `${arrays.join('\n')}\nint main() {}`);
    shell('gcc -g -no-pie program.c -o program');
  });

  test.each(CLEAR)('%s is read', (command) => expect(check(command)).toBe(0));
  test.each(OPEN)('%s is read or refused', (command) =>
    expect(check(command)).toBeLessThan(BLOCKS.length * (/^p.x (int|short|char)/.test(command) ? 0.9 : 0.25)),
  );
  test.each(NOT_HEX)('%s is refused', (command) => expect(check(command)).toBe(BLOCKS.length));
});
