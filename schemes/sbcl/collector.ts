import { type CollectorDefinition, type HeapObject, type Shape, withBits } from '../../src/plugin.js';
import { lispRemedies, lispTraits } from '../lisp/collector-traits.js';
import { GencgcHeap, type GencgcOptions } from '../lisp/gencgc.js';
import { gencgcNeed } from '../lisp/heap-need.js';
import { fillerWords } from './blocks.js';
import type { SbclBuild } from './build.js';
import { runtimeRoom } from './heap-size.js';

const SMALL_MIXED = ['symbol', 'weak', 'hash-vector'];
const REHASH_FLAG = 1;
export const LARGE_OBJECT_PAGES = 4;

function copiedTo(shape: Shape, typedPages: boolean): string {
  if (shape.type === 'pair' && typedPages) return 'cons';
  if (shape.type === 'code') return 'code';
  if (SMALL_MIXED.includes(shape.type) && typedPages) return 'small mixed';
  return shape.elementsAreValues || shape.referencePlaces.length > 0 ? 'boxed' : 'unboxed';
}

/** A ratio or complex number of two fixnums holds no references. */
function numberPage(object: HeapObject): string {
  let isBoxed = false;
  object.eachReference(() => {
    isBoxed = true;
  });
  return isBoxed ? 'boxed' : 'unboxed';
}

export function optionsFor(build: SbclBuild): GencgcOptions {
  const { pageBytes, cardBytes, typedPages, consRegion } = build;
  const consBytes = build.bits / 4;
  // A cons page keeps a mark bit for each cell at its end.
  const reservedBytes = pageBytes - Math.floor((pageBytes * 8) / (consBytes * 8 + 1)) * consBytes;
  return {
    oldest: 5,
    minimumAge: 0.75,
    pageBytes,
    regionPages: 1,
    cardBytes,
    largeBytes: LARGE_OBJECT_PAGES * pageBytes,
    defaultHeap: build.architecture === 'x86' ? 2 ** 29 : 2 ** 30,
    nursery: (heapBytes) => Math.floor(heapBytes / 20),
    triggerStep: (nurseryBytes) => Math.floor(nurseryBytes / 5),
    pageTypes: [
      { name: 'code', scan: 'objects' },
      { name: 'boxed', scan: 'objects' },
      { name: 'unboxed', scan: 'never' },
      { name: 'mixed', scan: 'objects' },
      { name: 'small mixed', scan: 'objects' },
      { name: 'cons', scan: 'pairs', reservedBytes },
    ],
    bornOn: ({ type }) =>
      type === 'code' ? 'code' : type === 'pair' && consRegion ? 'cons' : typedPages ? 'mixed' : 'boxed',
    copiedTo: (shape) => copiedTo(shape, typedPages),
    contentDecides: { types: ['ratio', 'complex'], copiedTo: numberPage },
    fillGap({ arena, memory }, region, from, to) {
      if (region.type.name === 'cons') {
        arena.cells.fill(0, from, to);
        return;
      }
      const { shift, width, counts = 0 } = fillerWords(build);
      memory.setWord(
        arena.addressOf(from),
        withBits(BigInt(build.typeCodes.filler), shift, width, (to - from) / arena.wordCells - 1 + counts),
      );
    },
    keysMoved(vector) {
      const slot = vector.slot(REHASH_FLAG);
      vector.memory.setWord(slot, vector.model.immediates.fixnumWord(1));
      return { text: "a key moved, so the key/value vector's rehash flag becomes 1", changed: [slot] };
    },
  };
}

export function gencgc(build: SbclBuild, release?: string): CollectorDefinition {
  return {
    name: 'gencgc',
    summary: `generations on typed pages, a conservative stack that pins single objects, and ${build.cardBytes === undefined ? 'page protection' : 'a card table'}`,
    traits: { ...lispTraits, dispatchesOnSlots: false },
    remedies: {
      ...lispRemedies,
      barrier:
        "store from Lisp, as with (setf svref), which marks the card; from C, call notice_pointer_store with the element's address in a simple vector, and with the object's own otherwise",
    },
    createHeap: (context) => new GencgcHeap(context, optionsFor(build)),
    heapNeeded: (classes) => gencgcNeed(optionsFor(build), runtimeRoom(build.architecture, release), classes),
  };
}
