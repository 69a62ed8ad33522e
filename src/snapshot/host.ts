/** What reading real memory needs of the machine that it runs on. `src/node/host.ts` supplies it. */

export interface CoreFile {
  /** For messages. */
  readonly name: string;
  readonly size: number;
  /** Fewer bytes than were asked for where the file ends. They should be put in `room`, where a scan is quickest. */
  read(offset: number, length: number, room?: Uint8Array): Uint8Array;
}

export interface OpenedFile extends CoreFile {
  /** When it was last written, in milliseconds. */
  readonly modified: number;
  close(): void;
}

/** Room for bytes that are written once, in order, and then read anywhere. */
export interface Store {
  append(bytes: Uint8Array): void;
  read(offset: number, length: number, room?: Uint8Array): Uint8Array;
  close(): void;
}

/** Turns the pieces of a stream into the pieces that it stands for. Each of those lasts until the next is asked for. */
export type Decoder = (pieces: Iterable<Uint8Array>) => Iterable<Uint8Array>;
export type Decoders = Readonly<Record<'zstd' | 'deflate', Decoder>>;

export interface Host {
  open(path: string): OpenedFile;
  /** A store that need not fit in memory. */
  scratch(): Store;
  /** Unpacks all the members of a gzip file, and verifies them. Resolves to false if the file is cut short. */
  gunzip(file: CoreFile, append: (bytes: Uint8Array, position: number) => void): Promise<boolean>;
  /** They are loaded only when a file turns out to be compressed. */
  decoders(): Promise<Decoders>;
  /** How many more bytes of memory can be had. */
  availableMemory(): number;
}
