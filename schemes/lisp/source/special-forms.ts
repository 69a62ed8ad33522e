/** The special forms and macros of Lisp's own that the evaluator knows. */
import { type Datum, EMPTY, isEmpty, list, listItems, nameOf, TRUE } from '../../../src/plugin.js';
import type { Bindings } from './bindings.js';
import type { Evaluator } from './evaluator.js';
import { evaluateLoop } from './loop.js';
import { isSymbol } from './packages.js';
import { areSame, isOpaque, isTrue, knownItems, partOf, UNKNOWN } from './values.js';

/** Undefined if this use of it is not understood. */
type SpecialForm = (evaluator: Evaluator, args: readonly Datum[], bindings: Bindings) => Datum | undefined;

const conditional =
  (wanted: boolean): SpecialForm =>
  (evaluator, [test, ...body], bindings) => {
    const holds = isTrue(evaluator.evaluate(test, bindings));
    return holds === undefined ? undefined : holds === wanted ? evaluator.sequence(body, bindings) : EMPTY;
  };

const connective =
  (isAnd: boolean): SpecialForm =>
  (evaluator, forms, bindings) => {
    let last: Datum = isAnd ? TRUE : EMPTY;
    for (const form of forms) {
      if (isTrue(last) === undefined) return undefined;
      if (isEmpty(last) === isAnd) break;
      last = evaluator.evaluate(form, bindings);
    }
    return last;
  };

function chosen(
  evaluator: Evaluator,
  clauses: readonly Datum[],
  bindings: Bindings,
  holds: (test: Datum) => boolean | undefined,
) {
  for (const clause of clauses) {
    const [test = UNKNOWN, ...body] = listItems(clause) ?? [];
    const isChosen = holds(test);
    if (isChosen !== false) return isChosen && body.length > 0 ? evaluator.sequence(body, bindings) : undefined;
  }
  return EMPTY;
}

const selection: SpecialForm = (evaluator, [form, ...clauses], bindings) => {
  const key = evaluator.evaluate(form, bindings);
  const matches = (keys: Datum): boolean =>
    /^(T|OTHERWISE)$/.test(nameOf(keys) ?? '') || (listItems(keys) ?? [keys]).some((each) => areSame(each, key));
  return isOpaque(key) ? undefined : chosen(evaluator, clauses, bindings, matches);
};

const binder =
  (what: 'variables' | 'functions', isSequential: boolean): SpecialForm =>
  (evaluator, [definitions, ...body], bindings) => {
    const inner = new Map(bindings);
    const seen = isSequential ? inner : bindings;
    for (const definition of listItems(definitions) ?? []) {
      const [name, form, ...rest] = listItems(definition) ?? [definition];
      if (what === 'variables') inner.set(nameOf(name) ?? '', { value: evaluator.evaluate(form, seen) });
      else inner.set(`#'${nameOf(name)}`, { value: evaluator.closure(form, rest, seen) });
    }
    return evaluator.sequence(body, inner);
  };

/** Runs a body with a pattern's variables bound. */
function within(evaluator: Evaluator, pattern: Datum, value: Datum, body: readonly Datum[], bindings: Bindings): Datum {
  return evaluator.lambda(list([pattern]), body, bindings).call([value]);
}

const withUnknowns: SpecialForm = (evaluator, [names = EMPTY, ...body], bindings) =>
  within(evaluator, names, UNKNOWN, body, bindings);

/** Gives a lexical variable what `change` makes of its value. */
function assigned(place: Datum | undefined, bindings: Bindings, change: (old: Datum) => Datum): Datum | undefined {
  const variable = isSymbol(place) ? bindings.get(place.name) : undefined;
  if (variable !== undefined) variable.value = change(variable.value);
  return variable?.value;
}

const assignment: SpecialForm = (evaluator, args, bindings) => {
  let last: Datum | undefined = EMPTY;
  for (let i = 0; i < args.length && last !== undefined; i += 2)
    last = assigned(args[i], bindings, () => evaluator.evaluate(args[i + 1], bindings));
  return last;
};

export const SPECIAL_FORMS: Readonly<Record<string, SpecialForm>> = {
  QUOTE: (_, [datum]) => datum,
  FUNCTION: (evaluator, [name], bindings) => evaluator.functionOf(name, bindings),
  LAMBDA: (evaluator, [parameters, ...body], bindings) => evaluator.closure(parameters, body, bindings),
  PROGN: (evaluator, body, bindings) => evaluator.sequence(body, bindings),
  THE: (evaluator, [, form], bindings) => evaluator.evaluate(form, bindings),
  IF(evaluator, [test, ...branches], bindings) {
    const holds = isTrue(evaluator.evaluate(test, bindings));
    return holds === undefined ? undefined : evaluator.evaluate(branches[holds ? 0 : 1], bindings);
  },
  WHEN: conditional(true),
  UNLESS: conditional(false),
  AND: connective(true),
  OR: connective(false),
  COND: (evaluator, clauses, bindings) =>
    chosen(evaluator, clauses, bindings, (test) => isTrue(evaluator.evaluate(test, bindings))),
  CASE: selection,
  ECASE: selection,
  LET: binder('variables', false),
  'LET*': binder('variables', true),
  FLET: binder('functions', false),
  LABELS: binder('functions', true),
  'DESTRUCTURING-BIND': (evaluator, [pattern = EMPTY, form, ...body], bindings) =>
    within(evaluator, pattern, evaluator.evaluate(form, bindings), body, bindings),
  // Only a form's first value is kept.
  'MULTIPLE-VALUE-BIND': (evaluator, [names = EMPTY, form, ...body], bindings) =>
    within(evaluator, names, list([evaluator.evaluate(form, bindings)], UNKNOWN), body, bindings),
  'WITH-GENSYMS': withUnknowns,
  'WITH-UNIQUE-NAMES': withUnknowns,
  SETF: assignment,
  SETQ: assignment,
  PUSH(evaluator, [form, place], bindings) {
    const item = evaluator.evaluate(form, bindings);
    return assigned(place, bindings, (old) => list([item], old));
  },
  POP(_, [place], bindings) {
    let first: Datum | undefined;
    assigned(place, bindings, (old) => {
      first = partOf(old, 'car');
      return partOf(old, 'cdr');
    });
    return first;
  },
  DOLIST(evaluator, [spec, ...body], bindings) {
    const [name = EMPTY, form, result] = listItems(spec) ?? [];
    const items = knownItems(evaluator.evaluate(form, bindings));
    if (items === undefined) return undefined;
    for (const item of items) within(evaluator, name, item, body, bindings);
    return evaluator.evaluate(result, bindings);
  },
  RETURN: (evaluator) => evaluator.giveUp(),
  LOOP(evaluator, clauses, bindings) {
    const inner = new Map(bindings);
    const result = evaluateLoop(clauses, inner, (form) => evaluator.evaluate(form, inner));
    return result === UNKNOWN ? undefined : result;
  },
};
