import { Memory, type Segment } from '../../memory/memory.js';
import { type Address, hex, type Reference } from '../../memory/word.js';
import type { Model } from '../../model/model.js';
import type { HeapObject } from '../../model/object.js';
import { grouped } from '../../support/english.js';
import type { AddressRange, CoreFile, CoreHeap, CoreLayout, CoreSpace, Damage } from './format.js';
import { liveRanges } from './live-ranges.js';
import { type BlockVisitor, type Obstacle, Walker } from './walker.js';
import { ZstdFrame } from './zstd.js';

/** Told how many of a core's bytes some work has been through. */
export type Progress = (work: string, done: number, total: number) => void;

const CHUNK_BYTES = 2 ** 16;
/** So much of a core is in memory at once, whatever its size. */
const KEPT_CHUNKS = 2 ** 27 / CHUNK_BYTES;

/** A core file's spaces at their addresses. */
export class MountedCore implements CoreHeap {
  readonly memory: Memory;
  readonly spaces: readonly CoreSpace[];
  /** The bytes of all the spaces. */
  readonly size: number;
  /** How the core was read, where that is unusual. */
  readonly notes: string[] = [];
  private readonly traced = new Map<CoreSpace, readonly AddressRange[]>();
  private readonly damageByMessage = new Map<string, Damage>();
  /** By address, the oldest first. */
  private readonly chunks = new Map<number, Segment>();
  private readonly frames = new Map<CoreSpace, ZstdFrame>();
  private readonly walker: Walker;
  private onAdvance: (address: Address) => void = () => {};

  constructor(
    private readonly file: CoreFile,
    { spaces, damage = [] }: CoreLayout,
    readonly model: Model,
    readonly progress: Progress = () => {},
  ) {
    this.spaces = spaces;
    this.size = spaces.reduce((sum, space) => sum + sizeOf(space), 0);
    this.memory = new Memory(model.bits, (address) => this.load(address));
    this.walker = new Walker(model, this.memory, (address) => this.onAdvance(address));
    for (const space of spaces)
      if (space.isCompressed) this.frames.set(space, new ZstdFrame(file, space.offset, sizeOf(space)));
    this.noteTruncation();
    for (const each of damage) this.note(each);
  }

  get damage(): Damage[] {
    return [...this.damageByMessage.values()];
  }

  spaceAt(address: Address): CoreSpace | undefined {
    for (const space of this.spaces) if (address >= space.start && address < space.end) return space;
    return undefined;
  }

  /** Visits every block that can be read, with the visitor made for its space. */
  scan(work: string, visitorFor: (space: CoreSpace) => BlockVisitor, spaces = this.spaces): void {
    let done = 0;
    for (const space of spaces) {
      const visit = visitorFor(space);
      this.onAdvance = (address) => {
        // What a scan has passed is not wanted again, and memory that dies young is freed soonest.
        this.chunks.delete(chunkStart(space, address) - CHUNK_BYTES);
        this.progress(work, done + address - space.start, this.size);
      };
      for (const range of this.rangesOf(space)) if (!this.walk(space, range, visit)) return;
      done += sizeOf(space);
    }
  }

  find(type: string, names: readonly string[], test: (object: HeapObject) => boolean): HeapObject | undefined {
    let found: HeapObject | undefined;
    const visit: BlockVisitor = (shape, address) => {
      const object = shape.type === type ? this.model.blockAt(this.memory, address) : undefined;
      if (object !== undefined && test(object)) found = object;
      return found === undefined;
    };
    this.scan(
      'opening',
      () => visit,
      names.flatMap((wanted) => this.spaces.filter(({ name }) => name === wanted)),
    );
    return found;
  }

  /** The block that covers an address. Only a walk can tell one from words that merely look like one. */
  blockAround(address: Address): HeapObject | undefined {
    const space = this.spaceAt(address);
    const range = space && this.rangesOf(space).find(({ start, end }) => address >= start && address < end);
    if (space === undefined || range === undefined) return undefined;
    let found: HeapObject | undefined;
    this.onAdvance = (reached) => this.progress('locating', reached - range.start, address - range.start);
    this.walk(space, range, (_, start, size) => {
      if (address >= start && address < start + size) found = this.model.blockAt(this.memory, start);
      return start + size <= address;
    });
    return found;
  }

