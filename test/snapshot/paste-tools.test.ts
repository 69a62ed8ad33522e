/** One object, printed by the real tools in each of their ways. */
import { execFileSync, execSync } from 'node:child_process';
import { beforeAll, expect, test } from 'vitest';
import { scratchDirectory } from '../helpers/cli.js';
import { describeWith } from '../helpers/installed.js';
import { decoded, firstOf, sample } from './paste-support.js';

const scratch = scratchDirectory();
const shell = (command, input) => execSync(command, { cwd: scratch.path, input, encoding: 'utf8' });

// The vector of the sbcl samples, with a run of zeros that the tools fold.
const [header, , ten, letter, minusThree, nil] = sample('sbcl-gdb-gx')
  .text.match(/0x\w{16}/g)
  .map(BigInt);
const WORDS = [header, 80n, ten, letter, minusThree, ...Array(35).fill(0n), ten, nil];
const ANSWER = [{ scheme: 'sbcl', bits: 64, datum: `#(10 #\\a -3 ${'0 '.repeat(35)}10 NIL)` }];

describeWith(
  'xxd',
  'hexdump',
  'od',
)('a file', () => {
  beforeAll(() => void scratch.write('bytes', new BigUint64Array(WORDS)));

  test.each([
    ...['', '-a', '-e', '-e -g8', '-g8', '-g4', '-g1', '-u', '-c32', '-p', '-i', '-d', '-o 0x7f00001000'].map(
      (flags) => `xxd ${flags}`,
    ),
    ...['', '-C', '-Cv', '-x'].map((flags) => `hexdump ${flags}`),
    ...[
      '-A x -t x8',
      '-t x8',
      '-A d -t x8',
      '-x',
      '-Ax -tx4',
      '-Ax -tx1z',
      '-Ax -tx8z',
      '-Ax -tx8 -w8',
      '-An -tx8 -v',
      ...['-tx8 -tc', '-tx1z', '-tx1 -ta', '-tx1 -tc', '-tx8 -tx4', '-tx1 -tx8', '-tx4 -tu1 -tc', '-Ax -tx2 -to2'],
    ].map((flags) => `od ${flags}`),
  ])('%s', async (command) => {
    expect(await decoded(`$ ${command} bytes\n${shell(`${command} bytes`)}$ `)).toMatchObject(ANSWER);
  });

  test.each([
    'od',
    'od -b',
    'od -Ax -td8',
    'od -Ax -tu1',
    'hexdump -d',
    'xxd -b',
    'od -c',
    'od -a',
    'od -tc -tx1',
    'od -tf8',
    'hexdump -c',
  ])('%s is refused', async (command) => {
    await expect(decoded(shell(`${command} bytes`))).rejects.toThrow(/not in hex/);
  });

  test('od with no offsets is read up to its * row', async () => {
    expect((await firstOf(shell('od -An -tx8 bytes'))).notes[0]).toMatch(/hides an unknown number/);
  });
});

describeWith('gdb', 'gcc')("a C program's array", () => {
  const examine = (command) => shell('gdb -nx -q program', `${command}\n`);
  beforeAll(() => {
    scratch.write(
      'program.c',
      `_Alignas(16) unsigned long heap[] = {${WORDS.map((word) => `${word}u`)}}; int main() {}`,
    );
    shell('gcc -g -no-pie program.c -o program');
  });

  test.each(['x/42gx', 'x/84wx', 'x/168hx', 'x/336bx', 'x/42ga', 'x/42gz', 'p/x', 'p/z'])('%s', async (command) => {
    const text = examine(`${command} heap`);
    expect(text).toMatch(command[0] === 'x' ? '<heap+16>' : '<repeats 35 times>');
    expect(await decoded(text)).toMatchObject(ANSWER);
  });

  test.each(['x/42gd', 'x/42go', 'x/42gt'])('%s is refused', async (command) => {
    await expect(decoded(examine(`${command} heap`))).rejects.toThrow(/holds no dump/);
  });
});

for (const [command, bits] of Object.entries({ sbcl: 64, sbcl32: 32 })) {
  describeWith(command)(`sb-vm:hexdump in ${command}`, () => {
    const DATA = ['1.0d0', '"hello"', '(1 . 2)', '#(1 #\\Space NIL T -7)', '1267650600228229401496703205376', '-22/7'];
    let answers = [];
    beforeAll(() => {
      const input = DATA.map((datum) => `(sb-vm:hexdump (read-from-string ${JSON.stringify(datum)}))\n`).join('');
      const transcript = execFileSync(command, ['--noinform', '--no-userinit'], {
        input: `${input}(exit :code 0 :abort t)\n`,
        encoding: 'utf8',
      });
      answers = transcript.split(/^NIL$/m);
    });

    test.each(DATA)('%s', async (datum) => {
      expect(await decoded(answers[DATA.indexOf(datum)], { scheme: 'sbcl' })).toMatchObject([{ bits, datum }]);
    });
  });
}

describeWith('xxd')('xxd -p with a short last line', () => {
  test.each([6, 14])('a vector of %i elements', async (length) => {
    const words = new BigUint64Array([header, BigInt(2 * length), ...Array(length).fill(ten)]);
    expect(await decoded(shell('xxd -p', words))).toMatchObject([{ datum: `#(${Array(length).fill(10).join(' ')})` }]);
  });
});
