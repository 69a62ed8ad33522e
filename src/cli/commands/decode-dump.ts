import { everyTarget, parseBits } from '../../api/targets.js';
import { parseWord } from '../../memory/parse-word.js';
import type { Bits } from '../../memory/word.js';
import { headingOf, type Refusal } from '../../report/common.js';
import { blockReading, choicesAsNotes, type DumpReport, type RankedScheme, rankedScheme } from '../../report/dump.js';
import { type ObjectsReport, objectsReport } from '../../report/objects.js';
import { contentsOf } from '../../snapshot/paste/contents.js';
import { type Dump, readDump } from '../../snapshot/paste/dump.js';
import { type Fit, fitOf, isFit, type Misfit, ranked } from '../../snapshot/paste/fit.js';
import { withForwardedBlocks } from '../../snapshot/paste/forwarded.js';
import { dumpLimits, FragmentModel } from '../../snapshot/paste/fragments.js';
import { LayoutError } from '../../support/errors.js';
import { Target } from '../../targets/target.js';
import { datumLengthOf, emit, formatOf, present } from '../emit.js';
import { readText, type TextInput } from '../input.js';
import { limitsOf, targetsOf } from '../options.js';
import type { DecodeOptions } from './decode.js';

type Document = DumpReport | ObjectsReport | Refusal;

const MOST_ROOTS = { folded: 8, all: 1000 };
/** The lead, in bits, at which a dump of bytes overrules a scheme's default word size. */
const CLEARLY_NARROW = 4;

async function candidateTargets(options: DecodeOptions, bits: Bits | undefined): Promise<Target[]> {
  if (options.scheme !== undefined) return targetsOf(options);
  const plain = everyTarget().filter((target) => target.edition === undefined && target.bits === (bits ?? target.bits));
  return targetsOf({ ...options, scheme: plain.map(({ name, bits }) => `${name}:${bits}`).join() });
}

function fitTarget(dump: Dump, { model, collector }: Target, at: bigint | undefined): Fit | Misfit {
  return fitOf(dump, withForwardedBlocks(model, collector.forwarding), at);
}

/** Someone who names only the scheme means whichever of its word sizes the dump has. */
function fitEitherSize(dump: Dump, target: Target, at: bigint | undefined): Fit | Misfit {
  const wide = fitTarget(dump, target, at);
  if (dump.cellBytes === 8 || target.bits === 32 || !target.definition.bits.includes(32)) return wide;
  const narrow = fitTarget(dump, new Target(target.definition, 32, target.edition), at);
  const isPrintedNarrow = dump.cellBytes === 4;
  // With no 64-bit reading at all, a poor 32-bit one would only hide what is wrong.
  const least = isFit(wide) ? wide.score + (isPrintedNarrow ? 0 : CLEARLY_NARROW) : isPrintedNarrow ? -Infinity : 0;
  if (!isFit(narrow) || narrow.score <= least) return wide;
  return {
    ...narrow,
    remarks: [...narrow.remarks, 'The words fit the 32-bit version best; --bits 64 overrules that.'],
  };
}

function noFit({ source }: Dump, misfits: readonly Misfit[]): LayoutError {
  const reasons = [...new Set(misfits.map(({ reason }) => reason))].map((reason) => {
    const labels = misfits.filter((misfit) => misfit.reason === reason).map(({ model }) => model.label);
    return `as ${labels.join(', ')}: ${reason}`;
  });
  return new LayoutError(`cannot decode ${source}${reasons.length === 1 ? ' ' : '\n  '}${reasons.join('\n  ')}`);
}

function rankingOf(fits: readonly Fit[], options: DecodeOptions): RankedScheme[] {
  return fits
    .filter((fit, place) => place === 0 || (fit.score > 0 && !fit.isFlawed))
    .map(({ model, memory, root, score }) =>
      rankedScheme(new FragmentModel(model, memory, limitsOf(options, dumpLimits)), memory, root, score),
    );
}

function documentsOf(dump: Dump, fit: Fit, options: DecodeOptions, ranking?: RankedScheme[]): Document[] {
  const isUnfolded = options.all || formatOf(options) === 'json';
  const mostRoots = options.at !== undefined ? 1 : isUnfolded ? MOST_ROOTS.all : MOST_ROOTS.folded;
  const { model, roots, readings } = contentsOf(fit, { limits: limitsOf(options, dumpLimits), mostRoots });
  const doubt =
    ranking !== undefined && fit.score <= 0 ? ['No scheme explains these words well; this one comes closest.'] : [];
  const [first, ...further] = roots.map(({ reference, remarks }, index) =>
    objectsReport(model, fit.memory, BigInt(reference), {
      datumLength: datumLengthOf(options),
      notes: index === 0 ? [...dump.remarks, ...doubt, ...remarks] : remarks,
    }),
  );
  const ways = readings.map((root) => blockReading(model, fit.memory, root));
  return [{ ...first, form: dump.form, ranking, readings: ways }, ...further];
}

function withChoicesInNotes(document: Document): Document {
  const choices = 'readings' in document ? choicesAsNotes(document) : [];
  return 'readings' in document && choices.length > 0
    ? { ...document, notes: [...choices, ...(document.notes ?? [])] }
    : document;
}

export async function dumpDocuments({ name, text }: TextInput, options: DecodeOptions): Promise<Document[]> {
  const at = options.at === undefined ? undefined : parseWord(options.at);
  const bits = options.bits === undefined ? undefined : parseBits(options.bits);
  const targets = await candidateTargets(options, bits);
  const dump = readDump(text, name, targets.every((target) => target.bits === 32) ? 32 : undefined);
  const isSizeOpen = options.scheme !== undefined && bits === undefined && !/:\d/.test(options.scheme);
  const results = targets.map((target) => (isSizeOpen ? fitEitherSize : fitTarget)(dump, target, at));
  const fits = ranked(results);
  if (fits.length === 0) throw noFit(dump, results as Misfit[]);
  return options.scheme === undefined
    ? documentsOf(dump, fits[0], options, rankingOf(fits, options))
    : results.flatMap((result) =>
        isFit(result) ? documentsOf(dump, result, options) : [{ ...headingOf(result.model), error: result.reason }],
      );
}

async function readDumpText(path: string, options: DecodeOptions): Promise<TextInput> {
  const limits = limitsOf(options, dumpLimits);
  try {
    return readText(path, limits);
  } catch (error) {
    const advice = await (await import('./inspect-recognise.js')).adviceToInspect(path);
    throw advice === undefined ? error : new LayoutError(advice);
  }
}

export async function decodeDump(path: string, options: DecodeOptions): Promise<void> {
  const documents = await dumpDocuments(await readDumpText(path, options), options);
  if (!['text', 'json'].includes(formatOf(options)))
    return present(options, { kind: 'objects', reports: documents.map(withChoicesInNotes) });
  return emit(options, {
    json: () => documents,
    text: async (style) => (await import('../../view/text/dump.js')).dumpText(style, documents),
  });
}
