/** Marks an argument that starts like an option and is a number, such as `-22/7`. No real argument can hold it. */
const NOT_AN_OPTION = '\0';
const NEGATIVE_NUMBER = /^-(?:[\d.]|(?:inf|nan)\.0|i$)/i;

export function mark(word: string): string {
  return NEGATIVE_NUMBER.test(word) ? NOT_AN_OPTION + word : word;
}

export function unmark<Value>(value: Value): Value {
  return (
    typeof value === 'string' ? value.replaceAll(NOT_AN_OPTION, '') : Array.isArray(value) ? value.map(unmark) : value
  ) as Value;
}
