/** The commands as functions. Each returns what its `--json` prints, and throws a `LayoutError` on bad input. */

import { candidateTargets, decodeWords } from './api/decode.js';
import { decodePaste, type PasteDocument } from './api/decode-paste.js';
import { builtInSchemes } from './api/registry.js';
import { runText } from './api/run.js';
import { type TargetOptions, target } from './api/targets.js';
import type { VerifyRequest, VerifySubject } from './api/verify.js';
import { readEach } from './datum/reader.js';
import { parseSubject } from './encode/subject.js';
import type { HeapSizes } from './gc/collector.js';
import type { Machine } from './gc/machine.js';
import type { Value } from './model/value.js';
import { type Plain, plain } from './report/common.js';
import { type GcOptions, type GcReport, gcReport } from './report/gc.js';
import { type ObjectsReport, objectsReport } from './report/objects.js';
import type { DecodeReport } from './report/readings.js';
import type { RunReport } from './report/run.js';
import { type SizeReport, textSizeReport } from './report/size.js';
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
}

function targetOf(options: LayoutOptions): Target {
  checkOptions(options);
  return target(options.scheme ?? builtInSchemes[0], options);
}

function limitsOf(options: LayoutOptions): Limits {
  return { ...defaultLimits, ...options.limits };
}

function machineFor(options: LayoutOptions, collects: Machine['collects'] = 'never', sizes?: HeapSizes): Machine {
  return targetOf(options).machine({
    collects,
    sizes,
    limits: limitsOf(options),
  });
}

function layoutOf(machine: Machine, value: Value): Plain<ObjectsReport> {
  return plain(objectsReport(machine.model, machine.memory, machine.memory.word(machine.allocate(value))));
}

export function alloc(
  type: string,
  args: readonly (string | number | bigint)[] = [],
  options: LayoutOptions & { readonly fill?: string; readonly noInit?: boolean; readonly fillPointer?: number } = {},
): Plain<ObjectsReport> {
  checkText('a type', type);
  checkList("a type's arguments", args);
  const machine = machineFor(options);
  const [fill, fillPointer] = [options.fill, options.fillPointer].map((given) =>
    given === undefined ? undefined : { text: String(given) },
  );
  const flags = { fill, fillPointer, noInit: options.noInit, limits: machine.limits };
  return layoutOf(
    machine,
    parseSubject(
      type,
      args.map((argument) => ({ text: String(argument) })),
      machine.model.scheme.dialect,
      flags,
    ),
  );
}

export function show(datum: string, options: LayoutOptions = {}): Plain<ObjectsReport> {
  checkText('a datum', datum);
  const machine = machineFor(options);
  return layoutOf(machine, machine.read(datum));
}

/** The footprint of all the data in a text. */
export function size(data: string, options: LayoutOptions = {}): SizeReport {
  checkText('data', data);
  return textSizeReport(targetOf(options).model, data, { limits: limitsOf(options) });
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
  if (typeof input === 'string') {
    const isSizeOpen = bits === undefined && !(typeof scheme === 'string' && /:\d/.test(scheme));
    return plain(
      decodePaste(input, targets, { source: 'the dump', isSchemeOpen, isSizeOpen, at, cells, limits }).reports,
    );
  }
  checkList('words', input);
  if ((at ?? cells) !== undefined) throw new LayoutError('the options at and cells go with a pasted text');
  return decodeWords(
    input.map((word) => ({ typed: String(word) })),
    targets,
    { isSchemeOpen },
  )[0];
}

/** Runs a script's text. A hazard or a failed assertion is the report's `problem`, not an exception. */
export function run(
  script: string,
  options: LayoutOptions & HeapSizes & { readonly stress?: boolean; readonly name?: string } = {},
): RunReport {
  checkText('a script', script);
  const request = { limits: limitsOf(options), sizes: options, stress: options.stress };
  return runText(script, options.name ?? 'script', targetOf(options), request);
}

export function gc(
  what: string | { readonly workload: string },
  options: LayoutOptions & HeapSizes & GcOptions = {},
): GcReport {
  checkText('a datum or { workload }', typeof what === 'string' ? what : what?.workload);
  const machine = machineFor(options, 'scheduled', options);
  return gcReport(machine, typeof what === 'string' ? { subject: machine.read(what) } : what, options);
}

/**
 * Compares the model with the installed runtime. `what` is a text of data, or a type with its arguments as for `alloc`.
 * Without it, and without `random`, a set that covers each type is checked. A difference is no exception.
 */
export async function verify(
  what?: string | { readonly type: string; readonly args?: readonly (string | number | bigint)[] },
  options: LayoutOptions & Pick<VerifyRequest, 'random' | 'seed' | 'runtime' | 'timeout'> = {},
): Promise<VerifyReport> {
  checkOptions(options);
  const { random, seed, runtime, timeout } = options;
  if (runtime !== undefined) checkText('a runtime', runtime);
  const limits = limitsOf(options);
  const subjects: VerifySubject[] = [];
  if (typeof what === 'string') subjects.push({ values: ({ scheme }) => readEach(what, scheme.dialect, { limits }) });
  else if (what !== undefined) {
    checkText('data or { type }', what?.type);
    const { type, args = [] } = what;
    checkList("a type's arguments", args);
    const given = args.map((argument) => ({ text: String(argument) }));
    const label = [type, ...args].join(' ');
    subjects.push({ label, values: ({ scheme }) => [parseSubject(type, given, scheme.dialect, { limits })] });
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
