import { parseWord } from '../../heap/parse-word.js';
import type { Bits } from '../../heap/word.js';
import { contentsOf } from '../../image/dump/contents.js';
import { type Dump, readDump } from '../../image/dump/dump.js';
import { type Fit, fitOf, isFit, type Misfit, ranked } from '../../image/dump/fit.js';
import { FragmentModel } from '../../image/dump/fragments.js';
import { LayoutError } from '../../support/errors.js';
import { everyTarget, parseBits } from '../../targets/resolve.js';
import { Target } from '../../targets/target.js';
import { headingOf, type Refusal } from '../../view/report/common.js';
import {
  blockReading,
  choicesAsNotes,
  type DumpReport,
  type RankedScheme,
  rankedScheme,
} from '../../view/report/dump.js';
import { type ObjectsReport, objectsReport } from '../../view/report/objects.js';
import { emit, formatOf, present } from '../emit.js';
import { readText } from '../input.js';
import { limitsOf, targetsOf } from '../options.js';
import type { DecodeOptions } from './decode.js';

type Document = DumpReport | ObjectsReport | Refusal;

const MOST_ROOTS = { folded: 8, all: 1000 };
const SHOWN_DATUM_LENGTH = 1000;
/** The lead, in bits, at which a dump of 4-byte words overrules a scheme's default word size. */
const CLEARLY_NARROW = 8;

async function candidateTargets(options: DecodeOptions, bits: Bits | undefined): Promise<Target[]> {
  if (options.scheme !== undefined) return targetsOf(options);
  const plain = everyTarget().filter((target) => target.edition === undefined && target.bits === (bits ?? target.bits));
  return targetsOf({ ...options, scheme: plain.map(({ name, bits }) => `${name}:${bits}`).join() });
}

/** Someone who pastes 32-bit words and names only the scheme means its 32-bit version. */
function fitEitherSize(dump: Dump, target: Target, at: bigint | undefined): Fit | Misfit {
  const wide = fitOf(dump, target, at);
  if (dump.cellBytes !== 4 || target.bits === 32 || !target.definition.bits.includes(32)) return wide;
  const narrow = fitOf(dump, new Target(target.definition, 32, target.edition), at);
  if (!isFit(narrow) || narrow.score < (isFit(wide) ? Math.max(0, wide.score + CLEARLY_NARROW) : 0)) return wide;
  return {
    ...narrow,
    remarks: [...narrow.remarks, 'The words fit the 32-bit version; --bits 64 reads them in pairs.'],
  };
}

function noFit({ source }: Dump, misfits: readonly Misfit[]): LayoutError {
  const reasons = [...new Set(misfits.map(({ reason }) => reason))].map((reason) => {
    const labels = misfits.filter((misfit) => misfit.reason === reason).map(({ target }) => target.label);
    return `as ${labels.join(', ')}: ${reason}`;
  });
  return new LayoutError(`cannot decode ${source}${reasons.length === 1 ? ' ' : '\n  '}${reasons.join('\n  ')}`);
}

function rankingOf(fits: readonly Fit[], options: DecodeOptions): RankedScheme[] {
  return fits
    .filter((fit, place) => place === 0 || (fit.score > 0 && !fit.isFlawed))
    .map(({ model, memory, root, score }) =>
      rankedScheme(new FragmentModel(model, memory, limitsOf(options)), memory, root, score),
    );
}

function documentsOf(dump: Dump, fit: Fit, options: DecodeOptions, ranking?: RankedScheme[]): Document[] {
  const isUnfolded = options.all || formatOf(options) === 'json';
  const mostRoots = options.at !== undefined ? 1 : isUnfolded ? MOST_ROOTS.all : MOST_ROOTS.folded;
  const { model, roots, readings } = contentsOf(fit, { limits: limitsOf(options), mostRoots });
  const doubt =
    ranking !== undefined && fit.score <= 0 ? ['No scheme explains these words well; this one comes closest.'] : [];
  const [first, ...further] = roots.map(({ reference, remarks }, index) =>
    objectsReport(model, fit.memory, BigInt(reference), {
      datumLength: isUnfolded ? undefined : SHOWN_DATUM_LENGTH,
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

export async function decodeDump(path: string, options: DecodeOptions): Promise<void> {
  const at = options.at === undefined ? undefined : parseWord(options.at);
  const bits = options.bits === undefined ? undefined : parseBits(options.bits);
  const targets = await candidateTargets(options, bits);
  const { name, text } = readText(path, limitsOf(options));
  const dump = readDump(text, name, targets.every((target) => target.bits === 32) ? 32 : undefined);
  const isSizeOpen = options.scheme !== undefined && bits === undefined && !/:\d/.test(options.scheme);
  const results = targets.map((target) => (isSizeOpen ? fitEitherSize : fitOf)(dump, target, at));
  const fits = ranked(results);
  if (fits.length === 0) throw noFit(dump, results as Misfit[]);
  const documents =
    options.scheme === undefined
      ? documentsOf(dump, fits[0], options, rankingOf(fits, options))
      : results.flatMap((result) =>
          isFit(result)
            ? documentsOf(dump, result, options)
            : [{ ...headingOf(result.target.model), error: result.reason }],
        );
  if (formatOf(options) !== 'text')
    return present(options, { kind: 'objects', reports: documents.map(withChoicesInNotes) });
  return emit(options, {
    json: () => documents,
    text: async (style) => (await import('../../view/text/dump.js')).dumpText(style, documents),
  });
}
