import { HeapGraph } from '../../src/graph/graph.js';

/** The objects whose strong edges in a snapshot's graph are not those of the one walk, with every target opened. */
export function mislinked(snapshot) {
  const graph = new HeapGraph(snapshot);
  const { index, offsets, targets, top } = graph;
  const wrong = [];
  for (let node = 0; node < top; node++) {
    const [object, walked] = [index.objectOf(node), []];
    graph.eachEdgeOf(object, (_from, reference, _slot, strength, partner) => {
      const target = index.nodeOf(reference);
      const isWeak = strength === 'weak' || (partner !== undefined && index.nodeOf(partner) >= 0);
      if (!isWeak && target >= 0 && target !== node) walked.push(target);
    });
    if (walked.join() !== targets.subarray(offsets[node], offsets[node + 1]).join())
      wrong.push(`${object.shape.name} at ${object.address.toString(16)}`);
  }
  return wrong;
}
