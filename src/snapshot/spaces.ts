/** The ranges of a snapshot that hold objects, and the ways to go through them. */

import type { Memory, Segment } from '../memory/memory.js';
import { type Address, hex, type Reference } from '../memory/word.js';
import type { Model } from '../model/model.js';
import type { HeapObject } from '../model/object.js';
import type { Shape } from '../model/shape.js';
import { grouped } from '../support/english.js';
import { LayoutError } from '../support/errors.js';
import { once } from '../support/once.js';
import { Run } from './run.js';
import { BlockScanner, type BlockVisitor, eachBlock, type Obstacle, type RunVisitor } from './scanner.js';
import type { AddressRange, Damage, Space } from './space.js';

/** Told how far some long work has come. */
export type Progress = (work: string, done: number, total: number) => void;

/** What the file behind some spaces does for them. */
export interface Backing {
  /** What has been met so far, by its message. */
  readonly damage: Map<string, Damage>;
  /** Where an address is in the file, and a phrase that says so. */
  locate(space: Space, address: Address): { readonly offset: number; readonly place: string };
}

export class Spaces {
  /** How they were read, where that is unusual. */
  readonly notes: string[] = [];
  /** Something was met that may be damage. Only a check can tell, since it may lie in what is dead. */
  isSuspect = false;
  beforeFirstScan: (() => void) | undefined;
  private readonly modelOnce: () => Model;
  private readonly scanner = once(() => new BlockScanner(this.model, this.memory));
  /** For the spaces that cannot be scanned: the references to their objects, in order. */
  private readonly listed = new Map<Space, Float64Array>();

  /** A format may want the memory alone, so the model is not made until it is needed. */
  constructor(
    modelOf: () => Model,
    readonly memory: Memory,
    public list: readonly Space[],
    readonly progress: Progress = () => {},
    private readonly backing?: Backing,
  ) {
    this.modelOnce = once(modelOf);
  }

  get model(): Model {
    return this.modelOnce();
  }

  get damage(): Damage[] {
    return [...(this.backing?.damage.values() ?? [])];
  }

  at(address: Address): Space | undefined {
    for (const space of this.list) if (address >= space.start && address < space.end) return space;
    return undefined;
  }

  /** From now on a space holds those of these objects that lie in it, and no others. They must be in order. */
  narrow(space: Space, references: Float64Array): void {
    const isInside = (reference: Reference): boolean =>
      this.model.addressOf(reference) >= space.start && this.model.addressOf(reference) < space.end;
    const own = references.filter(isInside);
    this.listed.set(space, own);
    if (space.isTraced && own.length === 0) this.list = this.list.filter((other) => other !== space);
  }

  /** Visits every block that can be read, with the visitor made for its space. */
  scan(work: string, visitorFor: (space: Space) => BlockVisitor, spaces = this.list): void {
    this.scanRuns(work, (space) => eachBlock(this.model, visitorFor(space)), spaces);
  }

  /** The same, many blocks at a time. */
  scanRuns(work: string, visitorFor: (space: Space) => RunVisitor, spaces = this.list): void {
    const total = spaces.reduce((sum, { start, end }) => sum + end - start, 0);
    let done = 0;
    for (const space of spaces) {
      const advance = (address: Address): void => this.progress(work, done + address - space.start, total);
      if (!this.scanSpace(space, space.ranges, visitorFor(space), advance)) return;
      done += space.end - space.start;
    }
  }

  /** The same, but it tells of each stretch that it had to leave out, and does not fall back on reachable objects there. */
  scanAsItLies(
    work: string,
    visitorFor: (space: Space) => RunVisitor,
    onLost: (lost: AddressRange) => void = () => {},
  ): void {
    for (const space of this.list) {
      const advance = (address: Address): void => this.progress(work, address - space.start, space.end - space.start);
      const note = (obstacle: Obstacle, { end }: AddressRange): boolean => {
        if (space.doubt !== undefined) this.noteObstacle(space, { start: obstacle.address, end }, obstacle);
        if (obstacle.reason !== undefined) onLost({ start: obstacle.address, end });
        return true;
      };
      if (space.ranges.length === 0) this.scanSpace(space, [], visitorFor(space), advance);
      else this.scanner().scan(space, space.ranges, visitorFor(space), note, advance);
    }
  }

