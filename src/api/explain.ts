/** `explain`: a log or a paste in, a finding for each crash in it out. */
import type { BuildGuess, CrashFormat, Variant } from '../crash/format.js';
import { mayHold, visibleText } from '../crash/passages.js';
import { type Sighting, sightingsIn } from '../crash/sightings.js';
import { systemReportIn } from '../crash/system.js';
import { headingOf, LazyList } from '../report/common.js';
import { type CrashFinding, crashFinding, type ExplainReport, type Provenance } from '../report/explain.js';
import { listed } from '../support/english.js';
import { LayoutError } from '../support/errors.js';
import type { SchemeDefinition } from '../targets/definition.js';
import { Target } from '../targets/target.js';
import { builtInSchemes } from './registry.js';

export interface ExplainOptions {
  /** What messages call the text. */
  readonly source: string;
  /** The runtime that the user named. Without an edition, the text may still show its release. */
  readonly target?: Target;
  /** The user named the word size or the processor too. */
  readonly isProcessorNamed?: boolean;
}

interface Found extends Sighting {
  readonly definition: SchemeDefinition;
  readonly format: CrashFormat;
}

async function findIn(log: string, definitions: readonly SchemeDefinition[]): Promise<Found[]> {
  const found: Found[][] = [];
  for (const definition of definitions) {
    const { crashes } = definition;
    if (crashes === undefined) continue;
    const signs = new RegExp(
      [crashes.signs, crashes.backtraceSigns ?? []]
        .flat()
        .map(({ source }) => source)
        .join('|'),
      crashes.signs.flags,
    );
    if (!mayHold(log, signs)) continue;
    const format = await crashes.format();
    found.push(sightingsIn(log, signs, format).map((sighting) => ({ ...sighting, definition, format })));
  }
  const rank = ({ message }: Found): number => Number(message.isAmbiguous ?? false);
  const all = found.flat().sort((a, b) => a.line - b.line || rank(a) - rank(b));
  return all.filter((each, index) => !each.message.isAmbiguous || !liesIn(each, all[index - 1]));
}

function liesIn({ definition, line }: Found, other: Found | undefined): boolean {
  return other !== undefined && other.definition !== definition && line <= other.lastLine;
}

async function nothingIn(log: string, { source, target }: ExplainOptions): Promise<LayoutError> {
  const [other] = target === undefined ? [] : await findIn(log, builtInSchemes);
  if (other !== undefined)
    return new LayoutError(
      `${source} has nothing to explain for ${target?.name}, but line ${other.line} is from ${other.format.runtime}: leave out --scheme`,
    );
  const report = systemReportIn(log);
  if (report !== undefined) return new LayoutError(`${source} has too little to explain: ${report}`);
  return new LayoutError(
    `${source} has nothing to explain: it holds no crash, memory report or Lisp backtrace in a form that is known. For words or a hex dump, use layout decode`,
  );
}

function assumption(runtime: string, target: Target, { signs, others = [], caveat }: BuildGuess): string[] {
  const name = `${target.definition.releases?.nameOf(target.edition) ?? runtime}, ${target.model.scheme.architecture ?? `${target.bits}-bit`}`;
  const isOpen = others.some(({ edition }) => edition !== others[0].edition);
  const basis = signs.length === 0 ? 'since the text does not show the build' : `going by ${listed(signs)}`;
  const doubt = signs.length > 0 && isOpen ? ' Other releases fit too.' : '';
  return [`Taken to be ${name}, ${basis}.${doubt} --scheme overrules that.`, ...(caveat ? [caveat] : [])];
}

/** Makes each target once, since a log may hold thousands of crashes of one build. */
function provenances({ target: named, isProcessorNamed }: ExplainOptions): (found: Found) => Provenance {
  const targets = new Map<string, Target>();
  const targetOf = (definition: SchemeDefinition, variant: Variant): Target => {
    const { bits = definition.bits[0], architecture } = named && isProcessorNamed ? named : variant;
    const edition = named?.edition ?? (bits === (variant.bits ?? bits) ? variant.edition : undefined);
    const made = new Target(definition, bits, edition, undefined, architecture);
    if (!targets.has(made.label)) targets.set(made.label, made);
    return targets.get(made.label) ?? made;
  };
  return ({ definition, format, message, text, banner }) => {
    if (named?.edition !== undefined) return { target: named, others: [], assumed: [] };
    const guess = format.buildOf?.(message, text, banner) ?? { signs: [] };
    const target = targetOf(definition, guess);
    const others = new Set(guess.others?.map((other) => targetOf(definition, other)));
    const signs = isProcessorNamed ? ['your options'] : guess.signs;
    const isSettled = definition.releases === undefined && (isProcessorNamed || definition.bits.length === 1);
    return {
      target,
      others: [...others].filter((other) => other !== target && other.bits === target.bits),
      assumed: isSettled ? [] : assumption(format.runtime, target, { ...guess, signs }),
    };
  };
}

/** Throws a `LayoutError` if the text has nothing to explain. */
export async function explainText(text: string, options: ExplainOptions): Promise<ExplainReport> {
  const log = visibleText(text);
  const found = await findIn(log, options.target === undefined ? builtInSchemes : [options.target.definition]);
  if (found.length === 0) throw await nothingIn(log, options);
  const provenanceOf = provenances(options);
  const findingAt = (index: number): CrashFinding => {
    const { format, message, line } = found[index];
    const provenance = provenanceOf(found[index]);
    return crashFinding(format.diagnose(message, provenance.target.model), provenance, line);
  };
  return { ...headingOf(provenanceOf(found[0]).target.model), findings: new LazyList(found.length, findingAt) };
}
