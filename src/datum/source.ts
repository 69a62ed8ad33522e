/**
 * Reads a program, where the data reader reads data. It takes only the forms that it is asked for, follows feature
 * expressions, and makes syntax that it does not know an opaque datum.
 */
import { isLayoutError, SourceError } from '../support/errors.js';
import { type Datum, EMPTY, isInteger, list, opaque, symbol } from './datum.js';
import type { Dialect } from './dialect.js';
import { listItems, nameOf } from './lists.js';
import { parseNumber } from './numbers.js';
import { readOne } from './reader.js';
import { CLOSE, excerpt, OPEN, SPACE } from './scanner.js';
import { Skimmer } from './skimmer.js';
import { readSymbol } from './symbols.js';

export interface SourceText {
  /** What messages call it. Its ending tells its language. */
  readonly name: string;
  readonly text: string;
}

/** Whether a feature expression holds. `doubt` is told if that is a guess. */
export type FeatureTest = (expression: Datum, doubt: (sentence: string) => void) => boolean;

/** It is given a list's first item and where the list starts, and may go on to read the rest. */
export type ListVisitor = (head: string, start: number) => void;

export interface SourceList {
  readonly items: readonly Datum[];
  /** What was guessed of the feature expressions in it. */
  readonly doubts: readonly string[];
  /** Whether a `#.` is in it. */
  readonly hasEvaluated: boolean;
}

/** Deeper than this, a list is passed over. No definition has such parts. */
const MOST_DEPTH = 200;
const PREFIX = /,[@.]?|['`]|#(?:['`.]|,@?|\d+=|c[is](?![\w-]))/y;
/** Most tokens are names that can be nothing else. */
const PLAIN_NAME = /^(?!nil$|t$)[a-z*%&][\w*+<=>?!%&/.-]*$/i;
/** Markdown's, around code that was copied with it. */
const FENCE = /(?<=(?:^|\n)[ \t]{0,8})(?:`{3,}|~{3,})[ \t]*[\w+-]*[ \t]*(?=\n|$)/y;
const VISIBLE_PACKAGE = /^(?:cl|common-lisp)(-user)?:/i;

/** A backquote, a comma and `#.` become opaque data, whose label is that mark and whose item is their form. */
export class SourceReader extends Skimmer {
  /** What was guessed of the feature expressions around the form that is being read, and in it so far. */
  readonly doubts: string[] = [];
  /** The forms that were passed over on a guess about a feature. */
  readonly leftOut: { readonly start: number; readonly end: number; readonly doubt: string }[] = [];
  private hasEvaluated = false;
  private home: string | undefined;
  private tokens = new Map<string, Datum>();
  private readonly tokensByPackage = new Map<string | undefined, Map<string, Datum>>();
  private readonly labels = new Map<string, Datum>();
  private depth = 0;
  private lineStarts: number[] | undefined;

  constructor(
    readonly source: SourceText,
    dialect: Dialect,
    private readonly holds: FeatureTest,
  ) {
    super(source.text, dialect, { source: source.name });
  }

  /** Every symbol that is read with no prefix gets this as its `package`. */
  get package(): string | undefined {
    return this.home;
  }

  set package(name: string | undefined) {
    if (name === this.home) return;
    this.tokens = this.tokensByPackage.get(name) ?? new Map();
    this.tokensByPackage.set(name, this.tokens);
    this.home = name;
  }

  lineOf(at: number): number {
    if (this.lineStarts === undefined) {
      this.lineStarts = [0];
      for (let end = this.text.indexOf('\n'); end >= 0; end = this.text.indexOf('\n', end + 1))
        this.lineStarts.push(end + 1);
    }
    let [low, high] = [0, this.lineStarts.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (this.lineStarts[middle] <= at) low = middle;
      else high = middle;
    }
    return low + 1;
  }

  /** Visits each list at the top level. Returns the first mistake in the text, having visited all that it could. */
  eachTopLevelList(visit: ListVisitor): SourceError | undefined {
    let first: SourceError | undefined;
    try {
      for (this.eachList(visit); this.index < this.text.length; this.eachList(visit)) {
        const reason = `this ${this.text[this.index]} closes nothing`;
        first ??= new SourceError(reason, this.positionOf(this.index), this.source.name);
        this.index++;
      }
      return first;
    } catch (error) {
      if (!(error instanceof SourceError)) throw error;
      this.depth = 0;
      return first ?? error;
    }
  }

  /**
   * Visits each of the remaining items that is a list and is not quoted.
   * One with no symbol first has the head '', and one after `#.` has that as its head.
   */
  eachList(visit: ListVisitor): void {
    const doubted = this.doubts.length;
    this.depth++;
    for (; this.findDatum(false); this.doubts.length = doubted) {
      const isEvaluated = this.text.startsWith('#.(', this.index);
      const start = isEvaluated ? this.index + 2 : this.index;
      if (this.classAt(start) !== OPEN || this.depth > MOST_DEPTH) {
        this.skip();
        continue;
      }
      this.index = start + 1;
      const hasHead = !isEvaluated && this.findDatum(false) && this.classAt(this.index) < SPACE;
      visit(isEvaluated ? '#.' : (hasHead && nameOf(this.read(start))) || '', start);
      this.skipRestOfList(start);
    }
    this.doubts.length = doubted;
    this.depth--;
  }

  /** The next item of the list that began at `start`, or undefined at its end. */
  read(start: number): Datum | undefined {
    if (!this.findDatum(true))
      return this.index < this.text.length ? undefined : this.fail('this list is never closed', start);
    const at = this.index;
    if (this.depth > MOST_DEPTH) {
      this.skip();
      return opaque('deep form');
    }
    this.depth++;
    const datum = this.classAt(at) === OPEN ? this.readList(at) : (this.readPrefixed(start) ?? this.readAtom(at));
    this.depth--;
    return datum;
  }

