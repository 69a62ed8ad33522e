/** The views of `alloc`, `show`, `diff` and `decode`. */

import { clip, plainStyle } from '../../document/terminal/style.js';
import { hex } from '../../memory/word.js';
import { isRefusal, type Refusal, spellingOf, titleOf } from '../../report/common.js';
import type { DiffReport } from '../../report/diff.js';
import type { ObjectsReport } from '../../report/objects.js';
import type { DecodeReport } from '../../report/readings.js';
import { phraseOf } from '../../report/readings.js';
import { asAnything, asValue, rereaderOf } from '../../report/rereading.js';
import type { WordReport } from '../../report/words.js';
import { grouped, plural } from '../../support/english.js';
import { diffGrid, diffSmallest, diffVerdict } from '../documents/diff.js';
import type { Drawable, DrawableObject } from '../documents/objects.js';
import { remarksOn, shownWords, totalAfter, typeName, verdictOn } from '../documents/objects.js';
import type { Card, CardCell, Gap, PagePart, View } from './data.js';
import { notice, pageParts } from './sections.js';
import { fieldsFor, type PageContext } from './word-table.js';

const SHOWN_BLOCKS = 60;
/** Fewer, where several targets stand side by side. */
const COMPARED_BLOCKS = 8;
const HEADING_LENGTH = 200;

export function refusalView(refusal: Refusal): View {
  return { tab: titleOf(refusal), failed: true, heading: titleOf(refusal), sections: [notice(refusal.error, 'bad')] };
}

function blockOf(context: PageContext, bits: number, object: DrawableObject, number: number): Card {
  const indexes = [...shownWords(object.words.length, context.all)];
  const cells = indexes.map((index): CardCell | Gap => {
    if (index < 0) return { gap: `${grouped(object.words.length - indexes.length + 1)} more words` };
    const {
      value,
      name,
      role,
      holds,
      target,
      fields,
      allFields,
      place,
      constants = {},
    } = object.words.at(index) as WordReport;
    const disp = (index * bits) / 8;
    const address = Number(object.address) + disp;
    const named = Object.entries(constants).map(([constant, distance]) => `${constant} = ${distance}`);
    return {
      name,
      role,
      address: hex(address),
      detail: (named.length > 0 ? named : [`disp ${disp}`, `off ${address - Number(object.reference)}`]).join(', '),
      word: context.words.add(
        bits,
        { value, holds, target },
        allFields ?? fields,
        place ? rereaderOf(...place) : asAnything(),
      ),
    };
  });
  return {
    label: `#${number}`,
    title: typeName(object),
    address: object.address,
    reference: object.reference,
    size: plural(object.size, 'byte'),
    cells,
  };
}

export function objectSections(context: PageContext, report: Drawable, most = SHOWN_BLOCKS): PagePart[] {
  const { bits, objects, root } = report;
  const count = context.all ? objects.length : Math.min(objects.length, most);
  const blocks = Array.from({ length: count }, (_, i) =>
    blockOf(context, bits, objects.at(i) as DrawableObject, i + 1),
  );
  const first = blocks.at(0);
  const holds = first?.title ?? `${report.type} ${clip(plainStyle, report.datum)}`;
  const word = context.words.add(bits, { value: root, holds, target: first?.address }, report.rootFields, asValue);
  const cells = [{ name: first === undefined ? 'word' : 'reference', role: 'root', word }];
  return [
    ...remarksOn(report).map((remark) => notice(remark)),
    { kind: 'listing', scheme: spellingOf(report), blocks: [{ title: 'the value', cells }, ...blocks] },
    ...(objects.length > 1 ? [notice(totalAfter(count, report))] : []),
  ];
}

export function objectsHeading(report: Drawable): string {
  return `${clip(plainStyle, report.datum, HEADING_LENGTH)} ${verdictOn(report)}`;
}

export function objectsView(context: PageContext, report: ObjectsReport, isOneOfMany: boolean): View {
  return {
    tab: isOneOfMany ? `${titleOf(report)}: ${clip(plainStyle, report.datum, 24)}` : titleOf(report),
    heading: `${titleOf(report)}: ${objectsHeading(report)}`,
    sections: objectSections(context, report),
  };
}

export function diffView(context: PageContext, diff: DiffReport): View {
  const names = diff.groups.map(({ targets }) => targets.join(', '));
  const columns = diff.groups.map(({ report }, i) => ({
    title: names[i],
    sections: isRefusal(report)
      ? [notice(report.error, 'bad')]
      : objectSections(context, report, Math.min(report.mainObjects, COMPARED_BLOCKS)),
  }));
  return {
    tab: 'diff',
    heading: `${clip(plainStyle, diff.subject, HEADING_LENGTH)}: ${diffVerdict(diff)}`,
    sections: [...pageParts([...diffSmallest(diff), diffGrid(diff)]), { kind: 'columns', columns }],
  };
}

export function decodeView(context: PageContext, report: DecodeReport): View {
  const cells = report.words.map(({ name, value, readings: [likeliest, ...rest] }, i): CardCell => {
    const others = rest.map((other) => ({ holds: phraseOf(other), fields: fieldsFor(other.fields) }));
    return {
      name: name ?? `word ${i + 1}`,
      role: likeliest.type === 'header' ? 'header' : 'payload',
      word: context.words.add(
        report.bits,
        { value, holds: phraseOf(likeliest), others },
        likeliest.fields,
        asAnything(),
      ),
    };
  });
  return {
    tab: titleOf(report),
    heading: `${titleOf(report)}: what ${cells.length === 1 ? 'this word' : `these ${grouped(cells.length)} words`} could be${report.notes?.map((note) => `. ${note}`).join('') ?? ''}`,
    sections: [{ kind: 'listing', scheme: spellingOf(report), blocks: [{ title: 'the likeliest readings', cells }] }],
  };
}
