/** Lexical variables, and how a lambda list gives them values. */
import { type Datum, EMPTY, isEmpty, isInteger, listItems, nameOf } from '../../../src/plugin.js';
import { isSymbol } from './packages.js';
import { isOpaque, isTrue, knownItems, partOf, truth, UNKNOWN } from './values.js';

export interface Variable {
  value: Datum;
  /** It may change at any time. */
  isUnsteady?: boolean;
}

/** By name. A local function's starts with `#'`. */
export type Bindings = Map<string, Variable>;

/** Gives the value of a parameter that has no argument, from its default form if it has one. */
export type Default = (form: Datum | undefined) => Datum;

function bindKey(bindings: Bindings, parameter: Datum, rest: Datum, defaultOf: Default): void {
  const [variable, form, supplied] = listItems(parameter) ?? [parameter];
  const [key, pattern = key] = listItems(variable) ?? [variable];
  const args = knownItems(rest);
  const isKnown = args?.every((arg, i) => i % 2 === 1 || !isOpaque(arg));
  const index = args?.findIndex((arg, i) => i % 2 === 0 && nameOf(arg) === nameOf(key)) ?? -1;
  bind(bindings, pattern, !isKnown ? UNKNOWN : index < 0 ? defaultOf(form) : (args?.[index + 1] ?? UNKNOWN), defaultOf);
  bind(bindings, supplied, isKnown ? truth(index >= 0) : UNKNOWN, defaultOf);
}

/** As `destructuring-bind` does. */
export function bind(bindings: Bindings, pattern: Datum | undefined, value: Datum, defaultOf: Default): void {
  if (isSymbol(pattern)) bindings.set(pattern.name, { value });
  if (pattern === undefined || isInteger(pattern) || pattern.kind !== 'list') return;
  let [mode, rest] = ['', value];
  for (const parameter of pattern.items) {
    const name = nameOf(parameter);
    if (name?.startsWith('&')) mode = name;
    else if (mode === '&WHOLE' || mode === '&ENVIRONMENT') {
      bind(bindings, parameter, UNKNOWN, defaultOf);
      mode = '';
    } else if (mode === '&REST' || mode === '&BODY') bind(bindings, parameter, rest, defaultOf);
    else if (mode === '&KEY') bindKey(bindings, parameter, rest, defaultOf);
    else if (mode === '') {
      bind(bindings, parameter, partOf(rest, 'car'), defaultOf);
      rest = partOf(rest, 'cdr');
    } else {
      const [variable, form, supplied] = listItems(parameter) ?? [parameter];
      if (mode === '&AUX') rest = EMPTY;
      bind(bindings, variable, isEmpty(rest) ? defaultOf(form) : partOf(rest, 'car'), defaultOf);
      bind(bindings, supplied, isTrue(rest) === undefined ? UNKNOWN : truth(!isEmpty(rest)), defaultOf);
      rest = partOf(rest, 'cdr');
    }
  }
  bind(bindings, pattern.tail, rest, defaultOf);
}
