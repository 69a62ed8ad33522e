/** The commands as functions. Each returns what its `--json` prints, and throws a `LayoutError` on bad input. */

import { candidateTargets, decodeWords } from './api/decode.js';
import { decodePaste, type PasteDocument } from './api/decode-paste.js';
import {
  type ComparedLayout,
  type DesignLayout,
  diffAgainst,
  diffDesigns,
  diffTargets,
  overviewOf,
} from './api/diff.js';
import { collectOn } from './api/gc.js';
import { onlyLayout } from './api/objects.js';
import { builtInSchemes } from './api/registry.js';
import { runText } from './api/run.js';
import { describeScheme, listSchemes } from './api/schemes.js';
import { sizeOn } from './api/size.js';
import {
  datumSubject,
  type Subject,
  type TypeFlags,
  textSubject,
  typeSubject,
  writtenSubject,
} from './api/subjects.js';
import type { TargetOptions } from './api/targets.js';
import { readDefinitions, reportTypes, schemeOfProgram } from './api/types.js';
import type { VerifyRequest, VerifySubject } from './api/verify.js';
import type { SourceText } from './datum/source.js';
import type { HeapSizes } from './gc/collector.js';
import type { Definitions } from './model/definitions.js';
import { target } from './node/targets.js';
import { type ChangesReport, parseBaselines, savedTargets } from './report/baseline.js';
import type { Refusal } from './report/common.js';
import { type Plain, plain } from './report/common.js';
import type { CopiesReport } from './report/copies.js';
import type { ExplainReport } from './report/explain.js';
import type { GcOptions, GcReport } from './report/gc.js';
import type { ObjectsReport } from './report/objects.js';
import type { OverviewReport } from './report/overview.js';
import type { DecodeReport } from './report/readings.js';
import type { RunReport } from './report/run.js';
import type { SchemeReport, SchemesReport } from './report/scheme.js';
import type { SizeReport } from './report/size.js';
import type { TypesReport } from './report/types.js';
import type { VerifyReport } from './report/verify.js';
import type { Notation } from './snapshot/paste/paste.js';
import { checkList, checkOptions, checkText } from './support/arguments.js';
import { LayoutError } from './support/errors.js';
import { defaultLimits, type Limits } from './support/limits.js';
import type { SchemeDefinition } from './targets/definition.js';
import type { Target } from './targets/target.js';

export interface LayoutOptions extends TargetOptions {
  /** `NAME[@EDITION][:BITS]`, or a plug-in's definition. The default is the first built-in scheme. */
  readonly scheme?: string | SchemeDefinition;
  readonly limits?: Partial<Limits>;
  /** What `readTypes` found for the same scheme. It applies to subjects and to `#S(…)`. */
  readonly types?: Definitions;
}

function targetOf(options: LayoutOptions): Target {
  checkOptions(options);
  const named = target(options.scheme ?? builtInSchemes[0], options);
  if (options.types === undefined) return named;
  checkList('the types that readTypes returns', options.types.types);
  return named.withDefinitions(options.types);
}

function limitsOf(options: LayoutOptions): Limits {
  return { ...defaultLimits, ...options.limits };
}

/** A type with its arguments, as for `alloc`. */
export interface TypedSubject {
  readonly type: string;
  readonly args?: readonly (string | number | bigint)[];
}

export type SubjectOptions = LayoutOptions & TypeFlags;

function typed(what: TypedSubject, options: SubjectOptions): Subject {
  checkText('a datum or { type }', what?.type);
  const { type, args = [] } = what;
  checkList("a type's arguments", args);
  return typeSubject(type, args.map(String), options, limitsOf(options));
}

function subjectOf(what: string | TypedSubject, options: SubjectOptions): Subject {
  return typeof what === 'string' ? datumSubject(what, limitsOf(options)) : typed(what, options);
}

function objectsOf(what: string | TypedSubject, options: SubjectOptions): Plain<ObjectsReport> {
  const target = targetOf(options);
  return plain(onlyLayout(subjectOf(what, options), target, { limits: limitsOf(options) }));
}

export function alloc(
  type: string,
  args: TypedSubject['args'] = [],
  options: SubjectOptions = {},
): Plain<ObjectsReport> {
  checkText('a type', type);
  return objectsOf({ type, args }, options);
}

export function show(datum: string, options: LayoutOptions = {}): Plain<ObjectsReport> {
  checkText('a datum', datum);
  return objectsOf(datum, options);
}

