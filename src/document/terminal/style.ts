import stringWidth from 'string-width';
import { hexEscape, replaceUnprintable } from '../../datum/unprintable.js';

export type Colour = 'plain' | 'bold' | 'dim' | 'red' | 'green' | 'yellow' | 'blue' | 'magenta' | 'cyan';

/** How text is drawn for one destination. */
export interface Style {
  readonly width: number;
  readonly ascii: boolean;
  /** Nothing is folded. */
  readonly all: boolean;
  paint(colour: Colour, text: string): string;
}

export const plainStyle: Style = { width: 80, ascii: false, all: false, paint: (_, text) => text };

export async function colourPainter(): Promise<Style['paint']> {
  const chalk = new (await import('chalk')).Chalk({ level: 1 });
  return (colour, text) => (colour === 'plain' ? text : chalk[colour](text));
}

const ASCII_FOR: Readonly<Record<string, string>> = {
  '…': '...',
  '→': '->',
  '≠': '!=',
  '─': '-',
  '│': '|',
  '█': '#',
  '░': '.',
  '▒': 'x',
  '·': '_',
};

/** Text made safe for a terminal, and for `--ascii` rid of our own special characters. Call it before measuring. */
export function clean(style: Style, text: string): string {
  const safe = /^[ -~]*$/.test(text) ? text : replaceUnprintable(text, hexEscape);
  return style.ascii ? safe.replace(/[…→≠─│█░▒·┌┐└┘┬┴]/g, (glyph) => ASCII_FOR[glyph] ?? '+') : safe;
}

const NARROW = /^[ -~…→≠·×\u2500-\u259f]*$/;

/** In terminal columns. The command loads the library that knows wide characters only when this first calls it. */
export function widthOf(text: string): number {
  return NARROW.test(text) ? text.length : stringWidth(text);
}

export function padEnd(text: string, width: number): string {
  return text + ' '.repeat(Math.max(0, width - widthOf(text)));
}

/** The longest start of a text that fits. */
function head(text: string, width: number): string {
  if (NARROW.test(text)) return text.slice(0, width);
  let taken = '';
  for (const character of text) {
    if (widthOf(taken + character) > width) break;
    taken += character;
  }
  return taken;
}

/** Cleans a text and cuts it to a width. */
export function clip(style: Style, text: string, width = style.width): string {
  const safe = clean(style, text.slice(0, width * 4 + 8));
  const ellipsis = clean(style, '…');
  return widthOf(safe) <= width ? safe : head(safe, Math.max(0, width - ellipsis.length)) + ellipsis;
}

/** Cleans a text and breaks it at spaces. Lines after the first get `indent`. */
export function wrap(style: Style, text: string, indent = '', width = style.width): string[] {
  const lines: string[] = [];
  const room = Math.max(width, indent.length + 4);
  const safe = clean(style, text);
  // Only a window of the text is joined to the indent, or a long one would be copied for every line.
  for (let at = 0, prefix = ''; ; prefix = indent) {
    const window = prefix + safe.slice(at, at + room * 4 + 8);
    if (widthOf(window) <= room) return [...lines, prefix + safe.slice(at)];
    const most = head(window, room);
    const space = window[most.length] === ' ' ? most.length : most.lastIndexOf(' ');
    const end = space > indent.length && most.slice(0, space).trim() !== '' ? space : most.length;
    lines.push(window.slice(0, end).trimEnd());
    at += end - prefix.length;
    while (safe[at] === ' ') at++;
  }
}

/** A `0x` string padded to a whole word. */
export function fullWord(value: string, bits: number): string {
  return `0x${value.slice(2).padStart(bits / 4, '0')}`;
}