  /** The remaining items of the list that began at `start`. */
  readRest(start: number, most = Infinity): Datum[] {
    const items: Datum[] = [];
    for (let item: Datum | undefined; items.length < most; items.push(item)) {
      item = this.read(start);
      if (item === undefined) break;
    }
    return items;
  }

  /** Passes over the rest of the list that is being visited, and says where it ends. */
  endOf(start: number): number {
    this.skipRestOfList(start);
    return this.index--;
  }

  /** Reads a list that was passed over, or its first `most` items. It is for after the visits. */
  listAt(start: number, packageName?: string, most?: number): SourceList {
    [this.index, this.depth, this.doubts.length, this.hasEvaluated] = [start + 1, 0, 0, false];
    this.package = packageName;
    const items = this.readRest(start, most);
    // After a dot, a list is the rest of this one.
    const rest = nameOf(items.at(-2)) === '.' ? listItems(items[items.length - 1]) : undefined;
    return {
      items: rest === undefined ? items : [...items.slice(0, -2), ...rest],
      doubts: [...this.doubts],
      hasEvaluated: this.hasEvaluated,
    };
  }

  /** Moves to the next datum that the features leave in. False at a closing bracket or the end of the text. */
  private findDatum(doubtsWhatIsLeftOut: boolean): boolean {
    for (;;) {
      this.skipBlanks();
      const { text, index: at } = this;
      FENCE.lastIndex = at;
      if ((text[at] === '`' || text[at] === '~') && FENCE.test(text)) {
        this.index = FENCE.lastIndex;
        continue;
      }
      const mark = text[at] === '#' ? text[at + 1] : '';
      if (mark !== '+' && mark !== '-' && mark !== ';') return at < text.length && this.classAt(at) !== CLOSE;
      if (++this.depth > 2 * MOST_DEPTH) this.fail('this is nested too deeply', at);
      this.index += 2;
      const doubted = this.doubts.length;
      const test = mark === ';' ? undefined : this.readFeatures(at);
      if (test === undefined || this.holds(test, (sentence) => this.doubts.push(sentence)) !== (mark === '+')) {
        if (this.findDatum(false)) this.skip();
        if (!doubtsWhatIsLeftOut && this.doubts.length > doubted)
          this.leftOut.push({ start: at, end: this.index, doubt: this.doubts.splice(doubted)[0] });
      }
      this.depth--;
    }
  }

  /** A name with no package is a keyword here. */
  private readFeatures(at: number): Datum | undefined {
    const { home } = this;
    this.package = 'KEYWORD';
    try {
      return this.read(at);
    } finally {
      this.package = home;
    }
  }

  private takePrefix(): string | undefined {
    const first = this.text[this.index];
    if (first !== "'" && first !== '`' && first !== ',' && first !== '#') return undefined;
    PREFIX.lastIndex = this.index;
    const mark = PREFIX.exec(this.text)?.[0];
    this.index += mark?.length ?? 0;
    return mark;
  }

  private skip(): void {
    while (this.takePrefix() !== undefined) if (!this.findDatum(false)) return;
    this.skipUnit();
  }

  private readList(start: number): Datum {
    this.index++;
    const items = this.readRest(start);
    this.index++;
    return items.length > 2 && nameOf(items[items.length - 2]) === '.'
      ? list(items.slice(0, -2), items[items.length - 1])
      : list(items);
  }

  private readPrefixed(start: number): Datum | undefined {
    const mark = this.takePrefix();
    if (mark === undefined) return undefined;
    const datum = this.read(start) ?? EMPTY;
    if (mark === "'" || mark === "#'") {
      const name = mark === "'" ? 'quote' : 'function';
      return list([symbol(this.dialect.upcase ? name.toUpperCase() : name), datum]);
    }
    if (mark.endsWith('=')) this.labels.set(`${mark.slice(0, -1)}#`, datum);
    this.hasEvaluated ||= mark === '#.';
    return /^#[\dc]/.test(mark) ? datum : opaque(mark === ',.' ? ',@' : mark, [datum]);
  }

  private readAtom(at: number): Datum {
    this.skipUnit();
    const token = this.text.slice(at, this.index);
    if (token[0] === '"' && !token.includes('\\')) return { kind: 'string', text: token.slice(1, -1) };
    let datum = this.tokens.get(token) ?? this.labels.get(token);
    if (datum === undefined) {
      const end = this.index;
      datum = this.meaningOf(token, at);
      this.index = end;
      this.tokens.set(token, datum);
    }
    return datum;
  }

  private meaningOf(token: string, at: number): Datum {
    if (PLAIN_NAME.test(token))
      return {
        kind: 'symbol',
        name: this.dialect.upcase ? token.toUpperCase() : token,
        home: 'interned',
        package: this.home,
      };
    let datum: Datum;
    try {
      this.index = at;
      if (token[0] === '"' || /^#[^:#]/.test(token)) return readOne(token, this.dialect);
      datum = parseNumber(this, token, at) ?? readSymbol(this);
    } catch (error) {
      if (!isLayoutError(error)) throw error;
      return opaque(excerpt(token));
    }
    if (isInteger(datum) || datum.kind !== 'symbol' || datum.home !== 'interned' || datum.package) return datum;
    const visible = VISIBLE_PACKAGE.exec(token);
    const home = visible === null ? this.home : `COMMON-LISP${visible[1] ? '-USER' : ''}`;
    return { kind: 'symbol', name: datum.name, home: 'interned', package: home };
  }
}
