import { type Datum, isInteger } from '../../datum/datum.js';
import type { Dialect } from '../../datum/dialect.js';
import { print } from '../../datum/printer.js';
import { readOne } from '../../datum/reader.js';

const MOST_TRIES = 2000;

/** Every node of a datum, once. */
export function nodesOf(root: Datum): Set<Datum> {
  const nodes = new Set([root]);
  for (const node of nodes) {
    if (isInteger(node) || !('items' in node)) continue;
    for (const child of node.kind === 'list' ? [...node.items, node.tail] : node.items) nodes.add(child);
  }
  return nodes;
}

function shortenings<Item>(items: readonly Item[]): Item[][] {
  return [items.slice(0, items.length >> 1), ...items.map((_, index) => items.toSpliced(index, 1))];
}

/** Ways to make one node simpler, as properties to lay over it. */
function simplifications(node: Exclude<Datum, number | bigint>): object[] {
  if (node.kind === 'string') return shortenings([...node.text]).map((characters) => ({ text: characters.join('') }));
  if (node.kind === 'numbers') return shortenings(Array.from(node.numbers)).map((numbers) => ({ numbers }));
  if (node.kind === 'symbol') return [{ name: 'a' }, { name: 'A' }];
  if (node.kind === 'float') return [{ value: 1.5 }];
  if (!('items' in node)) return [];
  const zeroed = node.items.map((_, index) => ({ items: node.items.with(index, 0) }));
  if (node.kind !== 'list' && node.kind !== 'vector') return zeroed;
  const shorter = shortenings(node.items).filter((items) => items.length > 0 || node.kind === 'vector');
  return [...zeroed, ...shorter.map((items) => ({ items })), ...(node.kind === 'list' ? [{ tail: 0 }] : [])];
}

/** Shorter texts, the shortest first: each part alone, and the whole with one part simpler. */
function smallerThan(text: string, dialect: Dialect): string[] {
  const root = readOne(text, dialect);
  const texts = new Set(['0']);
  for (const node of nodesOf(root)) {
    texts.add(print(node, dialect));
    if (isInteger(node)) continue;
    const original = { ...node };
    for (const change of simplifications(node)) {
      Object.assign(node, change);
      texts.add(print(root, dialect));
      Object.assign(node, original);
    }
  }
  return [...texts].filter((each) => each.length < text.length).sort((a, b) => a.length - b.length);
}

/** The shortest datum that still fails, among those that simplifying a failing one step by step can reach. */
export function shrink(text: string, dialect: Dialect, fails: (text: string) => boolean): string {
  let tries = 0;
  for (let smallest = text; ; ) {
    const next = smallerThan(smallest, dialect).find((candidate) => tries++ < MOST_TRIES && fails(candidate));
    if (next === undefined) return smallest;
    smallest = next;
  }
}
