/**
 * The copier's `scan` and `forward`, written out for one scheme from its plans, so that every mask, size and offset
 * is a literal. That halves a collection's time. It knows only the ordinary cases and hands each other word back to
 * the copier, whose result it must equal bit for bit. Nothing but numbers goes into the source.
 */
import { halvesOf } from '../memory/word.js';
import type { Model } from '../model/model.js';
import type { Arena, Cell } from './arena.js';
import type { Blocks } from './blocks.js';
import type { Marks } from './forwarding-marks.js';
import { MOVE, PAGE_SHIFT, STAY } from './page-actions.js';
import type { Plan } from './plan.js';
import type { CopyPolicy } from './policy.js';
import { CaseWriter } from './quick-cases.js';

/** How a range is walked: every so many cells, or in one of these ways. `chasing` is by objects, as far as the free pointer. */
export type Stride = number | 'objects' | 'chasing' | 'listed' | 'low-byte';

/** Scans a range whose objects all have `tag`, or `Model.anyTag`, and returns the end of the last one that it began. */
export type CopyingLoop = (start: Cell, end: Cell, tag: number) => Cell;

/** What the loop uses of the copier. */
export interface CopierParts {
  readonly model: Model;
  readonly arena: Arena;
  readonly blocks: Blocks;
  readonly marks: Marks;
  readonly plans: readonly Plan[];
  readonly policy: CopyPolicy;
  readonly pageActions: Uint8Array;
  /** By cell: the tag of each block that was copied to a `listed` stream. */
  tags(): Uint8Array;
  /** `tails` is 1 once a cdr chain has ended in a reference that is left for the scan. */
  readonly totals: { objects: number; cells: number; tails: number };
  /** Forwards one slot, and returns the next of its cdr chain, or -1. */
  forward(slot: Cell): Cell;
  /** Scans the object at `at`, or steps over a hole, and returns its size. */
  scanAny(at: Cell, tag: number): number;
  /** For a word that is no reference: how many cells a scan by low byte skips beyond it. */
  skipAfter(at: Cell): number;
}

/** How many have been compiled. */
export let loopsMade = 0;
let isCompilingAllowed: boolean | undefined;

class LoopWriter {
  private readonly word: number;
  private readonly caseWriter: CaseWriter;
  /** The names of the streams that it copies to. Their free pointers and limits are kept in variables. */
  private readonly streams: readonly string[];

  constructor(private readonly parts: CopierParts) {
    this.word = parts.arena.wordCells;
    this.caseWriter = new CaseWriter(parts.model, parts.blocks, parts.policy.largeBytes);
    this.streams = [...new Set([parts.plans[0], ...this.usualPlans()].map((plan) => this.streamOf(plan)))];
  }

  loop(stride: Stride): string {
    const { hole } = this.parts.model.scheme;
    const slots = (end: string): string =>
      `for (; next < ${end}; next = (next + ${typeof stride === 'number' ? stride : this.word}) | 0) {
        ${this.forward(stride === 'low-byte')}
      }`;
    const isByObject = stride === 'objects' || stride === 'chasing' || stride === 'listed';
    const tag = stride === 'listed' ? 'tags[at]' : 'scanTag';
    const objects = (): string =>
      `for (let stop = 0; at < end ${stride === 'chasing' ? `&& at < ${this.streams[0]}Free` : ''}; ) {
        object: {
          ${hole === undefined ? '' : `if (m[at] !== ${halvesOf(hole)[0]})`}
          switch (${this.kind(tag, 'at')}) { ${this.cases((plan) => this.caseWriter.scanCase(plan))} }
          ${this.outside(`at = (at + scanAny(at, ${tag})) | 0;`)}
          next = stop = 0;
        }
        ${slots('stop')}
      }`;
    return `function scan(start, rangeEnd, rangeTag) {
      const end = rangeEnd | 0, scanTag = rangeTag | 0;
      let at = start | 0, next = at, objects = 0, copiedCells = 0;
      ${this.streams.map((name) => `let ${name}Free = ${name}.free | 0, ${name}Limit = ${name}.limit | 0;`).join('')}
      ${isByObject ? objects() : slots('end')}
      ${this.saveStreams()}
      totals.objects += objects;
      totals.cells += copiedCells;
      return ${isByObject ? 'at' : 'next'};
    }`;
  }