/** The footprint of all the data in a text, or of a type with its arguments. */
export function size(data: string | TypedSubject, options: SubjectOptions & { readonly count: number }): CopiesReport;
export function size(data: string | TypedSubject, options?: SubjectOptions): SizeReport;
export function size(
  data: string | TypedSubject,
  options: SubjectOptions & { readonly count?: number } = {},
): SizeReport {
  if (typeof (data as TypedSubject | undefined)?.type !== 'string') checkText('data', data);
  const [target, limits] = [targetOf(options), limitsOf(options)];
  return sizeOn(typeof data === 'string' ? textSubject(data, undefined, limits) : typed(data, options), target, {
    limits,
    count: options.count,
  });
}

export interface DiffOptions extends Omit<SubjectOptions, 'scheme'> {
  /** One target or several. The default is every built-in scheme, or those that `against` was saved for. */
  readonly scheme?: LayoutOptions['scheme'] | readonly NonNullable<LayoutOptions['scheme']>[];
}

/** A document for each target: its layout beside the others', or what has changed since the JSON text `against`. */
export function diff(
  what: string | TypedSubject | undefined,
  options: DiffOptions & { readonly against: string },
): ChangesReport[];
/** Two designs: a document for each on each target. */
export function diff(
  what: string | TypedSubject,
  options: DiffOptions & { readonly with: string | TypedSubject },
): Plain<DesignLayout | Refusal>[];
export function diff(what: string | TypedSubject, options?: DiffOptions): Plain<ComparedLayout | Refusal>[];
/** With no subject: each target's tags, and the sizes of the common types. */
export function diff(what?: undefined, options?: DiffOptions): OverviewReport[];
export function diff(
  what?: string | TypedSubject,
  options: DiffOptions & { readonly against?: string; readonly with?: string | TypedSubject } = {},
): object[] {
  checkOptions(options);
  const { scheme, against, with: other, ...others } = options;
  const source = 'the baseline';
  const baselines = against === undefined ? undefined : parseBaselines(against, source);
  const usual =
    baselines === undefined
      ? builtInSchemes.filter(({ bits }) => bits.includes(options.bits ?? bits[0]))
      : savedTargets(baselines, options.bits).split(',');
  const targets = [scheme ?? usual].flat().map((each) => targetOf({ ...others, scheme: each }));
  const limits = limitsOf(others);
  if (what === undefined && other === undefined)
    return baselines === undefined
      ? targets.map((each) => overviewOf(each, limits))
      : diffAgainst(undefined, targets, { limits, baselines, source });
  const subject = subjectOf(what as string | TypedSubject, others);
  if (other !== undefined) {
    if (against !== undefined) throw new LayoutError('give either with or against, not both');
    const second = typeof other === 'string' ? writtenSubject(other, limits) : typed(other, { limits });
    return plain(diffDesigns([subject, second], targets, { limits }).documents());
  }
  return baselines === undefined
    ? plain(diffTargets(subject, targets, { limits }).documents())
    : diffAgainst(subject, targets, { limits, baselines, source });
}

async function definitionsIn(sources: readonly SourceText[], options: LayoutOptions) {
  checkOptions(options);
  checkList('sources', sources);
  for (const source of sources) {
    checkText("a source's name", source?.name);
    checkText("a source's text", source.text);
  }
  const scheme = options.scheme ?? schemeOfProgram(sources);
  const named = targetOf({ ...options, scheme });
  return { named, definitions: await readDefinitions(sources, named) };
}

/** The layout of each type that a program's files define. One that cannot be read is among the report's `errors`. */
export async function types(sources: readonly SourceText[], options: LayoutOptions = {}): Promise<TypesReport> {
  const { named, definitions } = await definitionsIn(sources, options);
  return plain(reportTypes(definitions, named.model));
}

/** A program's definitions, for the option `types` of the other functions. */
export async function readTypes(sources: readonly SourceText[], options: LayoutOptions = {}): Promise<Definitions> {
  const { definitions } = await definitionsIn(sources, options);
  if (definitions.errors.length > 0) throw definitions.errors[0];
  return definitions;
}

/** The list of built-in schemes, or one target's tags, types and constants. */
export function schemes(): SchemesReport;
export function schemes(scheme: string | SchemeDefinition, options?: TargetOptions): Plain<SchemeReport>;
export function schemes(scheme?: string | SchemeDefinition, options: TargetOptions = {}): object {
  checkOptions(options);
  return scheme === undefined ? listSchemes() : plain(describeScheme(targetOf({ ...options, scheme })));
}

export interface PasteLayoutOptions extends LayoutOptions {
  /** The reference to start from. */
  readonly at?: string;
  /** The notation, for a text that does not show it. */
  readonly cells?: Notation;
}

