// node ours.mjs SCHEME WORKLOAD full|build|memory [COLLECTOR BUDGET] prints what the peers print: milliseconds, a figure
// to a line.
import { loadTargets, runWorkload } from '../dist/library/index.js';

const [scheme, workload, what, collector, budget] = process.argv.slice(2);
const [target] = await loadTargets(scheme, { collector });
const roomy = what === 'memory' ? { maxHeap: 3300 * 2 ** 20, nursery: 8 * 2 ** 20 } : {};
const machine = target.machine({ sizes: budget ? { budget: Number(budget) } : roomy });

function timed(work) {
  const start = performance.now();
  work();
  return performance.now() - start;
}

if (what === 'build') console.log(timed(() => runWorkload(machine, workload)));
else {
  const spaces = () => machine.heap.areas().reduce((sum, area) => sum + (area.pages ? area.bytes : area.usedBytes), 0);
  const build = timed(() => runWorkload(machine, workload));
  const before = spaces();
  const first = timed(() => machine.collect('full'));
  // During a collection the old spaces and the new ones are both in use.
  if (what === 'memory')
    console.log(
      JSON.stringify({
        milliseconds: build + first,
        spaces: before + spaces(),
        peak: process.resourceUsage().maxRSS * 1024,
      }),
    );
  else for (let i = 0; i < 5; i++) console.log(timed(() => machine.collect('full')));
}
