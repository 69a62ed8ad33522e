/** How SBCL's default Linux builds have changed. Each entry is from the history of its source. */
import { type Bits, LayoutError, type Releases } from '../../src/plugin.js';
import { type Architecture, type SbclBuild, type SbclTraits, wordTraits } from './build.js';

export const OLDEST = '2.0.0';
export const DEFAULT = '2.2.9';
export const LATEST = '2.6.7';

/** Traits that a release brought, on every processor or on one. */
export interface Change extends Partial<SbclTraits> {
  readonly since: string;
  readonly on?: Architecture;
}

const NUMBERS = 'bignum ratio single-float double-float complex complex-single-float complex-double-float';
const VECTOR_REGISTERS = 'simd-pack simd-pack-256';
const LATER_OBJECTS = `${NUMBERS} symbol sap code-header instance funcallable-instance simple-fun closure - value-cell character`;
const FIRST_ARRAYS = 'simple-array simple-array-nil simple-vector simple-bit-vector';
const STRINGS = 'simple-base-string simple-character-string';
const LAST_ARRAYS = 'complex-base-string complex-character-string complex-bit-vector complex-vector complex-array';

function specialised(unsigned: string, signed: string): string {
  return `unsigned-byte-2 unsigned-byte-4 unsigned-byte-7 unsigned-byte-8 unsigned-byte-15 unsigned-byte-16 ${unsigned}
    signed-byte-8 signed-byte-16 ${signed} single-float double-float complex-single-float complex-double-float`.replace(
    /\S+/g,
    'simple-array-$&',
  );
}

const NUMBER_VECTORS = specialised(
  'unsigned-byte-31 unsigned-byte-32 unsigned-fixnum unsigned-byte-63 unsigned-byte-64',
  'signed-byte-32 fixnum signed-byte-64',
);

/** `fourth` is the slot after the three functions, and `middle` those from its flags to its count. */
function tableSlots(fourth: string, middle: string, last = ''): string {
  return `GETHASH-IMPL PUTHASH-IMPL REMHASH-IMPL ${fourth} PAIRS CACHE INDEX-VECTOR NEXT-VECTOR HASH-VECTOR ${middle}
    %COUNT NEXT-FREE-KV ${last}`.trim();
}

const TABLE_TEST = 'TEST-FUN HASH-FUN TEST REHASH-SIZE REHASH-THRESHOLD:single';
const WEAK_TABLE_SLOTS = 'N-REHASH+FIND:word N-LSEARCH:word SMASHED-CELLS NEXT-WEAK-HASH-TABLE CULLED-VALUES';
const HASH_STATE = '%HASH-FUN-STATE:signed-word';

const FIRST: SbclTraits = {
  objectWidetags: `${NUMBERS} code-header simple-fun closure funcallable-instance - value-cell symbol character sap
    unbound-marker weak-pointer instance fdefn - ${VECTOR_REGISTERS} filler`,
  arrayWidetags: `simple-array ${NUMBER_VECTORS} simple-bit-vector simple-vector simple-array-nil ${STRINGS}
    complex-character-string complex-base-string complex-vector-nil complex-bit-vector complex-vector complex-array`,
  lowUnboundMarker: false,
  unboundMarkerFromNil: false,
  nil: 0x5010_0017n,
  t: 0x5010_004fn,
  dynamicSpace: 0x10_0000_0000,
  compactInstanceHeader: true,
  instanceLengthShift: 8,
  closureHoldsEntryPoint: true,
  arrayFlagsShift: 8,
  arrayRankShift: undefined,
  shareableBit: 16,
  fillerCountsItself: false,
  weakVectorIsWeakPointer: false,
  slots: {
    symbol: ['hash', 'value', 'info', 'name', 'package'],
    fdefn: ['name', 'fun', 'raw-addr'],
    code: ['boxed-size', 'debug-info', 'fixups'],
    'funcallable-instance': ['trampoline', 'function'],
    'weak-pointer': ['value', 'next'],
    'simd-pack': ['tag', 'lo-value', 'hi-value'],
    'simd-pack-256': ['tag', 'p0', 'p1', 'p2', 'p3'],
  },
  packageIn: 'slot',
  keywordPackageId: 2,
  symbolsWithLength: 'all',
  augmentedSymbols: true,
  terminatedWideStrings: true,
  stringHash: 'one-at-a-time',
  symbolHash: 'interned',
  symbolHashMask: 0n,
  narrowGensymNames: false,
  eagerTables: true,
  leastTableSize: 14,
  sharesEmptyTable: false,
  flatTableLimit: 0,
  tablesOnMixedPages: false,
  tableSlots: tableSlots('CLRHASH-IMPL', `FLAGS LOCK ${TABLE_TEST}`, WEAK_TABLE_SLOTS),
  growsTablesInFloats: false,
  weaknessShift: 4,
  pageBytes: 32768,
  cardBytes: undefined,
  typedPages: false,
  consRegion: false,
};

