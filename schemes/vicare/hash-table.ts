/** An R6RS hashtable: a struct, a vector of buckets, and a block for each entry. */
import {
  entriesOf,
  FALSE,
  type HashTableRequest,
  interned,
  type Recipe,
  recipe,
  symbol,
  TRUE,
  Unrepresentable,
  type Value,
} from '../../src/plugin.js';
import { code } from './code.js';
import type { Structs } from './structs.js';

const FIRST_BUCKETS = 32;
const ORDER_NOTE =
  'Which bucket holds each entry depends on its hash, which is not modelled here. The sizes are exact.';

/** Each bucket's entries, first to last. The vector doubles once it has two entries more than buckets. */
function chainsOf(entries: number, hash: (entry: number) => number): number[][] {
  const empty = (length: number): number[][] => Array.from({ length }, () => []);
  let chains = empty(FIRST_BUCKETS);
  const insert = (entry: number): void => void chains[hash(entry) % chains.length].unshift(entry);
  for (let entry = 0; entry < entries; entry++) {
    insert(entry);
    if (entry <= chains.length) continue;
    const moving = chains.flat();
    chains = empty(2 * chains.length);
    moving.forEach(insert);
  }
  return chains;
}

const sharedPair = (both: Value): Value => ({ kind: 'list', items: [both], tail: both, shared: true });

export function hashTable(structs: Structs, request: HashTableRequest): Recipe {
  const { test, entries } = request;
  if (test === 'equalp')
    throw new Unrepresentable('vicare has no equalp hashtable; the nearest it has is --test equal');
  const items = entriesOf(request);
  // The collector queues here each entry whose key has moved.
  const end = sharedPair(FALSE);
  const queue = sharedPair(end);
  // A key that is hashed by its address needs a block that the collector knows. A number's address is its word.
  const link = (next: Value, entry: number): Value => {
    const [key, value] = [items[2 * entry], items[2 * entry + 1]];
    return test === 'eq'
      ? recipe('tcbucket', { fields: { tconc: queue, key, value, next } })
      : recipe('vector', { elements: [key, value, next] });
  };
  // A chain ends in the number of its bucket.
  const buckets = chainsOf(entries, (entry) => (test === 'eq' ? entry >> 1 : entry)).map((chain, bucket) =>
    chain.reduceRight(link, bucket),
  );
  const procedure = interned('procedure', () =>
    recipe('closure', { fields: { 'entry point': code(0, 0) }, runtimeObject: true }),
  );
  const checker = interned('hash checker', () => ({ ...code(0, 1), runtimeObject: true }));
  const isOwnHash = test === 'equal';
  const note = isOwnHash || request.items !== undefined ? ORDER_NOTE : undefined;
  const values = [
    recipe('vector', { elements: buckets, note }),
    entries,
    isOwnHash ? FALSE : queue,
    TRUE,
    isOwnHash ? recipe('closure', { fields: { 'entry point': checker }, elements: [procedure] }) : FALSE,
    procedure,
    isOwnHash ? procedure : FALSE,
    symbol({ eq: 'eq?', eql: 'eqv?', equal: 'equiv' }[test]),
    FALSE,
  ];
  const fields = structs.edition.table;
  return structs.struct('hasht', fields, values.slice(0, fields.length));
}
