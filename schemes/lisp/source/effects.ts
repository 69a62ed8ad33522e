/** What a form that is not worked out may have done to the variables around it. */
import { type Datum, headOf, isInteger } from '../../../src/plugin.js';
import type { Bindings, Variable } from './bindings.js';
import { isSymbol } from './packages.js';
import { isOpaque } from './values.js';

/** Each says which of its arguments are places. */
const ASSIGNMENTS: readonly (readonly [RegExp, (index: number) => boolean])[] = [
  [/^P?SET[FQ]$/, (index) => index % 2 === 0],
  [/^PUSH(NEW)?$/, (index) => index === 1],
  [/^((INC|DEC|REM|APPEND|NCONC|REMOVE|DELETE|UNION|MAX|MIN)F|POP|MULTIPLE-VALUE-SETQ)$/, (index) => index === 0],
  [/^(ROTATE|SHIFT)F$/, () => true],
];
const DESTRUCTIVE = /^(NCONC|NREVERSE|RPLAC[AD]|SORT|DELETE(-IF|-IF-NOT)?)$/;

/** The variables that it may change. Undefined if it may leave the forms around it, or is too long to tell. */
export function variablesChangedBy(form: Datum, bindings: Bindings, mayGoOn: () => boolean): Variable[] | undefined {
  const changed: Variable[] = [];
  if (bindings.size === 0) return changed;
  const addLists = (): void => {
    for (const variable of bindings.values())
      if (!isInteger(variable.value) && variable.value.kind === 'list') changed.push(variable);
  };
  const pending = [{ part: form, isCode: true }];
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    const { part, isCode } = next;
    if (isInteger(part) || (part.kind !== 'list' && part.kind !== 'opaque')) continue;
    const head = (isCode && headOf(part)) || '';
    if (!mayGoOn() || head === 'RETURN-FROM') return undefined;
    const isPlace = ASSIGNMENTS.find(([operators]) => operators.test(head))?.[1];
    for (const place of isPlace === undefined ? [] : part.items.slice(1).filter((_, index) => isPlace(index))) {
      for (const name of !isInteger(place) && place.kind === 'list' ? place.items : [place]) {
        const variable = isSymbol(name) ? bindings.get(name.name) : undefined;
        if (variable !== undefined) changed.push(variable);
      }
      // A part of a list may be a part of any other.
      if (!isSymbol(place)) addLists();
    }
    if (DESTRUCTIVE.test(head)) addLists();
    const mark = isOpaque(part) ? part.label[0] : head === 'QUOTE' ? '`' : '';
    for (const item of part.items) pending.push({ part: item, isCode: mark === ',' || (isCode && mark !== '`') });
  }
  return changed;
}