/** An array is words, and gives their readings. A string is pasted text, and gives a document for each object in it. */
export function decode(words: readonly (string | number | bigint)[], options?: LayoutOptions): DecodeReport;
export function decode(text: string, options?: PasteLayoutOptions): Plain<PasteDocument | DecodeReport>[];
export function decode(
  input: string | readonly (string | number | bigint)[],
  options: PasteLayoutOptions = {},
): object {
  const named = targetOf(options);
  const { scheme, bits, collector, at, cells, limits } = options;
  const isSchemeOpen = scheme === undefined && collector === undefined;
  const targets = isSchemeOpen ? candidateTargets(bits) : [named];
  const isProcessorNamed = typeof scheme === 'string' && /:[a-z]/i.test(scheme);
  if (typeof input === 'string') {
    const isSizeOpen = bits === undefined && !(typeof scheme === 'string' && /:\d/.test(scheme));
    return plain(
      decodePaste(input, targets, { source: 'the dump', isSchemeOpen, isSizeOpen, isProcessorNamed, at, cells, limits })
        .reports,
    );
  }
  checkList('words', input);
  if ((at ?? cells) !== undefined) throw new LayoutError('the options at and cells go with a pasted text');
  return decodeWords(
    input.map((word) => ({ typed: String(word) })),
    targets,
    { isSchemeOpen, isProcessorNamed },
  )[0];
}

/** What each crash or memory report in a log or a paste means. Without `scheme`, the text shows the runtime. */
export async function explain(
  text: string,
  options: Pick<LayoutOptions, 'scheme' | 'bits'> = {},
): Promise<Plain<ExplainReport>> {
  checkText('a log', text);
  checkOptions(options);
  const { scheme, bits } = options;
  if (scheme === undefined && bits !== undefined) throw new LayoutError('the option bits goes with scheme');
  const { explainText } = await import('./api/explain.js');
  return plain(
    await explainText(text, {
      source: 'the text',
      target: scheme === undefined ? undefined : targetOf(options),
      isProcessorNamed: bits !== undefined || (typeof scheme === 'string' && scheme.includes(':')),
    }),
  );
}

/** Runs a script's text. A hazard or a failed assertion is the report's `problem`, not an exception. */
export function run(
  script: string,
  options: LayoutOptions &
    HeapSizes & { readonly stress?: boolean; readonly retained?: boolean; readonly name?: string } = {},
): RunReport {
  checkText('a script', script);
  const request = { limits: limitsOf(options), sizes: options, stress: options.stress, retained: options.retained };
  return runText(script, options.name ?? 'script', targetOf(options), request);
}

export function gc(
  what: string | TypedSubject | { readonly workload: string },
  options: SubjectOptions & HeapSizes & GcOptions = {},
): GcReport {
  const { type, workload } = (what ?? {}) as { type?: string; workload?: string };
  checkText('a datum or { workload }', typeof what === 'string' ? what : (workload ?? type));
  const target = targetOf(options);
  const alive = workload === undefined ? subjectOf(what as string | TypedSubject, options) : { workload };
  return collectOn(alive, target, { ...options, limits: limitsOf(options), sizes: options });
}

/**
 * Compares the model with the installed runtime. `what` is a text of data, or a type with its arguments as for `alloc`.
 * Without it, and without `random`, a set that covers each type is checked. A difference is no exception.
 */
export async function verify(
  what?: string | TypedSubject,
  options: SubjectOptions & Pick<VerifyRequest, 'random' | 'seed' | 'runtime' | 'timeout'> = {},
): Promise<VerifyReport> {
  checkOptions(options);
  const { random, seed, runtime, timeout } = options;
  if (runtime !== undefined) checkText('a runtime', runtime);
  const limits = limitsOf(options);
  const subjects: VerifySubject[] = [];
  if (typeof what === 'string') subjects.push(textSubject(what, undefined, limits));
  else if (what !== undefined) {
    checkText('data or { type }', what?.type);
    const { text: label, values } = typed(what, options);
    subjects.push({ label, values });
  }
  const [{ schemeRunBy, verifyTarget }, { launcher }] = await Promise.all([
    import('./api/verify.js'),
    import('./node/launcher.js'),
  ]);
  const scheme = options.scheme ?? (await schemeRunBy(launcher, runtime));
  const keepsBits = (): boolean => options.bits !== undefined || (typeof scheme === 'string' && scheme.includes(':'));
  const request = { subjects, random, seed, runtime, timeout, limits, keepsBits };
  return verifyTarget(launcher, targetOf({ ...options, scheme }), request);
}
