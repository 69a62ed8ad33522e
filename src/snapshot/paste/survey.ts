/** Divides a paste into objects. Where blocks have no header there are many ways, and the likeliest is sought. */

import { firstEndingAfter } from '../../memory/ranges.js';
import { type Address, alignUp, type Reference } from '../../memory/word.js';
import type { Model } from '../../model/model.js';
import { LOWEST_ADDRESS, Scales, type Weighed } from './evidence.js';
import { FORWARDED } from './forwarded.js';
import type { PasteMemory } from './paste-memory.js';

export interface Survey {
  /** The evidence of all that was looked at. */
  readonly evidence: number;
  /** The ways to read the block at the start, the likeliest first. */
  readonly readings: readonly Weighed[];
  /** The objects of the likeliest division, in the order that they were met. */
  readonly objects: readonly Weighed[];
  /** Where it stopped, if that was before the end. */
  readonly stoppedAt?: Address;
}

export interface Start {
  readonly address: Address;
  /** Set if the user's reference says what the block there is. */
  readonly reference?: Reference;
}

/** The words that are divided at once. */
const WINDOW_WORDS = 2048;
/** A reference from elsewhere in the paste settles a block's tag, and saves explaining why the block is there. */
const EVIDENCE = { referenced: 8, unreferenced: -6 };
/** Any large fixnum can pass for the length of a block that swallows the rest of the paste, so that counts for less. */
const UNSEEN_END = 0.5;
const LEAST_HINT_WORDS = 2 ** 14;

class Surveyor {
  private readonly scales: Scales;
  private readonly referenced = new Set<Reference>();

  constructor(
    private readonly model: Model,
    private readonly memory: PasteMemory,
    private readonly start: Start,
    private wordsLeft: number,
  ) {
    this.scales = new Scales(model, memory);
    this.findReferences(Math.max(wordsLeft, LEAST_HINT_WORDS));
  }

  run(): Survey {
    const { memory, start } = this;
    const { alignment } = this.model.scheme;
    const objects: Weighed[] = [];
    let readings: Weighed[] | undefined;
    let evidence = 0;
    for (const range of this.rangesFromStart()) {
      for (let at = alignUp(range.start, alignment); at < range.end; ) {
        if (this.wordsLeft <= 0) return { evidence, readings: readings ?? [], objects, stoppedAt: at };
        const window = this.divide(at, Math.min(range.end, at + WINDOW_WORDS * memory.wordBytes), objects);
        if (at === start.address) readings = window.readings;
        evidence += window.evidence;
        at = Math.max(window.end, Math.floor(memory.pastRepeatedZeros(window.end) / alignment) * alignment);
      }
    }
    return { evidence, readings: readings ?? [], objects };
  }

  /** From the start to the end of the paste, and then what lies before the start. */
  private *rangesFromStart(): Generator<{ start: Address; end: Address }> {
    const { ranges } = this.memory;
    const { address } = this.start;
    const first = firstEndingAfter(ranges, address);
    for (let i = first; i < ranges.length; i++) yield { start: Math.max(address, ranges[i].start), end: ranges[i].end };
    for (let i = 0; i <= first && i < ranges.length; i++)
      yield { start: ranges[i].start, end: Math.min(address, ranges[i].end) };
  }

  private findReferences(mostWords: number): void {
    const { model, memory } = this;
    let words = 0;
    for (const { start, end } of this.rangesFromStart()) {
      for (let slot = start; slot < end; slot += model.wordBytes) {
        if (words++ >= mostWords) return;
        const reference = model.referenceIn(memory, slot);
        if (reference !== undefined && reference >= LOWEST_ADDRESS) this.referenced.add(reference);
      }
    }
  }

  private candidatesAt(address: Address): Weighed[] {
    const { model, memory, start } = this;
    const references =
      address === start.address && start.reference !== undefined
        ? [start.reference]
        : model.scheme.references.map(({ tag }) => model.referenceTo(address, tag));
    const objects = references.flatMap((reference) => model.objectAt(memory, reference) ?? []);
    // Where headers tell, a block without one is only what matches nothing else.
    const told = objects.filter(({ shape }) => shape.pattern.mask !== 0n);
    return (model.scheme.walkable && told.length > 0 ? told : objects).map((object) => this.scales.weigh(object));
  }

  /** The best division of a window, found from its end backwards. Its last object may reach past the window. */
  private divide(
    from: Address,
    to: Address,
    objects: Weighed[],
  ): { evidence: number; end: Address; readings: Weighed[] } {
    const { alignment } = this.model.scheme;
    const steps = Math.ceil((to - from) / alignment);
    const best = new Float64Array(steps + 1);
    const chosen = new Array<Weighed | undefined>(steps);
    const after = (step: number, { bytes }: Weighed): number => step + Math.ceil(bytes / alignment);
    let readings: Weighed[] = [];
    for (let step = steps - 1; step >= 0; step--) {
      const address = from + step * alignment;
      const isStart = address === this.start.address;
      const total = (each: Weighed): number =>
        (each.isCutOff && !isStart ? Math.min(each.evidence, each.evidence * UNSEEN_END) : each.evidence) +
        (this.referenced.has(each.object.reference) ? EVIDENCE.referenced : EVIDENCE.unreferenced) +
        best[Math.min(steps, after(step, each))];
      readings = this.candidatesAt(address).sort((a, b) => total(b) - total(a));
      const [likeliest] = readings;
      // The start is known to be an object, unless nothing sound can be made of it.
      const isKnown = isStart && likeliest !== undefined && (this.start.reference !== undefined || !likeliest.isFlawed);
      best[step] = this.scales.gap(address, alignment) + best[step + 1] + (isStart ? 2 * EVIDENCE.unreferenced : 0);
      if (likeliest === undefined || (!isKnown && total(likeliest) <= best[step])) continue;
      best[step] = total(likeliest) - (isStart ? EVIDENCE.unreferenced : 0);
      chosen[step] = likeliest;
    }
    let step = 0;
    while (step < steps) {
      const next = chosen[step];
      if (next !== undefined) objects.push(next);
      step = next === undefined ? step + 1 : after(step, next);
    }
    this.wordsLeft -= (to - from) / this.model.wordBytes;
    return { evidence: best[0], end: from + step * alignment, readings: soundReadings(readings) };
  }
}

/** The likeliest reading, and those of the others that a runtime could have made. */
function soundReadings([likeliest, ...others]: readonly Weighed[]): Weighed[] {
  if (likeliest === undefined) return [];
  const isSound = ({ isFlawed, isCutOff, object }: Weighed): boolean =>
    !isFlawed && !isCutOff && object.shape.type !== FORWARDED;
  return [likeliest, ...others.filter(isSound)];
}

/** Looks at about `words` words of the paste, beginning with the block at `start`. */
export function survey(model: Model, memory: PasteMemory, start: Start, words: number): Survey {
  return new Surveyor(model, memory, start, words).run();
}
