/** One object of a dumped process, and what should be said of it. */
import { hex } from '../../memory/word.js';
import { Model } from '../../model/model.js';
import type { Forwarding } from '../../model/scheme.js';
import { LayoutError } from '../../support/errors.js';
import type { Limits } from '../../support/limits.js';
import { LOWEST_ADDRESS } from '../paste/evidence.js';
import { withForwardedBlocks } from '../paste/forwarded.js';
import { FragmentModel } from '../paste/fragments.js';
import { examine } from '../paste/remarks.js';
import type { ProcessDump } from './elf.js';
import type { ProcessMemory } from './memory.js';
import type { OpenProcess } from './open.js';

export interface Followed {
  /** Read the root with this, in its own `memory`. */
  readonly model: FragmentModel;
  readonly root: bigint;
  readonly remarks: readonly string[];
}

export class CannotFollow extends LayoutError {}

/** Compiled code refers to the whole running system, so it is named where it is met and opened only as the root. */
function withCodeAsRuntimeObject({ scheme, label }: Model): Model {
  const blocks = scheme.blocks.map((block) => (block.type === 'code' ? { ...block, runtimeObject: true } : block));
  return new Model({ ...scheme, blocks }, label);
}

class Follower {
  constructor(
    private readonly dump: ProcessDump,
    private readonly memory: ProcessMemory,
    private readonly model: FragmentModel,
  ) {}

  follow(word: bigint): Followed {
    const { model, memory } = this;
    if (word < 0n || word >= 2n ** BigInt(model.bits)) throw this.refusal(`it is not a ${model.bits}-bit word`);
    const reference = model.asReference(word) ?? this.referenceToBlockAt(Number(word));
    if (reference === undefined) {
      if (model.immediates.read(word) === undefined) throw this.refusal('it is neither a reference nor a value');
      return { model, root: word, remarks: this.doubts() };
    }
    const address = model.addressOf(reference);
    if (!memory.covers(address, model.wordBytes)) throw this.refusal(`it is ${memory.absence(address)}`);
    if (model.objectAt(memory, reference) === undefined)
      throw this.refusal(
        address % model.scheme.alignment === 0
          ? `the word at ${hex(address)}, ${hex(memory.word(address))}, starts no object that it can refer to`
          : `blocks start on multiples of ${model.scheme.alignment}`,
      );
    const tagged = model.wordOf(reference) === word ? [] : [`${hex(word)} is taken as the address of a block.`];
    const { remarks } = examine(model, reference, { absence: (absent) => memory.absence(absent) });
    return { model, root: model.wordOf(reference), remarks: [...this.doubts(), ...tagged, ...remarks] };
  }

  private referenceToBlockAt(address: number): number | undefined {
    const { model, memory } = this;
    if (address % model.scheme.alignment !== 0 || !memory.covers(address, model.wordBytes)) return undefined;
    if (model.scheme.walkable) return model.blockAt(memory, address)?.reference;
    const readings = model.scheme.references.flatMap(({ tag }) => {
      const object = model.objectAt(memory, model.referenceTo(address, tag));
      return object === undefined ? [] : `${hex(object.asWord)} (${object.shape.type})`;
    });
    throw this.refusal(`it has no tag, and only that says what a block is. Try ${readings.join(', ')}`);
  }

  /** Signs that the scheme is not the one that ran. */
  private doubts(): string[] {
    const { model, memory, dump } = this;
    const missing = model.scheme.singletons.find(({ word, constant }) => {
      const address = Number(word);
      return (
        constant !== undefined &&
        model.hasReferenceTag(address) &&
        address >= LOWEST_ADDRESS &&
        !memory.wasMapped(address)
      );
    });
    return [
      ...(dump.architecture?.startsWith(model.scheme.architecture ?? 'x86')
        ? []
        : [`The process did not run on ${model.scheme.architecture ?? 'x86'}, and layouts differ between processors.`]),
      ...(missing === undefined
        ? []
        : [
            `The process had nothing at ${hex(missing.word)}, where ${model.label} keeps ${missing.constant}: it may be another runtime or release.`,
          ]),
    ];
  }

  private refusal(reason: string): CannotFollow {
    return new CannotFollow([reason, ...this.doubts()].join('\n  '));
  }
}

/** `word` is any value of the runtime's, or the untagged address of a block. */
export function follow(
  process: OpenProcess,
  model: Model,
  forwarding: Forwarding | undefined,
  limits: Limits,
  word: bigint,
): Followed {
  const memory = process.memoryAsDumped();
  const partial = new FragmentModel(withForwardedBlocks(withCodeAsRuntimeObject(model), forwarding), memory, limits);
  return new Follower(process.dump, memory, partial).follow(word);
}
