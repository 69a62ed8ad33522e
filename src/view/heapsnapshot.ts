/** `--format heapsnapshot`: a heap's graph as V8 writes one, for Chrome's DevTools and for memlab. */
import type { LiveGraph } from '../graph/liveness.js';
import type { Node } from '../graph/object-index.js';
import { printWord } from '../model/decoder.js';
import { slotName } from '../model/parts.js';
import { rootName } from '../report/holders.js';
import { LayoutError } from '../support/errors.js';
import { heapsOf, type Presentation } from './presentation.js';

const NODE_TYPES = 'hidden array string object code closure regexp number native synthetic'.split(' ');
const EDGE_TYPES = 'context element property internal hidden shortcut weak'.split(' ');
const NODE_FIELDS = 'type name id self_size edge_count trace_node_id detachedness'.split(' ');
const [ELEMENT, PROPERTY, INTERNAL, SHORTCUT, WEAK] = [1, 2, 3, 5, 6];
const [OBJECT, SYNTHETIC] = ['object', 'synthetic'].map((type) => NODE_TYPES.indexOf(type));
/** Before the objects come V8's root, the holder of the roots that count last, and the holder of the firm ones. */
const EXTRA_NODES = 3;
const TEXT_LENGTH = 100;

function head(nodeCount: number, edgeCount: number): string {
  const meta = {
    node_fields: NODE_FIELDS,
    node_types: [NODE_TYPES, 'string', 'number', 'number', 'number', 'number', 'number'],
    edge_fields: ['type', 'name_or_index', 'to_node'],
    edge_types: [EDGE_TYPES, 'string_or_number', 'node'],
    trace_function_info_fields: ['function_id', 'name', 'script_name', 'script_id', 'line', 'column'],
    trace_node_fields: ['id', 'function_info_index', 'count', 'size', 'children'],
    sample_fields: ['timestamp_us', 'last_assigned_id'],
    location_fields: ['object_index', 'script_id', 'line', 'column'],
  };
  return `{"snapshot":${JSON.stringify({ meta, node_count: nodeCount, edge_count: edgeCount, trace_function_count: 0 })},\n`;
}

function* pieces(live: LiveGraph): Generator<string> {
  const { graph, firmRoots } = live;
  const { index, offsets, targets, weakEdges, top, snapshot } = graph;
  const { model, memory, spaces } = snapshot;
  const isText = index.kinds.map(({ shape }) => shape.type === 'string');
  let textCount = 0;
  for (let node = 0; node < top; node++) if (isText[index.kindOf[node]]) textCount++;
  // The strings' own texts come first in the table, so that they need not be kept.
  const names = new Map<string, number>();
  const named = (name: string): number =>
    names.get(name) ?? (names.set(name, textCount + names.size).get(name) as number);
  const edge = (type: number, name: number, to: Node): string =>
    `,${type},${name},${(to + EXTRA_NODES) * NODE_FIELDS.length}\n`;
  const rootCount = offsets[top + 1] - offsets[top];

  yield head(top + EXTRA_NODES, 2 + offsets[top + 1] + weakEdges.length / 2);
  yield `"nodes":[${SYNTHETIC},${named('')},1,0,2,0,0\n,${SYNTHETIC},${named('(GC roots)')},3,0,${rootCount - firmRoots},0,0\n`;
  yield `,${OBJECT},${named('(variables)')},5,0,${firmRoots},0,0\n`;
  const starts = index.kinds.map((kind, at) => {
    const type = ['code', 'closure'].includes(kind.shape.type) ? NODE_TYPES.indexOf(kind.shape.type) : OBJECT;
    return `,${type},${named(index.kindNames()[at])}`;
  });
  for (let [node, weak, text] = [0, 0, 0]; node < top; node++) {
    let edges = offsets[node + 1] - offsets[node];
    for (; weak < weakEdges.length && weakEdges.at(weak) === node; weak += 2) edges++;
    const start = isText[index.kindOf[node]]
      ? `,${NODE_TYPES.indexOf('string')},${text++}`
      : starts[index.kindOf[node]];
    yield `${start},${2 * (node + EXTRA_NODES) + 1},${index.sizeOf(node)},${edges},0,0\n`;
  }

  yield `],\n"edges":[${edge(ELEMENT, 1, -2).slice(1)}${edge(SHORTCUT, named('variables'), -1)}`;
  for (let nth = 0; nth < rootCount; nth++) {
    const root = targets[offsets[top] + ((firmRoots + nth) % rootCount)];
    yield edge(PROPERTY, named(rootName(live, root)), root);
  }
  let [lines, strong] = ['', 0];
  const walk = graph.linkWalker((target, isWeak, from, slot) => {
    const { headBytes, block } = from.shape;
    const place = (slot - from.address - headBytes) / model.wordBytes;
    const isIndexed = place >= 0 && (block.elements?.nameOf === undefined || block.elements.firstKey !== undefined);
    if (!isWeak) strong++;
    if (isIndexed && !isWeak) lines += edge(ELEMENT, place, target);
    else lines += edge(isWeak ? WEAK : PROPERTY, named(isIndexed ? 'entry' : slotName(from, slot)), target);
  });
  for (let node = 0; node < top; node++) {
    if (node % 2 ** 16 === 0) spaces.progress('writing', node, top);
    [lines, strong] = ['', offsets[node]];
    walk(node, index.objectOf(node));
    for (; strong < offsets[node + 1]; strong++)
      lines += edge(INTERNAL, named('a finalizer or an entry of a weak table'), targets[strong]);
    yield lines;
  }

  yield '],\n"trace_function_infos":[],\n"trace_tree":[],\n"samples":[],\n"locations":[],\n"strings":[';
  for (let node = 0; node < top; node++) {
    if (!isText[index.kindOf[node]]) continue;
    const string = index.objectOf(node);
    const text = string.count > TEXT_LENGTH ? printWord(model, memory, string.asWord, TEXT_LENGTH) : string.text();
    yield `${JSON.stringify(text ?? '')},\n`;
  }
  let separator = '';
  for (const name of names.keys()) {
    yield separator + JSON.stringify(name);
    separator = ',\n';
  }
  yield ']}\n';
}

export function render(presentation: Presentation): Iterable<string> {
  const heaps = heapsOf(presentation);
  if (heaps.length !== 1) throw new LayoutError(`a heapsnapshot holds one heap, and there are ${heaps.length}`);
  return pieces(heaps[0].live);
}
