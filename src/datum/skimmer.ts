/** Finds where the forms of a program end, without reading them. It knows comments, strings and characters. */
import { CLOSE, isWideSpace, OPEN, PLAIN, Scanner, SPACE, SPECIAL } from './scanner.js';

const [NEWLINE, QUOTATION, SHARP, SEMICOLON, BACKSLASH, BAR] = Array.from('\n"#;\\|', (char) => char.charCodeAt(0));

/** `#S(`, `#2A(`, `#p"` and `#?"`: the list or string that follows belongs to the token. */
const TAKES_A_FORM = /#(?:\d*(?=\()|(?:\d*a|[pcs])\s*(?=[("])|(?:v?[usf]\d+|[^\s\w()"|\\:#*]|[b-eg-su-z])(?=[("]))/iy;
/** In a symbol, its semicolon starts no comment. */
const HEX_ESCAPE = /(?<!#)\\x[\da-f]+;/iy;
const HERE_DOCUMENT = /#<[<#](.+)\n/y;

export class Skimmer extends Scanner {
  protected classAt(at: number): number {
    const code = this.text.charCodeAt(at);
    return code < 128 ? this.classes[code] : at >= this.text.length || isWideSpace(code) ? SPACE : PLAIN;
  }

  /** Moves past white space and the comments that need no reading. */
  protected skipBlanks(): void {
    const { text } = this;
    while (this.index < text.length) {
      const code = text.charCodeAt(this.index);
      if (this.classAt(this.index) === SPACE) this.index++;
      else if (code === SEMICOLON) this.skipLine();
      else if (code !== SHARP || !this.skipSharpComment()) return;
    }
  }

  private skipSharpComment(): boolean {
    const { text, index } = this;
    const next = text[index + 1];
    if (next === '|') this.skipBlockComment();
    else if (next === '!' && /[/ ]/.test(text.charAt(index + 2))) this.skipLine();
    else if (next === '>' && this.dialect.family === 'scheme') this.index = this.after('<#', index, 'foreign code');
    else return false;
    return true;
  }

  private after(closer: string, start: number, what: string, from = start + 2): number {
    const end = this.text.indexOf(closer, from);
    return end < 0 ? this.fail(`this ${what} is never closed`, start) : end + closer.length;
  }

  private afterQuoted(start: number): number {
    const { text } = this;
    const quote = text.charCodeAt(start);
    for (let at = start + 1; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === quote) return at + 1;
      if (code === BACKSLASH) at++;
    }
    return this.fail(`this ${quote === BAR ? '|' : 'string'} is never closed`, start);
  }

  /** The end of a string that runs to a line with its tag, or undefined if none starts here. */
  private afterHereDocument(start: number): number | undefined {
    HERE_DOCUMENT.lastIndex = start;
    const tag = this.dialect.family === 'scheme' ? HERE_DOCUMENT.exec(this.text)?.[1] : undefined;
    if (tag === undefined) return undefined;
    for (let end = start; ; ) {
      end = this.after(`\n${tag}`, start, 'here document', end);
      if (end === this.text.length || this.text.charCodeAt(end) === NEWLINE) return end;
    }
  }

  /** Moves past a list, a string or a token. */
  protected skipUnit(): void {
    const { text } = this;
    let at = this.index;
    if (text.charCodeAt(at) === SHARP) {
      TAKES_A_FORM.lastIndex = at;
      if (TAKES_A_FORM.test(text)) at = TAKES_A_FORM.lastIndex;
      else {
        this.index = this.afterHereDocument(at) ?? this.afterToken(at);
        return;
      }
    }
    this.index = at + 1;
    if (this.classAt(at) === OPEN) this.skipRestOfList(at);
    else this.index = text.charCodeAt(at) === QUOTATION ? this.afterQuoted(at) : this.afterToken(at);
  }

  private afterEscape(start: number): number {
    HEX_ESCAPE.lastIndex = start;
    return this.dialect.escapes === 'r6rs' && HEX_ESCAPE.test(this.text) ? HEX_ESCAPE.lastIndex : start + 2;
  }

  private afterToken(start: number): number {
    for (let at = start; ; ) {
      const kind = this.classAt(at);
      if (kind >= SPACE && at > start) return Math.min(at, this.text.length);
      at = kind !== SPECIAL ? at + 1 : this.text.charCodeAt(at) === BAR ? this.afterQuoted(at) : this.afterEscape(at);
    }
  }

  /** Moves past the bracket that closes the list which began at `start`. */
  protected skipRestOfList(start: number): void {
    const { text, classes } = this;
    let depth = 1;
    for (let at = this.index; at < text.length; at++) {
      const code = text.charCodeAt(at);
      const kind = code < 128 ? classes[code] : PLAIN;
      if (kind === SPACE || (kind === PLAIN && code !== SHARP)) continue;
      if (kind === OPEN) depth++;
      else if (kind === CLOSE) {
        if (--depth > 0) continue;
        this.index = at + 1;
        return;
      } else if (code === BACKSLASH) at = this.afterEscape(at) - 1;
      else if (code === QUOTATION || code === BAR) at = this.afterQuoted(at) - 1;
      else if (code === SEMICOLON) at = (text.indexOf('\n', at) + 1 || text.length) - 1;
      else if (code === SHARP && text.charCodeAt(at + 1) === SEMICOLON) at++;
      else if (code === SHARP && this.classAt(at - 1) !== PLAIN) {
        this.index = at;
        at = (this.skipSharpComment() ? this.index : (this.afterHereDocument(at) ?? at + 1)) - 1;
      }
    }
    this.fail('this list is never closed', start);
  }
}
