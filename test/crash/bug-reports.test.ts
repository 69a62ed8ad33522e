import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { layout, root } from '../helpers/cli.js';
import { findingIn, findingsIn } from './samples.js';

const directory = join(root, 'test', 'fixtures', 'bug-reports');
const report = (name) => readFileSync(join(directory, `${name}.txt`), 'utf8');
const wording = ({ summary, evidence, advice }) => [summary, ...evidence, ...advice].join('\n');

/** The runtime, the kind, and what the program that crashed had really done. */
const ANSWERS = {
  'old-garbage': ['sbcl', 'heap-exhausted', /generation 5 holds 160 MiB.*may be garbage.*\(gc :full t\)/],
  'compiler-heap': ['sbcl', 'heap-exhausted', /compiler worked on \S+kernels\.lisp.*split.*--dynamic-space-size/],
  'heading-then-invariant': ['sbcl', 'heap-exhausted', /raise --dynamic-space-size.*merely follows/s],
  'table-then-invariant': ['sbcl', 'heap-exhausted', /49%.*is waste.*merely follows/s],
  'signal-trampoline': ['sbcl', 'fault', /in PRICE-OF .*fixnum 34 is used as a list, to reach its cdr/],
  'fault-in-prose': ['sbcl', 'fault', /0x23 .*fixnum 21 is used as a list, to reach its car/],
  'jump-to-nowhere': ['sbcl', 'fault', /jumped to 0x28.*function pointer or return address under ON-CLICK/],
  'fault-in-sbcl-itself': ['sbcl', 'fault', /SBCL's own PPRINT-DISPATCH.*damaged.*SHOW-ENTRIES.*--check/s],
  'faults-in-backtrace': ['sbcl', 'fault', /SBCL's own PPRINT-DISPATCH.*SHOP::SHOW/],
  'cmucl-handled-fault': ['cmucl', 'fault', /not there, in RATE:/],
  'windows-fault': ['sbcl', 'fault', /on Windows.*foreign code.*BLIT-SPRITE holds a null pointer/s],
  'free-abort': ['sbcl', 'fatal-error', /C library.*freed twice.*not in the Lisp heap/],
  'no-transport': ['sbcl', 'fatal-error', /0x1001362a1f.*heads no object.*0x51 ends a character.*--check/s],
  'invalid-object': ['sbcl', 'printed-object', /0x7a31cf.*stand-in.*foreign memory, or a stale word/i],
  'startup-address': ['sbcl', 'fatal-error', /must lie at 0x50000000 and something else.*nor a ulimit/s],
  'backtrace-tail-32': ['sbcl', 'backtrace', /only the tail.*the error and frames 0 to 9/],
  'cmucl-invariant': ['cmucl', 'fatal-error', /CMUCL's collector.*line 4767.*overwritten.*--check/s],
  'cmucl-at-ceiling': ['cmucl', 'heap-exhausted', /64-bit Lisp.*cannot be raised above 1530/],
  'heap-size-overflowed': ['cmucl', 'heap-exhausted', /4500 overflowed 32 bits.*404 MB.*at most 1530/],
  'cmucl-foreign-fault': ['cmucl', 'fault', /in foreign code.*NAME-LENGTH holds the bad pointer 0x30/s],
  'chicken-resizing': ['chicken', 'heap-exhausted', /already growing.*raise -:hm.*corrupt header/s],
  'chicken-small-vector': ['chicken', 'heap-exhausted', /may be small.*keep less alive, raise -:h/],
  'chicken-call-history': ['chicken', 'fault', /first at image-width at viewer\.scm:5/],
  'chicken-corrupt-stack': ['chicken', 'fatal-error', /nursery.*whole stack.*only when the collection came/s],
  'chicken-corrupt-heap': ['chicken', 'fatal-error', /half of the heap.*--check/s],
  'chicken-callback': ['chicken', 'fatal-error', /from run-sort .*foreign-safe-lambda/],
  'chicken-apply': ['chicken', 'stack-exhausted', /not runaway recursion.*fold.*total\.scm:2.*-:s4m/],
};

test.each(readdirSync(directory).map((file) => file.replace(/\.txt$/, '')))('%s', async (name) => {
  const [scheme, kind, answer] = ANSWERS[name];
  const logged = report(name).replace(/^/gm, '2025-03-03T14:07:01Z app-1  | ');
  const padding = 'GET /health 200\n'.repeat(2000);
  for (const text of [report(name), padding + logged + padding]) {
    const findings = await findingsIn(text);
    expect(findings.map((finding) => [finding.scheme.replace(/@.*/, ''), finding.kind])).toEqual([[scheme, kind]]);
    expect(wording(findings[0])).toMatch(answer);
  }
});

test('size advises no heap that CMUCL refuses', () => {
  const advice = (count) => layout(['size', 'vector', '1000', '--count', count, '-s', 'cmucl']).stdout;
  expect(advice('100000')).toMatch(/-dynamic-space-size/);
  expect(advice('300000')).not.toMatch(/-dynamic-space-size/);
});

test('references that end in 1 and 5 show a 32-bit build', async () => {
  expect((await findingIn(report('backtrace-tail-32'))).bits).toBe(32);
});

test("an ordinary error is quoted, and the frame named is the program's", async () => {
  const finding = await findingIn(`Unhandled SIMPLE-ERROR in thread #<SB-THREAD:THREAD "main thread" RUNNING
                                    {1001348003}>:
  no price

Backtrace for: #<SB-THREAD:THREAD "main thread" RUNNING {1001348003}>
0: (INVOKE-DEBUGGER #<SIMPLE-ERROR "no price" {100138C8E3}>)
1: (CERROR "Go on." "no price")
2: (PRICE-OF 1)
3: (EVAL-TLF (PRICE-OF 1) 2 NIL)`);
  expect(wording(finding)).toMatch(/look first at PRICE-OF\.\n.*SIMPLE-ERROR: no price/);
  expect(finding.calls).toEqual([{ name: 'PRICE-OF', count: 1 }]);
});

test.each([
  ['vicare: error: unhandled vector with first_word=0x0000000000000047', /0x0+47, starts no object/],
  ['  3. &message: "expected proper list as argument with maximum length 8192"', /more than 8192 items.*fold/],
  ['vicare: error: fasl-read did not reach EOF', /not known here: "fasl-read did not reach EOF"/],
  ['[panic] invalid encoded literal format - execution terminated', /not known here: "invalid encoded literal format"/],
  ['-dynamic-space-size must be no greater than 1530 MBytes.', /at most 1530/],
  [
    'CORRUPTION WARNING in SBCL pid 7 tid 7:\nReceived signal 2 in non-lisp thread\n',
    /not known here: "Received signal/,
  ],
])('%s', async (text, answer) => {
  expect((await findingIn(text)).summary).toMatch(answer);
});
