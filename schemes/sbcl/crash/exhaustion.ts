/** Why SBCL's heap ran out. */
import {
  type Cause,
  type Diagnosis,
  grouped,
  isLargeRequest,
  type Model,
  percent,
  roughSize,
  simulations,
} from '../../../src/plugin.js';
import { packedPages } from '../../lisp/heap-need.js';
import type { Place } from '../../lisp/stack-owners.js';
import type { Architecture } from '../build.js';
import { LARGE_OBJECT_PAGES } from '../collector.js';
import { dynamicSpaceOption, largestImage } from '../heap-size.js';
import { COPIES, CORE, fullestUncollected, type HeapUsage, sufficientHeap, usageOf } from './heap-usage.js';
import type { Exhaustion } from './readers.js';
import type { Generation } from './table.js';

const MEBIBYTE = 2 ** 20;
/** Shares of the program's pages. Ordinary data wastes a few percent, and the worst size half. */
const WASTE = { notable: 0.1, decisive: 0.25 };

type Facts = Omit<Exhaustion, 'table'> &
  HeapUsage & { readonly isMarkRegion: boolean; readonly place: Place; readonly uncollected?: Generation };

/** A clause on an old generation that takes a third of the heap or more. */
function oldGarbage({ uncollected, heapBytes }: Facts): string | undefined {
  if (uncollected === undefined || heapBytes === undefined || uncollected.usedBytes < heapBytes / 3) return undefined;
  return `generation ${uncollected.number} holds ${roughSize(uncollected.usedBytes)} of the heap's ${roughSize(heapBytes)}, which may be garbage`;
}

function wasteShare({ wastedBytes, programBytes, heapBytes }: Facts): number {
  // A few pages that were just opened are mostly empty, and mean nothing.
  return wastedBytes < (heapBytes ?? 20 * MEBIBYTE) / 20 ? 0 : wastedBytes / programBytes;
}

function freeBytes({ heapBytes, takenBytes, allocatedBytes }: Facts): number | undefined {
  const taken = takenBytes ?? allocatedBytes;
  return heapBytes === undefined || taken === undefined ? undefined : Math.max(0, heapBytes - taken);
}

function causeOf(facts: Facts): Cause {
  const { during, requestedBytes = 0, heapBytes, programBytes } = facts;
  // With a tenth of the pages free, only a request's size can have made it fail.
  const hasRoom = requestedBytes >= MEBIBYTE / 8 && (freeBytes(facts) ?? 0) >= (heapBytes ?? Infinity) / 10;
  const isLarge = heapBytes === undefined && programBytes > 0 ? requestedBytes >= programBytes / 10 : true;
  if (during === 'allocation' && (hasRoom || (isLarge && isLargeRequest(requestedBytes, heapBytes))))
    return 'large-request';
  if (wasteShare(facts) >= WASTE.decisive) return 'page-waste';
  return during === 'collection' && programBytes >= MEBIBYTE ? 'no-room-to-copy' : 'unknown';
}

/** The share of their pages that objects of the requested size leave empty. */
function requestWaste({ requestedBytes: bytes, pageBytes }: Facts): number {
  if (!bytes || pageBytes === undefined) return 0;
  const count = pageBytes;
  return 1 - (bytes * count) / (packedPages([{ bytes, count }], pageBytes) * pageBytes);
}

