import { type Memory, type Segment, type Sweep, UnmappedAddress } from '../memory/memory.js';
import { type Address, hex } from '../memory/word.js';
import type { Model } from '../model/model.js';
import { HeapObject } from '../model/object.js';
import type { Shape } from '../model/shape.js';
import { grouped } from '../support/english.js';
import { Run } from './run.js';
import { ScanLoop } from './scan-loop.js';
import type { AddressRange, Space } from './space.js';

/** Each returns false to stop the scan. A run is good only until its visitor returns. */
export type BlockVisitor = (shape: Shape, address: Address, size: number) => boolean | undefined;
export type RunVisitor = (run: Run) => boolean | undefined;

/** Where a scan could not go on. Without a reason, the memory was not there. */
export interface Obstacle {
  readonly address: Address;
  readonly reason?: string;
}

export function eachBlock({ shapes }: Model, visit: BlockVisitor): RunVisitor {
  return (run) => {
    for (let at = 0; at < run.length; at++)
      if (visit(shapes[run.shapes[at]], run.base + 4 * run.starts[at], run.sizes[at]) === false) return false;
    return true;
  };
}

/** Goes through blocks that lie end to end, each with its type in its first word. */
export class BlockScanner {
  private readonly loop: ScanLoop;
  /** A visitor may start a scan of its own, which needs another. */
  private readonly spares: { run: Run; sweep: Sweep }[] = [];

  constructor(
    private readonly model: Model,
    private readonly memory: Memory,
  ) {
    this.loop = new ScanLoop(model);
  }

  /**
   * A run may span several ranges. An obstacle ends the scan of its range, and `onObstacle` says whether to go on to the
   * next. `onAdvance` is told now and then how far it has come. Returns false if it was stopped.
   */
  scan(
    space: Space,
    ranges: readonly AddressRange[],
    visit: RunVisitor,
    onObstacle: (obstacle: Obstacle, range: AddressRange) => boolean,
    onAdvance?: (address: Address) => void,
  ): boolean {
    const spare = this.spares.pop() ?? { run: new Run(), sweep: {} };
    const { run, sweep } = spare;
    let goesOn = true;
    for (let index = 0, address = ranges[0]?.start; goesOn && index < ranges.length; ) {
      onAdvance?.(address);
      const segment = this.memory.sweepTo(address, sweep);
      let obstacle: Obstacle | undefined = segment === undefined ? { address } : undefined;
      run.length = 0;
      while (segment !== undefined && address >= segment.start && address < segment.end && run.length < Run.LONGEST) {
        const reached = this.fill(run, space, segment, address, ranges[index].end);
        if (typeof reached !== 'number') {
          obstacle = reached;
          break;
        }
        address = reached < ranges[index].end ? reached : ranges[++index]?.start;
      }
      goesOn = visit(run) !== false && (obstacle === undefined || onObstacle(obstacle, ranges[index]));
      if (obstacle !== undefined) address = ranges[++index]?.start;
    }
    this.spares.push(spare);
    return goesOn;
  }

  private fill(
    run: Run,
    space: Space,
    { cells, start: base, end: mappedEnd }: Segment,
    from: Address,
    end: Address,
  ): Address | Obstacle {
    const skipsBare = space.hasHeadersOnly === true;
    const haltsAtZeros = space.gap !== undefined && !space.zerosAreData;
    const limit = ((Math.min(end, mappedEnd) - base) / 4) | 0;
    run.cells = cells;
    run.base = base;
    for (let cell = ((from - base) / 4) | 0; ; ) {
      const address = base + 4 * cell;
      if (cell >= limit || run.length === Run.LONGEST) return address;
      let bytes = space.skip?.(this.memory, address) ?? 0;
      if (bytes === 0) {
        const next = this.loop.advance(run, cell, space.skip ? cell + 1 : limit, limit, skipsBare, haltsAtZeros);
        const outcome = next > cell ? 4 * (next - cell) : this.stepWithCare(run, space, address, end);
        if (typeof outcome !== 'number') return outcome;
        bytes = outcome;
      }
      if (bytes / 4 >= limit - cell) return address + bytes;
      cell += bytes >> 2;
    }
  }

  /** One block or gap, by the model's own rules. Returns its bytes. */
  private stepWithCare(run: Run, space: Space, address: Address, end: Address): number | Obstacle {
    const { model, memory } = this;
    const [low, high] = [memory.low(address), memory.high(address)];
    const top = model.bits === 64 ? high : low;
    const gap = (low === 0 || low === -1) && top === low ? (space.gap?.(memory, address) ?? 0) : 0;
    if (gap > 0) return gap;
    const shape = this.loop.shapeOf(low, high);
    if (shape === undefined) return { address, reason: `no object starts with the word ${hex(memory.word(address))}` };
    const size = this.sizeAt(shape, address);
    if (size === undefined) return { address };
    if (address + size > end)
      return {
        address,
        reason: `a ${shape.name} claims ${grouped(BigInt(size))} bytes where ${grouped(end - address)} remain`,
      };
    if (memory.segmentAt(address + size - 4) === undefined) return { address };
    if (!space.hasHeadersOnly || shape.pattern.mask !== 0n) run.add(shape.index, (address - run.base) / 4, size);
    return size;
  }

  private sizeAt(shape: Shape, address: Address): number | undefined {
    try {
      return new HeapObject(this.model, this.memory, shape, address).size;
    } catch (error) {
      if (error instanceof UnmappedAddress) return undefined;
      throw error;
    }
  }
}
