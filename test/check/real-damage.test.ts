/** Programs that really damage their heaps. Each writes down the address of the word that it spoilt. */
import { execFileSync, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { inspect } from '../../src/index.js';
import { layout, root, scratchDirectory } from '../helpers/cli.js';
import { describeWith, optionalPrograms } from '../helpers/installed.js';
import { dumpWhenReady } from '../snapshot/running-programs.js';

const scratch = scratchDirectory();
const dump = join(scratch.path, 'dump');
const source = (name) => join(root, 'test', 'check', name);
const check = async () => (await inspect(dump, { check: true }))[0];

/** Each case is what the program is told to do, the kind of its one problem, and some of that problem's text. */
function findsEach(run, cases) {
  test.each(cases)('%s is one problem, %s', async (damage, kind, text) => {
    const address = await run(damage);
    const { problems } = await check();
    expect(problems).toMatchObject([{ kind, address, text: expect.stringMatching(text) }]);
    expect(problems[0].path[0].summary).toMatch(/parts/i);
  });
}

describeWith('gcore', 'csc')('CHICKEN', () => {
  const program = join(scratch.path, 'damage');
  const run = (...args) => dumpWhenReady(dump, program, args);
  beforeAll(() => void execFileSync('csc', [source('damage.scm'), '-o', program], { cwd: scratch.path }));

  findsEach(run, [
    ['unmapped', 'dangling-reference', /slot 2 of the vector of 10 slots.*unmapped/],
    ['raw', 'raw-bits', /holds 0x2a/],
    ['middle', 'interior-reference', /16 bytes into the vector of 40 slots/],
    ['middle-of-numbers', 'interior-reference', /16 bytes into the vector of 10 slots/],
    ['stale', 'dangling-reference', /old semispace|unmapped/],
    ['barrier', 'missed-barrier', /mutation stack/],
    ['barrier-and-collection', 'missed-barrier', /mutation stack/],
    ['long-overrun', 'overrun', /string of 16 bytes/],
    ['terminator', 'overrun', /string of 200 bytes/],
    ['header', 'bad-header', /before it is the pair/],
    ['zero-header', 'bad-header', /before it is the vector of 6 slots/],
    ['huge', 'bad-length', /claims 549,755,813,887 slots/],
    ['long', 'bad-length', /claims 14 slots/],
    ['a-little-long', 'bad-length', /^the vector .* claims 9 slots, which is more/],
    ['swallow', 'bad-length', /^either the vector .* claims 13 slots, which is more.*; or else slot 10 of/],
    ['swallow-dead', 'bad-length', /^either the vector .* claims 9 slots, which does not end where/],
    ['code', 'bad-header', /closure .* no machine code/],
    ['long-string', 'bad-length', /claims 64 bytes/],
    ['short', 'bad-length', /claims 3 slots/],
    ['short-numbers', 'bad-length', /claims 3 slots/],
    ['short-string', 'overrun', /^either the string of 40 bytes.*; or else .* claims 40 bytes, which is too few/],
  ]);

  test.each(['none', 'dead', 'history'])('%s is no problem', async (damage) => {
    await run(damage);
    expect(layout(['inspect', dump, '--check'])).toMatchObject({ status: 0, stderr: '' });
  });

  test('fails in CI with the remedy, and makes the other questions warn', async () => {
    await run('barrier');
    expect(layout(['inspect', dump, '--check', '--format', 'junit'])).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/<failure type="missed-barrier".*C_mutate/s),
    });
    expect(layout(['inspect', dump, '--check'])).toMatchObject({ status: 1, stderr: '' });
    await run('overrun');
    for (const flags of [[], ['--retained']])
      expect(layout(['inspect', dump, ...flags]).stderr).toMatch(/warning: .*written past its end.*--check/);
  });

  test('names what the collector was scanning when it panicked', async () => {
    const address = await run('overrun', 'crash');
    expect(await check()).toMatchObject({
      collecting: { scanning: { summary: 'vector of 13 slots' } },
      problems: [{ kind: 'overrun', address, before: { type: 'string' } }],
    });
  });
});

const sbclArgs = (file, ...more) => [
  '--dynamic-space-size',
  '160',
  '--non-interactive',
  '--load',
  source(file),
  ...more,
];

