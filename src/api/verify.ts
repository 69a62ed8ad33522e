import type { Datum } from '../datum/datum.js';
import type { Model } from '../model/model.js';
import type { Value } from '../model/value.js';
import type { Launcher } from '../probe/launcher.js';
import { splitCommand } from '../probe/runtime.js';
import { datumSample, fixedSamples, randomSamples } from '../probe/samples.js';
import { type Sample, verify } from '../probe/verify.js';
import { headingOf, type Refusal } from '../report/common.js';
import { type VerifyReport, verifyReport } from '../report/verify.js';
import { grouped } from '../support/english.js';
import { isLayoutError, LayoutError } from '../support/errors.js';
import { checkLimit, type Limits } from '../support/limits.js';
import type { Target } from '../targets/target.js';
import { namedSchemes } from './registry.js';

export interface VerifySubject {
  /** How a report names it. Without this, each value is a datum and is printed. */
  readonly label?: string;
  values(model: Model): Iterable<Value>;
}

export interface VerifyRequest {
  /** With none of these and no `random`, a set that covers each type is checked. */
  readonly subjects: readonly VerifySubject[];
  /** How many random data to check. */
  readonly random?: number;
  readonly seed?: number;
  /** The command line that starts the runtime, in place of the scheme's usual ones. */
  readonly runtime?: string;
  /** How many seconds the runtime may stay silent. */
  readonly timeout?: number;
  readonly limits: Limits;
  /** Whether the target's word size was chosen, rather than left to the runtime. */
  keepsBits(target: Target): boolean;
  /** Told how many data are done. */
  progress?(target: Target, done: number): void;
}

export const DEFAULT_SEED = 1;
/** A timer cannot wait longer than 2^31 ms. */
const MOST_SECONDS = 2_000_000;

/** The scheme whose runtime a command line seems to name, so that `--runtime sbcl32` needs no `--scheme`. */
export async function schemeRunBy(launcher: Launcher, command: string | undefined): Promise<string | undefined> {
  if (command === undefined) return undefined;
  const names = splitCommand(launcher, command).map((word) => word.replace(/^.*[/\\]/s, ''));
  for (const { name, probe } of namedSchemes()) {
    const commands = (await probe?.())?.commands ?? [];
    if (commands.some((usual) => names.some((given) => given.startsWith(usual)))) return name;
  }
  return undefined;
}

function* samples({ subjects, random = 0, seed = DEFAULT_SEED }: VerifyRequest, model: Model): Generator<Sample> {
  if (subjects.length === 0 && random === 0) yield* fixedSamples(model);
  for (const { label, values } of subjects) {
    for (const value of values(model))
      yield label === undefined ? datumSample(value as Datum, model) : { value, label: () => label };
  }
  yield* randomSamples(model, random, seed);
}

function checkRequest({ random, seed, timeout, limits }: VerifyRequest): void {
  if (random === undefined && seed !== undefined) throw new LayoutError('--seed goes with --random N');
  for (const [flag, value, least] of [
    ['--random', random, 1],
    ['--timeout', timeout, 1],
    ['--seed', seed, 0],
  ] as const) {
    if (value !== undefined && !(Number.isInteger(value) && value >= least))
      throw new LayoutError(`${flag} wants a whole number of ${least} or more, not '${value}'`);
  }
  if (!Number.isSafeInteger(seed ?? 0)) throw new LayoutError('--seed must be below 2^53');
  checkLimit('repeat', random ?? 0, limits, `--random ${grouped(random ?? 0)} is too many`);
}

/** Compares one target with its runtime. */
export async function verifyTarget(launcher: Launcher, target: Target, request: VerifyRequest): Promise<VerifyReport> {
  checkRequest(request);
  const { runtime, timeout, limits, random, seed = DEFAULT_SEED } = request;
  const verdict = await verify(target, (model) => samples(request, model), {
    launcher,
    command: runtime,
    seconds: timeout && Math.min(MOST_SECONDS, timeout),
    limits,
    keepBits: request.keepsBits(target),
    progress: (done) => request.progress?.(target, done),
  });
  return verifyReport(verdict, random === undefined ? undefined : seed);
}

/** Among several targets, one whose runtime is missing or fails gets a refusal, and the others are still checked. */
export async function verifyTargets(
  launcher: Launcher,
  targets: readonly Target[],
  request: VerifyRequest,
): Promise<(VerifyReport | Refusal)[]> {
  checkRequest(request);
  if (request.runtime !== undefined && new Set(targets.map(({ definition }) => definition.name)).size > 1)
    throw new LayoutError('--runtime names one runtime, so --scheme must name one scheme');
  const reports: (VerifyReport | Refusal)[] = [];
  for (const target of targets) {
    try {
      reports.push(await verifyTarget(launcher, target, request));
    } catch (error) {
      if (!isLayoutError(error) || targets.length === 1) throw error;
      reports.push({ ...headingOf(target.model), error: error.message });
    }
  }
  return reports;
}
