import { bytesIn, type CollectorDefinition, grouped, SemispaceHeap } from '../../src/plugin.js';
import { lispRemedies, lispTraits } from '../lisp/collector-traits.js';
import { GencgcHeap, type GencgcOptions } from '../lisp/gencgc.js';
import { gencgcNeed, type RuntimeRoom } from '../lisp/heap-need.js';
import { demandRehash, queueMovedKeys } from './hash-table.js';

const DYNAMIC_SPACE_BYTES = 512 * 2 ** 20;
/** `*bytes-consed-between-gcs*`. */
const NURSERY_BYTES = 12_000_000;
const PAGE_BYTES = 4096;

/** The largest heap that the runtime accepts on x86 Linux. */
export const MOST_MEBIBYTES = 1530;

/** The image is in other spaces, so CMUCL takes only the pages that it reserves for handling an overflow. */
export const runtimeRoom: RuntimeRoom = {
  crossesPages: true,
  ownBytes: 256 * PAGE_BYTES,
  option: (mebibytes) => (mebibytes > MOST_MEBIBYTES ? undefined : `-dynamic-space-size ${mebibytes}`),
};

export const gencgcOptions: GencgcOptions = {
  oldest: 3,
  minimumAge: 24508 / 65536,
  pageBytes: PAGE_BYTES,
  regionPages: 2,
  largeBytes: 4 * PAGE_BYTES,
  defaultHeap: DYNAMIC_SPACE_BYTES,
  nursery: () => NURSERY_BYTES,
  triggerStep: () => 2_000_000,
  outrun: (bytes) =>
    `CMUCL collects after every ${grouped(bytes)} bytes, however small its heap is, so this one filled first and most of it may be garbage. Lower (ext:bytes-consed-between-gcs), which --nursery stands for.`,
  pageTypes: [
    { name: 'boxed', scan: 'low-byte' },
    { name: 'unboxed', scan: 'never' },
  ],
  bornOn: () => 'boxed',
  copiedTo: (shape) => (shape.elementsAreValues || shape.referencePlaces.length > 0 ? 'boxed' : 'unboxed'),
  freedMark: 0xdead_0000,
  keysMoved: queueMovedKeys,
};

const gencgc: CollectorDefinition = {
  name: 'gencgc',
  summary: 'generations, a conservative stack that pins runs of pages, and page protection as the barrier',
  traits: lispTraits,
  remedies: lispRemedies,
  createHeap: (context) => new GencgcHeap(context, gencgcOptions),
  heapNeeded: (classes) => gencgcNeed(gencgcOptions, runtimeRoom, classes),
};

const cheney: CollectorDefinition = {
  name: 'cheney',
  summary: 'two semispaces and exact roots, as on the ports other than x86',
  traits: { ...lispTraits, conservativeStack: false },
  forwarding: { style: 'reference' },
  remedies: {
    ...lispRemedies,
    local: 'keep the object on the Lisp control stack or in a special variable, or use sys:without-gcing',
  },
  createHeap: (context) =>
    new SemispaceHeap(context, {
      scan: 'low-byte',
      chains: 'pairs',
      nursery: NURSERY_BYTES,
      heap: 2 * DYNAMIC_SPACE_BYTES,
      zeroesFromSpace: true,
      scannedKeys: demandRehash,
    }),
  heapNeeded: (classes) => ({ wastedBytes: 0, copyBytes: bytesIn(classes), runtimeBytes: 0 }),
};

export const collectors = [gencgc, cheney];
