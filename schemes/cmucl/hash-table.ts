/** An EQ hash table: the key/value vector, and the table whose chains the collector edits when a key moves. */
import {
  type Address,
  EMPTY,
  float,
  type HeapObject,
  type MovedKey,
  type Recipe,
  type Rehash,
  recipe,
  symbol,
  type Value,
} from '../../src/plugin.js';
import { hashEntries } from '../lisp/encode.js';
import { instances } from './blocks.js';

const LEAST_SIZE = 36;
const SLOTS = `TEST TEST-FUN HASH-FUN REHASH-SIZE RAW-DATA REHASH-TRIGGER NUMBER-ENTRIES TABLE WEAK-P NEEDING-REHASH
  NEXT-FREE-KV INDEX-VECTOR NEXT-VECTOR HASH-VECTOR NEXT-WEAK-TABLE`.split(/\s+/);

/** The number of buckets: not prime, but no multiple of 2, 3 or 7 for the most part. */
function bucketsFor(size: number): number {
  let buckets = size + 1;
  if (buckets % 2 === 0) buckets += 1;
  if (buckets % 3 === 0) buckets += 2;
  return buckets % 7 === 0 ? buckets + 4 : buckets;
}

/** A table's bucket heads and its links from each entry to the next. Entry 0 is never used, so 0 ends a chain. */
class Chains {
  readonly changed: Address[] = [];

  private constructor(
    readonly table: HeapObject,
    private readonly heads: HeapObject,
    private readonly links: HeapObject,
  ) {}

  static of(vector: HeapObject): Chains | undefined {
    const table = vector.follow(0);
    if (table?.shape.type !== 'struct' || table.count !== SLOTS.length) return undefined;
    const [heads, links] = ['INDEX-VECTOR', 'NEXT-VECTOR'].map((name) => table.follow(SLOTS.indexOf(name)));
    return heads?.shape.type === 'number-vector' && links?.shape.type === 'number-vector'
      ? new Chains(table, heads, links)
      : undefined;
  }

  /** `EQ_HASH`. */
  bucketOf(key: bigint): number {
    return Number(key & 0x1fff_ffffn) % this.heads.count;
  }

  link(entry: number, next: number): void {
    this.set(this.links.slot(entry), next);
  }

  insert(entry: number, bucket: number): void {
    this.link(entry, this.table.memory.number(this.heads.slot(bucket)));
    this.set(this.heads.slot(bucket), entry);
  }

  /** Moves an entry from its bucket to the table's `needing-rehash` chain, unless it is there already. */
  markForRehash(entry: number, bucket: number): void {
    const { memory } = this.table;
    let previous = this.heads.slot(bucket);
    while (memory.number(previous) !== entry) {
      if (memory.number(previous) === 0) return;
      previous = this.links.slot(memory.number(previous));
    }
    const waiting = SLOTS.indexOf('NEEDING-REHASH');
    this.set(previous, memory.number(this.links.slot(entry)));
    this.link(entry, this.table.fixnum(waiting) ?? 0);
    this.set(this.table.slot(waiting), entry * 4);
  }

  private set(slot: Address, value: number): void {
    this.table.memory.setNumber(slot, value);
    this.changed.push(slot);
  }
}

export function hashVector(entries: number): Recipe {
  const size = Math.max(LEAST_SIZE, entries);
  const empty = { ...symbol('EMPTY-HASH-ENTRY'), package: 'LISP' };
  const words = (count: number): Recipe => recipe('simple-array-unsigned-byte-32', { count });
  const known: Record<string, Value> = {
    TEST: symbol('EQ'),
    'REHASH-SIZE': float(1.5, 'single'),
    // The rehash threshold, 1.0, as a raw single float.
    'RAW-DATA': recipe('simple-array-unsigned-byte-32', { count: 1, elements: Uint8Array.of(0, 0, 0x80, 0x3f) }),
    'REHASH-TRIGGER': size,
    'NUMBER-ENTRIES': entries,
    'NEEDING-REHASH': 0,
    'NEXT-FREE-KV': entries < size ? entries + 1 : 0,
    'INDEX-VECTOR': words(bucketsFor(size)),
    'NEXT-VECTOR': words(size + 1),
  };
  const table = instances.struct(
    'HASH-TABLE',
    SLOTS,
    SLOTS.map((name) => known[name] ?? EMPTY),
  );
  // The header says that keys are hashed by address only once one has been stored.
  return recipe(entries === 0 ? 'simple-vector' : 'kv-vector', {
    count: 2 * (size + 1),
    elements: [table, empty, ...hashEntries(entries)],
    fill: empty,
    finish(vector) {
      const chains = Chains.of(vector);
      chains?.table.memory.setNumber(chains.table.slot(SLOTS.indexOf('TABLE')), vector.reference);
      for (let entry = 1; entry <= entries; entry++) chains?.insert(entry, chains.bucketOf(vector.word(2 * entry)));
      for (let entry = entries + 1; entry < size; entry++) chains?.link(entry, entry + 1);
    },
  });
}

/** GENCGC leaves the header alone, and queues each entry whose bucket has changed. */
export function queueMovedKeys(vector: HeapObject, moved: readonly MovedKey[]): Rehash {
  const chains = Chains.of(vector);
  for (const { index, was } of moved) {
    if (chains !== undefined && chains.bucketOf(was) !== chains.bucketOf(vector.word(index)))
      chains.markForRehash(index / 2, chains.bucketOf(was));
  }
  return {
    text: "entries whose keys changed bucket join the table's needing-rehash chain",
    changed: chains?.changed ?? [],
  };
}

/** Cheney demands a rehash whether or not any key moved. */
export function demandRehash(vector: HeapObject): Rehash {
  const { memory, address } = vector;
  memory.setLow(address, memory.low(address) | 0x100);
  return { text: 'the key/value vector goes from valid hashing (0x23a) to must rehash (0x33a)', changed: [address] };
}