/** The oldest first. */
export const CHANGES: readonly Change[] = [
  {
    since: '2.0.0',
    on: 'arm64',
    nil: 0xf010_0017n,
    t: 0xf010_007fn,
    compactInstanceHeader: false,
    closureHoldsEntryPoint: false,
    doubleLacksLength: true,
    slots: { code: ['boxed-size', 'debug-info'] },
    pageBytes: 65536,
  },
  { since: '2.0.3', on: 'arm64', nil: 0xf020_0017n, t: 0xf020_007fn },
  { since: '2.0.4', instanceLengthShift: 10 },
  {
    since: '2.0.5',
    objectWidetags: `${NUMBERS} symbol code-header simple-fun closure funcallable-instance - value-cell character sap
      unbound-marker weak-pointer instance fdefn - ${VECTOR_REGISTERS} filler`,
  },
  {
    since: '2.0.6',
    terminatedWideStrings: false,
    eagerTables: false,
    leastTableSize: 7,
    weaknessShift: 6,
    tableSlots: tableSlots('CLRHASH-IMPL', `FLAGS %LOCK ${TABLE_TEST}`, WEAK_TABLE_SLOTS),
  },
  {
    since: '2.0.6',
    on: 'x86-64',
    lowUnboundMarker: true,
    unboundMarkerFromNil: true,
    nil: 0x5010_0117n,
    t: 0x5010_014fn,
  },
  { since: '2.0.7', on: 'arm64', lowUnboundMarker: true, nil: 0xf020_0117n, t: 0xf020_017fn },
  { since: '2.0.10', on: 'arm64', slots: { 'funcallable-instance': ['trampoline', 'layout', 'function'] } },
  {
    since: '2.0.11',
    arrayWidetags: `simple-array simple-vector simple-bit-vector ${NUMBER_VECTORS} simple-array-nil ${STRINGS} ${LAST_ARRAYS}`,
    arrayRankShift: 16,
    shareableBit: 13,
  },
  { since: '2.1.4', sharesEmptyTable: true },
  { since: '2.1.10', arrayWidetags: `${FIRST_ARRAYS} ${NUMBER_VECTORS} ${STRINGS} ${LAST_ARRAYS}` },
  { since: '2.1.11', on: 'x86-64', pageBytes: 16384, cardBytes: 16384 },
  {
    since: '2.1.11',
    on: 'arm64',
    arrayRankShift: 8,
    arrayFlagsShift: 16,
    shareableBit: 21,
    slots: { code: ['boxed-size', 'debug-info', 'fixups'] },
  },
  {
    since: '2.2.0',
    arrayRankShift: 8,
    arrayFlagsShift: 16,
    shareableBit: 21,
    tablesOnMixedPages: true,
    packageIn: 'name',
    slots: { symbol: ['hash', 'value', 'info', 'name', 'fdefn'] },
  },
  {
    since: '2.2.1',
    objectWidetags: `${NUMBERS} symbol code-header instance simple-fun funcallable-instance closure - value-cell character
      sap - weak-pointer fdefn - ${VECTOR_REGISTERS} filler`,
    closureHoldsEntryPoint: true,
  },
  { since: '2.2.2', typedPages: true, consRegion: true },
  { since: '2.2.2', on: 'x86-64', pageBytes: 32768, cardBytes: 1024 },
  {
    since: '2.2.3',
    slots: { 'weak-pointer': ['value'] },
    tableSlots: tableSlots('CLRHASH-IMPL', `FLAGS %LOCK ${TABLE_TEST}`),
  },
  { since: '2.2.3', on: 'arm64', t: 0xf020_014fn },
  {
    since: '2.2.6',
    objectWidetags: `${LATER_OBJECTS} - weak-pointer fdefn - ${VECTOR_REGISTERS} filler`,
    fillerCountsItself: true,
  },
  { since: '2.2.7', on: 'arm64', nil: 0xf010_0117n, t: 0xf010_014fn },
  { since: '2.2.8', augmentedSymbols: false, slots: { symbol: ['hash', 'value', 'fdefn', 'info', 'name'] } },
  {
    since: '2.2.8',
    on: 'x86-64',
    slots: { 'funcallable-instance': ['trampoline', 'instword1', 'instword2', 'function'] },
  },
  { since: '2.2.9', on: 'x86-64', nil: 0x5000_0117n, t: 0x5000_014fn },
  { since: '2.3.5', on: 'arm64', slots: { 'funcallable-instance': ['trampoline', 'function', 'layout'] } },
  { since: '2.3.6', on: 'arm64', nil: 0x2_f010_0117n, t: 0x2_f010_014fn },
  { since: '2.3.7', tableSlots: tableSlots('CLRHASH-IMPL', `FLAGS:word %LOCK ${TABLE_TEST}`) },
  { since: '2.3.11', on: 'arm64', cardBytes: 2048 },
  { since: '2.4.0', slots: { code: ['boxed-size', 'fixups', 'debug-info'] } },
  { since: '2.4.1', symbolHash: 'always', symbolsWithLength: 'none' },
  { since: '2.4.1', on: 'x86-64', symbolsWithLength: 'immobile' },
  { since: '2.4.3', symbolHash: 'salted' },
  {
    since: '2.4.7',
    on: 'x86-64',
    packageIn: 8,
    symbolsWithLength: 'none',
    slots: { fdefn: ['name', 'unused', 'fun'] },
  },
  { since: '2.4.7', on: 'arm64', packageIn: 16 },
  { since: '2.4.8', stringHash: 'fnv', growsTablesInFloats: true },
  { since: '2.4.9', flatTableLimit: 32, tableSlots: tableSlots(HASH_STATE, `FLAGS:word %LOCK ${TABLE_TEST}`) },
  { since: '2.5.2', on: 'x86-64', symbolHashMask: 7n },
  {
    since: '2.5.4',
    on: 'x86-64',
    unboundMarkerFromNil: false,
    nil: 0x5200_000f_ffd7n,
    t: 0x5200_000f_ff9fn,
    dynamicSpace: 0x12_0000_0000,
    symbolHashMask: 0x5200_0000_0007n,
  },
  { since: '2.5.4', on: 'arm64', nil: 0x2_f010_0017n, t: 0x2_f010_004fn },
  { since: '2.5.5', on: 'x86-64', nil: 0x5200_000f_ff97n, t: 0x5200_000f_ff1fn, symbolHashMask: 0x5200_0000_0003n },
  { since: '2.5.5', on: 'arm64', symbolHashMask: 0x2_f000_0003n },
  { since: '2.5.6', keywordPackageId: 1 },
  { since: '2.6.3', narrowGensymNames: true, tableSlots: tableSlots(HASH_STATE, 'FLAGS:word %LOCK TEST-FUN HASH-FUN') },
  { since: '2.6.4', on: 'arm64', doubleLacksLength: false },
  { since: '2.6.4', on: 'x86-64', slots: { fdefn: ['bits', 'name', 'fun'] } },
  {
    since: '2.6.7',
    objectWidetags: `${LATER_OBJECTS} - weak-pointer fdefn - ${VECTOR_REGISTERS} simd-pack-512 filler`,
  },
];

