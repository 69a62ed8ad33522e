/** Follows references in the model's memory and in a runtime's answer in step, and compares what it meets. */
import type { Memory } from '../memory/memory.js';
import { type Address, bitsOf, hex, type Word, withBits } from '../memory/word.js';
import type { Model } from '../model/model.js';
import type { HeapObject } from '../model/object.js';
import { partAt, type WordPart } from '../model/parts.js';
import type { Place } from '../model/shape.js';
import type { Probe } from './probe.js';
import type { RealBlock, RealWords } from './runtime.js';

export interface Difference {
  /** The names of the words that lead from the datum to this one. It is empty for the datum's own word. */
  readonly path: readonly string[];
  /** The type of the block that differs, or that holds the word. */
  readonly type?: string;
  readonly kind: 'word' | 'size' | 'reference' | 'sharing';
  readonly model: string;
  readonly runtime: string;
}

export interface Comparison {
  readonly objects: number;
  readonly words: number;
  readonly differences: readonly Difference[];
}

interface Step {
  readonly name: string;
  readonly holder: HeapObject;
  readonly from: Step | undefined;
}

interface Visit {
  readonly object: HeapObject;
  readonly real: RealBlock;
  readonly step: Step | undefined;
  /** An existing symbol or its name, where only the type, the size and the text are the model's business. */
  readonly isExisting: boolean;
}

/** One wrong rule can spoil every word of a long list. */
const MOST_DIFFERENCES = 100;
const LONGEST_PATH = 12;

const lowBits = (count: number): Word => (1n << BigInt(Math.max(0, count))) - 1n;

/** The bits of a word that are not padding. A terminator is not padding here: C code relies on it. */
function usedBits(object: HeapObject, offset: number, part: WordPart): Word {
  const { shape, model } = object;
  if (offset < shape.headBytes) return part.role === 'padding' ? 0n : lowBits(model.bits);
  const elementBits = (object.count + (shape.block.elements?.terminator ?? 0)) * shape.elementBits;
  const end = Math.max(shape.headBytes * 8 + elementBits, (shape.block.rest?.size(object) ?? 0) * 8);
  return lowBits(Math.min(model.bits, end - offset * 8));
}

function existingBits({ shape }: HeapObject, offset: number, part: WordPart): Word {
  const { counter, pattern } = shape;
  if (offset === 0)
    return counter?.offset === 0 ? withBits(pattern.mask, counter.bits.shift, counter.bits.width, -1) : pattern.mask;
  if (shape.type !== 'symbol') return -1n;
  const packed = part.places[0]?.packed;
  return part.name !== 'name' ? 0n : packed === undefined ? -1n : withBits(0n, packed.shift, packed.width, -1);
}

class Comparer implements Comparison {
  objects = 0;
  words = 0;
  readonly differences: Difference[] = [];
  private readonly waiting: Visit[] = [];
  private readonly realOf = new Map<Address, Address>();
  private readonly claimed = new Set<Address>();

  constructor(
    private readonly model: Model,
    private readonly memory: Memory,
    private readonly answer: RealWords,
    private readonly probe: Probe,
  ) {}

  run(root: Word): void {
    this.value(root, this.answer.root, undefined, false);
    for (const visit of this.waiting) if (this.differences.length < MOST_DIFFERENCES) this.block(visit);
  }

  private differ(
    kind: Difference['kind'],
    step: Step | undefined,
    model: string,
    runtime: string,
    type?: string,
  ): void {
    if (this.differences.length === MOST_DIFFERENCES) return;
    const path: string[] = [];
    for (let at = step; at !== undefined && path[0] !== '…'; at = at.from)
      path.unshift(path.length < LONGEST_PATH ? at.name : '…');
    this.differences.push({ path, type: type ?? step?.holder.shape.type, kind, model, runtime });
  }

