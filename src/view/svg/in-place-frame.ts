/** One frame of a pass that copies nothing: the heap in its colours on the left, and the collector's lists on the right. */
import { fullWord } from '../../document/terminal/style.js';
import type { PassTrace, Step, TracedObject } from '../../report/trace.js';
import { grouped, plural } from '../../support/english.js';
import { type Colour, type InPlace, inPlaceAfter } from '../in-place.js';
import { arrowSample, board } from './board.js';
import type { Box, Row } from './box.js';
import { type Figure, legend, paragraph, shortened, stack, swatch } from './figure.js';
import { captionOf, column, withGaps } from './frame.js';
import { FILL, INK, PAPER } from './palette.js';

const SHOWN = { roots: 4, objects: 12, words: 4, entries: 8 };
const BARS: Readonly<Record<Colour, Box['bar']>> = {
  white: { fill: PAPER, ink: INK.plain },
  grey: { fill: '#aab2bb', ink: INK.plain },
  black: { fill: INK.plain, ink: PAPER },
  freed: undefined,
  moved: { fill: FILL.forwarding, ink: INK.plain },
};

/** In the middle of marking, when all three colours show; or else just after the first object is freed. */
function tellingMoment(steps: readonly Step[]): Step[] {
  const marks = steps.filter(({ type }) => type === 'mark');
  const last = marks.length > 2 ? marks[marks.length >> 1] : steps.find(({ freed }) => freed !== undefined);
  return steps.slice(0, last === undefined ? undefined : steps.indexOf(last) + 1);
}

function list(title: string, entries: readonly Row[], all: boolean): Box[] {
  const rows = entries.slice(0, all ? undefined : SHOWN.entries);
  if (rows.length < entries.length) rows.push({ cells: [`… ${grouped(entries.length - rows.length)} more`] });
  return [
    { look: 'caption', title, rows: [] },
    rows.length === 0 ? { look: 'vacant', rows: [{ cells: ['empty'] }] } : { rows },
  ];
}

export function inPlaceFigure(pass: PassTrace, bits: number, all: boolean): Figure {
  const played = tellingMoment(pass.steps);
  const state: InPlace = inPlaceAfter(pass, played);
  const { objects = [], roots } = pass.before;
  const byAddress = new Map(objects.map((object) => [object.address, object]));
  const row = (name: string, value: string, target?: string): Row => ({
    cells: [shortened(name, 20), fullWord(value, bits)],
    link: byAddress.has(target ?? '') ? { to: target as string, kind: 'reference' } : undefined,
  });
  const box = ({ address, summary, size, words }: TracedObject): Box => {
    const colour = state.colours.get(address);
    const isFreed = colour === 'freed';
    const rows = words
      .slice(0, all ? undefined : SHOWN.words)
      .map(({ name, value, meaning }) => row(name, value, isFreed ? undefined : meaning?.target));
    const hidden = (size * 8) / bits - rows.length;
    if (hidden > 0) rows.push({ cells: [`… ${grouped(hidden)} more`], fill: FILL.faded });
    const title = [isFreed && 'freed', shortened(summary, 24), state.badges.get(address)?.replace(/.*/, '($&)')];
    return {
      id: address,
      title: title.filter(Boolean).join(' '),
      aside: address,
      look: isFreed ? 'faded' : undefined,
      bar: colour && BARS[colour],
      rows,
    };
  };
  const grey = (state.stack ?? []).toReversed().flatMap((address) => byAddress.get(address) ?? []);
  const shown = new Set([...new Set([...grey, ...objects])].slice(0, all ? undefined : SHOWN.objects));
  const heap: Box[] = [
    ...list(
      'roots',
      roots.slice(0, SHOWN.roots).map(({ name, value, meaning }) => row(name, value, meaning?.target)),
      all,
    ),
    { look: 'caption', title: 'heap', rows: [] },
    ...withGaps(objects, shown, box, ({ address }) => address),
  ];
  const holes = state.freeList?.map(({ address, bytes }): Row => ({ cells: [plural(bytes, 'byte'), address] }));
  const lists = [
    ...(state.stack
      ? list(
          'mark stack, top first',
          grey.map(({ summary, address }) => ({ cells: [shortened(summary, 20), address] })),
          all,
        )
      : []),
    ...(holes ? list('free list', holes, all) : []),
  ];
  const colours = { white: 'white: not reached', grey: 'grey: on the mark stack', black: 'black: scanned' };
  const key = legend([
    [arrowSample('reference'), 'reference'],
    ...Object.entries(state.stack ? colours : {}).map(
      ([colour, meaning]) => [swatch(BARS[colour as Colour]?.fill ?? PAPER), meaning] as const,
    ),
  ]);
  return stack(
    [paragraph(captionOf(pass, played)), board([...column(0, heap), ...column(1, lists)], [{ bold: true }, {}]), key],
    16,
  );
}