function evidenceOf(facts: Facts, cause: Cause): string[] {
  const { during, requestedBytes, availableBytes = 0, allocatedBytes, heapBytes, takenBytes, pageBytes = 0 } = facts;
  const [share, free] = [wasteShare(facts), freeBytes(facts) ?? 0];
  const when = { collection: ' during a collection', allocation: ' outside a collection', none: '' }[during ?? 'none'];
  const ofHeap =
    heapBytes === undefined ? '' : `, ${percent(allocatedBytes ?? 0, heapBytes)} of the heap's ${roughSize(heapBytes)}`;
  const inPages =
    heapBytes && takenBytes
      ? `, and ${percent(Math.min(takenBytes, heapBytes), heapBytes)} of its pages were taken`
      : '';
  return [
    requestedBytes !== undefined &&
      `A request for ${grouped(requestedBytes)} bytes failed${when}, with ${availableBytes === 0 ? 'none free' : `at most ${grouped(availableBytes)} free in one piece`}.`,
    allocatedBytes !== undefined && `Objects took ${roughSize(allocatedBytes)}${ofHeap}${inPages}.`,
    share >= WASTE.notable &&
      `${roughSize(facts.wastedBytes)} of the program's pages, or ${percent(share, 1)}, held no object.`,
    share >= WASTE.notable &&
      requestWaste(facts) >= share / 2 &&
      `Objects of the requested size leave ${percent(requestWaste(facts), 1)} of their pages empty, since a page is ${grouped(pageBytes)} bytes and one that does not fit starts a new page.`,
    cause === 'large-request' &&
      free > (requestedBytes ?? 0) &&
      `${roughSize(free)} was free in all, but an object needs its pages side by side.`,
    cause === 'no-room-to-copy' &&
      'The collector copies what is live before it frees anything, so small objects need room twice over.',
    during === 'allocation' &&
      facts.isInhibited &&
      'Collection was inhibited, as it is inside without-gcing, so no garbage could be freed.',
    facts.hasLostInvariant &&
      '"GC invariant lost" merely follows: SBCL failed a check of its own once the heap had run out.',
    facts.isMarkRegion && "The table is the mark-region collector's, which is not modelled.",
  ].filter((sentence) => typeof sentence === 'string');
}

function missingFrom(facts: Facts): string[] {
  return [
    facts.requestedBytes === undefined && 'the line "Heap exhausted during …", which has the size of the request',
    facts.programBytes === 0 && facts.takenBytes === undefined && !facts.isMarkRegion && !facts.hasLostInvariant
      ? 'the table of generations, which SBCL writes to standard error and which tells page waste from a full heap'
      : facts.heapBytes === undefined && "the end of the table, which has the heap's size",
    facts.lacksRows &&
      "rows of the table in a form that can be read, so the figures come from its totals and count the core's pages as the program's",
  ].filter((what) => typeof what === 'string');
}

function wordingOf(facts: Facts, cause: Cause, model: Model, larger: string): Partial<Diagnosis> {
  const { requestedBytes = 0, pageBytes = 0, heapBytes, movableBytes } = facts;
  const keepLess = 'If the program should not hold so much, save a core before it fails and run layout inspect on it.';
  const garbage = oldGarbage(facts);
  const collectOld =
    'An old generation is collected only when it passes its own trigger. (gc :full t) collects them all, and needs room to copy what is live.';
  if (facts.place.part === 'compiler')
    return {
      summary: `The heap ran out while the compiler worked${facts.compiledFile ? ` on ${facts.compiledFile}` : ''}, so the data may be the compiler's: split the largest form or macro expansion, or ${larger}.`,
    };
  if (cause === 'large-request') {
    const why =
      requestedBytes > (heapBytes ?? Infinity)
        ? 'is more than the whole heap'
        : 'did not fit in the free part of the heap';
    return {
      summary: `One request for ${roughSize(requestedBytes)} ${why}: make that object smaller, or ${larger}.`,
      advice: [
        'Such a request is one array or string, or the next size of a growing hash table or buffer.',
        ...(garbage ? [`Also, ${garbage}. ${collectOld}`] : []),
      ],
      simulation: simulations.largeObject(model, requestedBytes),
    };
  }
  if (cause === 'page-waste') {
    const lead = `The heap ran out of pages because ${percent(wasteShare(facts), 1)} of the program's pages is waste`;
    if (requestWaste(facts) < wasteShare(facts) / 2)
      return {
        summary: `${lead}: look for many objects of just over half a page, or ${larger}.`,
        advice: ['The text does not show which objects waste the room. Pages that stacks pin can be as empty.'],
        simulation: pageBytes === 0 ? undefined : simulations.pageWaste(model, pageBytes / 2 + 2 * model.wordBytes),
      };
    return {
      summary: `${lead}: change the size of the objects of ${grouped(requestedBytes)} bytes, or ${larger}.`,
      advice: [
        `Objects pack well at a size that divides ${grouped(pageBytes)} bytes, header included. From ${grouped(LARGE_OBJECT_PAGES * pageBytes)} bytes up they are never copied.`,
      ],
      simulation: simulations.pageWaste(model, requestedBytes),
    };
  }
  if (cause === 'no-room-to-copy' && garbage)
    return {
      summary: `The collector had no room to copy, and ${garbage}: call (gc :full t) once large data are dropped, keep less alive, or ${larger}.`,
      advice: [collectOld, keepLess],
      simulation: simulations.copying(model, requestedBytes, movableBytes / 2),
    };
  if (cause === 'no-room-to-copy')
    return {
      summary: `The collector had no room to copy the live data: keep less alive, or ${larger}.`,
      advice: [keepLess],
      simulation: simulations.copying(model, requestedBytes, movableBytes / 2),
    };
  if (facts.takenBytes !== undefined && facts.during === 'allocation')
    return {
      summary: `The heap was full, and the text does not show how much of it was garbage: keep less alive, or ${larger}.`,
      advice: [keepLess, 'Garbage in old generations stays until they are collected, which (gc :full t) forces.'],
    };
  const readings =
    facts.during === 'collection'
      ? 'too much live data to copy, or page waste'
      : 'a full heap, page waste or one large request';
  return {
    summary: `The heap ran out, and the text does not show whether from ${readings}: ${facts.isMarkRegion || facts.hasLostInvariant ? 'keep less alive' : 'paste all of the output'}, or ${larger}.`,
  };
}

