import type { Row } from '../../document/sections.js';
import { Columns } from '../../document/terminal/columns.js';
import { ruler } from '../../document/terminal/ruler.js';
import {
  type Colour,
  clip,
  fullWord,
  grouped,
  oneAfterAnother,
  type Style,
  wrap,
} from '../../document/terminal/style.js';
import type { Role } from '../../model/scheme.js';
import { isRefusal, type Plain, type Refusal, titleOf } from '../../report/common.js';
import type { ObjectReport, ObjectsReport } from '../../report/objects.js';
import type { WordReport } from '../../report/words.js';
import { plural, withArticle } from '../../support/english.js';

/** A report as it is made, or as it was stored. */
type Drawable = ObjectsReport | Plain<ObjectsReport>;
type DrawableObject = ObjectReport | Plain<ObjectReport>;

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

function headline(style: Style, report: Drawable): string[] {
  const datum = style.all ? report.datum : clip(style, report.datum, 2 * style.width);
  return wrap(style, `${titleOf(report)}: ${datum} ${verdictOn(report)}`, '  ').map((line) =>
    style.paint('bold', line),
  );
}

/** The words that are drawn bit by bit, each with its caption: the root, and its block's header and length. */
export function* ruledWords(report: Drawable): Generator<[string, Drawable['rootFields']]> {
  const words = report.objects.length > 0 ? report.objects.at(0)?.words : undefined;
  yield [`${words === undefined ? 'word' : 'reference'} ${fullWord(report.root, report.bits)}`, report.rootFields];
  for (let index = 0; words !== undefined && index < Math.min(2, words.length); index++) {
    const { fields, role, name, value } = words.at(index) as WordReport;
    if (fields === undefined || role === 'payload') continue;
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

function* constantsOf(style: Style, object: DrawableObject): Generator<string> {
  const named = [...shownWords(object.words.length, false)]
    .flatMap((index) => (index < 0 ? [] : (object.words.at(index) as WordReport)))
    .filter(({ constants }) => constants);
  const width = Math.max(0, ...named.map(({ name }) => name.length));
  for (const { name, constants = {} } of named) {
    const values = Object.entries(constants).map(([constant, value]) => `${constant} = ${value}`);
    for (const line of wrap(style, `   ${name.padEnd(width)}  ${values.join(', ')}`, ' '.repeat(width + 5)))
      yield style.paint('dim', line);
  }
}

function* blocks(style: Style, report: Drawable): Generator<string> {
  const count = style.all ? report.objects.length : Math.min(report.mainObjects, SHOWN_OBJECTS);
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
  const sample = Array.from({ length: Math.min(count, SAMPLED_OBJECTS) }, (_, i) => objectAt(i));
  const layout = [
    { title: 'address' },
    { title: 'disp', right: true, optional: true },
    { title: 'off', right: true, optional: true },
    { title: 'word' },
    { title: 'field', least: 10 },
    { title: 'holds', least: 14 },
  ];
  const table = new Columns(
    style,
    layout,
    sample.flatMap((object) =>
      [...shownWords(object.words.length, false)].flatMap((i) => (i < 0 ? [] : rowOf(object, i))),
    ),
  );
  const explained = new Set<string>();
  for (let index = 0; index < count; index++) {
    const object = objectAt(index);
    yield '';
    if (report.objects.length > 1)
      yield style.paint('bold', clip(style, `#${index + 1} ${typeName(object)}, ${plural(object.size, 'byte')}`));
    if (index === 0) yield table.heading();
    for (const word of shownWords(object.words.length, style.all)) {
      yield word >= 0
        ? table.line(rowOf(object, word))
        : style.paint('dim', clip(style, ` … ${grouped(object.words.length - FIRST_WORDS - 1)} more`));
    }
    if (explained.has(object.name) || (index > 0 && object.type !== 'struct-type')) continue;
    explained.add(object.name);
    yield* constantsOf(style, object);
  }
  if (report.objects.length <= 1) return;
  yield '';
  const folded = report.objects.length - count;
  const total = `${plural(report.objects.length, 'object')}, ${plural(report.totalBytes, 'byte')} in all`;
  yield* wrap(style, folded === 0 ? total : `… ${grouped(folded)} more (--all shows them): ${total}`);
}

export function* drawObjects(style: Style, report: Drawable): Generator<string> {
  yield* headline(style, report);
  for (const remark of remarksOn(report)) yield* wrap(style, remark, remark.startsWith('descriptors') ? '  ' : '');
  for (const [caption, fields] of ruledWords(report)) yield* ['', caption, ...ruler(style, fields)];
  yield* blocks(style, report);
}

export function drawRefusal(style: Style, refusal: Refusal): string[] {
  return wrap(style, `${titleOf(refusal)}: ${refusal.error}`, '  ');
}

export function objectsText(style: Style, reports: readonly (ObjectsReport | Refusal)[]): Iterable<string> {
  return oneAfterAnother(reports, (report) =>
    isRefusal(report) ? drawRefusal(style, report) : drawObjects(style, report),
  );
}
