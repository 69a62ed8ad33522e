import type { Document, Row } from '../../document/sections.js';
import {
  figure,
  GAP,
  heading,
  headline,
  moreText,
  oneAfterAnother,
  quoted,
  refusal,
  remark,
  sentence,
} from '../../document/sections.js';
import { type Colour, fullWord } from '../../document/terminal/style.js';
import { onTerminal } from '../../document/text.js';
import type { Role } from '../../model/scheme.js';
import { isRefusal, type Plain, type Refusal } from '../../report/common.js';
import type { ObjectReport, ObjectsReport } from '../../report/objects.js';
import type { WordReport } from '../../report/words.js';
import { grouped, plural, withArticle } from '../../support/english.js';

/** A report as it is made, or as it was stored. */
export type Drawable = ObjectsReport | Plain<ObjectsReport>;
export type DrawableObject = ObjectReport | Plain<ObjectReport>;

const ROLE_COLOURS: Readonly<Record<Role, Colour>> = {
  header: 'yellow',
  length: 'cyan',
  descriptor: 'magenta',
  payload: 'plain',
  padding: 'dim',
};
export const SHOWN_OBJECTS = 16;
/** A block of more words than `FOLD_FROM` shows its first few and its last. */
const FOLD_FROM = 20;
const FIRST_WORDS = 6;
const SAMPLED_OBJECTS = 200;
const COLUMNS = [
  { title: 'address' },
  ...['disp', 'off'].map((title) => ({ ...figure(title), optional: true })),
  { title: 'word' },
  { title: 'field', least: 10 },
  { title: 'holds', least: 14 },
];

function breakdown({ bytes }: DrawableObject): string {
  return Object.entries(bytes)
    .filter(([, size]) => size > 0)
    .map(([role, size]) => `${grouped(size)} ${role}`)
    .join(', ');
}

export function typeName({ type, name }: DrawableObject): string {
  return name === type ? type : `${type} (${name})`;
}

/** What follows the datum in a headline: `is a pair of 16 bytes (…)`. */
export function verdictOn(report: Drawable): string {
  const first = report.objects.length > 0 ? report.objects.at(0) : undefined;
  let what = `is ${withArticle(report.type)}, held in the word itself`;
  if (first !== undefined)
    what = `is ${withArticle(typeName(first))} of ${plural(first.size, 'byte')} (${breakdown(first)})`;
  else if (report.type === 'unknown') what = 'leads to no object here';
  else if (report.rootFields[0].label.endsWith('fixed address'))
    what = 'is a fixed object of the runtime, so nothing is allocated';
  return what;
}

/** The words that are drawn bit by bit, each with its caption: the root, and its block's header and length, or its double. */
export function* ruledWords(report: Drawable): Generator<[string, Drawable['rootFields']]> {
  const words = report.objects.length > 0 ? report.objects.at(0)?.words : undefined;
  yield [`${words === undefined ? 'word' : 'reference'} ${fullWord(report.root, report.bits)}`, report.rootFields];
  for (let index = 0; words !== undefined && index < Math.min(4, words.length); index++) {
    const { fields, role, name, value } = words.at(index) as WordReport;
    const isFloat = report.type === 'flonum' && fields?.some(({ name }) => name === 'fraction');
    if (fields === undefined || ((role === 'payload' || index > 1) && !isFloat)) continue;
    yield [`${name} word ${fullWord(value, report.bits)}`, fields];
  }
}

/** The chain of descriptors, and the notes. */
export function remarksOn(report: Drawable): string[] {
  const chain = [report.type, ...(report.descriptors ?? []), ...(report.selfDescribing ? ['itself'] : [])];
  return [...(chain.length > 1 ? [`descriptors: ${chain.join(' → ')}`] : []), ...(report.notes ?? [])];
}

/** The indexes of the words to show; -1 stands for those folded away. */
export function* shownWords(count: number, all: boolean): Generator<number> {
  if (all || count <= FOLD_FROM) for (let index = 0; index < count; index++) yield index;
  else yield* [...Array(FIRST_WORDS).keys(), -1, count - 1];
}

