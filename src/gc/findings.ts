import { type Address, hex } from '../memory/word.js';
import { grouped } from '../support/english.js';
import { Finding } from '../support/errors.js';

/** The collector met a word that it cannot make sense of. The real one would crash here. */
export class CorruptHeap extends Finding {
  constructor(
    readonly reason: string,
    readonly address: Address,
  ) {
    super(`the heap is corrupt at ${hex(address)}: ${reason}`);
  }
}

export class HeapExhausted extends Finding {
  constructor(
    readonly wantedBytes: number,
    readonly liveBytes: number,
    readonly wastedBytes: number,
    readonly limitBytes: number,
  ) {
    const [wanted, live, wasted, limit] = [wantedBytes, liveBytes, wastedBytes, limitBytes].map(grouped);
    super(
      `heap exhausted: ${wanted} bytes wanted, ${live} live, ${wasted} wasted, in a heap of ${limit} (see --max-heap)`,
    );
  }
}
