import type { Segment } from '../../memory/memory.js';
import type { Address } from '../../memory/word.js';
import type { Model } from '../../model/model.js';
import type { CoreFile, CoreSpace } from '../core/format.js';
import { MountedCore } from '../core/mounted.js';
import { PartialMemory } from '../paste/partial-memory.js';
import { rangeAround, rangesOf } from '../paste/spans.js';
import type { Source } from './backing-files.js';
import type { ProcessDump } from './elf.js';

/** The file's size says nothing: runtimes reserve gigabytes that they never touch. */
const CREDIBLE_BYTES = 0;

/** A process has thousands of mappings where a Lisp core has a few spaces. */
class MountedSource extends MountedCore {
  constructor({ file, stretches }: Source, model: Model) {
    const spaces = stretches.map((stretch) => ({ ...stretch, name: file.name, ranges: [] }));
    super(file, { bits: model.bits, spaces }, model);
  }

  override spaceAt(address: Address): CoreSpace | undefined {
    return rangeAround(this.spaces, address);
  }
}

/** The memory of a dumped process. It is read from the files as it is needed. */
export class ProcessMemory extends PartialMemory {
  /** The backingFiles that have been read so far, by name. */
  readonly borrowedFrom = new Set<string>();
  private readonly mounted: readonly MountedSource[];

  constructor(
    file: CoreFile,
    private readonly dump: ProcessDump,
    backingFiles: readonly Source[],
    model: Model,
  ) {
    const held = dump.mappings
      .filter(({ start, presentEnd }) => presentEnd > start)
      .map(({ start, presentEnd, offset }) => ({ start, end: presentEnd, offset }));
    const sources = [{ file, stretches: held }, ...backingFiles];
    const all = sources.flatMap(({ stretches }) => stretches).sort((a, b) => a.start - b.start);
    super(dump.bits, rangesOf(all), CREDIBLE_BYTES, (address) => this.fetch(address));
    this.mounted = sources.map((source) => new MountedSource(source, model));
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
      return `in a segment that is absent from the dump, mapped from ${file.path}, which is missing or may have changed`;
    return mapping === undefined ? 'in no segment of the dump' : 'in a segment that is absent from the dump';
  }

  private fetch(address: Address): Segment | undefined {
    for (let index = 0; index < this.mounted.length; index++) {
      const segment = this.mounted[index].memory.segmentAt(address);
      if (segment !== undefined && index > 0) this.borrowedFrom.add(segment.name);
      if (segment !== undefined) return segment;
    }
    return undefined;
  }
}
