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

/** `a, b and c`. */
export function listed(items: readonly string[]): string {
  return items.length < 2 ? items.join('') : `${items.slice(0, -1).join(', ')} and ${items.at(-1)}`;
}

/** A size to about three figures: `640 bytes`, `58.1 MiB`. */
export function roughSize(bytes: number): string {
  const units = ['KiB', 'MiB', 'GiB', 'TiB'];
  const power = Math.min(units.length, Math.floor(Math.log2(Math.max(1, bytes)) / 10));
  if (power === 0) return plural(Math.round(bytes), 'byte');
  const amount = bytes / 1024 ** power;
  return `${amount < 1000 ? Number(amount.toPrecision(3)) : grouped(Math.round(amount))} ${units[power - 1]}`;
}

export function percent(part: number, whole: number): string {
  return `${whole === 0 ? 0 : Math.round((100 * part) / whole)}%`;
}