export function diagnoseExhaustion({ table, ...message }: Exhaustion, model: Model, place: Place): Diagnosis {
  // Only a collection has copies, and it inhibits another one.
  const isCollecting =
    table.generations.some(({ number }) => number === COPIES) || (message.isFatal && message.isInhibited);
  const during = message.during ?? (isCollecting ? 'collection' : undefined);
  const facts: Facts = {
    ...message,
    ...usageOf(table),
    during,
    isMarkRegion: table.isMarkRegion,
    place,
    uncollected: fullestUncollected(table),
  };
  const { heapBytes, allocatedBytes, requestedBytes, availableBytes, pageBytes, pageMap } = facts;
  const wastedBytes = facts.programBytes === 0 ? undefined : facts.wastedBytes;
  const free = facts.takenBytes === undefined ? undefined : freeBytes(facts);
  const figures = {
    freeBytes: free,
    heapBytes,
    allocatedBytes,
    wastedBytes,
    requestedBytes,
    availableBytes,
    pageBytes,
    pageMap,
  };
  if (!facts.hasFailed) {
    const summary = `This table shows no failure by itself: ${percent(facts.wastedBytes, facts.programBytes)} of the program's pages is waste.`;
    return { kind: 'memory-use', ...figures, summary, evidence: evidenceOf(facts, 'unknown') };
  }
  const cause = causeOf(facts);
  const lacksEnd = table.reachesOldest && during === 'collection' && heapBytes === undefined && facts.programBytes > 0;
  const core = pageMap?.[table.generations.findIndex(({ number }) => number === CORE)];
  const coreBytes = core ? core.usedBytes + core.wastedBytes : largestImage(model.scheme.architecture as Architecture);
  const sufficient = sufficientHeap(facts, facts, lacksEnd ? coreBytes : undefined);
  // A process has half of its addresses at most for one mapping, and on 64 bits Linux gives it 47 bits of them.
  const isPossible =
    Math.max(sufficient ?? 0, heapBytes ?? 0, requestedBytes ?? 0) < 2 ** (Math.min(model.bits, 47) - 1);
  const otherwise =
    model.bits === 32 ? 'use a 64-bit SBCL' : 'look for a size that was miscalculated, as no heap can be large enough';
  const suggestedHeapBytes = isPossible ? sufficient : undefined;
  const option = suggestedHeapBytes === undefined ? undefined : dynamicSpaceOption(suggestedHeapBytes / MEBIBYTE);
  const wording = wordingOf(
    facts,
    cause,
    model,
    option ? `start SBCL with at least ${option}` : isPossible ? 'raise --dynamic-space-size' : otherwise,
  );
  const scope = `${option} has room for all that the heap held, and a copy of it${lacksEnd && !core ? ', if the core is no larger than a stock one' : ''}. A program that goes on growing needs more. An executable that was saved with its runtime options may need rebuilding to take the new size.`;
  return {
    kind: 'heap-exhausted',
    cause,
    during,
    ...figures,
    suggestedHeapBytes,
    option,
    ...wording,
    evidence: evidenceOf(facts, cause),
    missing: missingFrom(facts),
    advice: [...(wording.advice ?? []), ...(option ? [scope] : [])],
  };
}
