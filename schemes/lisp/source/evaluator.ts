/**
 * Works out constants, `deftype` bodies and macros' templates. It knows a small part of Lisp that has no effects, and
 * takes a bounded number of steps. Whatever lies beyond that is unknown, and is never guessed.
 */
import {
  type Datum,
  EMPTY,
  headOf,
  isEmpty,
  isInteger,
  list,
  listItems,
  nameOf,
  type Sym,
  TRUE,
} from '../../../src/plugin.js';
import { type Bindings, bind } from './bindings.js';
import { type Doubt, type Form, listOf, type Named } from './forms.js';
import { knownFunction } from './functions.js';
import { evaluateLoop } from './loop.js';
import { isSymbol } from './packages.js';
import { CONSTANTS, type Program } from './program.js';
import {
  areSame,
  type Closure,
  closure,
  isOpaque,
  isTrue,
  knownItems,
  spliced,
  UNKNOWN,
  UNKNOWN_ITEMS,
} from './values.js';

const MOST_STEPS = 20_000;
const MOST_DEPTH = 200;
const MOST_ITEMS = 10_000;
/** After one of these, what the variables hold is no longer known. */
const EFFECTS =
  /^(P?SET[FQ]|(INC|DEC|REM|ROTATE|SHIFT|APPEND|NCONC|REMOVE|DELETE|UNION)F|PUSH(NEW)?|POP|MULTIPLE-VALUE-SETQ|NCONC|RPLAC[AD]|RETURN(-FROM)?)$/;

export class Evaluator {
  private steps = 0;
  private depth = 0;

  /** It serves one form, in whose package new symbols are made. */
  constructor(
    private readonly program: Program,
    private readonly form: Form | undefined,
    private readonly doubt: Doubt,
  ) {}

  /** Counts one step. False once there have been too many. */
  mayGoOn(): boolean {
    return ++this.steps < MOST_STEPS && this.depth < MOST_DEPTH;
  }

  /** A definition's items, with a value for each `#.` in it. */
  itemsOf(form: Form): readonly Datum[] {
    const { items, doubts, hasEvaluated } = listOf(form);
    for (const sentence of form.doubts) this.doubt(sentence);
    for (const sentence of doubts) this.doubt(sentence);
    return hasEvaluated ? items.map((item) => this.settled(item)) : items;
  }

  /** Calls a `defun`, `defmacro` or `deftype`. `absent` is what a parameter with no default gets. */
  call(definition: Named, args: readonly Datum[], absent: Datum = EMPTY): Datum {
    const [, , parameters, ...body] = this.itemsOf(definition);
    return this.lambda(parameters, body, new Map(), absent).call(args);
  }

  /** The macro that `macrolet` defines with these items. */
  localMacro([, parameters, ...body]: readonly Datum[]): Closure {
    return this.lambda(parameters, body, new Map());
  }

  evaluate(form: Datum | undefined, bindings: Bindings = new Map()): Datum {
    if (form === undefined || isInteger(form)) return form ?? EMPTY;
    if (form.kind !== 'symbol' && form.kind !== 'list' && form.kind !== 'opaque') return form;
    return this.deeper(() => {
      if (form.kind === 'symbol')
        return form.home === 'keyword' ? form : (bindings.get(form.name) ?? this.global(form));
      if (form.kind === 'opaque') return form.label === '`' ? this.filled(form.items[0], bindings) : UNKNOWN;
      const [head, ...args] = knownItems(form) ?? [];
      const value = isSymbol(head) ? this.special(head, args, bindings) : undefined;
      return value ?? this.passOver(form);
    });
  }

  private deeper(work: () => Datum): Datum {
    if (!this.mayGoOn()) return UNKNOWN;
    this.depth++;
    const value = work();
    this.depth--;
    return value;
  }

  private settled(datum: Datum): Datum {
    if (isInteger(datum) || (datum.kind !== 'list' && datum.kind !== 'opaque')) return datum;
    return this.deeper(() => {
      const items = datum.items.map((item) => this.settled(item));
      return isOpaque(datum) && datum.label === '#.' ? this.evaluate(items[0]) : { ...datum, items };
    });
  }

  private global(name: Sym): Datum {
    const definition = this.program.variables.find(name, this.form, this.doubt);
    const form = definition && this.itemsOf(definition)[2];
    const value = form === undefined ? UNKNOWN : this.evaluate(form);
    if (!isOpaque(value) && !CONSTANTS.test(definition?.head ?? ''))
      this.doubt(`${name.name} is taken to keep the value that it starts with.`);
    return value;
  }

  /** A form that is not worked out may have changed a variable or returned, and then nothing after it is known. */
  private passOver(form: Datum): Datum {
    if (this.hasEffects(form)) this.steps = MOST_STEPS;
    return UNKNOWN;
  }

  private hasEffects(form: Datum): boolean {
    const pending = [{ form, isCode: true }];
    for (let next = pending.pop(); next !== undefined && this.mayGoOn(); next = pending.pop()) {
      const { form: part, isCode } = next;
      if (isInteger(part) || (part.kind !== 'list' && part.kind !== 'opaque')) continue;
      if (isCode && EFFECTS.test(headOf(part) ?? '')) return true;
      const mark = isOpaque(part) ? part.label[0] : headOf(part) === 'QUOTE' ? '`' : '';
      for (const item of part.items) pending.push({ form: item, isCode: mark === ',' || (isCode && mark !== '`') });
    }
    return false;
  }

