/** One frame of a collection: the roots and the old space on the left, the copies on the right. */

import { fullWord } from '../../document/terminal/style.js';
import type { PassTrace, Step, TracedObject } from '../../report/trace.js';
import { grouped, plural } from '../../support/english.js';
import { tellingSteps } from '../documents/trace.js';
import { arrowSample, board, type Placement, type Side } from './board.js';
import { type Box, heightOf, type Row } from './box.js';
import { type Figure, legend, paragraph, shortened, stack, swatch } from './figure.js';
import { contains, type Moment, middleOf } from './moment.js';
import { FILL, INK, ROLE_FILLS } from './palette.js';

const SHOWN = { roots: 4, old: 10, copies: 6, words: 6 };

/** The chosen items' boxes, with one box for each run of the others. Arrows into those end at that box. */
export function withGaps<Item>(
  items: readonly Item[],
  chosen: ReadonlySet<Item>,
  boxOf: (item: Item) => Box,
  idOf: (item: Item) => string,
): Box[] {
  let folded: string[] = [];
  return items.flatMap((item, i): Box | Box[] => {
    if (chosen.has(item)) return boxOf(item);
    if (i === 0 || chosen.has(items[i - 1])) folded = [];
    folded.push(idOf(item));
    if (i + 1 < items.length && !chosen.has(items[i + 1])) return [];
    return { look: 'faded', folded, rows: [{ cells: [`… ${plural(folded.length, 'more object')} (--all)`] }] };
  });
}

export function column(side: Side, boxes: readonly Box[]): Placement[] {
  let y = 0;
  return boxes.map((box, i) => {
    const isHeading = box.look === 'caption' && box.title !== '';
    if (i > 0) y += isHeading ? 14 : box.look === 'vacant' ? 0 : boxes[i - 1].look === 'caption' ? 4 : 8;
    y += heightOf(box);
    return { box, side, y: y - heightOf(box) };
  });
}

class Frame {
  private readonly objects: readonly TracedObject[];
  private readonly byReference: Map<string, TracedObject>;
  private readonly scan: string | undefined;

  constructor(
    private readonly pass: PassTrace,
    private readonly moment: Moment,
    private readonly bits: number,
    private readonly all: boolean,
  ) {
    this.objects = pass.before.objects ?? [];
    const everything = [...this.objects, ...moment.copies.map(({ object }) => object)];
    this.byReference = new Map(everything.map((object) => [object.reference, object]));
    this.scan = moment.played.at(-1)?.scan;
  }

  placements(): Placement[] {
    const { copies } = this.moment;
    const scanned = copies.filter(({ object }) => contains(object, this.scan));
    const shown = this.some(
      [...scanned, ...copies.slice(-1), ...copies.slice(0, 1), ...[...copies].reverse()],
      'copies',
    );
    const originals = [...shown].map(({ original }) => original);
    const waiting = [...shown].flatMap(({ object }) =>
      this.wordsOf(object).flatMap(({ value }) => this.objects.filter(({ reference }) => reference === value)),
    );
    const old = this.some([...originals, ...waiting, ...this.objects], 'old');
    const spaces = [...new Set(copies.map(({ space }) => space))].flatMap((name): Box[] => {
      const here = copies.filter(({ space }) => space === name);
      return [
        { look: 'caption', title: 'new space', aside: name, rows: [] },
        ...withGaps(
          here,
          shown,
          ({ object }) => this.box(object),
          ({ object }) => object.address,
        ),
        { look: 'vacant', rows: [{ cells: [here[here.length - 1].free], pointer: 'free' }] },
      ];
    });
    return [
      ...column(0, [
        ...this.roots(),
        { look: 'caption', title: 'old space', rows: [] },
        ...withGaps(
          this.objects,
          old,
          (object) => this.oldBox(object),
          ({ address }) => address,
        ),
      ]),
      ...column(1, spaces),
    ];
  }

  private some<Item>(byImportance: readonly Item[], kind: keyof typeof SHOWN): Set<Item> {
    return new Set([...new Set(byImportance)].slice(0, this.all ? undefined : SHOWN[kind]));
  }

