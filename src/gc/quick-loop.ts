/**
 * The copier's `scan` and `forward`, written out for one scheme from its plans, so that every mask, size and offset
 * is a literal. That halves a collection's time. It knows only the ordinary cases and hands each other word back to
 * the copier, whose result it must equal bit for bit. Nothing but numbers goes into the source.
 */
import { halvesOf } from '../memory/word.js';
import type { Model } from '../model/model.js';
import type { Arena, Cell } from './arena.js';
import type { Blocks } from './blocks.js';
import { MOVE, PAGE_SHIFT, STAY } from './page-actions.js';
import type { Plan } from './plan.js';
import type { CopyPolicy } from './policy.js';
import { CaseWriter } from './quick-cases.js';

/** How a range is walked: every so many cells, or in one of these two ways. */
export type Stride = number | 'objects' | 'low-byte';

/** Scans a range whose objects all have `tag`, or `Model.anyTag`, and returns the end of the last one that it began. */
export type ScanLoop = (start: Cell, end: Cell, tag: number) => Cell;

/** What the loop uses of the copier. */
export interface Core {
  readonly model: Model;
  readonly arena: Arena;
  readonly blocks: Blocks;
  readonly plans: readonly Plan[];
  readonly policy: CopyPolicy;
  readonly pageActions: Uint8Array;
  /** `tails` is 1 once a cdr chain has ended in a reference that is left for the scan. */
  readonly totals: { objects: number; cells: number; tails: number };
  /** Forwards one slot, and returns the next of its cdr chain, or -1. */
  forward(slot: Cell): Cell;
  /** Scans the object at `at`, or steps over a hole, and returns its size. */
  scanAny(at: Cell, tag: number): number;
  /** For a word that is no reference: how many cells a scan by low byte skips beyond it. */
  skipAfter(at: Cell): number;
}

let loopsMade = 0;
let isCompilingAllowed: boolean | undefined;

class LoopWriter {
  private readonly word: number;
  private readonly caseWriter: CaseWriter;
  /** The names of the streams that it copies to. Their free pointers and limits are kept in variables. */
  private readonly streams: readonly string[];

  constructor(private readonly core: Core) {
    this.word = core.arena.wordCells;
    this.caseWriter = new CaseWriter(core.model, core.blocks, core.policy.largeBytes);
    this.streams = [...new Set([...core.blocks.usualPlans].map((plan) => this.streamOf(plan)))];
  }

  loop(stride: Stride): string {
    const { hole } = this.core.model.scheme;
    const slots = (end: string): string =>
      `for (; next < ${end}; next = (next + ${typeof stride === 'number' ? stride : this.word}) | 0) {
        ${this.forward(stride === 'low-byte')}
      }`;
    const objects = (): string =>
      `for (let stop = 0; at < end; ) {
        object: {
          ${hole === undefined ? '' : `if (m[at] !== ${halvesOf(hole)[0]})`}
          switch (${this.kind('scanTag', 'at')}) { ${this.cases((plan) => this.caseWriter.scanCase(plan))} }
          ${this.outside('at = (at + scanAny(at, scanTag)) | 0;')}
          next = stop = 0;
        }
        ${slots('stop')}
      }`;
    return `function scan(start, rangeEnd, rangeTag) {
      const end = rangeEnd | 0, scanTag = rangeTag | 0;
      let at = start | 0, next = at, objects = 0, copiedCells = 0;
      ${this.streams.map((name) => `let ${name}Free = ${name}.free | 0, ${name}Limit = ${name}.limit | 0;`).join('')}
      ${stride === 'objects' ? objects() : slots('end')}
      ${this.saveStreams()}
      totals.objects += objects;
      totals.cells += copiedCells;
      return ${stride === 'objects' ? 'at' : 'next'};
    }`;
  }

  /** Forwards the slot `next`, and the cdr chain that it may start. */
  private forward(isByLowByte: boolean): string {
    const { model, policy } = this.core;
    const pair = this.pairWithOwnTag();
    const skip = isByLowByte ? `if (slot === next) ${this.skipRawData()}` : '';
    const endsChain = `if (slot !== next && tag !== ${model.shape('pair')?.tag ?? -1}) { totals.tails = 1; break; }`;
    const cases = this.cases((plan) => (plan === pair ? undefined : this.copy(plan)));
    return `for (let slot = next; slot >= 0; ) {
      const low = m[slot], tag = low & ${model.tagMask};
      ${pair === undefined ? '' : `if (tag === ${pair.shape.tag}) { ${this.move(String(pair.displacement), `do { ${this.copy(pair) ?? ''} } while (false);`)} }`}
      if (${this.isNoReference()}) { ${skip} break; }
      ${policy.chains === 'pairs' ? endsChain : ''}
      ${this.move(this.displacement(), `switch (${this.kind('tag', 'from')}) { ${cases} }`)}
    }`;
  }

