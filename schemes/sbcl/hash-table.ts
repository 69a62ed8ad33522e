/** A hash table and its vectors, as they are once its entries have been put in one by one. */
import {
  EMPTY,
  entriesOf,
  float,
  HASH_TESTS,
  type HashTableRequest,
  type HeapObject,
  isInteger,
  type Recipe,
  recipe,
  type Saving,
  TRUE,
  type Value,
} from '../../src/plugin.js';
import { CHAINS_NOTE, runtimeConstant } from '../lisp/encode.js';
import { spareIn } from '../lisp/hints.js';
import type { Instances } from '../lisp/instances.js';
import type { SlotType } from '../lisp/raw-numbers.js';
import { structureOf } from '../lisp/structures.js';
import { vectorFlags } from './array-headers.js';
import type { SbclBuild } from './build.js';

/** `+vector-alloc-mixed-region-bit+`. */
export const MIXED_REGION_BIT = 28;
const MOST_FIRST_SIZE = 2 ** 24;
const WORDS = 'simple-array-unsigned-byte-32';
/** `%hash-fun-state`: by test, and for a table that is searched from end to end. An EQ table's follows its keys. */
const HASH_STATES = { eq: 0, eql: -3, equal: 2 ** 33 + 4, equalp: -3, flat: -1 };

/** What the table needs of its build's other objects. */
export interface TableParts {
  readonly instances: Instances;
  readonly unbound: Value;
  readonly someFunction: Value;
  /** A symbol of the runtime's own. */
  symbol(name: string): Value;
}

interface Room {
  /** How many entries the key/value vector has room for; 0 while the table has the shared one. */
  readonly size: number;
  readonly buckets: number;
  /** It is searched from end to end, and needs no other vector. */
  readonly isFlat: boolean;
}

const powerOfTwoFrom = (least: number): number => 2 ** (32 - Math.clz32(least - 1));

/** Half as much again, and then moved so that a full table has between 0.55 and 0.9 entries to a bucket. */
function grown(build: SbclBuild, size: number): Omit<Room, 'isFlat'> {
  const wanted = Math.trunc(Math.fround(1.5 * Math.fround(size)));
  const buckets = powerOfTwoFrom(wanted);
  const share = wanted / buckets > 0.9 ? 0.85 : wanted / buckets < 0.55 ? 0.65 : undefined;
  if (share === undefined) return { size: wanted, buckets };
  return { size: Math.floor((build.growsTablesInFloats ? Math.fround(share) : share) * buckets), buckets };
}

function roomFor(
  build: SbclBuild,
  { test, entries, size: asked = 0 }: Pick<HashTableRequest, 'test' | 'entries' | 'size'>,
): Room & { first: Room } {
  const flatLimit = { eq: build.flatTableLimit, eql: build.flatTableLimit / 2, equal: 0, equalp: 0 }[test];
  const size = Math.max(build.leastTableSize, Math.min(asked, MOST_FIRST_SIZE));
  const isShared = build.sharesEmptyTable && size === build.leastTableSize;
  const first = { size: isShared ? 0 : size, buckets: powerOfTwoFrom(size), isFlat: size <= flatLimit };
  let room: Room = first;
  while (room.size < entries) {
    const next = room.size === 0 ? { size, buckets: first.buckets } : grown(build, room.size);
    const isFlat = room.isFlat && next.buckets <= flatLimit;
    room = { size: isFlat ? next.buckets : next.size, buckets: next.buckets, isFlat };
  }
  return { ...room, first };
}

export function spareInTable(build: SbclBuild, table: HeapObject): Saving | undefined {
  return spareIn(table, build.leastTableSize, (entries): Record<string, number> => {
    const { size, buckets } = roomFor(build, { test: 'equal', entries, size: entries });
    return size === 0
      ? {}
      : { PAIRS: 2 * size + 3, 'INDEX-VECTOR': buckets, 'NEXT-VECTOR': size + 1, 'HASH-VECTOR': size + 1 };
  });
}

/** Whether the hash of a key comes from its address, so that the collector must say when it moves. */
function isHashedByAddress(key: Value, test: string): boolean {
  if (isInteger(key) || key.kind === 'char' || (key.kind === 'float' && key.precision === 'single')) return false;
  if (test === 'eq') return true;
  if (['float', 'ratio', 'complex', 'symbol', 'constant'].includes(key.kind)) return false;
  return test === 'eql' || (test === 'equal' && ['vector', 'array'].includes(key.kind));
}

