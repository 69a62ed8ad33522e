/** Graphviz's HTML-like labels. */

import { escapeXml, spellOut } from '../../document/escape.js';
import type { BitsReport } from '../../report/bits.js';
import { shortened } from '../svg/figure.js';
import { FILL, fieldFill, INK, PAPER } from '../svg/palette.js';

const LONGEST_TEXT = 200;

/** Graphviz expands `\N`, `\G` and others even in these labels, so a backslash is doubled. */
export function escapeDot(text: string): string {
  return escapeXml(spellOut(shortened(text, LONGEST_TEXT)).replaceAll('\\', '\\\\')).replaceAll(']', '&#93;');
}

export function cell(text: string, attributes = ''): string {
  const lines = text.split('\n').map(escapeDot);
  return `<td align="left" balign="left"${attributes && ` ${attributes}`}>${lines.join('<br/>')}</td>`;
}

export function titleCell(text: string, span: number): string {
  const written = escapeDot(text || ' ');
  return `<td colspan="${span}" port="top" align="left" bgcolor="${FILL.title}"><font color="${PAPER}">${written}</font></td>`;
}

export function tableLabel(rows: readonly string[]): string {
  const start = `<table border="0" cellborder="1" cellspacing="0" cellpadding="4" color="${INK.rule}" bgcolor="${PAPER}">`;
  return `<${start}${rows.map((row) => `\n      <tr>${row}</tr>`).join('')}</table>>`;
}

export function bitsLabel(caption: string, fields: readonly BitsReport[]): string {
  const row = (text: (field: BitsReport) => string): string =>
    fields.map((field, i) => cell(spellOut(text(field)), `bgcolor="${fieldFill(fields, i)}"`)).join('');
  return tableLabel([
    titleCell(caption, fields.length),
    row(({ high, low }) => (high === low ? `${high}` : `${high}-${low}`)),
    row(({ digits }) => digits),
    row(({ label }) => label),
  ]);
}
