/** What in a text shows which build of SBCL wrote it. */
import type { Bits, BuildGuess, Variant } from '../../src/plugin.js';
import { once } from '../../src/plugin.js';
import type { Architecture, SbclBuild } from './build.js';
import { buildOf, DEFAULT, distinctReleases, isBefore, OLDEST, releaseIn, releases } from './releases.js';

export interface Sign {
  /** A noun phrase. */
  readonly what: string;
  fits(build: SbclBuild, release: string): boolean;
}

interface Candidate {
  readonly release: string;
  readonly build: SbclBuild;
}

export const BANNER =
  /\b(?:SBCL|sbcl)(?:[- /_@]bin)?(?:[ -][Vv]ersion)?[-\s/_@:*"']{1,6}([12]\.\d{1,2}\.\d{1,2})(?!\d)/;
export const NOT_MODELLED = 'The release in the text is not modelled, so the nearest one stands in for it.';
const ARCHITECTURES: readonly Architecture[] = ['x86-64', 'arm64', 'x86'];
const HEAP_START_BYTES = 2 ** 32;

function candidatesOf(release: string): Candidate[] {
  return ARCHITECTURES.map((architecture) => ({
    release,
    build: buildOf(architecture === 'x86' ? DEFAULT : release, architecture),
  }));
}

/** The default first, and then those that were checked against a real build. */
const knownBuilds = once(() => {
  const checked = releases.checked.map((spelling) => spelling.replace(/:.*/, '')).reverse();
  return [...new Set([DEFAULT, ...checked, ...distinctReleases()])].flatMap(candidatesOf);
});

function variantOf({ release, build: { architecture, bits } }: Candidate): Variant {
  return {
    edition: release === DEFAULT || architecture === 'x86' ? undefined : release,
    bits,
    architecture: architecture === 'arm64' ? architecture : undefined,
  };
}

function widetagSign(type: string, what: string, digits: string | undefined): Sign[] {
  if (digits === undefined) return [];
  return [{ what, fits: ({ typeCodes }) => typeCodes[type] === Number.parseInt(digits, 16) }];
}

/** `known` are words that the text holds in some other notation. */
export function signsIn(text: string, known: readonly bigint[] = []): Sign[] {
  const numbers = (pattern: RegExp): bigint[] =>
    Array.from(text.matchAll(pattern), ([, digits]) => BigInt(`0x${digits}`));
  const words = new Set([...known, ...numbers(/(?:0x|#x|\b)([\da-f]{7,16})\b/gi)]);
  const references = [...known.filter((word) => word % 4n === 3n), ...numbers(/\{([\dA-F]{6,16})\}/g)].map(Number);
  const signs: Sign[] = [
    {
      what: 'the tags of the references in braces, which only 32 bits have',
      fits: ({ bits }) => bits === 32 && /\{[\dA-F]{5,7}[159D]\}>/.test(text),
    },
    { what: 'the address of NIL', fits: ({ nil }) => words.has(nil) },
    { what: 'the address of T', fits: ({ t }) => words.has(t) },
    ...widetagSign('character', "a character's tag", /0x[\da-f]{0,14}([\da-f]{2}):\s+#\\/.exec(text)?.[1]),
    ...widetagSign(
      'simple-vector',
      "a vector's tag",
      /header:\s+0x[\da-f]{0,14}([\da-f]{2}):\s+simple.vec/.exec(text)?.[1],
    ),
    {
      what: "the heap's address",
      fits: ({ dynamicSpace: start, bits }) =>
        references.some((at) => at >= start && at < start + (bits === 32 ? start : HEAP_START_BYTES)),
    },
  ];
  const [processor] = /\b(?:arm64|aarch64|x86[-_]64|amd64)\b/i.exec(text) ?? [];
  const named = /^a[ar]/i.test(processor ?? '') ? 'arm64' : 'x86-64';
  return processor
    ? [...signs, { what: 'the name of the processor', fits: (build) => build.architecture === named }]
    : signs;
}

export function releaseNamedIn(text = ''): string | undefined {
  return releaseIn(BANNER.exec(text)?.[1] ?? '');
}

/** Each sign narrows the builds in its turn, so the surest go first. One that would leave none is passed over. */
export function guessBuild(signs: readonly Sign[], banner?: string, isPossible = (_: SbclBuild) => true): BuildGuess {
  const stated = releaseNamedIn(banner);
  const release = stated !== undefined && isBefore(stated, OLDEST) ? OLDEST : stated;
  let candidates = (release === undefined ? knownBuilds() : candidatesOf(release)).filter(({ build }) =>
    isPossible(build),
  );
  const used = stated === undefined ? [] : [`the version ${stated} in the text`];
  for (const { what, fits } of signs) {
    const left = candidates.filter((candidate) => fits(candidate.build, candidate.release));
    if (left.length === 0) continue;
    if (left.length < candidates.length) used.push(what);
    candidates = left;
  }
  const [chosen] = candidates;
  const isModelled = stated === release && (chosen.build.architecture !== 'x86' || chosen.release === DEFAULT);
  const isChecked = ({ release, build }: Candidate): boolean =>
    releases.checked.includes(build.architecture === 'arm64' ? `${release}:arm64` : release);
  return {
    ...variantOf(chosen),
    signs: used,
    others: candidates.filter((each) => each.build.bits === chosen.build.bits && isChecked(each)).map(variantOf),
    caveat: isModelled ? undefined : NOT_MODELLED,
  };
}

export function buildIn(text: string, words: readonly bigint[], bits: Bits, processor?: string): BuildGuess {
  const isPossible = (build: SbclBuild): boolean =>
    build.bits === bits && build.architecture === (processor ?? build.architecture);
  return guessBuild(signsIn(text, words), text, isPossible);
}
