/** CHICKEN's panics for lack of memory, and the reports of its collector that `-:g` turns on. */
import {
  type CrashFormat,
  type Diagnosis,
  diagnoseUnknown,
  type Model,
  oneLine,
  percent,
  plural,
  type Recognised,
  roughSize,
  simulations,
} from '../../src/plugin.js';
import { type CallHistory, historyParts, readCallHistory } from './call-history.js';
import { DEFAULT_HEAP_MIN_FREE, maxHeapOption } from './collector.js';
import { CHECK_ADVICE, knownMessages } from './known-messages.js';

/** One run's reports, and the panic that ended it if one did. */
interface Run {
  readonly at: number;
  /** Both halves. */
  heapBytes?: number;
  /** What each major collection left. */
  readonly liveSizes: number[];
  majors: number;
  addressDigits?: number;
  /** The last report says that a collection left too little free. */
  wantsToGrow: boolean;
  /** The heap has grown since the last report. A collection that grows it ends with a report, so a request did this. */
  grewForRequest?: boolean;
  /** What ended it: the rest of a panic for lack of memory, a known message, or another panic or error. */
  panic?: string;
  known?: Recognised;
  other?: { readonly said: string; readonly isError: boolean };
  history?: CallHistory;
}

const hasEnded = ({ panic, known, other }: Run): boolean => (panic ?? known ?? other) !== undefined;

const MEBIBYTE = 2 ** 20;
const HISTORY_LENGTH = 8000;
const HEX = String.raw`0x([\da-f]{1,16})`;
const PHRASE = new RegExp(
  [
    String.raw`\[GC\]\s+from\s+${HEX}\s+${HEX}\s+${HEX}\s+0x`,
    String.raw`resized\s+heap\s+to\s+(?<resized>\d{1,16})\s+bytes`,
    String.raw`gcs\(major\)\s+(?<majors>\d{1,12})\s`,
    String.raw`(?<highWater>Heap\s+high\s+water)`,
    String.raw`(?:\[panic\]\s+|\b(?=out\s+of\s+memory\s+-\s+heap))out\s+of\s+memory(?:\s+-\s+(?<reason>[\w\s()-]{1,80}?)(?=\s+-\s|\s*$(?![\s\S])|\n\n))?`,
    String.raw`(?:\[panic\]\s+)?(?<known>${knownMessages.any.source})`,
    String.raw`\[panic\]\s+(?<otherPanic>[^\n]{1,200}?)(?=\s+-\s+execution|\n|$)`,
    String.raw`\bError:[ \t]+(?<error>[^\n]{1,200})(?=[\s\S]{0,400}?Call\s+history:)`,
  ].join('|'),
  'g',
);

function read(text: string): Run[] {
  const runs: Run[] = [];
  const matches = [...text.matchAll(PHRASE)];
  for (const [index, { 1: start, 2: top, 3: limit, groups = {}, index: at }] of matches.entries()) {
    const { resized, majors, highWater, reason = '', known, otherPanic, error } = groups;
    let run = runs.at(-1);
    if (run === undefined || hasEnded(run) || Number(majors) < run.majors) {
      run = { at, liveSizes: [], majors: 0, wantsToGrow: false };
      runs.push(run);
    }
    if (start !== undefined) {
      const distance = (end: string): number => Number(BigInt(`0x${end}`) - BigInt(`0x${start}`));
      if (distance(top) < 0 || distance(limit) < distance(top)) continue;
      run.liveSizes.push(distance(top));
      Object.assign(run, { heapBytes: 2 * distance(limit), addressDigits: start.length, grewForRequest: false });
    } else if (resized !== undefined) {
      const grewForRequest = !run.wantsToGrow && Number(resized) > (run.heapBytes ?? Infinity);
      Object.assign(run, { heapBytes: Number(resized), wantsToGrow: false, grewForRequest });
    } else if (majors !== undefined) run.majors = Number(majors);
    else if (highWater !== undefined) run.wantsToGrow = true;
    else {
      const own = text.slice(at, Math.min(at + HISTORY_LENGTH, matches[index + 1]?.index ?? Infinity));
      const said = otherPanic ?? error;
      if (known !== undefined) run.known = knownMessages.find(own);
      else if (said !== undefined) run.other = { said: oneLine(said), isError: error !== undefined };
      else run.panic = oneLine(reason);
      run.history = readCallHistory(own);
    }
  }
  return runs.filter((run) => run.heapBytes !== undefined || hasEnded(run));
}

