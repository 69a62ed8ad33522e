import { hexEscape, replaceUnprintable } from '../datum/unprintable.js';

const ENTITIES: Readonly<Record<string, string>> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&#39;',
};

/** Spells out, as `\x1B;`, what a terminal would obey and what XML forbids. Newlines and tabs are among them. */
export function spellOut(text: string): string {
  return replaceUnprintable(text, hexEscape).replace(/[\ufffe\uffff]/g, (char) => hexEscape(char.charCodeAt(0)));
}

/** One line of text, safe in XML and HTML, between tags or in a quoted attribute. */
export function escapeXml(text: string): string {
  return spellOut(text).replace(/[&<>"']/g, (char) => ENTITIES[char]);
}
