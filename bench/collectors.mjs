import { join } from 'node:path';
import { here, inTurns, reportedTime, runCommand } from './measure.mjs';

const ours = (...args) => [process.execPath, here('ours.mjs'), ...args];
const MIB = 2 ** 20;

export function rows(scratch) {
  const chicken = join(scratch, 'collect');
  runCommand(['csc', '-O3', here('peers/collect.scm'), '-o', chicken]);
  const peers = {
    sbcl: { name: "SBCL's (gc :full t)", command: ['sbcl', '--script', here('peers/collect.lisp')] },
    chicken: { name: "CHICKEN's (gc #t)", command: [chicken, '-:h512m'] },
    vicare: { name: 'Ikarus', command: ['ikarus', '--r6rs-script', here('peers/build.ss')] },
    // It compiles the program on its first run, and keeps the result in its cache.
    guile: { name: 'Guile', command: ['env', `XDG_CACHE_HOME=${scratch}`, 'guile', here('peers/steady.scm')] },
  };
  const row = (work, scheme, workload, what, ...more) => {
    const peer = peers[scheme];
    const [time, peerTime] = inTurns(
      9,
      reportedTime(ours(scheme, workload, what, ...more)),
      reportedTime([...peer.command, ...workload.split(':')]),
    );
    return { work, ours: time, peer: peerTime, peerName: peer.name, unit: 'ms' };
  };
  const full = (scheme, workload) => row(`full collection of ${workload}, ${scheme}`, scheme, workload, 'full');
  return [
    full('sbcl', 'tree:22'),
    full('chicken', 'tree:22'),
    full('sbcl', 'mixed:500000'),
    full('chicken', 'mixed:500000'),
    row('churn:50000000 with its 95 minor collections, vicare', 'vicare', 'churn:50000000', 'build'),
    row('steady:100000,30000000 in 8m, guile', 'guile', 'steady:100000,30000000', 'build', 'mark-sweep', 8 * MIB),
    ...['semispace', 'mark-sweep', 'mark-compact', 'refcount'].map(tenTimesTheLiveData),
    ...scaling(),
  ];
}

/** The budget and the number of stores grow with the live data, so both runs make as many collections. */
function tenTimesTheLiveData(collector) {
  const steady = (live) => reportedTime(ours('guile', `steady:${live},${20 * live}`, 'build', collector, 96 * live));
  const [large, small] = inTurns(3, steady(1_000_000), steady(100_000));
  return {
    work: `steady:1000000,20000000, ${collector}`,
    ours: large,
    peer: small,
    peerName: 'ours on a tenth',
    unit: 'ms',
  };
}

/** Time and memory at ten times the size; the larger list is a simulated heap of over 1 GB. */
function scaling() {
  const measure = (workload) => JSON.parse(runCommand(ours('vicare', workload, 'memory')).stdout);
  const nodeAlone = measure('list:1').peak;
  const [small, large] = [measure('list:6800000'), measure('list:68000000')];
  return [
    {
      work: 'building and collecting list:68000000, vicare',
      ours: large.milliseconds,
      peer: small.milliseconds,
      peerName: 'ours on a tenth',
      unit: 'ms',
    },
    {
      work: "its peak memory beyond Node's",
      ours: (large.peak - nodeAlone) / MIB,
      peer: large.spaces / MIB,
      peerName: 'simulated spaces in use',
      unit: 'MiB',
    },
  ];
}