  /** A backquote's template. One inside it is left unknown. */
  private filled(template: Datum, bindings: Bindings): Datum {
    if (isOpaque(template)) return template.label === ',' ? this.evaluate(template.items[0], bindings) : UNKNOWN;
    if (isInteger(template) || template.kind !== 'list') return template;
    return this.deeper(() => {
      const items = template.items.flatMap((item) =>
        isOpaque(item) && item.label === ',@'
          ? spliced(this.evaluate(item.items[0], bindings))
          : [this.filled(item, bindings)],
      );
      const tail = this.filled(template.tail, bindings);
      if (items.length > MOST_ITEMS) return UNKNOWN;
      return isOpaque(tail) ? list([...items, UNKNOWN_ITEMS]) : list(items, tail);
    });
  }

  private lambda(
    parameters: Datum | undefined,
    body: readonly Datum[],
    outer: Bindings,
    absent: Datum = EMPTY,
  ): Closure {
    return closure((args) => {
      const bindings = new Map(outer);
      bind(bindings, parameters, list([...args]), (form) =>
        form === undefined ? absent : this.evaluate(form, bindings),
      );
      return this.sequence(body, bindings);
    });
  }

  private sequence(body: readonly Datum[], bindings: Bindings): Datum {
    for (const form of body.slice(0, -1)) this.passOver(form);
    return this.evaluate(body.at(-1), bindings);
  }

  private functionOf(name: Datum | undefined, bindings: Bindings): Closure | undefined {
    const [, parameters, ...body] = listItems(name) ?? [];
    if (!isSymbol(name)) return headOf(name) === 'LAMBDA' ? this.lambda(parameters, body, bindings) : undefined;
    const local = bindings.get(`#'${name.name}`);
    if (local !== undefined) return local as Closure;
    const known = knownFunction(name.name);
    const own = this.program.operators.find(name, undefined, () => undefined, known !== undefined);
    if (own?.head === 'DEFUN' && name.name !== 'SYMBOLICATE') return closure((args) => this.call(own, args));
    return known && closure((args) => known(args, this.form?.package ?? '') ?? UNKNOWN);
  }

  /** Undefined if the form is not understood. */
  private special(head: Sym, args: readonly Datum[], bindings: Bindings): Datum | undefined {
    const [first, ...rest] = args;
    const value = (form: Datum | undefined): Datum => this.evaluate(form, bindings);
    switch (head.name) {
      case 'QUOTE':
        return first;
      case 'FUNCTION':
        return this.functionOf(first, bindings);
      case 'LAMBDA':
        return this.lambda(first, rest, bindings);
      case 'PROGN':
        return this.sequence(args, bindings);
      case 'THE':
        return value(rest[0]);
      case 'IF':
      case 'WHEN':
      case 'UNLESS': {
        const holds = isTrue(value(first));
        if (holds === undefined) return undefined;
        if (head.name === 'IF') return value(rest[holds ? 0 : 1]);
        return holds === (head.name === 'WHEN') ? this.sequence(rest, bindings) : EMPTY;
      }
      case 'AND':
      case 'OR': {
        let last: Datum = head.name === 'AND' ? TRUE : EMPTY;
        for (const form of args) {
          if (isTrue(last) === undefined) return undefined;
          if (isEmpty(last) === (head.name === 'AND')) break;
          last = value(form);
        }
        return last;
      }
      case 'COND':
        return this.chosen(args, bindings, (test) => isTrue(value(test)));
      case 'CASE':
      case 'ECASE': {
        const key = value(first);
        const matches = (keys: Datum): boolean =>
          /^(T|OTHERWISE)$/.test(nameOf(keys) ?? '') || (listItems(keys) ?? [keys]).some((each) => areSame(each, key));
        return isOpaque(key) ? undefined : this.chosen(rest, bindings, matches);
      }
      case 'LET':
      case 'LET*':
      case 'FLET':
      case 'LABELS': {
        const inner = new Map(bindings);
        const seen = head.name === 'LET' || head.name === 'FLET' ? bindings : inner;
        for (const binding of listItems(first) ?? []) {
          const [name, form, ...body] = listItems(binding) ?? [binding];
          if (head.name.startsWith('LET')) inner.set(nameOf(name) ?? '', this.evaluate(form, seen));
          else inner.set(`#'${nameOf(name)}`, this.lambda(form, body, seen));
        }
        return this.sequence(rest, inner);
      }
      case 'DESTRUCTURING-BIND':
        return this.lambda(list([first]), rest.slice(1), bindings).call([value(rest[0])]);
      case 'WITH-GENSYMS':
      case 'WITH-UNIQUE-NAMES':
        return this.lambda(list([first]), rest, bindings).call([UNKNOWN]);
      case 'LOOP': {
        const inner = new Map(bindings);
        const result = evaluateLoop(args, inner, (form) => this.evaluate(form, inner));
        return result === UNKNOWN ? undefined : result;
      }
      default:
        return this.functionOf(head, bindings)?.call(args.map(value));
    }
  }

  private chosen(clauses: readonly Datum[], bindings: Bindings, holds: (test: Datum) => boolean | undefined) {
    for (const clause of clauses) {
      const [test = UNKNOWN, ...body] = listItems(clause) ?? [];
      const isChosen = holds(test);
      if (isChosen !== false) return isChosen && body.length > 0 ? this.sequence(body, bindings) : undefined;
    }
    return EMPTY;
  }
}
