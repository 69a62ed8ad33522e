/** What holders are called, and the keys about them that `inspect`, `gc` and `run` share. */

import type { Amount } from '../census/census.js';
import type { LiveGraph } from '../graph/liveness.js';
import type { Node } from '../graph/object-index.js';
import { rootFinder } from '../graph/paths.js';
import { isNamed, type Retention } from '../graph/retained.js';
import { amountsBy } from '../graph/tally.js';
import { printWord } from '../model/decoder.js';
import type { Shape } from '../model/shape.js';
import { listed } from '../support/english.js';
import type { LazyList, Plain } from './common.js';
import { type Mention, mention, type Totals, totalsOf } from './snapshot.js';

/** Like objects in like places of the dominator tree. The object's keys are those of the one that retains most. */
export interface Held extends Mention {
  /** The name of their structure, or else their type. */
  readonly kind: string;
  readonly count: number;
  /** The slot that leads to it, if its dominator refers to it directly. */
  readonly through?: string;
  readonly retainedBytes: number;
  readonly retainedCount: number;
  /** Those that retain at least a hundredth of what the holder at the top does, if that is one of the largest. */
  readonly children: readonly Held[];
}

export interface Holder extends Held {
  /** A variable or another root. For a shared object: the nearest of those that reach it. */
  readonly holder: string;
  /** Several roots reach it, so it is charged to none. */
  readonly shared?: true;
  readonly madeOf: readonly (Amount & { readonly name: string })[];
}

/** The shared objects that one root is nearest to, whether or not they are listed singly. */
export interface SharedGroup
  extends Pick<Holder, 'holder' | 'retainedBytes' | 'retainedCount' | 'madeOf' | 'children'> {
  readonly shared: true;
}

/** What `--retained` adds to a document. */
export interface Retained {
  readonly retained: LazyList<Holder>;
  /** How many smaller holders are not listed, and what they retain. */
  readonly others: Amount;
  /** The largest first. */
  readonly shared: LazyList<SharedGroup>;
  readonly live: Totals;
  /** A simulated heap knows the bytes of its garbage, and not how many objects they were. */
  readonly unreachable: { readonly count?: number; readonly bytes: number };
}

export type SimulatedRetained = Partial<Plain<Retained>>;

const NAME_LENGTH = 200;

export function holderName({ holder, shared }: Pick<Holder, 'holder' | 'shared'>): string {
  return shared ? `shared, via ${holder}` : holder;
}

/** The live objects, or the others, by type and by structure. */
export function totalsAmong(live: LiveGraph, areAlive: boolean): Totals {
  const { index, snapshot } = live.graph;
  const amounts = amountsBy(live, index.kindOf, index.kinds.length, areAlive);
  // The runtime's census counts these, though they are no objects of the graph.
  const extras = areAlive ? snapshot.spaces.list.flatMap((space) => space.extras ?? []) : [];
  for (const { block, bytes } of extras) {
    const amount = amounts[(snapshot.model.shape(block) as Shape).index];
    amount.count++;
    amount.bytes += bytes;
  }
  return totalsOf(snapshot, index.kinds, amounts);
}

/** What its owner would call the root of a node that has one. */
export function rootName({ graph, roots }: LiveGraph, node: Node): string {
  const { model, memory, spaces } = graph.snapshot;
  const [{ name, kind, reference }] = roots.get(node) ?? [];
  const isSymbol = graph.index.kinds[graph.index.kindOf[node]].shape.type === 'symbol';
  if (kind === 'symbol' && isSymbol && !name?.startsWith('the symbol '))
    return printWord(model, memory, model.wordOf(reference), NAME_LENGTH);
  if (name !== undefined) return name.replace(/^the root /, '');
  return kind === 'start function' ? 'the start function' : `the ${spaces.at(model.addressOf(reference))?.name} space`;
}

/** Names the objects at the top of the dominator tree. */
export function holderNamer(
  { live, shared }: Retention,
  rootOf = rootFinder(live),
): (node: Node) => Pick<Holder, 'holder' | 'shared'> {
  return (node) => {
    const root = rootOf(node);
    if (root !== node && isNamed(live, node))
      return {
        holder: mention(live.graph.snapshot, live.graph.index.objectOf(node)).summary.replace(/^fdefn/, 'function'),
      };
    if (root === node && !shared.has(node)) return { holder: rootName(live, node) };
    const variables =
      root === node ? (live.roots.get(node) ?? []).flatMap(({ name }) => name?.replace(/^the root /, '') ?? []) : [];
    return { holder: variables.length > 1 ? listed(variables) : rootName(live, root), shared: true };
  };
}
