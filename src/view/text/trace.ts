import type { Row } from '../../document/sections.js';
import { columns } from '../../document/terminal/columns.js';
import { clip, grouped, type Style, wrap } from '../../document/terminal/style.js';
import type { HeapPicture, PassTrace, Step, TracedObject } from '../../report/trace.js';

const SHOWN_OBJECTS = 24;
const SHOWN_STEPS = 48;

function* folded(style: Style, lines: readonly string[], most: number): Generator<string> {
  yield* style.all ? lines : lines.slice(0, most);
  if (!style.all && lines.length > most)
    yield style.paint('dim', clip(style, ` … ${grouped(lines.length - most)} more (--all shows them)`));
}

function* drawHeap(
  style: Style,
  title: string,
  objects: readonly TracedObject[],
  wordBytes: number,
  roots: HeapPicture['roots'] = [],
): Generator<string> {
  yield '';
  yield* wrap(style, title, '  ').map((line) => style.paint('bold', line));
  for (const { name, value } of roots.slice(0, SHOWN_OBJECTS)) yield* wrap(style, ` root ${name} = ${value}`, '   ');
  const rows: Row[] = objects.map(({ address, summary, size, live, words }) => ({
    cells: [
      address,
      live ? summary : `dead ${summary}`,
      grouped(size),
      words.map(({ value }) => value).join(' ') + (words.length * wordBytes < size ? ' …' : ''),
    ],
    colour: live ? 'plain' : 'dim',
  }));
  const layout = [
    { title: 'address' },
    { title: 'object', least: 14 },
    { title: 'bytes', right: true, optional: true },
    { title: 'words', least: 34, wraps: true },
  ];
  if (rows.length > 0) yield* folded(style, columns(style, layout, rows), SHOWN_OBJECTS + 1);
}

/** A phase in which nothing happened is not worth a line. */
export function tellingSteps(steps: readonly Step[]): Step[] {
  return steps.filter(
    ({ type }, i) =>
      type !== 'phase' || (steps[i + 1] !== undefined && !['phase', 'traced'].includes(steps[i + 1].type)),
  );
}

function* drawSteps(style: Style, { title, steps }: PassTrace): Generator<string> {
  let number = 0;
  const lines = tellingSteps(steps).flatMap(({ type, text }) => {
    if (type === 'phase') return style.paint('cyan', clip(style, ` ${text}`));
    return wrap(style, `${String(++number).padStart(4)}  ${text}`, '      ').map((line) =>
      style.paint(type === 'update' ? 'dim' : 'plain', line),
    );
  });
  yield '';
  yield* wrap(style, `steps: ${title}`, '  ').map((line) => style.paint('bold', line));
  yield* folded(style, lines, SHOWN_STEPS);
}

/** The objects that were copied, as they stand just before their space is released. */
function oldCopies({ before, steps }: PassTrace, wordBytes: number): TracedObject[] {
  const written = new Map(steps.flatMap(({ writes }) => writes.map(({ address, value }) => [Number(address), value])));
  const moved = new Set(steps.map(({ copy }) => copy?.from));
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

export function* drawTrace(style: Style, passes: readonly PassTrace[], bits: number): Generator<string> {
  const detailed = passes.filter(({ before }) => before.objects !== undefined);
  for (const [index, pass] of detailed.entries()) {
    const { before, after } = pass;
    if (index === 0) yield* drawHeap(style, 'before', before.objects ?? [], bits / 8, before.roots);
    yield* drawSteps(style, pass);
    const marked = oldCopies(pass, bits / 8);
    if (marked.length > 0) yield* drawHeap(style, 'the old copies, with their forwarding marks', marked, bits / 8);
    if (after?.objects !== undefined) yield* drawHeap(style, 'after', after.objects, bits / 8, after.roots);
  }
}
