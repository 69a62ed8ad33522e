import { escapeXml } from '../../document/escape.js';
import { markedCells } from '../../document/sections.js';
import { isRefusal, type Refusal, titleOf } from '../../report/common.js';
import type { DiffReport } from '../../report/diff.js';
import type { GcReport } from '../../report/gc.js';
import type { DecodeReport } from '../../report/readings.js';
import { phraseOf } from '../../report/readings.js';
import { plural } from '../../support/english.js';
import { LayoutError } from '../../support/errors.js';
import { type CostedReport, costsHeadline, isCosted, WORK_MEANS } from '../documents/costs.js';
import { diffGrid, diffVerdict } from '../documents/diff.js';
import { collectorNotes, gcHeadline } from '../documents/gc.js';
import { labelOf } from '../documents/readings.js';
import { groupTitle } from '../dot/graph.js';
import { isInPlace } from '../in-place.js';
import type { Presentation, RenderOptions } from '../presentation.js';
import { costsFigure } from './costs.js';
import {
  type Figure,
  FONT_SIZE,
  greatest,
  heading,
  paragraph,
  placed,
  rect,
  shortened,
  stack,
  stroke,
} from './figure.js';
import { frameFigure } from './frame.js';
import { inPlaceFigure } from './in-place-frame.js';
import { objectsFigure, objectsHeadline, refusalFigure } from './objects.js';
import { pagesFigure } from './pages.js';
import { FILL, INK, PAPER } from './palette.js';
import { ruler } from './ruler.js';
import { table } from './table.js';
import { summaryPanel, typePanel } from './types.js';

/** One part of a document. Several stand one below the other. */
interface Panel {
  readonly title: string;
  readonly figure: Figure;
}

const MARGIN = 22;
const FONTS = "ui-monospace, Menlo, Consolas, 'DejaVu Sans Mono', 'Liberation Mono', monospace";
/** A file of data may hold any number of them, and the whole picture is in memory before its size is known. */
const MOST_PANELS = 200;

function refusalPanel(refusal: Refusal): Panel {
  return { title: `${titleOf(refusal)}: ${shortened(refusal.error, 160)}`, figure: refusalFigure(refusal) };
}

function diffPanels(report: DiffReport, all: boolean): Panel[] {
  const { subject, groups } = report;
  const title = shortened(subject, 160);
  const comparison = table(
    diffGrid(report).rows.map((row) => ({
      cells: markedCells(row),
      fill: row.marks?.includes(true) ? FILL.differs : undefined,
    })),
  );
  const layouts = groups.flatMap((group) => {
    const [label, layout] = [groupTitle(group), group.report];
    return isRefusal(layout) ? [] : { title: label, figure: objectsFigure(layout, all, label) };
  });
  return [{ title, figure: stack([heading(title, [diffVerdict(report)]), comparison], 12) }, ...layouts];
}

function decodePanel(report: DecodeReport, word: DecodeReport['words'][number], all: boolean): Panel {
  const title = `${titleOf(report)}: ${labelOf(word, report.bits)}`;
  const notes = word === report.words[0] ? (report.notes ?? []).map((note) => paragraph(note)) : [];
  const drawn = word.readings.map((reading, i) => {
    const caption = `${i === 0 ? '' : 'or: '}${phraseOf(reading)}`;
    return i === 0 || all ? ruler(caption, reading.fields, report.bits) : paragraph(caption, { colour: INK.quiet });
  });
  return { title, figure: stack([heading(title), ...notes, ...drawn], 10) };
}

function gcPanel(report: GcReport, all: boolean): Panel {
  const { trace = [], pages, collections, exhausted } = report;
  const title = gcHeadline(report);
  const detailed = trace.filter(({ before }) => before.objects !== undefined);
  const pass = detailed.find(({ steps }) => steps.some(({ copy, type }) => copy || type === 'mark')) ?? detailed.at(0);
  if (exhausted !== undefined) {
    const message = paragraph(exhausted.message, { colour: INK.error });
    return { title, figure: stack([heading(title), message, pagesFigure([['when it ran out', pages.after]])], 14) };
  }
  // An early pass over a heap that later grew big says little about it.
  if (pass !== undefined && detailed.length === trace.length) {
    const frame = (isInPlace(pass) ? inPlaceFigure : frameFigure)(pass, report.bits, all);
    return { title, figure: stack([heading(title, [pass.title, ...collectorNotes([report])]), frame], 2) };
  }
  const maps = pagesFigure([
    ['before', pages.before],
    ['after', pages.after],
  ]);
  return {
    title,
    figure: stack([heading(title, [plural(collections.length, 'collection'), ...collectorNotes([report])]), maps], 16),
  };
}

function costsPanel(reports: readonly CostedReport[]): Panel {
  const title = costsHeadline(reports);
  return { title, figure: stack([heading(title, [WORK_MEANS]), costsFigure(reports)], 14) };
}

function panels<Item>(items: readonly Item[], draw: (item: Item) => Panel): Panel[] {
  const drawn = items.slice(0, MOST_PANELS).map(draw);
  const title = `… ${plural(items.length - drawn.length, 'more picture')} (too many for one file; --json has them)`;
  return drawn.length < items.length ? [...drawn, { title, figure: paragraph(title) }] : drawn;
}

function panelsOf(presentation: Presentation, all: boolean): Panel[] {
  switch (presentation.kind) {
    case 'objects':
      return panels(presentation.reports, (report) =>
        isRefusal(report)
          ? refusalPanel(report)
          : { title: objectsHeadline(report), figure: objectsFigure(report, all) },
      );
    case 'diff':
      return diffPanels(presentation.report, all);
    case 'types':
      return [
        ...panels(
          presentation.reports.flatMap((report) => report.types.map((type) => ({ report, type }))),
          ({ report, type }) => typePanel(report, type),
        ),
        summaryPanel(presentation.reports),
      ];
    case 'decode':
      return panels(
        presentation.reports.flatMap((report) => report.words.map((word) => ({ report, word }))),
        ({ report, word }) => decodePanel(report, word, all),
      );
    case 'gc': {
      const costed = presentation.reports.filter(isCosted);
      if (costed.length > 0) return [costsPanel(costed), ...presentation.reports.filter(isRefusal).map(refusalPanel)];
      return panels(presentation.reports, (report) =>
        isRefusal(report) ? refusalPanel(report) : gcPanel(report, all),
      );
    }
    default:
      throw new LayoutError(`a ${presentation.kind} report cannot be drawn as svg`);
  }
}

export function render(presentation: Presentation, { all }: RenderOptions): Iterable<string> {
  const parts = panelsOf(presentation, all);
  const width = Math.ceil(greatest(parts.map(({ figure }) => figure.width))) + 2 * MARGIN;
  let height = 0;
  const body = parts.map(({ figure }) => {
    const top = height;
    height += Math.ceil(figure.height) + 2 * MARGIN;
    // Half a unit puts one-unit lines on whole pixels.
    return (
      (top === 0 ? '' : stroke(`M1 ${top + 0.5}H${width - 1}`, INK.rule)) +
      placed(MARGIN + 0.5, top + MARGIN - 0.5, figure)
    );
  });
  const title = shortened(parts.map((part) => part.title).join('; '), 300);
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" role="img" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}"`,
    ` font-family="${FONTS}" font-size="${FONT_SIZE}" fill="${INK.plain}">\n<title>${escapeXml(title)}</title>\n`,
    rect(0.5, 0.5, width - 1, height - 1, { rx: 8, fill: PAPER, stroke: INK.rule }),
    ...body,
    '</svg>\n',
  ];
}
