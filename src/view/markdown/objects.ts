import { clip, fullWord, grouped, plainStyle } from '../../document/terminal/style.js';
import type { BitsReport } from '../../report/bits.js';
import { isRefusal, type Refusal, titleOf } from '../../report/common.js';
import type { DiffReport } from '../../report/diff.js';
import type { ObjectReport, ObjectsReport } from '../../report/objects.js';
import type { DecodeReport } from '../../report/readings.js';
import { phraseOf } from '../../report/readings.js';
import { plural } from '../../support/english.js';
import { graphOf } from '../dot/graph.js';
import { diffVerdict } from '../text/diff.js';
import { remarksOn, ruledWords, shownWords, typeName, verdictOn } from '../text/objects.js';
import { labelOf } from '../text/readings.js';
import { code, heading, lines, literal, paragraph, prose, refusal, table } from './syntax.js';

const DATUM_LENGTH = 160;

function bitsTable(fields: readonly BitsReport[]): Iterable<string> {
  const rows = fields.map(({ high, low, digits, label }) => [
    high === low ? `${high}` : `${high}-${low}`,
    code(digits),
    literal(label),
  ]);
  return table(['bits', 'digits', 'meaning'], rows, 'rrl');
}

function* wordRows(object: ObjectReport, bits: number, all: boolean): Generator<string[]> {
  const shown = all ? 0 : [...shownWords(object.words.length, false)].length - 1;
  for (const index of shownWords(object.words.length, all)) {
    if (index < 0) {
      yield [`… ${grouped(object.words.length - shown)} more`, '', '', '', '', ''];
      continue;
    }
    const { value, name, holds, target } = object.words.at(index);
    const disp = (index * bits) / 8;
    const address = Number(object.address) + disp;
    yield [
      code(`0x${address.toString(16)}`),
      `${disp}`,
      `${address - Number(object.reference)}`,
      code(fullWord(value, bits)),
      literal(name),
      target === undefined ? literal(holds) : `→ ${literal(holds)} at ${code(target)}`,
    ];
  }
}

function* layout(report: ObjectsReport, all: boolean): Generator<string> {
  yield* heading(2, literal(titleOf(report)));
  const datum = all ? report.datum : clip(plainStyle, report.datum, DATUM_LENGTH);
  yield* [`${code(datum)} ${prose(verdictOn(report))}.`, ''];
  yield* remarksOn(report).flatMap(paragraph);
  for (const [caption, fields] of ruledWords(report)) yield* [...heading(3, prose(caption)), ...bitsTable(fields)];
  // Tables are streamed, so unlike a picture they can hold everything.
  const graph = all ? undefined : graphOf(report, false);
  for (const object of graph === undefined ? report.objects : [...graph.nodes.values()].map((node) => node.object)) {
    yield* heading(3, `${literal(typeName(object))} at ${code(object.address)}, ${plural(object.size, 'byte')}`);
    yield* table(['address', 'disp', 'off', 'word', 'field', 'holds'], wordRows(object, report.bits, all), 'lrrl');
  }
  if (graph?.footer !== undefined) yield* paragraph(graph.footer);
}

export function* objectsMarkdown(reports: readonly (ObjectsReport | Refusal)[], all: boolean): Generator<string> {
  for (const report of reports) yield* isRefusal(report) ? refusal(report) : layout(report, all);
}

export function* diffMarkdown(report: DiffReport): Generator<string> {
  const { subject, groups, rows } = report;
  yield* [`${code(clip(plainStyle, subject, DATUM_LENGTH))}: ${prose(diffVerdict(report))}.`, ''];
  const write = (cell: string, i: number): string => (isRefusal(groups[i].report) ? prose(cell) : lines(cell));
  yield* table(
    ['', ...groups.map(({ targets }) => targets.map(literal).join('<br>'))],
    rows.map(({ name, cells, differs }) => [differs ? `**≠ ${name}**` : name, ...cells.map(write)]),
  );
}

export function* decodeMarkdown(reports: readonly DecodeReport[], all: boolean): Generator<string> {
  for (const report of reports) {
    for (const note of report.notes ?? []) yield* [literal(note), ''];
    for (const word of report.words) {
      yield* heading(2, `${literal(titleOf(report))}: ${code(labelOf(word, report.bits))}`);
      for (const [i, reading] of word.readings.entries()) {
        yield* [`${i === 0 ? 'Most likely' : 'Or'}: ${literal(phraseOf(reading))}`, ''];
        if (i === 0 || all) yield* bitsTable(reading.fields);
      }
    }
  }
}
