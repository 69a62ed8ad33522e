/** A core file's spaces at their addresses. */
import { Memory } from '../../memory/memory.js';
import type { Address } from '../../memory/word.js';
import { grouped } from '../../support/english.js';
import { Chunks, type Stretch } from '../chunks.js';
import type { CoreFile } from '../host.js';
import type { Damage, Space } from '../space.js';
import type { Backing } from '../spaces.js';
import type { Unpacker } from '../unpacking.js';
import type { CoreLayout, CoreSpace } from './format.js';

export class MountedCore implements Backing {
  readonly damage = new Map<string, Damage>();
  readonly memory: Memory;

  constructor(
    private readonly file: CoreFile,
    { bits, spaces }: CoreLayout,
    private readonly unpackerOf: (space: CoreSpace) => Unpacker,
  ) {
    const chunks = new Chunks(
      spaces.map((space) => this.stretchOf(space)),
      bits / 8,
    );
    this.memory = new Memory(bits, chunks.load);
    this.noteTruncation(spaces);
  }

  locate(space: Space, address: Address): { offset: number; place: string } {
    const { offset, isCompressed } = space as CoreSpace;
    if (isCompressed) return { offset, place: `in the compressed data at offset ${offset}` };
    return { offset: offset + address - space.start, place: `at offset ${offset + address - space.start}` };
  }

  note(damage: Damage): void {
    this.damage.set(damage.message, damage);
  }

  private stretchOf(space: CoreSpace): Stretch {
    const { name, start, end } = space;
    if (!space.isCompressed)
      return { name, start, end, read: (at, length, room) => this.file.read(space.offset + at, length, room) };
    const unpacker = this.unpackerOf(space);
    const read = (at: number, length: number, room?: Uint8Array): Uint8Array => {
      const bytes = unpacker.read(at, length, room);
      const { position: offset, failure = 'it ends too soon' } = unpacker;
      if (bytes.length < length && space.offset < this.file.size)
        this.note({ offset, message: `the ${name} space cannot be unpacked beyond offset ${offset}: ${failure}` });
      return bytes;
    };
    return { name, start, end, read };
  }

  private noteTruncation(spaces: readonly CoreSpace[]): void {
    const { size } = this.file;
    const losses = spaces.flatMap(({ name, start, end, offset, isCompressed }) => {
      const missing = Math.min(end - start, offset + end - start - size);
      if (end > start && offset >= size) return `the ${name} space`;
      return missing > 0 && !isCompressed ? `the last ${grouped(missing)} bytes of the ${name} space` : [];
    });
    if (losses.length > 0)
      this.note({ offset: size, message: `the file is truncated at offset ${size}: it lacks ${losses.join(', ')}` });
  }
}
