/** Run-time checks of JavaScript types, for what a plug-in hands over: no compiler need have seen it. */
import { unknownNameMessage } from '../support/suggest.js';

/** What is wrong with a value, which is found at `path`; undefined if nothing is. */
export type Rule = (value: unknown, path: string) => string | undefined;

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof Promise);
}

function shown(value: unknown): string {
  if (typeof value === 'string') return `the string '${value.slice(0, 40)}'`;
  if (typeof value === 'bigint') return `the bigint ${value}n`;
  if (typeof value === 'number') return `the number ${value}`;
  if (typeof value === 'function') return 'a function';
  if (value instanceof Promise) return 'a promise';
  if (Array.isArray(value)) return value.length === 0 ? 'an empty array' : 'an array';
  return isRecord(value) ? 'an object' : String(value);
}

export function expecting(wanted: string, holds: (value: unknown) => boolean): Rule {
  return (value, path) => {
    if (holds(value)) return undefined;
    return value === undefined
      ? `${path} is missing; it must be ${wanted}`
      : `${path} must be ${wanted}, not ${shown(value)}`;
  };
}

export const aString: Rule = expecting('a string', (value) => typeof value === 'string');
export const aName: Rule = expecting('a name', (value) => typeof value === 'string' && value !== '');
export const aBoolean: Rule = expecting('true or false', (value) => typeof value === 'boolean');
export const aFunction: Rule = expecting('a function', (value) => typeof value === 'function');
export const aBigint: Rule = expecting('a bigint, such as 1n', (value) => typeof value === 'bigint');
export const anInteger: Rule = expecting('a whole number', Number.isSafeInteger);
export const aCount: Rule = expecting(
  'a whole number of 0 or more',
  (value) => Number.isSafeInteger(value) && Number(value) >= 0,
);
export const anyInteger: Rule = expecting(
  'a whole number, or past 2^53 a bigint',
  (value) => typeof value === 'bigint' || Number.isSafeInteger(value),
);

export function oneOf(...choices: readonly (string | number)[]): Rule {
  const wanted = choices.map((choice) => (typeof choice === 'string' ? `'${choice}'` : choice)).join(' or ');
  return expecting(wanted, (value) => choices.includes(value as string));
}

export function optional(rule: Rule): Rule {
  return (value, path) => (value === undefined ? undefined : rule(value, path));
}

/** `otherwise` judges whatever is not of this `typeof`. */
export function typeOr(type: 'function' | 'string', otherwise: Rule): Rule {
  return (value, path) => (typeof value === type ? undefined : otherwise(value, path));
}

/** An item with a name goes by it in messages, which is easier to find than its index. */
export function arrayOf(rule: Rule, least = 0): Rule {
  const isArray = expecting(
    least > 0 ? 'an array that is not empty' : 'an array',
    (value) => Array.isArray(value) && value.length >= least,
  );
  return (value, path) => {
    if (!Array.isArray(value) || value.length < least) return isArray(value, path);
    for (const [index, item] of value.entries()) {
      const name = isRecord(item) ? (item.name ?? item.type) : undefined;
      const mistake = rule(item, `${path}[${typeof name === 'string' && name !== '' ? name : index}]`);
      if (mistake !== undefined) return mistake;
    }
    return undefined;
  };
}

export const anObject: Rule = expecting('an object', isRecord);

export function recordOf(rule: Rule): Rule {
  return (value, path) => {
    if (!isRecord(value)) return anObject(value, path);
    return Object.entries(value)
      .map(([key, item]) => rule(item, `${path}.${key}`))
      .find((mistake) => mistake !== undefined);
  };
}

/** An object with no keys but these. With a `Shape`, the compiler sees to it that none of its keys is forgotten. */
export function objectOf<Shape = Record<string, unknown>>(rules: Readonly<Record<keyof Shape, Rule>>): Rule {
  const entries: [string, Rule][] = Object.entries(rules);
  return (value, path) => {
    if (!isRecord(value)) return anObject(value, path);
    // An unknown key comes first, since it is often the reason that another is missing.
    const stray = Object.keys(value).find((key) => !Object.hasOwn(rules, key));
    if (stray !== undefined) return `${path} has an ${unknownNameMessage('key', stray, Object.keys(rules))}`;
    for (const [key, rule] of entries) {
      const mistake = rule(value[key], `${path}.${key}`);
      if (mistake !== undefined) return mistake;
    }
    return undefined;
  };
}

/** A union that is told apart by one key. */
export function byKey(key: string, rules: Readonly<Record<string, Rule>>): Rule {
  const isKnown = oneOf(...Object.keys(rules));
  return (value, path) => {
    if (!isRecord(value)) return anObject(value, path);
    return isKnown(value[key], `${path}.${key}`) ?? rules[value[key] as string](value, path);
  };
}