function* constantsOf(object: DrawableObject): Document {
  const named = [...shownWords(object.words.length, false)]
    .flatMap((index) => (index < 0 ? [] : (object.words.at(index) as WordReport)))
    .filter(({ constants }) => constants);
  const width = Math.max(0, ...named.map(({ name }) => name.length));
  for (const { name, constants = {} } of named) {
    const values = Object.entries(constants).map(([constant, value]) => `${constant} = ${value}`);
    yield sentence(`   ${name.padEnd(width)}  ${values.join(', ')}`, 'dim', width + 5);
  }
}

function* blocks(report: Drawable, all: boolean): Document {
  const count = all ? report.objects.length : Math.min(report.mainObjects, SHOWN_OBJECTS);
  const objectAt = (index: number): DrawableObject => report.objects.at(index) as DrawableObject;
  const numbers = new Map<string, number>();
  for (let index = 0; index < count; index++) numbers.set(objectAt(index).address, index + 1);
  const rowOf = (object: DrawableObject, index: number): Row => {
    const { value, name, role, holds, target } = object.words.at(index) as WordReport;
    const disp = (index * report.bits) / 8;
    const address = Number(object.address) + disp;
    const leads = target === undefined ? '' : `→ ${numbers.has(target) ? `#${numbers.get(target)} ` : ''}`;
    return {
      cells: [
        `0x${address.toString(16)}`,
        `${disp}`,
        `${address - Number(object.reference)}`,
        fullWord(value, report.bits),
        name,
        leads + holds,
      ],
      colour: ROLE_COLOURS[role],
    };
  };
  const sample = Array.from({ length: Math.min(count, SAMPLED_OBJECTS) }, (_, i) => objectAt(i)).flatMap((object) =>
    [...shownWords(object.words.length, false)].flatMap((i) => (i < 0 ? [] : rowOf(object, i))),
  );
  function* rowsOf(object: DrawableObject): Generator<Row | string> {
    for (const word of shownWords(object.words.length, all))
      yield word >= 0 ? rowOf(object, word) : `… ${grouped(object.words.length - FIRST_WORDS - 1)} more`;
  }
  const explained = new Set<string>();
  for (let index = 0; index < count; index++) {
    const object = objectAt(index);
    yield GAP;
    if (report.objects.length > 1) yield heading(`#${index + 1} ${typeName(object)}, ${plural(object.size, 'byte')}`);
    yield { kind: 'table', columns: COLUMNS, rows: rowsOf(object), sample, continues: index > 0 };
    if (explained.has(object.name) || (index > 0 && object.type !== 'struct-type')) continue;
    explained.add(object.name);
    yield onTerminal([...constantsOf(object)]);
  }
  if (report.objects.length > 1) yield* [GAP, sentence(totalAfter(count, report))];
}

/** What it all comes to, once so many of the objects have been shown. */
export function totalAfter(shown: number, { objects, totalBytes }: Drawable): string {
  const total = `${plural(objects.length, 'object')}, ${plural(totalBytes, 'byte')} in all`;
  return shown < objects.length ? `${moreText(objects.length - shown)}: ${total}` : total;
}

export function* layoutDocument(report: Drawable, all: boolean): Document {
  yield headline(report, [quoted(report.datum, all ? Number.POSITIVE_INFINITY : 2), ` ${verdictOn(report)}`]);
  for (const text of remarksOn(report)) yield text.startsWith('descriptors') ? remark(text) : sentence(text);
  for (const [caption, fields] of ruledWords(report)) yield* [GAP, heading(caption, 'plain'), { kind: 'bits', fields }];
  yield* blocks(report, all);
}

export function objectsDocument(reports: readonly (ObjectsReport | Refusal)[], all: boolean): Document {
  return oneAfterAnother(reports, (report) => (isRefusal(report) ? [refusal(report)] : layoutDocument(report, all)));
}
