/** A process dump as memory, and as a snapshot where its scheme can find the heap. */
import { rangeAround } from '../../memory/ranges.js';
import type { Address } from '../../memory/word.js';
import { isLayoutError } from '../../support/errors.js';
import { once } from '../../support/once.js';
import type { Stretch } from '../chunks.js';
import type { CoreFormat, CoreHeap } from '../core/format.js';
import { type OpenOptions, openCore } from '../core/open.js';
import type { CoreFile, Host, OpenedFile } from '../host.js';
import { heapOf, runtimeSnapshot } from '../runtime.js';
import type { Snapshot } from '../snapshot.js';
import { type Backing, Spaces } from '../spaces.js';
import { leftOutOf, openMappedFiles, provenBytes } from './backing-files.js';
import { Forwarder } from './collection.js';
import { type ProcessDump, readProcessDump } from './elf.js';
import type { DumpedProcess, ProcessFormat } from './format.js';
import { ProcessMemory } from './memory.js';
import { LoadedProgram } from './programs.js';

const IN_COLLECTION =
  'It was dumped during a collection. An object that had been moved counts once, at its new address.';

/** Close it once all is read. */
export class OpenProcess implements DumpedProcess {
  readonly dump: ProcessDump;
  memory: ProcessMemory;
  private isMended = false;
  private readonly mappedFiles: readonly OpenedFile[];
  /** By file: what is read from it. */
  private readonly borrowed = new Map<OpenedFile, Stretch[]>();
  /** Those of them that are Lisp cores, for which there is no proof such as a build ID. */
  private readonly cores: OpenedFile[] = [];
  /** By path: those that are shown to be the programs that it had loaded. */
  private readonly provenPrograms = new Map<string, OpenedFile>();
  private readonly programs = once(() =>
    this.dump.files
      .flatMap(
        ({ start, offset, path }) =>
          (offset === 0 && LoadedProgram.at(this.memory, start, this.provenPrograms.get(path))) || [],
      )
      .sort((a, b) => Number(b.isMainProgram) - Number(a.isMainProgram)),
  );

  constructor(
    private readonly file: CoreFile & Pick<OpenedFile, 'modified'>,
    host: Host,
  ) {
    const dump = readProcessDump(file);
    const own = new ProcessMemory(file, dump, []);
    this.dump = dump;
    this.mappedFiles = openMappedFiles(host, dump);
    for (const mapped of this.mappedFiles) {
      const first = dump.files.find(({ path, offset }) => path === mapped.name && offset === 0);
      const program = first && LoadedProgram.at(own, first.start);
      const proven = provenBytes(program, mapped, file.modified);
      this.borrowed.set(mapped, leftOutOf(dump, mapped, proven));
      if (proven > 0) this.provenPrograms.set(mapped.name, mapped);
    }
    this.memory = new ProcessMemory(file, dump, [...this.borrowed.values()].flat());
  }

  get name(): string {
    return this.file.name;
  }

  get bits(): DumpedProcess['bits'] {
    return this.dump.bits;
  }

  get threads(): DumpedProcess['threads'] {
    return this.dump.threads;
  }

  get held(): DumpedProcess['held'] {
    return this.dump.mappings.map(({ start, presentEnd }) => ({ start, end: presentEnd }));
  }

  get variables(): DumpedProcess['variables'] {
    return this.programs().flatMap(({ variables }) => variables);
  }

  symbol(name: string): Address | undefined {
    for (const program of this.programs()) {
      const address = program.symbol(name);
      if (address !== undefined) return address;
    }
    return undefined;
  }

  mappingAround(address: Address): ReturnType<DumpedProcess['mappingAround']> {
    return rangeAround(this.dump.mappings, address) ?? rangeAround(this.dump.files, address);
  }

  absence(address: Address): string {
    return this.memory.absence(address);
  }

  /** Lets it read the Lisp core that it was started from, if that is among its files and has not changed. */
  async borrowCore(format: ProcessFormat, coreFormat: CoreFormat, options: OpenOptions): Promise<void> {
    const older = this.mappedFiles.filter(({ modified }) => modified <= this.file.modified);
    for (const file of older.filter((each) => format.wasStartedFrom && coreFormat.recognises(each))) {
      const core = await openCore(file, coreFormat, options).catch((error) => {
        if (!isLayoutError(error)) throw error;
      });
      try {
        if (core === undefined || !format.wasStartedFrom?.(this, heapOf(core.spaces))) continue;
      } finally {
        core?.close();
      }
      this.cores.push(file);
      this.borrowed.set(file, leftOutOf(this.dump, file));
      this.memory = new ProcessMemory(this.file, this.dump, [...this.borrowed.values()].flat());
    }
  }

  snapshot(format: ProcessFormat, { modelOf, progress }: OpenOptions): Snapshot {
    const { memory, dump } = this;
    const backing: Backing = {
      damage: new Map(),
      locate(_, address) {
        const mapping = rangeAround(dump.mappings, address);
        const offset = mapping === undefined ? 0 : mapping.offset + address - mapping.start;
        return { offset, place: `at offset ${offset}` };
      },
    };
    const spacesOf = new Map<CoreHeap, Spaces>();
    let forwarder: Forwarder | undefined;
    const core = format.open(this, (layout) => {
      const model = once(() => modelOf(layout));
      const own = layout.collection && new Forwarder(model(), memory, layout.spaces, layout.collection);
      const list = layout.spaces.map((space) => own?.withoutMoved(space) ?? space);
      const spaces = new Spaces(model, memory, list, progress, backing);
      const heap = heapOf(spaces, own && ((reference) => own.follow(reference)));
      own?.mendAll(spaces);
      forwarder = own;
      spacesOf.set(heap, spaces);
      return heap;
    });
    const spaces = spacesOf.get(core.heap) as Spaces;
    spaces.notes.push(...this.remarksOnSources(), ...(forwarder === undefined ? [] : [IN_COLLECTION]));
    const snapshot = runtimeSnapshot('process', core, spaces);
    this.isMended = forwarder !== undefined;
    const copyOf = (address: Address) => forwarder?.copyOf(address);
    return Object.assign(snapshot, { wasScanning: forwarder?.wasScanning, copyOf });
  }

  /** Its words as the dump has them, whatever a snapshot has changed. */
  memoryAsDumped(): ProcessMemory {
    if (!this.isMended) return this.memory;
    const memory = new ProcessMemory(this.file, this.dump, [...this.borrowed.values()].flat());
    return Object.assign(memory, { pageType: this.memory.pageType });
  }

  /** Ask last: it tells of what has been read so far. */
  remarksOnSources(): string[] {
    return this.cores
      .filter(({ name }) => this.memory.borrowedFrom.has(name))
      .map(
        ({ name }) =>
          `Pages that the dump lacks are read from ${name}, which agrees with all that it has. A constant replaced there by one of the same size would not show.`,
      );
  }

  close(): void {
    for (const file of this.mappedFiles) file.close();
  }
}