  /** Forwards the slot `next`, and the cdr chain that it may start. */
  private forward(isByLowByte: boolean): string {
    const { model, policy } = this.parts;
    const pair = this.pairWithOwnTag();
    const skip = isByLowByte ? `if (slot === next) ${this.skipRawData()}` : '';
    const endsChain = `if (slot !== next && tag !== ${model.shape('pair')?.tag ?? -1}) { totals.tails = 1; break; }`;
    const cases = this.cases((plan) => (plan === pair ? undefined : this.copy(plan)));
    return `for (let slot = next; slot >= 0; ) {
      const low = m[slot], tag = ${this.tag()};
      ${pair === undefined ? '' : `if (tag === ${pair.shape.tag}) { ${this.move(pair.shape.tag, `do { ${this.copy(pair) ?? ''} } while (false);`)} }`}
      if (${this.isNoReference()}) { ${skip} break; }
      ${policy.chains === 'pairs' ? endsChain : ''}
      ${this.move(undefined, `switch (${this.kind('tag', 'from')}) { ${cases} }`)}
    }`;
  }

  /** Finds what the slot refers to, and if that must move, tries `copy` on it before it asks the copier. */
  private move(tag: number | undefined, copy: string): string {
    const { arena, model } = this.parts;
    const isTag = model.wordIsReference && model.scheme.references.every(({ tag }) => model.distances[tag] === tag);
    const anyFirst = isTag ? `(${arena.low} + tag) | 0` : 'lows[tag]';
    const high = tag === undefined ? (model.wordIsReference ? arena.high : 'highs[tag]') : arena.highs[tag];
    return `${this.word === 2 ? `if (m[(slot + 1) | 0] !== ${high}) break;` : ''}
      const first = ${tag === undefined ? anyFirst : arena.lows[tag]};
      const from = (low - first) >>> 2, action = pageActions[from >> ${PAGE_SHIFT}];
      if (action === ${STAY}) break;
      if (isForwarded(m, from)) { m[slot] = forwardedTo(m, from, ${tag ?? 'tag'}); break; }
      let to = -1, cells = 0, chain = -1;
      if (action === ${MOVE}) ${copy}
      if (to < 0) { ${this.outside('slot = forward(slot) | 0;')} continue; }
      const moved = (first + (to << 2)) | 0;
      markForwarded(m, from, moved, ${tag ?? 'tag'});
      m[slot] = moved;
      objects = (objects + 1) | 0;
      copiedCells = (copiedCells + cells) | 0;
      ${this.parts.policy.chains === 'never' ? 'break;' : 'slot = chain; continue;'}`;
  }

  private copy(plan: Plan): string | undefined {
    return this.caseWriter.copyCase(plan, this.take(plan));
  }

  private streamOf({ stream }: Plan): string {
    return `stream${this.parts.plans.findIndex((plan) => plan.stream === stream)}`;
  }

  /** Takes `cells` from the plan's stream, at `to`. */
  private take(plan: Plan): string {
    const stream = this.streamOf(plan);
    return `if (((${stream}Free + cells) | 0) > ${stream}Limit) { ${this.outside(`refill(${stream}, cells);`)} }
      to = ${stream}Free;
      ${stream}Free = (to + cells) | 0;`;
  }

  private saveStreams(): string {
    return this.streams.map((name) => `${name}.free = ${name}Free;`).join('');
  }

  /** A statement that may use or change the streams. */
  private outside(statement: string): string {
    const load = this.streams.map((name) => `${name}Free = ${name}.free | 0; ${name}Limit = ${name}.limit | 0;`);
    return `${this.saveStreams()} ${statement} ${load.join('')}`;
  }

