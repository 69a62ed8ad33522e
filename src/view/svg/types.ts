import type { TypeReport, TypesReport } from '../../report/types.js';
import { plural } from '../../support/english.js';
import { type Part, partsOf, typeHeadline, typeRemarks, typesSummary } from '../documents/types.js';
import { BoxPainter, type Row } from './box.js';
import { type Figure, heading, type Pen, paragraph, shortened, stack } from './figure.js';
import { INK, ROLE_FILLS } from './palette.js';
import { table } from './table.js';

const PENS: readonly Pen[] = [{ colour: INK.quiet, anchor: 'end' }, { bold: true }, {}, {}];

function rowOf({ offset, bytes, name, role, held, type }: Part): Row {
  return {
    cells: [
      `+${offset}`,
      shortened(name, 32),
      [plural(bytes, 'byte'), held].filter(Boolean).join(', '),
      shortened(type, 44),
    ],
    fill: ROLE_FILLS[role],
    ...(role === 'padding' && { hatched: true, colour: INK.quiet }),
  };
}

export function typePanel(report: TypesReport, type: TypeReport): { title: string; figure: Figure } {
  const title = typeHeadline(report, type);
  const boxes = partsOf(type).map((parts, index) => {
    const { name, bytes } = type.blocks[index];
    return { title: name, aside: plural(bytes, 'byte'), rows: parts.map(rowOf) };
  });
  const painter = new BoxPainter(boxes, PENS);
  return { title, figure: stack([heading(title, typeRemarks(type)), ...boxes.map((box) => painter.draw(box))], 12) };
}

export function summaryPanel(reports: readonly TypesReport[]): { title: string; figure: Figure } {
  const { title, columns = [], rows = [], remarks = [] } = typesSummary(reports);
  const drawn =
    rows.length === 0 ? [] : [table([columns.map((column) => column.title), ...rows].map((cells) => ({ cells })))];
  return { title, figure: stack([heading(title), ...drawn, ...remarks.map((remark) => paragraph(remark))], 12) };
}
