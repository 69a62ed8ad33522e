import { rangeAround, rangesOf } from '../../memory/ranges.js';
import type { Address } from '../../memory/word.js';
import { Chunks, type Stretch } from '../chunks.js';
import type { CoreFile } from '../host.js';
import { PartialMemory } from '../paste/partial-memory.js';
import type { ProcessDump } from './elf.js';

/** The file's size says nothing: runtimes reserve gigabytes that they never touch. */
const CREDIBLE_BYTES = 0;

/** The memory of a dumped process. It is read from the files as it is needed. */
export class ProcessMemory extends PartialMemory {
  /** The other files that have been read so far, by name. */
  readonly borrowedFrom: Set<string>;
  private readonly chunks: Chunks;

  constructor(
    file: CoreFile,
    private readonly dump: ProcessDump,
    borrowed: readonly Stretch[],
  ) {
    const borrowedFrom = new Set<string>();
    const held = dump.mappings.map(
      ({ start, presentEnd, offset }): Stretch => ({
        name: file.name,
        start,
        end: presentEnd,
        read: (at, length, room) => file.read(offset + at, length, room),
      }),
    );
    const noted = borrowed.map(
      (stretch): Stretch => ({
        ...stretch,
        read(at, length, room) {
          borrowedFrom.add(stretch.name);
          return stretch.read(at, length, room);
        },
      }),
    );
    const all = [...held, ...noted].filter(({ start, end }) => end > start).sort((a, b) => a.start - b.start);
    const chunks = new Chunks(all, dump.bits / 8);
    super(dump.bits, rangesOf(all), CREDIBLE_BYTES, chunks.load);
    this.borrowedFrom = borrowedFrom;
    this.chunks = chunks;
  }

  override setHalves(address: Address, low: number, high: number): void {
    this.chunks.write(address, low);
    if (this.bits === 64) this.chunks.write(address + 4, high);
  }

  /** Whether the process had memory there, even if the dump lacks it. */
  wasMapped(address: Address): boolean {
    return (rangeAround(this.dump.mappings, address) ?? rangeAround(this.dump.files, address)) !== undefined;
  }

  /** Why an address cannot be read, as a phrase that can follow "it is". */
  absence(address: Address): string {
    const mapping = rangeAround(this.dump.mappings, address);
    if (mapping !== undefined && address < mapping.savedEnd) return 'in the part of the file that is cut off';
    const file = rangeAround(this.dump.files, address);
    if (file !== undefined)
      return `in a segment that is absent from the dump, mapped from ${file.path}, which is missing or cannot be shown to be the same file`;
    return mapping === undefined ? 'in no segment of the dump' : 'in a segment that is absent from the dump';
  }
}
