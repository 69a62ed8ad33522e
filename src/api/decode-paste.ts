/** `decode` of a text. It has a file of its own so that decoding a word loads none of this. */

import { withoutLogging } from '../crash/cleaning.js';
import { visibleText } from '../crash/passages.js';
import { parseWord } from '../memory/parse-word.js';
import { type Bits, hex } from '../memory/word.js';
import { headingOf, type Refusal } from '../report/common.js';
import { type ObjectsReport, objectsReport } from '../report/objects.js';
import { blockReading, type PasteReport, type RankedScheme, rankedScheme } from '../report/paste.js';
import type { DecodeReport } from '../report/readings.js';
import { contentsOf } from '../snapshot/paste/contents.js';
import { type Fit, isFit, type Misfit, ranked } from '../snapshot/paste/fit.js';
import { dumpLimits, FragmentModel } from '../snapshot/paste/fragments.js';
import { settle } from '../snapshot/paste/notation.js';
import { holdsWords, NOTATIONS, type Notation, type Paste, readPaste } from '../snapshot/paste/paste.js';
import type { Snapshot } from '../snapshot/snapshot.js';
import { tracedSnapshot } from '../snapshot/tracing.js';
import { LayoutError } from '../support/errors.js';
import type { Limits } from '../support/limits.js';
import { chooseName } from '../support/suggest.js';
import { Target } from '../targets/target.js';
import { type DecodeOptions, decodeWords, type Origin, origin, originOfWords } from './decode.js';
import { type Clues, fitTarget } from './decode-fit.js';
import { builtInSchemes } from './registry.js';

export type PasteDocument = PasteReport | ObjectsReport | Refusal;

export interface PasteOptions extends DecodeOptions {
  /** What messages call the text. */
  readonly source: string;
  /** The reference to start from, as it was typed. */
  readonly at?: string;
  /** The notation, for a text that does not show it. */
  readonly cells?: string;
  /** The user named no word size, so each target stands for either of its scheme's. */
  readonly isSizeOpen?: boolean;
  readonly limits?: Partial<Limits>;
  /** Report only the first few objects. */
  readonly isFolded?: boolean;
  readonly datumLength?: number;
}

/** Two numbers in hex, or an address and a colon, as in a row of any dump. */
const HEX_ROW = /\b(?:0x)?[\da-f]{7,16}(?: <[^>]{1,200}>)?:?(?:\s|\\t)+(?:0x)?[\da-f]{2,16}\b/i;
const MOST_ROOTS = { folded: 8, all: 1000 };
/** The lead, in bits, at which a paste of bytes overrules a scheme's default word size. */
const CLEARLY_NARROW = 4;

/** Someone who names only the scheme means whichever of its word sizes the paste has. */
function fitEitherSize(paste: Paste, target: Target, clues: Clues): Fit | Misfit {
  const wide = fitTarget(paste, target, clues);
  if (paste.cellBytes === 8 || target.bits === 32 || !target.definition.bits.includes(32)) return wide;
  const narrow = fitTarget(paste, new Target(target.definition, 32, target.edition), clues);
  const isPrintedNarrow = paste.cellBytes === 4;
  // With no 64-bit reading at all, a poor 32-bit one would only hide what is wrong.
  const least = isFit(wide) ? wide.score + (isPrintedNarrow ? 0 : CLEARLY_NARROW) : isPrintedNarrow ? -Infinity : 0;
  if (!isFit(narrow) || narrow.score <= least || (isFit(wide) && wide.isExact && !wide.isFlawed && !narrow.isExact))
    return wide;
  return {
    ...narrow,
    remarks: [...narrow.remarks, 'The words fit the 32-bit version best; --bits 64 overrules that.'],
  };
}

function noFit({ source }: Paste, misfits: readonly Misfit[]): LayoutError {
  const reasons = [...new Set(misfits.map(({ reason }) => reason))].map((reason) => {
    const labels = misfits.filter((misfit) => misfit.reason === reason).map(({ model }) => model.label);
    return `as ${labels.join(', ')}: ${reason}`;
  });
  return new LayoutError(`cannot decode ${source}${reasons.length === 1 ? ' ' : '\n  '}${reasons.join('\n  ')}`);
}

function rankingOf(fits: readonly Fit[], limits: Limits): RankedScheme[] {
  return fits
    .filter((fit, place) => place === 0 || (fit.score > 0 && !fit.isFlawed))
    .map(({ model, memory, root, score }) =>
      rankedScheme(new FragmentModel(model, memory, limits), memory, root, score),
    );
}

/** `allFits` is given if the schemes are to be ranked. */
function documentsOf(paste: Paste, fit: Fit, options: PasteOptions, allFits?: readonly Fit[]): PasteDocument[] {
  const limits = { ...dumpLimits, ...options.limits };
  const mostRoots = options.at !== undefined ? 1 : MOST_ROOTS[options.isFolded ? 'folded' : 'all'];
  const { model, roots, readings } = contentsOf(fit, { limits, mostRoots });
  const doubt = allFits && fit.score <= 0 ? ['No scheme explains these words well; this one comes closest.'] : [];
  const [first, ...further] = roots.map(({ reference, remarks }, index) =>
    objectsReport(model, fit.memory, model.wordOf(reference), {
      datumLength: options.datumLength,
      notes: index === 0 ? [...paste.remarks, ...doubt, ...remarks] : remarks,
    }),
  );
  const ways = readings.map((root) => blockReading(model, fit.memory, root));
  return [{ ...first, form: paste.form, ranking: allFits && rankingOf(allFits, limits), readings: ways }, ...further];
}