function diagnosePanic(run: Run, model: Model): Partial<Diagnosis> {
  const { panic = '', heapBytes, liveSizes, wantsToGrow, grewForRequest } = run;
  // A line may have been cut in the middle of a word.
  const says = (phrase: string): boolean => panic.replaceAll(' ', '').includes(phrase.replaceAll(' ', ''));
  const noRoom = (remedy: string): Partial<Diagnosis> => ({
    cause: 'no-room-to-copy',
    summary: `The live data outgrew half of the heap, and the collector needs the other half for its copy: keep less alive, or ${remedy}.`,
    simulation: simulations.copying(model, 0, liveSizes.at(-1) ?? 8 * MEBIBYTE),
  });
  const report = heapBytes === undefined ? ["the collector's reports, which the option -:g turns on"] : [];
  if (says('heap full while resizing'))
    return {
      cause: 'no-room-to-copy',
      during: 'collection',
      summary:
        'The heap was already growing, and what was live did not fit the new one, whose size -:hm caps: raise -:hm, or keep less alive.',
      advice: [
        'Without -:hm, the cap is 2 GiB on 32 bits, and in older releases such as 5.1.',
        `If the heap was far below its cap, suspect a corrupt header with a huge length, which gives the same panic. ${CHECK_ADVICE}`,
      ],
      missing: report,
    };
  if (says('heap full')) return { ...noRoom('give it a larger heap with -:h, or let it grow'), missing: report };
  if (says('cannot allocate vector'))
    return {
      cause: 'unknown',
      summary:
        'A heap of fixed size had no room for a vector, which may be small if the heap is full of live data: keep less alive, raise -:h, or leave it out so that the heap can grow.',
      missing: ["the vector's size, which the panic does not show", ...report],
    };
  if (says('cannot') || says('could not'))
    return {
      cause: 'unknown',
      summary:
        "The system refused CHICKEN more memory: keep less alive, or raise the process's limit (ulimit -v, or its container's).",
      evidence: [
        `The panic says: ${panic}.`,
        ...(says('heap segment') ? ['While the heap grows, the old one and the new one exist side by side.'] : []),
      ],
      missing: report,
    };
  const request = ['the size of the request, which CHICKEN does not print'];
  // Unless most of a half was free, the request was only the last of many.
  if (grewForRequest && !wantsToGrow && (liveSizes.at(-1) ?? Infinity) < (heapBytes ?? 0) / 4)
    return {
      cause: 'large-request',
      during: 'allocation',
      summary:
        'The reports point to one large request, since little was live: make that object smaller, or raise -:hm to well over twice its size.',
      evidence: ['The heap then grew to its limit outside a collection, which it does to make room for one object.'],
      missing: request,
    };
  if (!wantsToGrow || heapBytes === undefined)
    return {
      cause: 'unknown',
      summary:
        'The heap could grow no further, and the text does not show whether for too much live data or one large request: raise -:hm, or look for either.',
      missing: heapBytes === undefined ? report : request,
    };
  // All that was live fitted in one half.
  const mebibytes = Math.ceil(Math.max(2 * heapBytes, heapBytes + 4 * DEFAULT_HEAP_MIN_FREE) / MEBIBYTE);
  if (mebibytes * MEBIBYTE >= 2 ** (model.bits - 1)) return { ...noRoom('use a 64-bit build'), during: 'collection' };
  const option = maxHeapOption(mebibytes);
  return {
    ...noRoom(`run with ${option}`),
    summary: `The live data left too little of half the heap free, and the collector needs the other half for its copy: keep less alive, or run with at least ${option}.`,
    during: 'collection',
    suggestedHeapBytes: mebibytes * MEBIBYTE,
    option,
    advice: [
      `The heap must grow when less than ${roughSize(DEFAULT_HEAP_MIN_FREE)} of a half is free. A program that goes on growing needs more than ${option}.`,
    ],
  };
}

function diagnose(run: Run, model: Model): Diagnosis {
  const { panic, heapBytes = 0, liveSizes, majors } = run;
  const liveBytes = liveSizes.at(-1);
  const last = run.history?.[0];
  if (run.known !== undefined) return knownMessages.diagnose(run.known, last);
  if (run.other?.isError === false) return diagnoseUnknown('CHICKEN', run.other.said);
  if (run.other !== undefined)
    return {
      kind: 'backtrace',
      summary: `This call history follows an error that is not known as a failure of memory${last ? `: look first at ${last}` : ''}.`,
      evidence: [`The error is "${run.other.said}".`],
    };
  const figures = { heapBytes: run.heapBytes, allocatedBytes: liveBytes };
  const state = `the heap is ${roughSize(heapBytes)}, in two halves${liveBytes === undefined ? '' : `, and ${roughSize(liveBytes)} was live after the last major collection, ${percent(liveBytes, heapBytes / 2)} of a half`}`;
  if (panic === undefined)
    return {
      kind: 'memory-use',
      ...figures,
      summary: `These reports show no failure: ${state}.`,
      evidence: [`They count ${plural(majors, 'major collection')}.`],
    };
  const found = diagnosePanic(run, model);
  const before = run.heapBytes === undefined ? [] : [`By the reports before the panic, ${state}.`];
  return { kind: 'heap-exhausted', ...figures, ...found, evidence: [...before, ...(found.evidence ?? [])] };
}

export const crashFormat: CrashFormat<Run> = {
  runtime: 'CHICKEN',
  read,
  buildOf: ({ addressDigits }) =>
    addressDigits === undefined
      ? { signs: [] }
      : { bits: addressDigits > 8 ? 64 : 32, signs: ['the width of the addresses'] },
  diagnose: (run, model) => ({ ...historyParts(run.history), ...diagnose(run, model) }),
};
