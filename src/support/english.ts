/** Numbers and nouns as messages write them. */

/** A whole number with a comma between each three digits. */
export function grouped(number: number | bigint): string {
  // `String` would write 1e21 and beyond with an exponent.
  const whole = Number.isInteger(number) ? BigInt(number) : number;
  return String(whole).replace(/\B(?=(\d{3})+$)/g, ',');
}

export function plural(count: number | bigint, noun: string): string {
  return `${grouped(count)} ${noun}${Number(count) === 1 ? '' : 's'}`;
}

export function withArticle(noun: string): string {
  return `${/^[aeiou]/.test(noun) ? 'an' : 'a'} ${noun}`;
}