/** How the 32-bit x86 port differs. It is known for the default release alone. */
const X86: Partial<SbclTraits> = {
  objectWidetags: `${LATER_OBJECTS} unbound-marker weak-pointer fdefn - - - filler`,
  arrayWidetags: `${FIRST_ARRAYS} ${specialised('unsigned-fixnum unsigned-byte-31 unsigned-byte-32', 'fixnum signed-byte-32')}
    ${STRINGS} ${LAST_ARRAYS}`,
  nil: 0x0110_000bn,
  t: 0x0110_002fn,
  dynamicSpace: 0x0900_0000,
  compactInstanceHeader: false,
  slots: {
    symbol: ['hash', 'value', 'fdefn', 'info', 'name', 'package-id', 'tls-index'],
    'funcallable-instance': ['trampoline', 'layout', 'function'],
    'weak-pointer': ['value', 'next'],
  },
  packageIn: 'slot',
  pageBytes: 4096,
  consRegion: false,
};

/** The builds whose words were compared with the model's. */
const CHECKED = [
  ...['2.0.0', '2.0.10', '2.1.1', '2.1.9', '2.2.3', '2.2.9', '2.2.11', '2.4.5', '2.4.8', '2.5.2', '2.6.4', '2.6.5'],
  ...['2.1.1', '2.2.9', '2.5.2', '2.6.4'].map((release) => `${release}:arm64`),
  `${DEFAULT}:32`,
];

