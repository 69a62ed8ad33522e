import type { Position } from '../support/errors.js';
import { abbreviationAt } from './abbreviations.js';
import { type Datum, EMPTY, isInteger, symbol } from './datum.js';
import { type Label, Labels } from './labels.js';
import { CLOSE, isWideSpace, OPEN, PLAIN, type Scanner, SPACE } from './scanner.js';
import { readSharp } from './sharp.js';
import { readQuoted } from './strings.js';
import { foldCase } from './symbols.js';
import { Tokens } from './tokens.js';

/** A form that has begun and not ended. Frames are used again, so that a list costs none of its own. */
interface Frame {
  /** Where it starts in the text. */
  start: number;
  position: Position | undefined;
  /** The bracket that ends it, or 0 for a prefix, which takes one datum. */
  closer: number;
  /** Where its items start on the stack of items. */
  base: number;
  /** Where its tail is on that stack, or -1 before any dot. */
  dot: number;
  /** Makes anything but a list from its items. */
  build: ((items: Datum[]) => Datum) | undefined;
  /** What a prefix makes of its datum; `#;` makes nothing. */
  wrap: ((datum: Datum) => Datum | undefined) | undefined;
  label: Label | undefined;
}

const buildVector = (items: Datum[]): Datum => ({ kind: 'vector', items });
const discard = (): undefined => undefined;
/** From this many items, a list's later ones go to `consume`. */
const LONG_ITEMS = 64;
/** Deeper than this, looking through the open forms for each item would cost too much. */
const MOST_CONSUMING_DEPTH = 16;
const COMMA_KINDS = [',', ',.', ',@'];

/** Reads one top-level datum after another, keeping its own stack so that no depth can overflow the engine's. */
export class Parser {
  /** Where the datum last returned starts. */
  start = 0;
  private readonly frames: Frame[] = [];
  private depth = 0;
  private backquotes = 0;
  private readonly items: Datum[] = [];
  private itemCount = 0;
  private readonly tokens: Tokens;
  private readonly labels: Labels;
  private readonly positions: boolean;

  constructor(private readonly scanner: Scanner) {
    this.tokens = new Tokens(scanner);
    this.labels = new Labels(scanner);
    this.positions = scanner.options.positions === true;
  }

  /** The next datum, or undefined at the end of the text. */
  next(): Datum | undefined {
    const { scanner, frames, items } = this;
    const { text, classes } = scanner;
    for (;;) {
      let at = scanner.index;
      let code = 0;
      let kind = SPACE;
      for (; at < text.length; at++) {
        code = text.charCodeAt(at);
        kind = code < 128 ? classes[code] : isWideSpace(code) ? SPACE : PLAIN;
        if (kind !== SPACE) break;
      }
      scanner.index = at;
      if (kind === SPACE) return this.depth === 0 ? undefined : this.unfinished(frames[this.depth - 1]);
      if (this.depth === 0) {
        this.start = at;
        this.labels.clear();
      }

      let datum = this.step(at, code, kind);
      while (datum !== undefined) {
        if (this.depth === 0) return datum;
        const frame = frames[this.depth - 1];
        if (frame.wrap === undefined) {
          const isLong = this.itemCount - frame.base >= LONG_ITEMS;
          items[this.itemCount++] = isLong ? this.consumed(datum) : datum;
          break;
        }
        this.depth--;
        datum = frame.wrap(datum);
      }
    }
  }

  /** An item may leave only if every form around it keeps it as it is, which `#;` and `#2A` do not. */
  private consumed(item: Datum): Datum {
    const { consume } = this.scanner.options;
    if (consume === undefined || this.depth > MOST_CONSUMING_DEPTH) return item;
    if (isInteger(item) || !(item.kind === 'string' || 'items' in item)) return item;
    for (let depth = 0; depth < this.depth; depth++) {
      const { start, build, wrap } = this.frames[depth];
      const isQuote = wrap !== undefined && this.scanner.text[start] === "'";
      if (!isQuote && (wrap !== undefined || (build !== undefined && build !== buildVector))) return item;
    }
    consume(item);
    return 0;
  }

  /** Takes one token. Returns a datum if that ends one. */
  private step(at: number, code: number, kind: number): Datum | undefined {
    const { scanner } = this;
    if (kind === CLOSE) return this.close(at, code);
    if (kind === OPEN) {
      const { brackets } = scanner.dialect;
      scanner.index++;
      this.open(at, code === 40 ? 41 : brackets.charCodeAt(brackets.indexOf(scanner.text[at]) + 1));
    } else if (code === 35) return this.sharp(at);
    else if (code === 46 && scanner.endsToken(at + 1)) this.dot(at);
    else if (kind < SPACE && code !== 96) return this.placed(this.tokens.read(at, code), at);
    else if (code === 34) return { kind: 'string', text: readQuoted(scanner, scanner.dialect.escapes) };
    else if (code === 59) scanner.skipLine();
    else if (!this.abbreviation(at)) scanner.fail(`${scanner.text[at]} cannot start a datum`, at);
    return undefined;
  }

  /** Where positions are wanted, gives a symbol or constant that was just read a node of its own. */
  private placed(datum: Datum, at: number): Datum {
    if (!this.positions || isInteger(datum) || (datum.kind !== 'symbol' && datum.kind !== 'constant')) return datum;
    const { scanner } = this;
    return { ...datum, position: scanner.positionOf(at), spelling: scanner.text.slice(at, scanner.index) };
  }

