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
  };
  const row = (work, scheme, workload, what, peer = peers[scheme]) => {
    const [time, peerTime] = inTurns(
      9,
      reportedTime(ours(scheme, workload, what)),
      reportedTime([...peer.command, ...workload.split(':')]),
    );
    return { work, ours: time, peer: peerTime, peerName: peer.name, unit: 'ms' };
  };
  const full = (scheme, workload) => row(`full collection of ${workload}, ${scheme}`, scheme, workload, 'full');
  return [
    full('sbcl', 'tree:22'),
    full('chicken', 'tree:22'),
    row(
      'full collection of tree:22, the OCaml plug-in',
      here('../examples/plugins/ocaml.mjs'),
      'tree:22',
      'full',
      peers.chicken,
    ),
    full('sbcl', 'mixed:500000'),
    full('chicken', 'mixed:500000'),
    row('building tree:22, vicare', 'vicare', 'tree:22', 'build'),
    row('churn:50000000 with its 95 minor collections, vicare', 'vicare', 'churn:50000000', 'build'),
    ...scaling(),
  ];
}

/** Time and memory at ten times the size; the larger list is a simulated heap of over 1 GB. */
function scaling() {
  const measure = (scheme, workload) => JSON.parse(runCommand(ours(scheme, workload, 'memory')).stdout);
  const nodeAlone = measure('vicare', 'list:1').peak;
  return ['vicare', 'chicken', 'sbcl'].flatMap((scheme) => {
    const [small, large] = [measure(scheme, 'list:6800000'), measure(scheme, 'list:68000000')];
    return [
      {
        work: `building and collecting list:68000000, ${scheme}`,
        ours: large.milliseconds,
        peer: small.milliseconds * 10,
        peerName: 'ten times list:6800000',
        unit: 'ms',
      },
      {
        work: `its peak memory beyond Node's, ${scheme}`,
        ours: (large.peak - nodeAlone) / MIB,
        peer: large.spaces / MIB,
        peerName: 'simulated spaces in use',
        unit: 'MiB',
      },
    ];
  });
}