describeWith('gcore', 'sbcl')('SBCL', () => {
  const run = (damage, crashes = 'nil') =>
    dumpWhenReady(dump, 'sbcl', sbclArgs('damage.lisp', '--eval', `(damage :${damage} ${crashes})`));

  findsEach(run, [
    ['free-page', 'dangling-reference', /free part of the dynamic space/],
    ['pair-in-middle', 'interior-reference', /32 bytes into the vector of 40 slots/],
    ['pair-as-struct', 'wrong-tag', /does not fit the pair/],
    ['barrier', 'missed-barrier', /card table/],
    ['long-overrun', 'overrun', /bytevector of 16 bytes/],
    ['zero-header', 'bad-header', /before it is the struct CRATE/],
    ['long', 'bad-length', /claims 14 slots/],
    ['layout', 'bad-header', /leads to a symbol, and no layout/],
    ['malloc', 'dangling-reference', /outside the heap/],
  ]);

  test('lets a program make a vector in memory from C', async () => {
    await run('static-vector');
    expect(await check()).toMatchObject({ problems: [] });
  });

  test.each(['free-page', 'pair-as-struct', 'barrier'])("SBCL's own verifier blames the same word for %s", (damage) => {
    const args = ['--noinform', ...sbclArgs('damage.lisp', '--eval', `(second-opinion :${damage})`)];
    const { stdout, stderr } = spawnSync('sbcl', args, { encoding: 'utf8', input: '' });
    const [address] = stdout.split('\n');
    expect(new Set(`${stdout}${stderr}`.match(/(?<=^Ptr \w+ @ )\w+/gm))).toEqual(new Set([address]));
  });

  test('is read where its own collector gave up', async () => {
    const address = await run('header', 't');
    expect(await check()).toMatchObject({ collecting: {}, problems: [{ kind: 'bad-header', address }] });
  });
});

describeWith('gcore', 'ikarus')('Ikarus', () => {
  const run = (damage) => dumpWhenReady(dump, 'ikarus', ['--r6rs-script', source('damage.ss'), damage]);

  findsEach(run, [
    ['stale', 'dangling-reference', /free part of the heap/],
    ['wrong-tag', 'wrong-tag', /does not fit the string/],
    ['middle', 'interior-reference', /32 bytes into/],
    ['barrier', 'missed-barrier', /dirty vector/],
    ['overrun', 'overrun', /bytevector of 23 bytes/],
    ['long', 'bad-length', /claims 60 slots/],
    ['swallow', 'bad-length', /^either the bytevector .* claims 40 bytes.*; or else slot/],
    ['descriptor', 'bad-header', /leads to a vector, and no struct-type/],
    ['pair-as-vector', 'wrong-tag', /does not fit the pair/],
  ]);

  test('is sound when left alone, and names its leak', async () => {
    await run('none');
    expect((await check()).problems).toEqual([]);
    // A pair, a struct of two fields and a string of two characters take two, four and two words.
    const [{ holder, retainedBytes }] = (await inspect(dump, { retained: true }))[0].retained;
    expect(holder).toContain('sessions');
    expect(Math.abs(retainedBytes / (50_000 * 64) - 1)).toBeLessThan(0.001);
    for (const name of ['sessions', holder]) {
      const [{ freed }] = await inspect(dump, { without: [name] });
      expect(Math.abs(freed.bytes / (50_000 * 64) - 1)).toBeLessThan(0.001);
    }
  });
});

// gcore would dump the emulator of an arm64 build.
const lisps = ['sbcl', ...optionalPrograms('sbcl-').filter((name) => !name.endsWith('arm64'))];
for (const [command, args] of [
  ['csi', ['-s', source('busy.scm')]],
  ['ikarus', ['--r6rs-script', source('busy.ss')]],
  ...lisps.map((lisp) => [lisp, sbclArgs('busy.lisp')]),
])
  describeWith('gcore', command)(`a busy ${command}`, () => {
    test('has no damage at whatever moment it is dumped', async () => {
      await dumpWhenReady(dump, command, args);
      const { problems, unfollowed } = await check();
      expect(problems).toEqual([]);
      expect(unfollowed?.count ?? 0).toBeLessThan(100);
    });
  });