  private open(start: number, closer: number, build?: Frame['build'], wrap?: Frame['wrap'], label?: Label): void {
    const { scanner, itemCount: base } = this;
    if (this.depth >= scanner.limits.nesting) {
      scanner.refuse('nesting', 'this is nested too deeply', start);
    }
    const position = this.positions ? scanner.positionOf(start) : undefined;
    if (this.depth === this.frames.length) {
      this.frames.push({ start, position, closer, base, dot: -1, build, wrap, label });
    } else {
      const frame = this.frames[this.depth];
      frame.start = start;
      frame.position = position;
      frame.closer = closer;
      frame.base = base;
      frame.dot = -1;
      frame.build = build;
      frame.wrap = wrap;
      frame.label = label;
    }
    this.depth++;
  }

  private close(at: number, closer: number): Datum {
    const { scanner } = this;
    if (this.depth === 0) scanner.fail(`this ${scanner.text[at]} closes nothing`, at);
    const frame = this.frames[--this.depth];
    if (frame.wrap !== undefined) this.unfinished(frame);
    if (frame.closer !== closer) {
      const { line, column } = scanner.positionOf(frame.start);
      const wanted = String.fromCharCode(frame.closer);
      scanner.fail(`this ${scanner.text[at]} should be ${wanted}, to close line ${line}, column ${column}`, at);
    }
    scanner.index = at + 1;
    const { base, dot, build, position } = frame;
    if (dot >= 0 && this.itemCount !== dot + 1) scanner.fail('a dot needs exactly one datum after it', at);
    const items = this.items.slice(base, dot < 0 ? this.itemCount : dot);
    this.itemCount = base;
    if (build !== undefined) return build(items);
    if (items.length === 0) return position === undefined ? EMPTY : { ...EMPTY, position };
    const tail = dot < 0 ? EMPTY : this.items[dot];
    return position === undefined ? { kind: 'list', items, tail } : { kind: 'list', items, tail, position };
  }

  private dot(at: number): void {
    const frame = this.depth === 0 ? undefined : this.frames[this.depth - 1];
    if (frame === undefined || frame.wrap || frame.build || frame.dot >= 0 || frame.base === this.itemCount) {
      this.scanner.fail('a dot belongs only before the last item of a list, as in (1 . 2)', at);
    }
    frame.dot = this.itemCount;
    this.scanner.index++;
  }

  private unfinished({ wrap, build, start }: Frame): never {
    if (wrap !== undefined) return this.scanner.fail('this needs a datum after it', start);
    return this.scanner.fail(`this ${build === undefined ? 'list' : 'form'} is never closed`, start);
  }

  private sharp(at: number): Datum | undefined {
    const { scanner } = this;
    const next = scanner.text.charCodeAt(at + 1);
    if (next === 40 || next === 59) {
      scanner.index += 2;
      if (next === 40) this.open(at, 41, buildVector);
      else this.open(at, 0, undefined, discard);
      return undefined;
    }
    const mayAbbreviate = next === 39 || next === 44 || next === 96;
    const form = mayAbbreviate && this.abbreviation(at) ? undefined : readSharp(scanner);
    if (form === undefined) return undefined;
    if ('datum' in form) {
      const { datum } = form;
      return this.placed(!isInteger(datum) && datum.kind === 'symbol' ? this.tokens.intern(datum) : datum, at);
    }
    if ('refer' in form) return this.labels.refer(form.refer, at);
    if ('define' in form) this.define(form.define, at);
    else if ('build' in form) this.open(at, 41, form.build);
    else this.open(at, 0, undefined, form.wrap);
    return undefined;
  }

  private define(name: string, at: number): void {
    // In `#1=#2=(a)` both names are for one label.
    const outer = this.depth === 0 ? undefined : this.frames[this.depth - 1].label;
    const label = outer ?? {};
    this.labels.define(name, label, at);
    if (outer === undefined) this.open(at, 0, undefined, (datum) => this.labels.finish(label, datum, at), label);
  }

  private abbreviation(at: number): boolean {
    const { scanner } = this;
    const { dialect } = scanner;
    const found = abbreviationAt(scanner.text, at, dialect);
    if (found === undefined) return false;
    const [mark, name] = found;
    scanner.index += mark.length;
    const change = mark === '`' ? 1 : mark[0] === ',' ? -1 : 0;
    this.backquotes += change;
    if (this.backquotes < 0 && dialect.family === 'lisp') {
      scanner.fail('a comma belongs only inside a backquote: separate items with spaces', at);
    }
    const structs = change === 0 ? undefined : dialect.commaStructs;
    const plain = symbol(foldCase(name, dialect));
    const interned = this.tokens.intern(structs === undefined ? plain : { ...plain, package: structs.package });
    const position = this.positions ? scanner.positionOf(at) : undefined;
    this.open(at, 0, undefined, (datum) => {
      this.backquotes -= change;
      if (structs !== undefined && change < 0) {
        const items = [datum, COMMA_KINDS.indexOf(mark)];
        return { kind: 'struct', name: structs.name, fields: ['EXPR', 'KIND'], items };
      }
      if (position === undefined) return { kind: 'list', items: [interned, datum], tail: EMPTY };
      return { kind: 'list', items: [{ ...interned, position, spelling: name }, datum], tail: EMPTY, position };
    });
    return true;
  }
}
