/**
 * Works out constants, `deftype` bodies and macros' templates. It knows a small part of Lisp, touches nothing but its
 * own variables, and takes a bounded number of steps. Whatever lies beyond that is unknown, and is never guessed.
 */
import { type Datum, EMPTY, headOf, isInteger, list, listItems, type Sym } from '../../../src/plugin.js';
import { type Bindings, bind } from './bindings.js';
import { variablesChangedBy } from './effects.js';
import { type Doubt, type Form, listOf, type Named } from './forms.js';
import { knownFunction } from './functions.js';
import { isSymbol } from './packages.js';
import { CONSTANTS, type Program } from './program.js';
import { SPECIAL_FORMS } from './special-forms.js';
import { type Closure, closure, isOpaque, knownItems, spliced, UNKNOWN, UNKNOWN_ITEMS } from './values.js';

const MOST_STEPS = 20_000;
const MOST_DEPTH = 200;
const MOST_ITEMS = 10_000;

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
      if (form.kind === 'symbol') return form.home === 'keyword' ? form : this.valueOf(form, bindings);
      if (form.kind === 'opaque') return form.label === '`' ? this.filled(form.items[0], bindings) : UNKNOWN;
      const [head, ...args] = knownItems(form) ?? [];
      const value = isSymbol(head) ? this.applied(head, args, bindings) : undefined;
      return value ?? this.passOver(form, bindings);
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

  private valueOf(name: Sym, bindings: Bindings): Datum {
    const variable = bindings.get(name.name);
    return variable === undefined ? this.global(name) : variable.isUnsteady ? UNKNOWN : variable.value;
  }

  /** From here on nothing is known. */
  giveUp(): Datum {
    this.steps = MOST_STEPS;
    return UNKNOWN;
  }

  private changedBy(form: Datum, bindings: Bindings) {
    const changed = variablesChangedBy(form, bindings, () => this.mayGoOn());
    if (changed === undefined) this.giveUp();
    return changed ?? [];
  }

  private passOver(form: Datum, bindings: Bindings): Datum {
    for (const variable of this.changedBy(form, bindings)) variable.value = UNKNOWN;
    return UNKNOWN;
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

  lambda(parameters: Datum | undefined, body: readonly Datum[], outer: Bindings, absent: Datum = EMPTY): Closure {
    return closure((args) => {
      const bindings = new Map(outer);
      bind(bindings, parameters, list([...args]), (form) =>
        form === undefined ? absent : this.evaluate(form, bindings),
      );
      return this.sequence(body, bindings);
    });
  }

  /** A function that code which is passed over may call, so what it assigns to is never known again. */
  closure(parameters: Datum | undefined, body: readonly Datum[], outer: Bindings): Closure {
    for (const variable of this.changedBy(list([...body]), outer)) variable.isUnsteady = true;
    return this.lambda(parameters, body, outer);
  }

  sequence(body: readonly Datum[], bindings: Bindings): Datum {
    return body.reduce<Datum>((_, form) => this.evaluate(form, bindings), EMPTY);
  }

  functionOf(name: Datum | undefined, bindings: Bindings): Closure | undefined {
    const [, parameters, ...body] = listItems(name) ?? [];
    if (!isSymbol(name)) return headOf(name) === 'LAMBDA' ? this.closure(parameters, body, bindings) : undefined;
    const local = bindings.get(`#'${name.name}`);
    if (local !== undefined) return local.value as Closure;
    const known = knownFunction(name.name);
    const isOwn = known === undefined || this.program.packages.isShadowed(name);
    const own = isOwn ? this.program.functions().find(name, undefined, this.doubt) : undefined;
    if (own !== undefined) return closure((args) => this.call(own, args));
    return known && closure((args) => known(args, this.form?.package ?? '') ?? UNKNOWN);
  }

  /** Undefined if the form is not understood. */
  private applied(head: Sym, args: readonly Datum[], bindings: Bindings): Datum | undefined {
    if (Object.hasOwn(SPECIAL_FORMS, head.name)) return SPECIAL_FORMS[head.name](this, args, bindings);
    return this.functionOf(head, bindings)?.call(args.map((form) => this.evaluate(form, bindings)));
  }
}
