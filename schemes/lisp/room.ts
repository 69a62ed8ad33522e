/** What `(room)` prints. CMUCL and SBCL differ only in wording. */
import { type Diagnosis, grouped, percent, plural, roughSize, type TypeUsage } from '../../src/plugin.js';

export interface Room {
  readonly type: 'room';
  readonly at: number;
  readonly spaces: readonly { readonly name: string; readonly bytes: number; readonly limit?: number }[];
  readonly types: readonly TypeUsage[];
  readonly isCollectorOff: boolean;
}

const NUMBER = String.raw`(?<![\d,.])(\d{1,3}(?:[,.]\d{3}){1,5}|\d{1,16})`;
const SPACE = new RegExp(
  String.raw`\b([a-z-]{1,12})\s+(space|stack)\s+usage(?:\s+is)?:\s+${NUMBER}\s+bytes(?:\s+\(out\s+of\s+(\d+)\s+MB)?`,
  'gi',
);
const BREAKDOWN = new RegExp(
  String.raw`Breakdown\s+for\s+([\w-]+)\s+space|${NUMBER}\s+bytes\s+for\s+${NUMBER}\s+(\S{1,80})\s+(?:(?!objects).{1,200}\n)?objects(\s+\(space)?`,
  'g',
);
const PURPOSES: Readonly<Record<string, string>> = {
  'dynamic space': 'the heap that the collector manages, with any garbage that it has not yet freed',
  'immobile space': 'code, symbols and layouts that never move',
  'read-only space': 'constants of the image',
  'static space': 'objects of the image at fixed addresses',
  'control stack': "this thread's calls",
  'binding stack': "this thread's special bindings",
};

function numberOf(digits: string): number {
  return Number(digits.replace(/\D/g, ''));
}

/** `text` starts with the report. */
export function readRoom(text: string, at: number): Room | undefined {
  const spaces = [...text.matchAll(SPACE)].map(([, name, kind, bytes, limit]) => ({
    name: `${name} ${kind}`.toLowerCase(),
    bytes: numberOf(bytes),
    limit: limit === undefined ? undefined : Number(limit) * 2 ** 20,
  }));
  const types: TypeUsage[] = [];
  let space: string | undefined;
  for (const [, heading, bytes, count, type, isTotal] of text.matchAll(BREAKDOWN)) {
    if (heading !== undefined || isTotal !== undefined || type === space) space = heading;
    else if (space !== undefined) types.push({ space, type, count: numberOf(count), bytes: numberOf(bytes) });
  }
  const isCollectorOff = /collection\s+is\s+currently\s+DISABLED/i.test(text);
  return spaces.length + types.length === 0 ? undefined : { type: 'room', at, spaces, types, isCollectorOff };
}

export function diagnoseRoom({ spaces, types, isCollectorOff }: Room): Diagnosis {
  const heap = spaces.find(({ name }) => name === 'dynamic space');
  const inHeap = types.filter(({ space }) => space === 'dynamic');
  const bytes = heap?.bytes ?? inHeap.reduce((sum, type) => sum + type.bytes, 0);
  const [largest] = inHeap.filter(({ type }) => type !== 'other').sort((a, b) => b.bytes - a.bytes);
  const limit = heap?.limit === undefined ? '' : ` of its ${roughSize(heap.limit)}`;
  const most =
    largest === undefined
      ? ''
      : `, and the largest share, ${percent(largest.bytes, Math.max(bytes, largest.bytes))}, is ${plural(largest.count, `${largest.type} object`)}`;
  return {
    kind: 'memory-use',
    heapBytes: heap?.limit,
    allocatedBytes: heap?.bytes,
    types,
    summary: isCollectorOff
      ? `The collector is switched off, so the heap's ${roughSize(bytes)}${limit} can only grow: switch it on again.`
      : `This is a report and no crash: the heap holds ${roughSize(bytes)}${limit}${most}.`,
    evidence: spaces.map(
      ({ name, bytes }) => `The ${name} holds ${grouped(bytes)} bytes${PURPOSES[name] ? `: ${PURPOSES[name]}` : ''}.`,
    ),
    missing: heap?.limit === undefined ? ["the heap's size, so how full it is cannot be told"] : [],
    advice: [
      'To count live objects alone, run (gc :full t) first. To see who holds them, save a core for layout inspect.',
    ],
  };
}
