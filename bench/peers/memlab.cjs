// Usage: node memlab.cjs FOLDER FILE. Loads a heapsnapshot with the memlab under FOLDER, which finds its dominators.
const { createRequire } = require('node:module');
const { join } = require('node:path');

const [folder, file] = process.argv.slice(2);
const { getFullHeapFromFile } = createRequire(join(folder, 'package.json'))('@memlab/heap-analysis');
getFullHeapFromFile(file).then((heap) => {
  const root = heap.nodes.get(0);
  console.log(JSON.stringify({ nodes: heap.nodes.length, retained: root.retainedSize }));
});
