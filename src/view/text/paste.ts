import { columns } from '../../document/terminal/columns.js';
import { grouped, oneAfterAnother, type Style, wrap } from '../../document/terminal/style.js';
import { isRefusal, type Refusal, titleOf } from '../../report/common.js';
import type { ObjectsReport } from '../../report/objects.js';
import type { BlockReading, PasteReport, RankedScheme } from '../../report/paste.js';
import { drawObjects, drawRefusal } from './objects.js';

/** A lead of fewer bits than this can be chance. */
const CLEAR_LEAD = 4;

function* drawRanking(style: Style, ranking: readonly RankedScheme[]): Generator<string> {
  const [best, second] = ranking;
  const isClose = second !== undefined && best.score - second.score < CLEAR_LEAD;
  yield* wrap(
    style,
    `The schemes that fit, the best first${isClose ? '. It is close, so name yours with --scheme' : ''}:`,
  );
  yield* columns(
    style,
    [{ title: 'scheme' }, { title: 'score', right: true }, { title: 'reads it as', least: 12 }],
    ranking.map((each) => ({
      cells: [titleOf(each), String(each.score), each.datum],
      colour: each === best ? 'bold' : 'plain',
    })),
  );
  yield '';
}

function* drawReadings(style: Style, readings: readonly BlockReading[]): Generator<string> {
  yield* wrap(
    style,
    "The words allow several readings: only a reference's tag says what the first block is. The likeliest is first, and is drawn:",
  );
  yield* columns(
    style,
    [
      { title: 'with --at' },
      { title: 'type' },
      { title: 'bytes', right: true, optional: true },
      { title: 'datum', least: 12 },
    ],
    readings.map(({ root, type, size, datum }, i) => ({
      cells: [root, type, grouped(size), datum],
      colour: i === 0 ? 'bold' : 'plain',
    })),
  );
  yield '';
}

function* drawOne(style: Style, report: PasteReport | ObjectsReport): Generator<string> {
  if ('readings' in report && report.ranking !== undefined) yield* drawRanking(style, report.ranking);
  if ('readings' in report && report.readings.length > 1) yield* drawReadings(style, report.readings);
  yield* drawObjects(style, report);
}

export function pasteText(style: Style, reports: readonly (PasteReport | ObjectsReport | Refusal)[]): Iterable<string> {
  return oneAfterAnother(reports, (report) =>
    isRefusal(report) ? drawRefusal(style, report) : drawOne(style, report),
  );
}
