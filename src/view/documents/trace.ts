import type { Column, Document, Row } from '../../document/sections.js';
import { figure, folded, GAP, heading, sentence } from '../../document/sections.js';
import { onTerminal } from '../../document/text.js';
import type { HeapPicture, PassTrace, Step, TracedObject } from '../../report/trace.js';
import { grouped } from '../../support/english.js';

const SHOWN_OBJECTS = 24;
const SHOWN_HOLES = 6;
const SHOWN_STEPS = 48;

const COLUMNS: readonly Column[] = [
  { title: 'address' },
  { title: 'object', least: 14 },
  { ...figure('bytes'), optional: true },
  { title: 'words', least: 34, wraps: true },
];

function* heapTable(
  title: string,
  { objects = [], roots = [], freeList = [] }: Partial<HeapPicture>,
  wordBytes: number,
  all: boolean,
): Document {
  yield* [GAP, heading(title)];
  for (const { name, value } of roots.slice(0, SHOWN_OBJECTS)) yield sentence(` root ${name} = ${value}`, 'plain', 3);
  const rows: Row[] = objects.map(({ address, summary, size, live, count, words }) => ({
    cells: [
      address,
      live ? summary : `dead ${summary}`,
      ...(count === undefined ? [] : [`${count}`]),
      grouped(size),
      words.map(({ value }) => value).join(' ') + (words.length * wordBytes < size ? ' …' : ''),
    ],
    colour: live ? 'plain' : 'dim',
  }));
  const columns = objects[0]?.count === undefined ? COLUMNS : COLUMNS.toSpliced(2, 0, figure('count'));
  if (rows.length > 0) yield { kind: 'table', columns, rows: folded(rows, SHOWN_OBJECTS, all), sample: rows };
  const holes = freeList.map(({ address, bytes }) => `${grouped(bytes)} bytes at ${address}`);
  if (holes.length > 0) yield sentence(` free list: ${folded(holes, SHOWN_HOLES, all).join(', ')}`, 'plain', 3);
}

/** A phase in which nothing happened is not worth a line. */
export function tellingSteps(steps: readonly Step[]): Step[] {
  return steps.filter(
    ({ type }, i) =>
      type !== 'phase' || (steps[i + 1] !== undefined && !['phase', 'traced'].includes(steps[i + 1].type)),
  );
}

function* stepList({ title, steps }: PassTrace, all: boolean): Document {
  let number = 0;
  const rows = folded(tellingSteps(steps), SHOWN_STEPS, all).map((step): Row => {
    if (typeof step === 'string') return { cells: ['', step], colour: 'dim' };
    if (step.type === 'phase') return { cells: ['', step.text], colour: 'cyan' };
    return { cells: [`${++number}`, step.text], colour: step.type === 'update' ? 'dim' : 'plain' };
  });
  const lines = rows.map(({ cells: [nth, text], colour }) =>
    nth === '' ? sentence(` ${text}`, colour, 1) : sentence(`${nth.padStart(4)}  ${text}`, colour, 6),
  );
  const columns: Column[] = [figure('step'), { title: 'what happens', holds: 'prose' }];
  yield* [GAP, heading(`steps: ${title}`), onTerminal(lines, { kind: 'table', columns, rows })];
}

/** The objects that were copied, as they stand just before their space is released. */
function oldCopies({ before, steps }: PassTrace, wordBytes: number): TracedObject[] {
  const written = new Map(steps.flatMap(({ writes }) => writes.map(({ address, value }) => [Number(address), value])));
  const isMarked = ({ copy, writes }: Step): boolean =>
    writes.some(({ address, meaning }) => address === copy?.from && meaning?.isMark);
  const moved = new Set(steps.filter(isMarked).map(({ copy }) => copy?.from));
  return (before.objects ?? [])
    .filter(({ address }) => moved.has(address))
    .map((object) => {
      return {
        ...object,
        words: object.words.map((word, i) => ({
          ...word,
          value: written.get(Number(object.address) + i * wordBytes) ?? word.value,
        })),
      };
    });
}

export function* traceDocument(passes: readonly PassTrace[], bits: number, all: boolean): Document {
  const detailed = passes.filter(({ before }) => before.objects !== undefined);
  for (const [index, pass] of detailed.entries()) {
    const { before, after } = pass;
    if (index === 0) yield* heapTable('before', before, bits / 8, all);
    if (pass.steps.length > 0) yield* stepList(pass, all);
    const objects = oldCopies(pass, bits / 8);
    if (objects.length > 0) yield* heapTable('the old copies, with their forwarding marks', { objects }, bits / 8, all);
    const isCounting = after?.objects?.[0]?.count !== undefined || after?.objects?.length === 0;
    if (after?.objects !== undefined && !(isCounting && index < detailed.length - 1))
      yield* heapTable('after', after, bits / 8, all);
  }
}
