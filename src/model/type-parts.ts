/** The algebra of types with `not`. It knows how much of each kind a type has, where a `TypeSet` knows only which kinds. */

export const FLOATS = ['single', 'double', 'double-double'] as const;
export const COMPLEXES = ['complex single', 'complex double', 'complex double-double', 'complex rational'] as const;
export const CHARACTERS = ['base-char', 'extended-char'] as const;
export const VALUE_KINDS = [...FLOATS, ...COMPLEXES, ...CHARACTERS, 'ratio', 'null', 'symbol', 'other'] as const;

/** The sorts of value, other than integers, that no runtime holds alike. */
export type Kind = (typeof VALUE_KINDS)[number];
export type Range = readonly [least: bigint | number, greatest: bigint | number];

/** How much of a kind a type has. Two parts of one kind may have nothing in common, which leaves it open. */
export const [NONE, OPEN, SOME, ALL] = [0, 1, 2, 3];

export interface Parts {
  /** In the order of `VALUE_KINDS`. */
  readonly shares: readonly number[];
  /** The integers, in rising order and apart. */
  readonly ranges: readonly Range[];
}

/** The bounds may be bigints, which `Math` does not take. */
export const lesser = (...pair: (bigint | number)[]) => pair[Number(pair[1] < pair[0])];
export const greater = (...pair: (bigint | number)[]) => pair[Number(pair[1] > pair[0])];

/** `null` is one value, so any of it is all of it. */
export function partsOf(kinds: readonly Kind[], share = ALL, range?: Range): Parts {
  return {
    shares: VALUE_KINDS.map((kind) => (kinds.includes(kind) ? (kind === 'null' ? ALL : share) : NONE)),
    ranges: range !== undefined && range[0] <= range[1] ? [range] : [],
  };
}

function gaps(ranges: readonly Range[]): Range[] {
  const step = (bound: bigint | number, by: bigint) => (typeof bound === 'bigint' ? bound + by : bound);
  return [...ranges, [Infinity]]
    .map(([next], index): Range => [index === 0 ? -Infinity : step(ranges[index - 1][1], 1n), step(next, -1n)])
    .filter(([least, greatest]) => least <= greatest && least !== Infinity && greatest !== -Infinity);
}

function overlaps(a: readonly Range[], b: readonly Range[]): Range[] {
  return a
    .flatMap((x) => b.map((y): Range => [greater(x[0], y[0]), lesser(x[1], y[1])]))
    .filter(([least, greatest]) => least <= greatest);
}

export function either(a: Parts, b: Parts): Parts {
  return {
    shares: a.shares.map((share, index) => Math.max(share, b.shares[index])),
    ranges: gaps(overlaps(gaps(a.ranges), gaps(b.ranges))),
  };
}

export function both(a: Parts, b: Parts): Parts {
  const common = (x: number, y: number): number => Math.min(x, y, x === ALL || y === ALL ? ALL : OPEN);
  return {
    shares: a.shares.map((share, index) => common(share, b.shares[index])),
    ranges: overlaps(a.ranges, b.ranges),
  };
}

/** Only for a type with no `or` in it, since several parts of a kind may add up to all of it. */
export function opposite({ shares, ranges }: Parts): Parts {
  return { shares: shares.map((share) => (share === ALL ? NONE : share === NONE ? ALL : share)), ranges: gaps(ranges) };
}
