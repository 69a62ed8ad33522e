import { execFileSync } from 'node:child_process';
import { closeSync, existsSync, mkdirSync, openSync, readFileSync, readSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { here, inTurns, layoutCommand, median, runCommand } from './measure.mjs';

const MEMLAB = '@memlab/heap-analysis@2.0.7';
const SBCL = [
  'sbcl',
  '--dynamic-space-size',
  '8GB',
  '--noinform',
  '--no-sysinit',
  '--no-userinit',
  '--non-interactive',
];

/** Five objects for each item: a structure, a string, and three conses. */
const data = (objects) => `(progn (defstruct item id name tags)
  (defvar *items* (funcall (compile nil '(lambda ()
    (loop for i below ${Math.round(objects / 5)} collect (make-item :id i :name (make-string 4) :tags (list 'a 'b))))))))`;

function pgloader() {
  const folders = process.env.PATH.split(delimiter);
  const found = ['pgloader-bookworm', 'pgloader']
    .flatMap((name) => folders.map((each) => join(each, name)))
    .find(existsSync);
  if (found === undefined) throw new Error('this part needs pgloader on the PATH');
  return found;
}

/** The counts in a heapsnapshot's first line. */
function countsIn(path) {
  const [descriptor, start] = [openSync(path), Buffer.alloc(4096)];
  readSync(descriptor, start);
  closeSync(descriptor);
  return ['node', 'edge'].map((name) => Number(new RegExp(`"${name}_count":(\\d+)`).exec(start)[1]));
}

export function rows(scratch) {
  const [exported, peak, folder, large] = ['heap.heapsnapshot', 'peak', 'memlab', 'large.core'].map((name) =>
    join(scratch, name),
  );
  /** The median time and peak memory of each command, over turns. */
  const measure = (rounds, ...commands) => {
    const peaks = commands.map(() => []);
    const timer = (command, at) => () => {
      const { milliseconds } = runCommand(['time', '-f', '%M', '-o', peak, ...command]);
      peaks[at].push(Number(readFileSync(peak, 'utf8')) / 1024);
      return milliseconds;
    };
    return inTurns(rounds, ...commands.map(timer)).map((ms, at) => ({ ms, MiB: median(peaks[at]) }));
  };
  const countsOf = (core) => {
    runCommand(layoutCommand('inspect', core, '-o', exported));
    return countsIn(exported);
  };
  mkdirSync(folder);
  execFileSync('npm', ['install', '--prefix', folder, '--ignore-scripts', MEMLAB], { stdio: 'pipe' });
  const [objects] = countsOf(pgloader());
  const [ours, peer] = measure(5, layoutCommand('inspect', pgloader(), '--retained'), [
    process.execPath,
    '--max-old-space-size=16000',
    here('peers/memlab.cjs'),
    folder,
    exported,
  ]);

  runCommand([...SBCL, '--eval', data(10 * objects), '--eval', `(save-lisp-and-die "${large}")`]);
  const [tenfold] = measure(3, layoutCommand('inspect', large, '--retained'));
  const [nodes, edges] = countsOf(large);
  const beside = { work: "inspect --retained on pgloader's heap", peerName: 'memlab, loading our export of it' };
  const work = `the same on ${(nodes / objects).toFixed(1)} times the objects`;
  return [
    { ...beside, ours: ours.ms, peer: peer.ms, unit: 'ms' },
    { ...beside, work: 'its peak memory', ours: ours.MiB, peer: peer.MiB, unit: 'MiB' },
    { work, ours: tenfold.ms, peerName: "ours on pgloader's", peer: ours.ms, unit: 'ms' },
    {
      work: 'its peak memory',
      ours: tenfold.MiB,
      peerName: '48 bytes an object and 8 an edge',
      peer: (48 * nodes + 8 * edges) / 2 ** 20,
      unit: 'MiB',
    },
  ];
}