  /** Finds what the slot refers to, and if that must move, tries `copy` on it before it asks the copier. */
  private move(displacement: string, copy: string): string {
    const { arena } = this.core;
    return `${this.word === 2 ? `if (m[(slot + 1) | 0] !== ${arena.high}) break;` : ''}
      const displacement = ${displacement};
      const from = (low - displacement - ${arena.low | 0}) >>> 2, action = pageActions[from >> ${PAGE_SHIFT}];
      if (action === ${STAY}) break;
      if (isForwarded(m, from)) { m[slot] = forwardedTo(m, from, displacement); break; }
      let to = -1, cells = 0, chain = -1;
      if (action === ${MOVE}) ${copy}
      if (to < 0) { ${this.outside('slot = forward(slot) | 0;')} continue; }
      const moved = (${arena.low | 0} + (to << 2) + displacement) | 0;
      markForwarded(m, from, moved, displacement);
      m[slot] = moved;
      objects = (objects + 1) | 0;
      copiedCells = (copiedCells + cells) | 0;
      ${this.core.policy.chains === 'never' ? 'break;' : 'slot = chain; continue;'}`;
  }

  private copy(plan: Plan): string | undefined {
    return this.caseWriter.copyCase(plan, this.take(plan));
  }

  private streamOf({ stream }: Plan): string {
    return `stream${this.core.plans.findIndex((plan) => plan.stream === stream)}`;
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
    const anyTag = String(this.core.model.anyTag);
    const boxed = this.cases((plan) =>
      plan.boxed ? `${this.caseWriter.unlessOtherShape(plan, 'slot')} break skip;` : undefined,
    );
    return `skip: {
      switch (${this.kind(anyTag, 'slot')}) { ${boxed} }
      ${this.outside('next = (next + skipAfter(slot)) | 0;')}
    }`;
  }

  /** Where pairs have a tag to themselves, that is enough to know one, and they get a path of their own. */
  private pairWithOwnTag(): Plan | undefined {
    const { model, plans } = this.core;
    const pair = model.shape('pair');
    const sharers = model.shapes.filter(({ tag, block }) => tag === pair?.tag && block.variant === undefined);
    return sharers.length === 1 && sharers[0] === pair ? plans[pair.index] : undefined;
  }

  private displacement(): string {
    const { references } = this.core.model.scheme;
    const isTag = references.every(({ tag, displacement = tag }) => displacement === tag);
    return isTag ? 'tag' : 'displacements[tag]';
  }

  private isNoReference(): string {
    const { tagBits, references } = this.core.model.scheme;
    const tags = references.reduce((bits, { tag }) => bits | (1 << tag), 0);
    return tagBits <= 5 ? `((${tags} >> tag) & 1) === 0` : 'displacements[tag] < 0';
  }

  private kind(tag: string, at: string): string {
    const { keyCell, keyShift } = this.core.blocks;
    return `usual[(${tag} << 8) | ((m[(${at} + ${keyCell}) | 0] >>> ${keyShift}) & 255)]`;
  }

  /** Only for the plans met so far, since a shorter function is optimised sooner. Equal code is shared. */
  private cases(bodyOf: (plan: Plan) => string | undefined): string {
    const labels = new Map<string, string>();
    for (const plan of this.core.blocks.usualPlans) {
      const body = bodyOf(plan);
      if (body !== undefined) labels.set(body, `${labels.get(body) ?? ''}case ${plan.shape.index + 1}: `);
    }
    return [...labels].map(([body, label]) => `${label}{ ${body} }`).join('\n');
  }
}

/** A loop for the arena's present cells and the plans met so far. */
export function compileLoop(core: Core, stride: Stride): ScanLoop {
  // The engine takes a function's surroundings as constants only if no other was made from the same text.
  const source = `/* ${loopsMade++} */
    const { arena: { cells: m }, model: { displacements }, blocks, plans, pageActions, totals } = core;
    const { usual, isForwarded, forwardedTo, markForwarded } = blocks;
    const ${core.plans.map((_, i) => `stream${i} = plans[${i}].stream`).join(', ')};
    return ${new LoopWriter(core).loop(stride)}`;
  // The engine does not inline through a proxy. It would inline these rare paths, and take far longer to optimise.
  const { forward, scanAny, skipAfter, policy } = core;
  const rare = [forward, scanAny, skipAfter, policy.refill.bind(policy)].map((path) => new Proxy(path, {}));
  return new Function('core', 'forward', 'scanAny', 'skipAfter', 'refill', `'use strict'; ${source}`)(core, ...rare);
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
