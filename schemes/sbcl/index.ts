import type { Bits, SchemeDefinition } from '../../src/plugin.js';
import type { SbclBuild } from './build.js';
import { gencgc } from './collector.js';
import { describe } from './describe.js';
import { architectureOf, buildOf, DEFAULT, OLDEST, releases } from './releases.js';
import { buildIn } from './signs.js';

const ARM64 = { bits: 64, architecture: 'arm64' } as const;

const CRASH_SIGNS = [
  /Heap\sexhausted|HEAP-EXHAUSTED|bytes available,|GC\sinvariant(?!\slost!)|dynamic space too small|Can't allocate 0x/,
  /Gen {1,3}(?:StaPg|Boxed|layout|GF)|Total bytes allocated|\d max\]|GC control var| 2000000 +\d+ +\d+ +\d[.,]\d{4}/,
  /fatal\serror\sencountered\sin\sSBCL|Thread local storage exhausted|sbcl\[\d+\]: segfault|Killed process \d+ \(sbcl\)/,
  /CORRUPTION\sWARNING|(?:[Uu]nhandled m|M)emory\sfault|a read-only object|EXCEPTION_ACCESS_VIOLATION|bus error at #X/,
  /function for object (?:at )?0x\w+ \(widetag|#<invalid object|actually mapped at|\(hint: Try "ulimit|Immobile space exhausted/,
  /(?:Control|Binding|Alien) stack (?:exhausted|guard|usage is)|Dynamic space usage/,
  /ldb> |\b0x[\da-f]{1,16}: (?:other|list|instance|fun|function) pointer|\b\d{1,5}: +(?:fp=0x|0x[\da-f]{1,16} pc=)|, pc = 0x/,
];

export function buildFor(bits: Bits, edition = DEFAULT, architecture?: string): SbclBuild {
  return buildOf(edition, architectureOf(bits, architecture));
}

export const sbcl: SchemeDefinition = {
  name: 'sbcl',
  summary: `SBCL ${DEFAULT}; as sbcl@VERSION, any release from ${OLDEST} on, on x86-64 or :arm64`,
  bits: [64, 32],
  releases: { ...releases, buildIn },
  processors: {
    arm64: ARM64,
    aarch64: ARM64,
    'x86-64': { bits: 64 },
    x86_64: { bits: 64 },
    amd64: { bits: 64 },
    x86: { bits: 32 },
  },
  describe: (bits, edition, architecture) => describe(buildFor(bits, edition, architecture)),
  collectors: (bits, edition, architecture) => [gencgc(buildFor(bits, edition, architecture), edition)],
  sourceEndings: ['.lisp', '.lsp', '.cl', '.asd'],
  heapTypeReader: async () => (await import('../lisp/image-types.js')).typesInImage,
  sourceSigns: /^[^;\n]{0,200}?\((?:cl:)?(?:def(?:struct|class|package|type|un)|in-package)\s/im,
  definitionReader: async () => (await import('./source.js')).readDefinitions,
  probe: async () => (await import('./probe.js')).probe,
  crashes: {
    signs: new RegExp(CRASH_SIGNS.map(({ source }) => source).join('|')),
    backtraceSigns: /Backtrace(?: for)?:|\b\d{1,5}: +\(\(?[A-Z%][A-Z:%-]/,
    format: async () => (await import('./crash/format.js')).crashFormat,
  },
  processFormat: async () => (await import('./process.js')).processFormat,
  coreFormat: async () => (await import('./core.js')).coreFormat,
};