  private wordsOf({ address, words }: TracedObject): (TracedObject['words'][number] & { slot: number })[] {
    return words.map((word, i) => {
      const slot = Number(address) + (i * this.bits) / 8;
      return { ...word, slot, value: this.moment.written.get(slot) ?? word.value };
    });
  }

  private row(name: string, value: string, slot: number, fill?: string): Row {
    const target = this.byReference.get(value);
    return {
      cells: [shortened(name, 20), fullWord(value, this.bits)],
      link: target && { to: target.address, kind: 'reference' },
      ...(slot === Number(this.scan) ? { fill: FILL.pointer, pointer: 'scan' } : { fill }),
    };
  }

  private roots(): Box[] {
    const { roots } = this.pass.before;
    const shown = this.some([...roots.filter(({ slot }) => slot === this.scan), ...roots], 'roots');
    const rows = roots
      .filter((root) => shown.has(root))
      .map(({ name, slot, value }) => this.row(name, this.moment.written.get(Number(slot)) ?? value, Number(slot)));
    if (rows.length < roots.length) rows.push({ cells: [`… ${grouped(roots.length - rows.length)} more`] });
    return rows.length === 0 ? [] : [{ look: 'caption', title: 'roots', rows: [] }, { rows }];
  }

  private box(object: TracedObject, restyle: (row: Row, index: number) => Row = (row) => row): Box {
    const words = this.wordsOf(object).map(({ name, value, slot, role }, i) => {
      const row = this.row(name, value, slot, ROLE_FILLS[role]);
      return restyle(role === 'padding' ? { ...row, link: undefined, hatched: true, colour: INK.quiet } : row, i);
    });
    const rows = words.slice(0, this.all || contains(object, this.scan) ? undefined : SHOWN.words);
    const hidden = (object.size * 8) / this.bits - rows.length;
    if (hidden > 0) {
      const isScanned = contains(object, this.scan) && !rows.some(({ pointer }) => pointer);
      rows.push({ cells: [`… ${grouped(hidden)} more`], fill: FILL.faded, pointer: isScanned ? 'scan' : undefined });
    }
    return { id: object.address, title: shortened(object.summary, 28), aside: object.address, rows };
  }

  private oldBox(object: TracedObject): Box {
    const copy = this.moment.copies.find(({ original }) => original === object);
    if (copy === undefined && object.live) return this.box(object);
    const now = this.wordsOf(object);
    const box = this.box(object, ({ cells }, i): Row => {
      if (copy === undefined || (i > 0 && now[i].value === object.words[i].value))
        return { cells, fill: FILL.faded, colour: INK.quiet };
      // Where a mark takes two words, the arrow starts from the one that holds the new reference.
      const holder = Math.max(
        0,
        now
          .slice(0, 2)
          .map(({ value }) => value)
          .indexOf(copy.object.reference),
      );
      const link = i === holder ? ({ to: copy.object.address, kind: 'forwarding' } as const) : undefined;
      return { cells: [i === 0 ? 'forwarded' : 'to', cells[1]], fill: FILL.forwarding, link };
    });
    return { ...box, look: 'faded', title: `${copy === undefined ? 'dead' : 'moved'} ${box.title}` };
  }
}

/** Steps are numbered as the text view numbers them. */
export function captionOf(pass: PassTrace, played: readonly Step[]): string {
  const numbered = tellingSteps(pass.steps).filter(({ type }) => type !== 'phase');
  const done = numbered.filter((step) => played.includes(step));
  return `Step ${done.length} of ${numbered.length}: ${done.at(-1)?.text ?? 'nothing has happened yet'}`;
}

export function frameFigure(pass: PassTrace, bits: number, all: boolean): Figure {
  const moment = middleOf(pass);
  const key = legend([
    [arrowSample('reference'), 'reference'],
    [arrowSample('forwarding'), 'forwarding'],
    [swatch(FILL.forwarding), 'forwarding mark'],
    [swatch(FILL.pointer), 'slot being read'],
    [swatch(FILL.faded), 'garbage'],
  ]);
  const heap = board(new Frame(pass, moment, bits, all).placements(), [{ bold: true }, {}]);
  return stack([paragraph(captionOf(pass, moment.played)), heap, key], 16);
}
