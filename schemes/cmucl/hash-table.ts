/** A hash table: the key/value vector, and the table whose chains the collector edits when a key moves. */
import {
  type Address,
  EMPTY,
  entriesOf,
  float,
  type HashTableRequest,
  type HeapObject,
  isInteger,
  type MovedKey,
  type Recipe,
  type Rehash,
  recipe,
  type Saving,
  type Sym,
  symbol,
  type Value,
} from '../../src/plugin.js';
import { CHAINS_NOTE, hashEntries, runtimeConstant } from '../lisp/encode.js';
import { spareIn } from '../lisp/hints.js';
import { type FilledSlot, structureOf } from '../lisp/structures.js';
import { instances } from './blocks.js';

const LEAST_SIZE = 36;
const USUAL_SIZE = 65;
const WORDS = 'simple-array-unsigned-byte-32';
const FACTOR = float(1.5, 'single');
const NO_ENTRY: Sym = { ...symbol('EMPTY-HASH-ENTRY'), package: 'LISP' };
/** The vector of raw slots stands where its one raw slot does. */
const SLOTS =
  `TEST TEST-FUN HASH-FUN REHASH-SIZE REHASH-THRESHOLD REHASH-TRIGGER NUMBER-ENTRIES TABLE WEAK-P NEEDING-REHASH
  NEXT-FREE-KV INDEX-VECTOR NEXT-VECTOR HASH-VECTOR NEXT-WEAK-TABLE`.split(/\s+/);

/** The number of buckets for so many slots: not prime, but no multiple of 2, 3 or 7 for the most part. */
function bucketsFor(slots: number): number {
  let buckets = slots;
  if (buckets % 2 === 0) buckets += 1;
  if (buckets % 3 === 0) buckets += 2;
  return buckets % 7 === 0 ? buckets + 4 : buckets;
}

/** Half as many again, rounded as Lisp rounds: a half goes to the even side. */
function grown(slots: number): number {
  const exact = Math.fround(1.5 * Math.fround(slots));
  return exact % 2 === 0.5 ? Math.floor(exact) : Math.round(exact);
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

/** What a table needs of the runtime's other objects. */
export interface TableParts {
  readonly someFunction: Value;
  /** A symbol of the runtime's own. */
  symbol(name: Sym): Value;
}

/** `slots` counts entry 0, which is never used. */
function tableOf(test: string, entries: number, slots: number, known: Readonly<Record<string, Value>>): Recipe {
  const items: Record<string, Value> = {
    'REHASH-THRESHOLD': float(1, 'single'),
    'NUMBER-ENTRIES': entries,
    'NEEDING-REHASH': 0,
    'NEXT-FREE-KV': entries + 1 < slots ? entries + 1 : 0,
    'INDEX-VECTOR': recipe(WORDS, { count: bucketsFor(slots) }),
    'NEXT-VECTOR': recipe(WORDS, { count: slots }),
    'HASH-VECTOR': test === 'eq' ? EMPTY : recipe(WORDS, { count: slots, note: CHAINS_NOTE }),
    ...known,
  };
  const filled = SLOTS.map(
    (name): FilledSlot => ({
      name,
      type: name === 'REHASH-THRESHOLD' ? 'single' : 'value',
      item: items[name] ?? EMPTY,
    }),
  );
  return structureOf(instances, 'HASH-TABLE', filled);
}

/** Ties a new table and its key/value vector together, and chains the entries of an EQ table and the free ones. */
function tie(table: HeapObject | undefined, vector: HeapObject | undefined, entries: number, isEq: boolean): void {
  if (table === undefined || vector === undefined) return;
  table.memory.setNumber(table.slot(SLOTS.indexOf('TABLE')), vector.reference);
  table.memory.setNumber(vector.slot(0), table.reference);
  const chains = isEq ? Chains.of(vector) : undefined;
  for (let entry = 1; entry <= entries; entry++) chains?.insert(entry, chains.bucketOf(vector.word(2 * entry)));
  for (let entry = entries + 1; entry + 1 < vector.count / 2; entry++) chains?.link(entry, entry + 1);
}

/** That of an EQ table which was made with room for its entries. */
export function hashVector(entries: number): Recipe {
  const size = Math.max(LEAST_SIZE, entries);
  const table = tableOf('eq', entries, size + 1, { TEST: symbol('EQ'), 'REHASH-SIZE': FACTOR, 'REHASH-TRIGGER': size });
  // The header says that keys are hashed by address only once one has been stored.
  return recipe(entries === 0 ? 'simple-vector' : 'kv-vector', {
    count: 2 * (size + 1),
    elements: [table, NO_ENTRY, ...hashEntries(entries)],
    fill: NO_ENTRY,
    finish: (vector) => tie(vector.follow(0), vector, entries, true),
  });
}

/** The table once its entries have been put in one by one. */
export function hashTable(parts: TableParts, request: HashTableRequest): Recipe {
  const { test, entries, size = USUAL_SIZE } = request;
  const first = Math.max(LEAST_SIZE, size) + 1;
  let slots = first;
  while (slots <= entries) slots = grown(slots);
  const empty = parts.symbol(NO_ENTRY);
  // Growing marks an EQ table as hashed by address, though a fixnum has none.
  const isByAddress =
    test === 'eq' && (slots > first || (request.items ?? []).some((key, i) => i % 2 === 0 && !isInteger(key)));
  const table = tableOf(test, entries, slots, {
    TEST: parts.symbol(symbol(test.toUpperCase())),
    'TEST-FUN': parts.someFunction,
    'HASH-FUN': parts.someFunction,
    'REHASH-SIZE': runtimeConstant('rehash size', () => recipe('single-float', { fields: { value: FACTOR } })),
    'REHASH-TRIGGER': slots === first ? slots - 1 : slots,
    TABLE: recipe(isByAddress ? 'kv-vector' : 'simple-vector', {
      count: 2 * slots,
      elements: [0, empty as Value].concat(entriesOf(request)),
      fill: empty,
    }),
  });
  return { ...table, finish: (made) => tie(made, made.follow(SLOTS.indexOf('TABLE')), entries, test === 'eq') };
}

export const spareInTable = (table: HeapObject): Saving | undefined =>
  spareIn(table, USUAL_SIZE, (entries) => {
    const slots = Math.max(LEAST_SIZE, entries) + 1;
    return { TABLE: 2 * slots, 'INDEX-VECTOR': bucketsFor(slots), 'NEXT-VECTOR': slots, 'HASH-VECTOR': slots };
  });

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
