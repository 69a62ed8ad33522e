import type { Column, Document, Row, Section } from '../../document/sections.js';
import { figure, GAP, oneAfterAnother, sentence } from '../../document/sections.js';
import { type Refusal, titleOf } from '../../report/common.js';
import type { ObjectsReport } from '../../report/objects.js';
import type { PasteReport } from '../../report/paste.js';
import { grouped } from '../../support/english.js';
import { objectsDocument } from './objects.js';

/** A lead of fewer bits than this can be chance. */
const CLEAR_LEAD = 4;

/** A table whose first row is the one that is drawn. */
function choices(lead: string, columns: readonly Column[], rows: readonly string[][]): Section[] {
  const ranked = rows.map((cells, i): Row => ({ cells, colour: i === 0 ? 'bold' : 'plain' }));
  return [sentence(lead), { kind: 'table', columns, rows: ranked }, GAP];
}

function* alternatives({ ranking, readings }: PasteReport): Document {
  if (ranking !== undefined) {
    const isClose = ranking.length > 1 && ranking[0].score - ranking[1].score < CLEAR_LEAD;
    yield* choices(
      `The schemes that fit, the best first${isClose ? '. It is close, so name yours with --scheme' : ''}:`,
      [{ title: 'scheme' }, figure('score'), { title: 'reads it as', least: 12 }],
      ranking.map((each) => [titleOf(each), String(each.score), each.datum]),
    );
  }
  if (readings.length < 2) return;
  yield* choices(
    "The words allow several readings: only a reference's tag says what the first block is. The likeliest is first, and is drawn:",
    [{ title: 'with --at' }, { title: 'type' }, { ...figure('bytes'), optional: true }, { title: 'datum', least: 12 }],
    readings.map(({ root, type, size, datum }) => [root, type, grouped(size), datum]),
  );
}

export function pasteDocument(reports: readonly (PasteReport | ObjectsReport | Refusal)[], all: boolean): Document {
  return oneAfterAnother(reports, function* (report) {
    if ('readings' in report) yield* alternatives(report);
    yield* objectsDocument([report], all);
  });
}
