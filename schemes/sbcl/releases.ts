import type { Bits } from '../../src/plugin.js';
import type { Build } from '../lisp/build.js';

/** What a release's core files are like at one word size. */
export interface CoreTraits {
  /** Names by their numbers in the directory. */
  readonly spaces: Readonly<Record<number, string>>;
  readonly pageBytes: number;
  /** What the runtime says that NIL takes. */
  readonly nilWords: number;
  /** The static space's size. It vouches for a core that is too damaged to give its version. */
  readonly staticBytes: number;
  /** A build without one of these has other type codes or other blocks. */
  readonly features: readonly string[];
}

/** What moves between SBCL releases. Another release is one more of these, selected as `sbcl@VERSION`. */
export interface Release {
  readonly version: string;
  /** Runs of widetags: the first code, then the types, 4 apart. A dash is a code that is not used. */
  readonly widetags: Readonly<Record<Bits, readonly (readonly [first: number, types: string])[]>>;
  readonly nil: Readonly<Record<Bits, bigint>>;
  readonly t: Readonly<Record<Bits, bigint>>;
  readonly core: Readonly<Record<Bits, CoreTraits>>;
}

const numbers = 'bignum ratio single-float double-float complex complex-single-float complex-double-float';
const boxed = 'symbol sap code-header instance funcallable-instance simple-fun closure - value-cell character';
const arrays = (unsigned: string, signed: string): string =>
  [
    'simple-array simple-array-nil simple-vector simple-bit-vector',
    ...`unsigned-byte-2 unsigned-byte-4 unsigned-byte-7 unsigned-byte-8 unsigned-byte-15 unsigned-byte-16 ${unsigned}
      signed-byte-8 signed-byte-16 ${signed} single-float double-float complex-single-float complex-double-float`
      .split(/\s+/)
      .map((element) => `simple-array-${element}`),
    'simple-base-string simple-character-string complex-base-string complex-character-string',
    'complex-bit-vector complex-vector complex-array',
  ].join(' ');

/** The first is the default. */
export const releases: readonly Release[] = [
  {
    version: '2.2.9',
    widetags: {
      64: [
        [0x09, 'unbound-marker'],
        [0x11, `${numbers} ${boxed} - weak-pointer fdefn - simd-pack simd-pack-256 filler`],
        [
          0x81,
          arrays(
            'unsigned-byte-31 unsigned-byte-32 unsigned-fixnum unsigned-byte-63 unsigned-byte-64',
            'signed-byte-32 fixnum signed-byte-64',
          ),
        ],
      ],
      32: [
        [0x0a, `${numbers} ${boxed} unbound-marker weak-pointer fdefn - - - filler`],
        [0x82, arrays('unsigned-fixnum unsigned-byte-31 unsigned-byte-32', 'fixnum signed-byte-32')],
      ],
    },
    nil: { 64: 0x5000_0117n, 32: 0x0110_000bn },
    t: { 64: 0x5000_014fn, 32: 0x0110_002fn },
    core: {
      64: {
        spaces: { 1: 'dynamic', 2: 'static', 3: 'read-only', 4: 'fixedobj', 5: 'text' },
        pageBytes: 32768,
        nilWords: 8,
        staticBytes: 1456,
        features: ['X86-64', 'SB-UNICODE'],
      },
      32: {
        spaces: { 1: 'dynamic', 2: 'static', 3: 'read-only' },
        pageBytes: 4096,
        nilWords: 10,
        staticBytes: 5696,
        features: ['X86', 'SB-UNICODE', 'SB-THREAD'],
      },
    },
  },
];

export function releaseOf(edition?: string): Release {
  return releases.find(({ version }) => version === edition) ?? releases[0];
}

export function cName(lispName: string): string {
  return lispName.toUpperCase().replaceAll('-', '_');
}

export function buildOf(release: Release, bits: Bits): Build {
  const codes = release.widetags[bits].flatMap(([first, types]) =>
    types.split(' ').map((name, i) => [name, first + 4 * i] as const),
  );
  return {
    bits,
    fixnumBits: bits === 64 ? 1 : 2,
    lowtags:
      bits === 64 ? { instance: 3, list: 7, function: 11, other: 15 } : { instance: 1, list: 3, function: 5, other: 7 },
    typeCodes: Object.fromEntries(codes.filter(([name]) => name !== '-')),
    lowtagConstant: (kind) => cName(`${kind === 'function' ? 'fun' : kind}-pointer-lowtag`),
  };
}