function mutex({ instances }: TableParts): Recipe {
  const name = runtimeConstant('name of a lock', () => recipe('simple-base-string', { elements: 'hash-table lock' }));
  const items = { NAME: name, '%OWNER': EMPTY, STATE: 0 };
  return structureOf(
    instances,
    'MUTEX',
    Object.entries(items).map(([slot, item]) => ({ name: slot, type: 'value', item })),
  );
}

export function hashTable(build: SbclBuild, parts: TableParts, request: HashTableRequest): Recipe {
  const { test, entries } = request;
  const { size, buckets, isFlat, first } = roomFor(build, request);
  const items = entriesOf(request);
  const shareable = { flags: vectorFlags(build, build.shareableBit) };
  // A flat table keeps whatever vectors it was made with.
  const hashed = isFlat ? first : { size, buckets };
  const words = (count: number, sharedCount: number): Value =>
    hashed.size === 0
      ? runtimeConstant(`${sharedCount} table words`, () => recipe(WORDS, { count: sharedCount, bits: shareable }))
      : recipe(WORDS, { count, note: entries > 0 && !isFlat ? CHAINS_NOTE : undefined });
  const keepsHashes = build.eagerTables ? test !== 'eq' : test.startsWith('equal');
  // Such a table takes any key for an address when it moves its entries to a larger vector.
  const hasMovedKeys = build.eagerTables && !keepsHashes && size !== first.size;
  const hashes: Value = keepsHashes
    ? { kind: 'request', type: 'one-object', value: words(hashed.size + 1, 1), shared: true }
    : EMPTY;
  const used = { count: 2 * size + 3, elements: ([entries, 0] as Value[]).concat(items) };
  let pairs: Value = recipe('kv-vector', {
    ...used,
    fill: parts.unbound,
    last: test === 'eql' && !keepsHashes ? TRUE : hashes,
    bits: {
      'address hashing': Number(
        hasMovedKeys || (!isFlat && items.some((key, i) => i % 2 === 0 && isHashedByAddress(key, test))),
      ),
      flags: build.tablesOnMixedPages ? vectorFlags(build, MIXED_REGION_BIT) : 0,
    },
  });
  if (size === 0)
    pairs = runtimeConstant('no pairs', () => recipe('simple-vector', { bits: shareable, elements: [0, 0, EMPTY] }));
  else if (isFlat && size !== first.size) pairs = recipe('simple-vector', used);
  const factor = float(1.5, 'single');
  const known: Record<string, Value> = {
    PAIRS: pairs,
    'INDEX-VECTOR': words(hashed.buckets, 2),
    'NEXT-VECTOR': words(hashed.size + 1, 0),
    'HASH-VECTOR': hashes,
    '%HASH-FUN-STATE': HASH_STATES[isFlat ? 'flat' : test],
    CACHE: hashed.size === 0 ? (build.growsTablesInFloats ? -1 : 1) * build.leastTableSize : 0,
    LOCK: build.eagerTables ? mutex(parts) : EMPTY,
    FLAGS: build.eagerTables ? 0 : HASH_TESTS.indexOf(test) << (build.weaknessShift - 2),
    TEST: parts.symbol(test.toUpperCase()),
    'REHASH-SIZE': build.immediateSingleFloat
      ? factor
      : runtimeConstant('rehash size', () => recipe('single-float', { fields: { value: factor } })),
    'REHASH-THRESHOLD': float(1, 'single'),
    '%COUNT': entries,
    'NEXT-FREE-KV': isFlat ? Math.sign(first.size) : entries < size ? entries + 1 : 0,
  };
  const slots = build.tableSlots.split(/\s+/).map((spelt) => {
    const [name, raw = 'value'] = spelt.split(':');
    const usual = /-(IMPL|FUN)$/.test(name) ? parts.someFunction : raw === 'value' ? EMPTY : 0;
    return { name, type: raw.replace('-', ' ') as SlotType, item: known[name] ?? usual };
  });
  return structureOf(parts.instances, 'HASH-TABLE', slots);
}
