/** `--without`: what would be freed if some variables were cleared. */
import type { Amount } from '../census/census.js';
import { qualifierAmong } from '../census/namesakes.js';
import type { Chapter } from '../document/sections.js';
import { chapters } from '../document/sections.js';
import { bytesHeldBy, clearValues, MOST_ROUNDS, searchFinalized } from '../graph/clearing.js';
import { HeapGraph } from '../graph/graph.js';
import { type LiveGraph, searchFrom } from '../graph/liveness.js';
import { NO_NODE, type Node } from '../graph/object-index.js';
import { flood, ownerNodes } from '../graph/owners.js';
import { eachLive } from '../graph/tally.js';
import type { Reference } from '../memory/word.js';
import { printWord } from '../model/decoder.js';
import { propertiesOf } from '../model/hints.js';
import type { HeapObject } from '../model/object.js';
import { type Owned, ownerName, ownersNamer, ownersText, spokenName } from '../report/holders.js';
import type { SnapshotHeading, Totals } from '../report/snapshot.js';
import { snapshotHeading, totalsOf } from '../report/snapshot.js';
import type { Root, Snapshot } from '../snapshot/snapshot.js';
import { listed, plural } from '../support/english.js';
import { isLayoutError, LayoutError } from '../support/errors.js';
import { closestName } from '../support/suggest.js';
import type { Inquiry, Showing } from './question.js';
import { question } from './question.js';
import { findSymbol } from './shared/lookup.js';
import { AMOUNT, foldedRows } from './shared/tables.js';

export interface WithoutReport extends SnapshotHeading {
  readonly without: readonly string[];
  readonly freed: Totals;
  /** What the variables lead to and others would still keep, and those others. */
  readonly kept?: Amount & Owned;
  /** What the symbols hold other than as their values, such as on a property list. */
  readonly elsewhere?: readonly { readonly holder: string; readonly bytes: number }[];
  readonly notes?: readonly string[];
}

/** A symbol with each thread's binding of it, or else a variable that is a root. */
interface Variable {
  readonly symbol?: HeapObject;
  readonly roots: readonly Root[];
  readonly notes?: readonly string[];
}

const SHOWN_ROWS = 10;
const LEAST_SHARE_TOLD = 1 / 20;

function findVariable(snapshot: Snapshot, roots: readonly Root[], typed: string): Variable {
  const { model, memory } = snapshot;
  const variables = roots.filter(({ kind, name }) => kind === 'variable' && name !== undefined);
  const own = variables.filter((root) => [typed, `variable ${typed}`].includes(spokenName(root) ?? ''));
  if (own.length > 0) return { roots: own };
  try {
    const { word, notes } = findSymbol(snapshot, typed);
    const symbol = model.objectAt(memory, model.asReference(word) ?? 0);
    if (symbol?.shape.place('value') === undefined) throw new LayoutError(`${typed} is no variable`);
    return { symbol, notes, roots: roots.filter(({ binds }) => binds?.symbol === symbol.reference) };
  } catch (error) {
    if (!isLayoutError(error) || snapshot.packages().length > 0) throw error;
    const closest = closestName(
      typed,
      variables.flatMap((root) => spokenName(root) ?? []),
    );
    throw new LayoutError(`no variable '${typed}' holds an object${closest ? `. Did you mean ${closest}?` : ''}`);
  }
}

/** Where symbols hold data other than as their values, with what each place is called. */
function placesOf(live: LiveGraph, symbols: readonly HeapObject[]): Map<Node, string> {
  const { index, offsets, targets } = live.graph;
  const places = new Map<Node, string>();
  const isOwn = (reference?: Reference): boolean => symbols.some((symbol) => symbol.reference === reference);
  for (const symbol of symbols) {
    const list = index.nodeOf(propertiesOf(symbol)?.reference ?? 0);
    const name = printWord(symbol.model, symbol.memory, symbol.asWord);
    if (list !== NO_NODE) places.set(list, `the property list of ${name}`);
    const node = index.nodeOf(symbol.reference);
    for (const target of targets.subarray(offsets[node], offsets[node + 1]))
      if (index.kinds[index.kindOf[target]].shape.type === 'closure') places.set(target, `function ${name}`);
  }
  for (const [node, cell] of live.cells()) if (isOwn(cell.symbol)) places.set(node, cell.name());
  eachLive(
    live,
    ({ block }) => block.owner !== undefined,
    (object, node) => {
      if (isOwn(object.shape.block.owner?.symbol(object)?.reference)) places.set(node, ownerName(live, node));
    },
  );
  return places;
}