  private value(ours: Word, theirs: Word, step: Step | undefined, inExisting: boolean): void {
    const { model } = this;
    const reference = model.asReference(ours);
    const object = reference === undefined ? undefined : model.objectAt(this.memory, reference);
    if (object === undefined) {
      if (ours !== theirs) this.differ('word', step, hex(ours), hex(theirs));
      return;
    }
    const { type, tag } = object.shape;
    const theirReference = model.asReference(theirs);
    const address = model.addressOf(theirReference ?? 0);
    const real = this.answer.blocks.get(address);
    const isReference = theirReference !== undefined && model.tagOf(theirReference) === tag;
    if (!isReference || (real === undefined && !object.isRuntimeObject)) {
      this.differ('reference', step, `${type} reference, tag ${tag}`, hex(theirs));
      return;
    }
    const known = this.realOf.get(object.address);
    if (known !== undefined) {
      if (known !== address) this.differ('sharing', step, `the same ${type} again`, 'another object');
      return;
    }
    const isExisting = inExisting || real?.isExisting === true;
    // An existing symbol may be at home in any package, and have two spellings.
    if (this.claimed.has(address) && !isExisting) this.differ('sharing', step, `a new ${type}`, 'one met before');
    this.realOf.set(object.address, address);
    this.claimed.add(address);
    if (real !== undefined && !object.isRuntimeObject) this.waiting.push({ object, real, step, isExisting });
  }

  private block({ object, real, step: from, isExisting }: Visit): void {
    const { wordBytes } = this.model;
    const { size, shape } = object;
    this.objects++;
    const isWrongSize = real.size === undefined ? real.words.length * wordBytes < size : real.size !== size;
    if (isWrongSize)
      this.differ('size', from, `${size} bytes`, `${real.size ?? real.words.length * wordBytes} bytes`, shape.type);
    for (let index = 0; index < Math.min(size / wordBytes, real.words.length); index++) {
      const offset = index * wordBytes;
      const part = partAt(object, offset);
      const own = this.probe.ownBits?.(object, part.name, from?.name) ?? 0n;
      const mask = usedBits(object, offset, part) & ~own & (isExisting ? existingBits(object, offset, part) : -1n);
      if (mask === 0n) continue;
      this.words++;
      const step = { name: part.name, holder: object, from };
      const [ours, theirs] = [this.memory.word(object.address + offset), real.words[index]];
      const place = part.places.find((candidate) => shape.referencePlaces.includes(candidate));
      if (part.places.some((each) => object.pointsWithin(each))) {
        const distance = object.address - (this.realOf.get(object.address) ?? 0);
        this.bits(ours, theirs + BigInt(distance), mask, step);
      } else if (place !== undefined) this.field(place, step, theirs, mask, isExisting);
      else if (part.elements?.areValues) {
        const value = object.value(part.elements.first);
        this.value(value, BigInt.asUintN(64, theirs - (ours - value)), step, isExisting);
      } else this.bits(ours, theirs, mask, step);
    }
  }

  private bits(ours: Word, theirs: Word, mask: Word, step: Step): void {
    if (((ours ^ theirs) & mask) !== 0n) this.differ('word', step, hex(ours), hex(theirs));
  }

  /** A field's reference may share its word with other bits, or point into its block without a tag. */
  private field(place: Place, step: Step, theirs: Word, mask: Word, isExisting: boolean): void {
    const { packed } = place;
    const ours = this.memory.word(step.holder.address + place.offset);
    const value = step.holder.valueAt(place);
    if (packed !== undefined) this.bits(ours, theirs, withBits(mask, packed.shift, packed.width, 0), step);
    const realValue =
      packed === undefined ? BigInt.asUintN(64, theirs - (ours - value)) : bitsOf(theirs, packed.shift, packed.width);
    this.value(value, realValue, step, isExisting);
  }
}

export function compare(model: Model, memory: Memory, root: Word, answer: RealWords, probe: Probe): Comparison {
  const comparer = new Comparer(model, memory, answer, probe);
  comparer.run(root);
  return comparer;
}