/** The first three numbers of what `lisp-implementation-version` returns. */
export function releaseIn(version: string): string | undefined {
  return /^\d{1,4}\.\d{1,4}\.\d{1,4}(?!\d)/.exec(version)?.[0].replace(/\b0+(?=\d)/g, '');
}

export function isBefore(release: string, other: string): boolean {
  const rank = (version: string): number => version.split('.').reduce((sum, part) => sum * 10_000 + Number(part), 0);
  return rank(release) < rank(other);
}

export function isChecked(release: string, architecture: Architecture): boolean {
  return CHECKED.includes(release + { 'x86-64': '', arm64: ':arm64', x86: ':32' }[architecture]);
}

export function architectureOf(bits: Bits, named?: string): Architecture {
  return (named as Architecture | undefined) ?? ({ 64: 'x86-64', 32: 'x86' } as const)[bits];
}

export function buildOf(release: string, architecture: Architecture, changes = CHANGES): SbclBuild {
  const bits = architecture === 'x86' ? 32 : 64;
  const applying = changes.filter(({ since, on = architecture }) => on === architecture && !isBefore(release, since));
  const parts = [FIRST, ...applying, ...(architecture === 'x86' ? [X86] : [])];
  const merged: SbclTraits & Change = Object.assign({}, ...parts);
  const { objectWidetags, arrayWidetags, lowUnboundMarker, since: _since, on: _on, ...traits } = merged;
  const [firstObject, firstArray] = { 64: [0x11, 0x81], 32: [0x0a, 0x82] }[bits];
  const run = (first: number, types: string): [string, number][] =>
    types.split(/\s+/).map((name, i) => [name, first + 4 * i]);
  const exists = ([name]: [string, number]): boolean =>
    name !== '-' &&
    (architecture === 'x86-64' || !name.startsWith('simd')) &&
    !(lowUnboundMarker && name === 'unbound-marker');
  const codes = [...run(firstObject, objectWidetags), ...run(firstArray, arrayWidetags)].filter(exists);
  return {
    ...traits,
    ...wordTraits(bits),
    architecture,
    slots: Object.assign({}, ...parts.map(({ slots }) => slots)),
    typeCodes: Object.fromEntries(lowUnboundMarker ? [['unbound-marker', 9], ...codes] : codes),
  };
}

/** The first release of each stretch in which nothing that we model changed. */
export function distinctReleases(): string[] {
  return [...new Set([OLDEST, ...CHANGES.map(({ since }) => since)])];
}

export const releases: Releases = {
  editionOf(typed, bits) {
    const release = typed.toLowerCase() === 'latest' ? LATEST : releaseIn(typed);
    if (release === undefined)
      throw new LayoutError(
        `'${typed}' is no release of SBCL: write it like sbcl@2.5.2, sbcl@latest or sbcl@installed`,
      );
    if (isBefore(release, OLDEST)) throw new LayoutError(`SBCL is modelled from ${OLDEST} on, and ${release} is older`);
    if (architectureOf(bits) === 'x86' && release !== DEFAULT)
      throw new LayoutError(`32-bit SBCL is modelled at ${DEFAULT} alone, not at ${release}`);
    return release;
  },
  nameOf: (edition = DEFAULT) => `SBCL ${edition}`,
  checked: CHECKED,
  caution(edition = DEFAULT, bits, named) {
    const architecture = architectureOf(bits, named);
    if (isChecked(edition, architecture)) return undefined;
    const basis = isBefore(LATEST, edition)
      ? `is newer than ${LATEST}, the newest release known, and is taken to be like it`
      : 'is modelled from its source, and was not checked against a real build';
    return `SBCL ${edition} on ${architecture} ${basis}; layout verify checks yours`;
  },
  askInstalled: [
    ...['sbcl', '--noinform', '--no-sysinit', '--no-userinit', '--non-interactive', '--eval'],
    '(format t "~&~a:~(~a~)~%" (lisp-implementation-version) (machine-type))',
  ],
};