  /** The first object of a neutral type that passes a test, in the named spaces in their order. */
  find(type: string, names: readonly string[], test: (object: HeapObject) => boolean): HeapObject | undefined {
    let found: HeapObject | undefined;
    const visit: BlockVisitor = (shape, address) => {
      const object = shape.type === type ? this.open(shape, address) : undefined;
      if (object !== undefined && test(object)) found = object;
      return found === undefined;
    };
    const spaces = names.flatMap((wanted) => this.list.filter(({ name }) => name === wanted));
    this.scan('opening', () => visit, spaces);
    return found;
  }

  /** A block that a scan has met, as whichever of its shape's variants it is. */
  open(shape: Shape, address: Address): HeapObject {
    return this.model.objectAt(this.memory, address + shape.displacement) as HeapObject;
  }

  /** The block that covers an address. Only a scan can tell one from words that merely look like one. */
  blockAround(address: Address): HeapObject | undefined {
    const space = this.at(address);
    if (space === undefined) return undefined;
    let found: HeapObject | undefined;
    const advance = (reached: Address): void => this.progress('locating', reached - space.start, address - space.start);
    const ranges = space.ranges.filter(({ start, end }) => address >= start && address < end);
    const visit: BlockVisitor = (shape, start, size) => {
      if (address >= start && address < start + size) found = this.open(shape, start);
      return start + size <= address;
    };
    this.scanSpace(space, ranges, eachBlock(this.model, visit), advance);
    return found;
  }

  /** The first word of a space that starts no object, if there is one. It is not noted as damage. */
  obstacleIn(space: Space): Obstacle | undefined {
    let found: Obstacle | undefined;
    const note = (obstacle: Obstacle): boolean => {
      if (obstacle.reason !== undefined) found = obstacle;
      return found === undefined;
    };
    this.scanner().scan(space, space.ranges, () => true, note);
    return found;
  }

  /** False if the visitor stopped it. */
  private scanSpace(
    space: Space,
    ranges: readonly AddressRange[],
    visit: RunVisitor,
    advance: (address: Address) => void,
  ): boolean {
    const prepare = this.beforeFirstScan;
    this.beforeFirstScan = undefined;
    prepare?.();
    const references = this.listed.get(space);
    if (references !== undefined) {
      const run = new Run();
      return references.every((reference) => visit(this.runOfOne(run, reference)) !== false);
    }
    const note = (obstacle: Obstacle, range: AddressRange): boolean => {
      if (!space.mayHoldDebris) this.noteObstacle(space, range, obstacle);
      return true;
    };
    return this.scanner().scan(space, ranges, visit, note, advance);
  }

  private runOfOne(run: Run, reference: Reference): Run {
    const { model } = this;
    const { shape, address, size } = model.objectAt(this.memory, reference) as HeapObject;
    // As in a scan, a layout or a package is one more struct.
    const { variant, runtimeObject } = shape.block;
    const counted = variant && runtimeObject ? (model.shape(variant.of) as Shape) : model.shapes[shape.index];
    const { cells, start } = this.memory.segmentAt(address) as Segment;
    [run.cells, run.base, run.length] = [cells, start, 0];
    run.add(counted.index, (address - start) / 4, size);
    return run;
  }

  private noteObstacle(space: Space, range: AddressRange, { address, reason }: Obstacle): void {
    if (reason === undefined || this.backing === undefined) return;
    const { offset, place } = this.backing.locate(space, address);
    const fault = `${place} (${hex(address)}, ${space.name} space) ${reason}`;
    if (space.doubt !== undefined) throw new LayoutError(`${space.doubt}: ${fault}`);
    const message = `${fault}; ${grouped(range.end - address)} bytes are left out`;
    this.backing.damage.set(message, { offset, message, address: hex(address) });
  }
}