  /** In a scan by low byte, most words that are no reference start no raw data either. */
  private skipRawData(): string {
    const anyTag = String(this.parts.model.anyTag);
    const boxed = this.cases((plan) => {
      const unlessOdd = plan.boxed ? this.caseWriter.unlessOdd(plan, 'slot') : undefined;
      if (unlessOdd === undefined) return undefined;
      return `${this.caseWriter.unlessOtherShape(plan, 'slot')} ${unlessOdd} break skip;`;
    });
    return `skip: {
      switch (${this.kind(anyTag, 'slot')}) { ${boxed} }
      ${this.outside('next = (next + skipAfter(slot)) | 0;')}
    }`;
  }

  /** Where pairs have a tag to themselves, that is enough to know one, and they get a path of their own. */
  private pairWithOwnTag(): Plan | undefined {
    const { model, plans } = this.parts;
    const pair = model.shape('pair');
    const sharers = model.shapes.filter(({ tag, block }) => tag === pair?.tag && block.variant === undefined);
    return sharers.length === 1 && sharers[0] === pair ? plans[pair.index] : undefined;
  }

  private usualPlans(): Plan[] {
    return Array.from(this.parts.blocks.usualShapes, ({ index }) => this.parts.plans[index]);
  }

  /** `Tagging.tagIn`, of the word in `slot`. */
  private tag(): string {
    const { tagMask, scheme } = this.parts.model;
    const { tagShift = 0 } = scheme;
    return `(${tagShift < 32 ? 'low' : 'm[(slot + 1) | 0]'} >>> ${tagShift % 32}) & ${tagMask}`;
  }

  private isNoReference(): string {
    const { tagBits, references } = this.parts.model.scheme;
    const tags = references.reduce((bits, { tag }) => bits | (1 << tag), 0);
    return tagBits <= 5 ? `((${tags} >> tag) & 1) === 0` : 'isReferenceTag[tag] === 0';
  }

  private kind(tag: string, at: string): string {
    const { keyCell, keyShift } = this.parts.blocks;
    return `usual[(${tag} << 8) | ((m[(${at} + ${keyCell}) | 0] >>> ${keyShift}) & 255)]`;
  }

  /** Only for the plans met so far, since a shorter function is optimised sooner. Equal code is shared. */
  private cases(bodyOf: (plan: Plan) => string | undefined): string {
    const labels = new Map<string, string>();
    for (const plan of this.usualPlans()) {
      const body = bodyOf(plan);
      if (body !== undefined) labels.set(body, `${labels.get(body) ?? ''}case ${plan.shape.index + 1}: `);
    }
    return [...labels].map(([body, label]) => `${label}{ ${body} }`).join('\n');
  }
}

/** A loop for the arena's present cells and the plans met so far. */
export function compileLoop(parts: CopierParts, stride: Stride): CopyingLoop {
  // The engine takes a function's surroundings as constants only if no other was made from the same text.
  const source = `/* ${loopsMade++} */
    const tags = parts.tags(), { arena, arena: { cells: m, lows, highs }, model: { isReferenceTag, shapes }, blocks, plans, pageActions, totals } = parts;
    const { usual } = blocks, { isForwarded, forwardedTo, markForwarded } = parts.marks;
    const ${parts.plans.map((_, i) => `stream${i} = plans[${i}].stream`).join(', ')};
    return ${new LoopWriter(parts).loop(stride)}`;
  // The engine does not inline through a proxy. It would inline these rare paths, and take far longer to optimise.
  const { forward, scanAny, skipAfter, policy } = parts;
  const rare = [forward, scanAny, skipAfter, policy.refill.bind(policy)].map((path) => new Proxy(path, {}));
  return new Function('parts', 'forward', 'scanAny', 'skipAfter', 'refill', `'use strict'; ${source}`)(parts, ...rare);
}

/** An engine can be told to compile no source. */
export function mayCompile(): boolean {
  try {
    isCompilingAllowed ??= new Function('return true')() as boolean;
  } catch {
    isCompilingAllowed = false;
  }
  return isCompilingAllowed;
}
