/** Checks a script's forms before any is run, and gives them the shape that the interpreter wants. */
import { type Datum, isInteger } from '../datum/datum.js';
import type { Dialect } from '../datum/dialect.js';
import { print } from '../datum/printer.js';
import { readAll } from '../datum/reader.js';
import { type Position, SourceError } from '../support/errors.js';
import type { Limits } from '../support/limits.js';
import { unknownNameMessage } from '../support/suggest.js';

export type Expression = { readonly position: Position } & (
  | { readonly kind: 'datum'; readonly datum: Datum }
  | { readonly kind: 'name'; readonly name: string; readonly spelling: string }
  | { readonly kind: 'form'; readonly operator: Operator; readonly operands: readonly Expression[] }
);

export type Form = Extract<Expression, { kind: 'form' }>;

/** Each form's usage. `[X]` is optional, `X…` is any number, and a first operand of NAME is not evaluated. */
const USAGES = {
  define: 'NAME X',
  'set!': 'NAME X',
  drop: 'NAME',
  local: 'NAME X',
  'with-root': 'NAME FORM…',
  'without-gc': 'FORM…',
  alloc: 'TYPE ARG…',
  'alloc-no-init': 'TYPE ARG…',
  static: 'X',
  ref: 'X I',
  'store!': 'X I V',
  'raw-store!': 'X I V',
  bits: 'N',
  gc: '[KIND]',
  size: 'X',
  'deep-size': 'X',
  retained: 'NAME',
  address: 'X',
  word: 'X I',
  generation: 'X',
  'broken?': 'X',
  'vector?': 'X',
  'struct?': 'X',
  assert: 'X',
  '=': 'A B',
  '<': 'A B',
  '>': 'A B',
  '<=': 'A B',
  '>=': 'A B',
  '+': 'A B',
  '-': 'A B',
  '*': 'A B',
  'eq?': 'A B',
  'equal?': 'A B',
  not: 'X',
  repeat: 'N FORM…',
  'when-scheme': '(NAME…) FORM…',
  show: 'X',
  print: 'X X…',
  why: 'X',
};

export type Operator = keyof typeof USAGES;

/** Forms are run by recursion. Quoted data are not, and may nest as deep as any others. */
const DEEPEST_FORM = 200;

export interface Script {
  readonly source: string;
  readonly lines: readonly string[];
  readonly forms: readonly Expression[];
}

/** A word as it was typed, whatever the dialect made of it: `t` and `nil` are names like any other here. */
export function spellingOf(datum: Datum): string | undefined {
  if (isInteger(datum) || (datum.kind !== 'symbol' && datum.kind !== 'constant')) return undefined;
  const spelling = datum.spelling ?? (datum.kind === 'symbol' ? datum.name : undefined);
  return spelling?.startsWith('#') ? undefined : spelling;
}

function operatorOf(datum: Datum): string | undefined {
  const head = !isInteger(datum) && datum.kind === 'list' ? datum.items[0] : undefined;
  return head === undefined ? undefined : spellingOf(head)?.toLowerCase().replace(/^'$/, 'quote');
}

/** As on the command line, `alloc` takes a list as data, unless it starts like a form. */
function isPlainList(datum: Datum): boolean {
  const operator = operatorOf(datum) ?? '';
  return !isInteger(datum) && datum.kind === 'list' && operator !== 'quote' && !Object.hasOwn(USAGES, operator);
}

class Parser {
  constructor(
    private readonly source: string,
    private readonly dialect: Dialect,
  ) {}

  expression(datum: Datum, outer: Position, depth: number): Expression {
    const position = (!isInteger(datum) && datum.position) || outer;
    const spelling = spellingOf(datum);
    if (spelling !== undefined) return { kind: 'name', name: spelling.toLowerCase(), spelling, position };
    if (isInteger(datum) || datum.kind !== 'list') return { kind: 'datum', datum, position };
    const operator = operatorOf(datum);
    const operands = datum.items.slice(1);
    const isProper = !isInteger(datum.tail) && datum.tail.kind === 'constant' && datum.tail.name === 'empty';
    if (operator === undefined || !isProper)
      throw this.error(`${this.excerpt(datum)} is not a form; to make it as data, quote it`, position);
    if (operator === 'quote' && operands.length === 1) return { kind: 'datum', datum: operands[0], position };
    if (/^(let\*?|lambda|if|begin)$/.test(operator))
      throw this.error(
        `scripts have no ${operator}: write the steps in order, and name values with define or local`,
        position,
      );
    if (!Object.hasOwn(USAGES, operator))
      throw this.error(unknownNameMessage('form', operator, Object.keys(USAGES)), position);
    if (depth > DEEPEST_FORM) throw this.error(`forms may nest ${DEEPEST_FORM} deep at most`, position);
    return this.form(operator as Operator, operands, position, depth + 1);
  }

  private form(operator: Operator, given: readonly Datum[], position: Position, depth: number): Form {
    const usage = USAGES[operator].split(' ');
    const least = usage.filter((word) => !word.endsWith('…') && !word.startsWith('[')).length;
    const most = usage.some((word) => word.endsWith('…')) ? Number.POSITIVE_INFINITY : usage.length;
    const misuse = (): SourceError => this.error(`${operator} is written (${operator} ${USAGES[operator]})`, position);
    if (given.length < least || given.length > most) throw misuse();
    if (usage[0] === 'NAME' && spellingOf(given[0]) === undefined) throw misuse();
    const operands = given.map((operand, i): Expression => {
      const isData = usage[0] === 'TYPE' ? isPlainList(operand) : usage[0] === '(NAME…)' && i === 0;
      return isData ? { kind: 'datum', datum: operand, position } : this.expression(operand, position, depth);
    });
    if (['TYPE', '[KIND]'].includes(usage[0]) && operands.length > 0 && operands[0].kind !== 'name') throw misuse();
    if (usage[0] === '(NAME…)' && namesIn(operands[0]) === undefined) throw misuse();
    return { kind: 'form', operator, operands, position };
  }

  private excerpt(datum: Datum): string {
    return print(datum, this.dialect, { maxLength: 40 });
  }

  private error(reason: string, position: Position): SourceError {
    return new SourceError(reason, position, this.source);
  }
}

/** The names of `(NAME…)`, in lower case. */
export function namesIn(expression: Expression): string[] | undefined {
  const datum = expression.kind === 'datum' ? expression.datum : 0;
  const names =
    !isInteger(datum) && datum.kind === 'list'
      ? datum.items.map((item) => spellingOf(item)?.toLowerCase())
      : [undefined];
  return names.includes(undefined) ? undefined : (names as string[]);
}

export function parseScript(text: string, source: string, dialect: Dialect, limits: Limits): Script {
  const parser = new Parser(source, dialect);
  let position: Position = { line: 1, column: 1 };
  const forms = readAll(text, dialect, { source, limits, positions: true }).map((datum) => {
    const form = parser.expression(datum, position, 0);
    position = form.position;
    return form;
  });
  return { source, lines: text.split('\n'), forms };
}