function answer({ snapshot, availableBytes }: Inquiry, names: readonly string[]): WithoutReport {
  const roots = [...snapshot.roots()];
  const variables = names.map((name) => findVariable(snapshot, roots, name));
  const graph = new HeapGraph(snapshot, availableBytes);
  const { index, top } = graph;
  const before = searchFinalized(graph, roots);
  const symbols = [...new Map(variables.flatMap(({ symbol }) => (symbol ? [[symbol.address, symbol]] : []))).values()];
  const dropped = new Set(variables.flatMap((each) => each.roots));
  const values = [...clearValues(graph, symbols), ...Array.from(dropped, (root) => graph.nodeOfRoot(root))].filter(
    (node) => node !== NO_NODE,
  );

  // The program that saves a core can still free what the core has in a permanent space.
  const keepsPermanent = snapshot.source !== 'core';
  const permanent = keepsPermanent
    ? []
    : [...before.roots.values()].flat().filter(({ kind }) => kind === 'permanent space');
  const left = [...roots.filter((root) => !dropped.has(root) && !root.finalizer), ...before.waiting, ...permanent];
  // A word on a stack may be stale, so it is believed only where nothing else kept its object.
  const sure = left.filter((root) => root.kind !== 'stack' || before.holders[graph.nodeOfRoot(root)] === top);
  const after = searchFinalized(graph, sure, keepsPermanent);
  const search = (from: readonly Root[]): LiveGraph =>
    searchFrom(graph, from, { keepsPermanent, runsFinalizers: true });
  const withStacks = sure.length < left.length ? search(left).holders : undefined;
  const amounts = index.kinds.map(() => ({ count: 0, bytes: 0 }));
  let onStacks = 0;
  for (const node of before.order) {
    if (after.holders[node] !== NO_NODE) continue;
    amounts[index.kindOf[node]].count++;
    amounts[index.kindOf[node]].bytes += index.sizeOf(node);
    if (withStacks !== undefined && withStacks[node] !== NO_NODE) onStacks += index.sizeOf(node);
  }

  const freed = totalsOf(snapshot, index.kinds, amounts);
  const objectsOf = ({ waiting }: typeof after): number => new Set(waiting.map((root) => root.finalizer?.object)).size;
  const finalized = objectsOf(before) - objectsOf(after);
  const places = placesOf(after, symbols);
  const elsewhere = [...bytesHeldBy(after, new Set(places.keys()), () => search(sure))]
    .map(([node, bytes]) => ({ holder: places.get(node) as string, bytes }))
    .sort((a, b) => b.bytes - a.bytes)
    .filter(({ bytes }, _, [largest]) => bytes >= Math.max(freed.bytes, largest.bytes) * LEAST_SHARE_TOLD);

  const isMet = ownerNodes(after);
  const kept: Node[] = [];
  const meet = (node: Node): boolean => {
    // Code leads to much of the runtime, and is not what a variable is cleared for.
    if (isMet[node] || index.kinds[index.kindOf[node]].shape.type === 'code') return false;
    isMet[node] = 1;
    if (after.holders[node] !== NO_NODE) kept.push(node);
    return true;
  };
  flood(graph, values.filter(meet), meet);
  graph.addEdges(after.addedEdges);
  const bytes = kept.reduce((sum, node) => sum + index.sizeOf(node), 0);
  const notes = [
    ...variables.flatMap((each) => each.notes ?? []),
    ...(values.length === 0 ? [`No object is the value of ${listed(names)}.`] : []),
    ...elsewhere.map(
      ({ holder, bytes }) =>
        `Apart from the value, ${holder} holds ${plural(bytes, 'byte')}. To free those, clear that.`,
    ),
    ...(finalized === 0
      ? []
      : [`This is once the finalizers of ${plural(finalized, 'object')} have run, and the runtime has dropped them.`]),
    ...(after.isSettled
      ? []
      : [`Finalizers hold objects that have finalizers, more than ${MOST_ROUNDS} deep. So more may go.`]),
    ...(onStacks === 0
      ? []
      : [
          `A stack leads to ${plural(onStacks, 'byte')} of them too. Unless its words are stale, those stay until it lets go.`,
        ]),
  ];
  return {
    ...snapshotHeading(snapshot),
    without: names,
    freed,
    elsewhere: elsewhere.length === 0 ? undefined : elsewhere,
    kept:
      kept.length === 0 ? undefined : { count: kept.length, bytes, ...ownersNamer(after)(Int32Array.from(kept), 0) },
    notes: notes.length === 0 ? undefined : notes,
  };
}

function chaptersOf({ without, freed, kept, notes = [] }: WithoutReport, { title, all, rows }: Showing): Chapter[] {
  const most = rows ?? (all ? Number.POSITIVE_INFINITY : SHOWN_ROWS);
  const amount = ({ bytes, count }: Amount): string => `${plural(bytes, 'byte')} in ${plural(count, 'object')}`;
  const others =
    kept && `Another ${amount(kept)} would stay, held by ${ownersText(kept, all ? kept.owners.length : undefined)}.`;
  return [
    {
      title: `${title}: clearing ${listed(without)} would free ${amount(freed)}`,
      columns: [{ title: 'type', least: 12 }, ...AMOUNT],
      rows: foldedRows(freed.types, most, freed.bytes, ({ type }) => type),
      remarks: [...(others ? [others] : []), ...notes],
    },
    {
      title: 'structs by name',
      columns: [{ title: 'name', least: 12 }, ...AMOUNT],
      rows: foldedRows(freed.structs, most, freed.bytes, qualifierAmong(freed.structs)),
    },
  ].slice(0, freed.structs.length === 0 ? 1 : 2);
}

export const without = question({
  option: { name: 'without', kind: 'list', value: 'name', help: 'say what clearing this variable would free' },
  takes: ['largest'],
  answer,
  document: (report, showing) => chapters(chaptersOf(report, showing)),
});