  /** Narrows each space in which debris stops a walk to the objects that are alive. */
  sweepDebris(root: Reference): void {
    for (const space of this.spaces.filter(({ mayHoldDebris }) => mayHoldDebris)) {
      const obstacle = space.ranges
        .map((range) => this.walker.walk(space, range, () => true))
        .find((outcome): outcome is Obstacle => typeof outcome === 'object' && outcome.reason !== undefined);
      if (obstacle === undefined) continue;
      this.traced.set(space, liveRanges(this, space, root));
      this.notes.push(
        `The ${space.name} space has dead words at offset ${offsetOf(space, obstacle.address)}, such as a collection ` +
          'leaves, and no walk gets past them. Only its reachable objects are counted.',
      );
    }
  }

  close(): void {
    for (const frame of this.frames.values()) frame.close();
  }

  private rangesOf(space: CoreSpace): readonly AddressRange[] {
    return this.traced.get(space) ?? space.ranges;
  }

  private walk(space: CoreSpace, range: AddressRange, visit: BlockVisitor): boolean {
    const outcome = this.walker.walk(space, range, visit);
    if (typeof outcome === 'object' && outcome.reason !== undefined && !space.mayHoldDebris) {
      const { address, reason } = outcome;
      const offset = offsetOf(space, address);
      const place = `${space.isCompressed ? 'in the compressed data ' : ''}at offset ${offset}`;
      this.note({
        offset,
        message: `${place} (${hex(address)}, ${space.name} space) ${reason}; ${grouped(range.end - address)} bytes are left out`,
      });
    }
    return outcome !== 'stopped';
  }

  private note(damage: Damage): void {
    this.damageByMessage.set(damage.message, damage);
  }

  private noteTruncation(): void {
    const { size } = this.file;
    const losses = this.spaces.flatMap((space) => {
      const missing = Math.min(sizeOf(space), space.offset + sizeOf(space) - size);
      if (sizeOf(space) > 0 && space.offset >= size) return `the ${space.name} space`;
      return missing > 0 && !space.isCompressed ? `the last ${grouped(missing)} bytes of the ${space.name} space` : [];
    });
    if (losses.length > 0)
      this.note({ offset: size, message: `the file is truncated at offset ${size}: it lacks ${losses.join(', ')}` });
  }

  private load(address: Address): Segment | undefined {
    const space = this.spaceAt(address);
    if (space === undefined) return undefined;
    const start = chunkStart(space, address);
    const chunk = this.chunks.get(start) ?? this.read(space, start);
    return address < chunk.end ? chunk : undefined;
  }

  private read(space: CoreSpace, start: Address): Segment {
    const [offset, wanted] = [start - space.start, Math.min(CHUNK_BYTES, space.end - start)];
    const frame = this.frames.get(space);
    const bytes = frame?.read(offset, wanted) ?? this.file.read(space.offset + offset, wanted);
    if (frame !== undefined && bytes.length < wanted && space.offset < this.file.size) {
      const message = `the ${space.name} space cannot be unpacked beyond offset ${frame.position}: ${frame.failure}`;
      this.note({ offset: frame.position, message });
    }
    const length = bytes.length - (bytes.length % this.model.wordBytes);
    const cells = new Int32Array(bytes.buffer, length === 0 ? 0 : bytes.byteOffset, length / 4);
    if (this.chunks.size >= KEPT_CHUNKS) this.chunks.delete(this.chunks.keys().next().value as number);
    const chunk = { name: space.name, start, end: start + length, cells };
    this.chunks.set(start, chunk);
    return chunk;
  }
}

function chunkStart(space: CoreSpace, address: Address): Address {
  return address - ((address - space.start) % CHUNK_BYTES);
}

/** Where an address is in the file; in a compressed space, where that starts. */
function offsetOf(space: CoreSpace, address: Address): number {
  return space.offset + (space.isCompressed ? 0 : address - space.start);
}

function sizeOf({ start, end }: AddressRange): number {
  return end - start;
}
