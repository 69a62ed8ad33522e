/** What a scheme supplies so that `inspect` can find its runtime's whole heap in a process dump. */
import type { Memory } from '../../memory/memory.js';
import type { Address, Bits } from '../../memory/word.js';
import type { BuildChoice, Core, CoreHeap } from '../core/format.js';
import type { AddressRange, Space } from '../space.js';
import type { CollectionUnderWay } from '../upkeep.js';

export interface ProcessThread {
  /** The number that Linux gave it. */
  readonly id: number;
  readonly registers: readonly number[];
  readonly stackPointer: Address;
}

export interface DumpedProcess {
  /** The dump's, for messages. */
  readonly name: string;
  readonly bits: Bits;
  readonly memory: Memory;
  readonly threads: readonly ProcessThread[];
  /** Where a variable or function is that the program, or one of its libraries, exports. */
  symbol(name: string): Address | undefined;
  /** Where the program and each library have their variables. */
  readonly variables: readonly AddressRange[];
  /** The memory that the dump holds, in order. */
  readonly held: readonly AddressRange[];
  /** The mapping of the process that has an address, even if the dump lacks its bytes. */
  mappingAround(address: Address): AddressRange | undefined;
  /** Why an address cannot be read, as a phrase that can follow "it is". */
  absence(address: Address): string;
}

export interface ProcessLayout extends BuildChoice {
  readonly spaces: readonly Space[];
  /** With one, references to what it has moved are changed to the copies. */
  readonly collection?: CollectionUnderWay;
}

export interface ProcessFormat {
  /** Whether the process ran this runtime. */
  recognises(process: DumpedProcess): boolean;
  /** Whether the process was started from this very core, so that pages which the dump lacks may be read from it. */
  wasStartedFrom?(process: DumpedProcess, core: CoreHeap): boolean;
  /** As `CoreFormat.open`. Throws a `LayoutError` that says why, if the heap cannot be found. */
  open(process: DumpedProcess, mount: (layout: ProcessLayout) => CoreHeap): Core;
}