/** Those of the targets that the text, or the reference into it, shows that it came from. */
function originOf({ form }: Paste, targets: readonly Target[], at = ''): Origin | undefined {
  const printers = targets.filter(({ model }) => model.scheme.dialect.memoryPrinter === form);
  return printers.length > 0 ? origin(printers, `these rows come from ${form}`) : originOfWords([at], targets);
}

/** A crash's tables and addresses can pass for a dump. A real one, or registers, may follow a crash all the same. */
function refuseCrash(text: string, source: string, targets: readonly Target[]): void {
  const definitions = new Set([...builtInSchemes, ...targets.map(({ definition }) => definition)]);
  const shown = visibleText(text);
  const signs = [...definitions].flatMap(({ crashes }) => (crashes?.signs.test(shown) ? [crashes.signs] : []));
  if (signs.length === 0) return;
  const others = shown.split('\n').filter((line) => !signs.some((sign) => sign.test(line)));
  if (!holdsWords(others, source))
    throw new LayoutError(`${source} is a runtime's crash or memory report, and no dump: give it to layout explain`);
}

/** The objects in a text that shows memory, or the readings of each word in one that shows registers or values. */
export function decodePaste(
  text: string,
  targets: readonly Target[],
  options: PasteOptions,
): { kind: 'objects'; reports: PasteDocument[] } | { kind: 'decode'; reports: DecodeReport[] } {
  const { source, isSchemeOpen } = options;
  const at = options.at === undefined ? undefined : parseWord(options.at);
  const cells =
    options.cells === undefined ? undefined : chooseName('--cells value', options.cells, Object.keys(NOTATIONS));
  const bits: Bits | undefined = targets.every((target) => target.bits === 32) ? 32 : undefined;
  const isMemory = at !== undefined || cells !== undefined;
  if (!isMemory) refuseCrash(text, source, targets);
  const read = readPaste(withoutLogging(text, HEX_ROW), source, { bits, isMemory });
  if ('words' in read) return { kind: 'decode', reports: decodeWords(read.words, targets, options, text) };
  const shown = isSchemeOpen ? originOf(read.pastes[0], targets, options.at) : undefined;
  const fitOne = options.isSizeOpen && !isSchemeOpen ? fitEitherSize : fitTarget;
  const fitAll = (paste: Paste): (Fit | Misfit)[] =>
    (shown?.targets ?? targets).map((target) =>
      fitOne(paste, target, { at, text, isProcessorNamed: options.isProcessorNamed }),
    );
  const { paste, results } = settle(read.pastes, fitAll, cells as Notation | undefined);
  const fits = ranked(results);
  if (fits.length === 0) throw noFit(paste, results as Misfit[]);
  const reports = isSchemeOpen
    ? documentsOf({ ...paste, remarks: [...(shown?.notes ?? []), ...paste.remarks] }, fits[0], options, fits)
    : results.flatMap((result) =>
        isFit(result) ? documentsOf(paste, result, options) : [{ ...headingOf(result.model), error: result.reason }],
      );
  return { kind: 'objects', reports };
}

/** The object that a user's reference leads to in a paste. Their tag outranks whatever a survey would guess is there. */
export function pastedObject(
  text: string,
  target: Target,
  word: bigint,
  options: Omit<PasteOptions, 'at'>,
): ObjectsReport | undefined {
  if (target.model.asReference(word) === undefined) return undefined;
  const read = readPaste(withoutLogging(text, HEX_ROW), options.source, {
    bits: target.bits === 32 ? 32 : undefined,
    isMemory: true,
  });
  if ('words' in read) return undefined;
  const { results } = settle(read.pastes, (each) => [fitTarget(each, target, { text, at: word })], undefined);
  const [fit] = ranked(results);
  if (fit === undefined || fit.model.wordOf(fit.root) !== word) return undefined;
  const { model, roots } = contentsOf(fit, { limits: dumpLimits, mostRoots: 1 });
  return objectsReport(model, fit.memory, word, { datumLength: options.datumLength, notes: roots[0].remarks });
}

/** The objects that `decode` would show, with those that it starts from as the roots. */
export function pasteSnapshot(text: string, target: Target, source: string): Snapshot {
  const read = readPaste(withoutLogging(text, HEX_ROW), source, {
    bits: target.bits === 32 ? 32 : undefined,
    isMemory: true,
  });
  if ('words' in read) throw new LayoutError(`${source} has words, and shows no memory`);
  const { paste, results } = settle(
    read.pastes,
    (each) => [fitTarget(each, target, { text, at: undefined })],
    undefined,
  );
  const [fit] = ranked(results);
  if (fit === undefined) throw noFit(paste, results as Misfit[]);
  const { model, roots } = contentsOf(fit, { limits: dumpLimits, mostRoots: MOST_ROOTS.all });
  const snapshot = tracedSnapshot(
    'paste',
    { model, memory: fit.memory },
    fit.memory.ranges.map(({ start, end }) => ({ name: 'pasted', start, end })),
    roots.map(({ reference }) => ({
      reference,
      kind: 'variable',
      name: `the reference ${hex(model.wordOf(reference))}`,
    })),
  );
  snapshot.spaces.notes.push(...new Set([...paste.remarks, ...roots.flatMap(({ remarks }) => remarks)]));
  return snapshot;
}
