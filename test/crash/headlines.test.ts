import { describe, expect, test } from 'vitest';
import { layout } from '../helpers/cli.js';
import { findingIn, findingsIn, sample } from './samples.js';

describe("a fault's headline goes by where it happened", () => {
  test.each(['fault-float-2.2.9', 'fault-float-2.5.2-arm64', 'fault-null-sap-2.2.9'])('%s is in Lisp', async (name) => {
    const { summary, advice } = await findingIn(sample(name));
    expect(summary).toMatch(/wrong type.*null system-area pointer.*in compiled Lisp code.*does not show which/);
    expect(advice.join()).not.toMatch(/foreign/);
  });

  test.each(['fault-null-2.2.9', 'fault-null-2.5.2-arm64'])('%s is in foreign code', async (name) => {
    expect((await findingIn(sample(name))).summary).toMatch(/is in foreign code, which followed a null/);
  });

  test('an address that a fixnum could give is not blamed on one in foreign code', async () => {
    const text = sample('fault-null-2.2.9').replace('(nil)', '0xd').replace('#x0.', '#xD.');
    expect(await findingIn(text)).toMatchObject({ address: '0xd', summary: expect.stringMatching(/in foreign code/) });
  });

  test.each(['0', '8', '7F3A12345678'])('the bare address %s has no likeliest cause', async (address) => {
    expect((await findingIn(`Unhandled memory fault at #x${address}.`)).summary).not.toMatch(/likely/);
  });
});

describe('a fatal error', () => {
  test('that is not known is quoted, also after another failure', async () => {
    const fatal = 'fatal error encountered in SBCL pid 7 tid 7:\ndeferrables blocked\n';
    expect(await findingsIn(`Unhandled memory fault at #xD.\n${fatal}`)).toMatchObject([
      { kind: 'fault' },
      { kind: 'fatal-error', summary: expect.stringContaining('"deferrables blocked"') },
    ]);
  });

  test('that a fault leads to is quoted with it', async () => {
    expect((await findingIn(sample('fault-car-2.2.9-x86'))).evidence.join()).toMatch(/"maximum interrupt nesting/);
  });

  test('that is known is reported once', async () => {
    const text = 'fatal error encountered in SBCL pid 7 tid 7:\nControl stack exhausted, fault: 0x7f67b7e17ff8\n';
    expect(await findingsIn(text)).toMatchObject([{ kind: 'stack-exhausted' }]);
  });
});

describe('the stack', () => {
  const input = sample('exhausted-unhandled-one-request-2.5.2');

  test("leaves out the runtime's frames, the thread and the condition, and --all has the frames", () => {
    expect(layout(['explain'], { input }).stdout).not.toMatch(/foreign function|TOPLEVEL-INIT|THREAD|EXHAUSTED-ERROR/);
    expect(layout(['explain', '--all'], { input }).stdout).toMatch(/TOPLEVEL-INIT/);
  });

  test("keeps the program's functions, however deep they lie", async () => {
    const names = [
      '"foreign function: gc_alloc_large"',
      'SB-VM::ALLOC-TRAMP',
      'SB-KERNEL:%MAKE-ARRAY',
      'SB-IMPL::GROW',
      'WALK',
      'WALK',
      'MAIN',
      'EVAL',
    ];
    const text = names.map((name, index) => `${index}: (${name} 1)\n`).join('');
    expect((await findingIn(`Heap exhausted, game over.\n${text}`)).calls).toEqual([
      { name: 'SB-KERNEL:%MAKE-ARRAY', count: 1 },
      { name: 'WALK', count: 2 },
      { name: 'MAIN', count: 1 },
    ]);
  });
});

describe("the kernel's and the shell's words", () => {
  const segfault = 'sbcl[1234]: segfault at 7d1 ip 0000000053496072 sp 00007faab466f8b8 error 4';
  const killed = 'Out of memory: Killed process 1234 (sbcl) total-vm:9437184kB, anon-rss:2097152kB, file-rss:0kB';

  test.each(['', '[ 8123.456789] ', 'Mar  3 14:07:00 db-2 kernel: '])('are read for SBCL after %j', async (prefix) => {
    const [fault, kill] = await findingsIn(`${prefix}${segfault}\n${prefix}${killed}\n`);
    expect(fault.readings).toContainEqual(expect.objectContaining({ value: '1000', slot: 'cdr' }));
    expect(kill).toMatchObject({
      summary: expect.stringMatching(/kernel killed/),
      evidence: [expect.stringMatching(/2 GiB/)],
    });
  });

  test('name the library that faulted', async () => {
    const { evidence } = await findingIn(`${segfault} in libc.so.6[7f2cb4200000+155000]\n`);
    expect(evidence.join()).toMatch(/in foreign code \(libc\.so\.6\)/);
  });

  test.each([
    [segfault.replace('sbcl', 'app'), /line 2 is the kernel's report of a memory fault/],
    [killed.replace('sbcl', 'app'), /line 2 says that the kernel killed a process/],
    ['Segmentation fault (core dumped)', /line 2 reports a memory fault, but not its address/],
    ['Killed', /line 2 says that a process was killed/],
  ])('get a true refusal where they show no runtime: %s', (line, message) =>
    expect(findingsIn(`starting\n${line}\n`)).rejects.toThrow(message),
  );
});

test.each(['exhausted-half-pages-2.6.4', 'cmucl-conses', 'chicken-report'])(
  'the heap for %s is a lower bound',
  async (name) => {
    const { summary, option } = await findingIn(sample(name));
    expect(summary).toContain(`at least ${option}`);
  },
);

test.each(['2.1.1', '2.2.9', '2.6.4'])('a table of %s that lost its line breaks keeps its figures', async (release) => {
  const text = sample(`exhausted-half-pages-${release}`);
  const { summary, pageMap, wastedBytes } = await findingIn(text);
  expect(await findingIn(text.replaceAll('\n', ' '))).toMatchObject({ summary, pageMap, wastedBytes, missing: [] });
});

test('a table whose rows cannot be read says that its totals stand in', async () => {
  const text = sample('exhausted-half-pages-2.6.4').replace(/^ {2}\d .*\n/gm, '');
  expect((await findingIn(text)).missing.join()).toMatch(/rows of the table.*totals/);
});
