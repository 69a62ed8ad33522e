import type { Machine, MachineOptions } from '../gc/machine.js';
import type { Bits } from '../memory/word.js';
import type { Model } from '../model/model.js';
import type { Value } from '../model/value.js';
import { isLayoutError, LayoutError, Unrepresentable } from '../support/errors.js';
import type { Limits } from '../support/limits.js';
import { compare, type Difference } from './compare.js';
import type { Probe } from './probe.js';
import { Runtime, type RuntimeOptions } from './runtime.js';

/** What `verify` needs of a target. */
export interface Verifiable {
  readonly name: string;
  readonly bits: Bits;
  readonly edition?: string;
  readonly architecture?: string;
  readonly model: Model;
  readonly definition: {
    readonly bits: readonly Bits[];
    readonly releases?: { nameOf(edition?: string): string };
    probe?(): Promise<Probe>;
  };
  machine(options: MachineOptions): Machine;
  withBits(bits: Bits): Verifiable;
  withBuild(edition?: string, architecture?: string): Verifiable;
}

export interface Sample {
  readonly value: Value;
  /** How a report names it. */
  label(): string;
  /** It is left out without a word if the scheme lacks its type. */
  readonly isOptional?: boolean;
}

export interface VerifyOptions extends RuntimeOptions {
  readonly limits?: Limits;
  /** Whether a runtime of the other word size is an error. The default is to use the scheme at the runtime's size. */
  readonly keepBits?: boolean;
  /** Told how many samples are done. */
  progress?(done: number): void;
}

export interface Verdict {
  /** At the runtime's word size. */
  readonly model: Model;
  readonly runtime: { readonly command: string; readonly version: string };
  /** Where the runtime is not the build that was asked for: which one was checked. */
  readonly notes?: readonly string[];
  /** How many data, objects and words were compared, and how many of the data differ. */
  checked: number;
  objects: number;
  words: number;
  differing: number;
  /** The first data that differ. */
  readonly differences: { readonly datum: string; readonly differences: readonly Difference[] }[];
  readonly skipped: { readonly datum: string; readonly reason: string }[];
}

const MOST_KEPT = 1000;
/** Each word goes to the runtime and comes back as text, at many times its size. */
const MOST_MEBIBYTES = 16;
/** A machine that never collects is replaced this often, so that a long run stays small. */
const SAMPLES_PER_MACHINE = 500;

function atBitsOf(runtime: Runtime, target: Verifiable, keepBits: boolean): Verifiable {
  const { bits, command } = runtime;
  const { definition, name } = target;
  if (bits === target.bits) return target;
  const exists = definition.bits.includes(bits);
  if (exists && !keepBits) return target.withBits(bits);
  const advice = `name a ${target.bits}-bit one with --runtime COMMAND${exists ? `, or use --scheme ${name}:${bits}` : ''}`;
  throw new LayoutError(
    `${command.join(' ')} is a ${bits}-bit runtime and the target is ${target.bits}-bit: ${advice}`,
  );
}

/** A release or a processor that the user left open is the runtime's own. */
function atBuildOf(runtime: Runtime, probe: Probe, target: Verifiable, keepBits: boolean): [Verifiable, string[]?] {
  const { releases } = target.definition;
  const own = probe.buildOf?.(runtime.version, runtime.bits);
  if (releases === undefined || own === undefined) return [target];
  const command = runtime.command.join(' ');
  if (own.architecture !== target.architecture && (keepBits || target.architecture !== undefined)) {
    const processor = target.withBuild(own.edition, own.architecture).model.scheme.architecture;
    const wanted = target.model.scheme.architecture;
    throw new LayoutError(`${command} runs on ${processor} and the target on ${wanted}: name another with --runtime`);
  }
  const [real, asked] = [own.edition, target.edition].map((edition) => releases.nameOf(edition));
  if (real === asked && own.architecture === target.architecture) return [target];
  const checked = target.withBuild(target.edition ?? (real === asked ? undefined : own.edition), own.architecture);
  const note =
    target.edition === undefined || real === asked
      ? `${command} is ${runtime.version}, so ${checked.model.label} is checked.`
      : `${command} is ${real}, and is compared with the model of ${asked}, as asked.`;
  return [checked, [note]];
}

async function check(
  sample: Sample,
  machine: Machine,
  runtime: Runtime,
  probe: Probe,
  verdict: Verdict,
): Promise<void> {
  let isHeld = false;
  let bytes = 0;
  machine.onAllocate = (_reference, _shape, size) => {
    bytes += size;
    if (bytes > MOST_MEBIBYTES * 2 ** 20)
      throw new Unrepresentable(`it takes over ${MOST_MEBIBYTES} MiB, which is too much to send to a runtime`);
  };
  try {
    const root = machine.memory.word(machine.allocate(sample.value));
    isHeld = true;
    const answer = await runtime.words(sample.value, machine.model);
    const { objects, words, differences } = compare(machine.model, machine.memory, root, answer, probe);
    verdict.checked++;
    verdict.objects += objects;
    verdict.words += words + 1;
    if (differences.length > 0 && verdict.differing++ < MOST_KEPT)
      verdict.differences.push({ datum: sample.label(), differences });
  } catch (error) {
    if (error instanceof Unrepresentable) {
      if (isHeld || !sample.isOptional) verdict.skipped.push({ datum: sample.label(), reason: error.message });
    } else throw isLayoutError(error) ? new LayoutError(`at ${sample.label().slice(0, 60)}: ${error.message}`) : error;
  }
}

/** Has the installed runtime make each sample, and compares its words with the model's. */
export async function verify(
  wanted: Verifiable,
  samplesFor: (model: Model) => Iterable<Sample>,
  options: VerifyOptions,
): Promise<Verdict> {
  const probe = await wanted.definition.probe?.();
  if (probe === undefined) throw new LayoutError(`${wanted.name} has no probe, so there is no runtime to ask`);
  const runtime = await Runtime.start(probe, options);
  try {
    const keepBits = options.keepBits ?? false;
    const [target, notes] = atBuildOf(runtime, probe, atBitsOf(runtime, wanted, keepBits), keepBits);
    const verdict: Verdict = {
      model: target.model,
      runtime: { command: runtime.command.join(' '), version: runtime.version },
      notes,
      checked: 0,
      objects: 0,
      words: 0,
      differing: 0,
      differences: [],
      skipped: [],
    };
    const freshMachine = (): Machine => target.machine({ collects: 'never', limits: options.limits });
    let machine = freshMachine();
    let done = 0;
    for (const sample of samplesFor(target.model)) {
      const skipped = verdict.skipped.length;
      await check(sample, machine, runtime, probe, verdict);
      // A refusal may leave an interned object half made.
      if (++done % SAMPLES_PER_MACHINE === 0 || verdict.skipped.length > skipped) machine = freshMachine();
      options.progress?.(done);
    }
    return verdict;
  } finally {
    runtime.close();
  }
}
