/** A small seeded generator: the same seed gives the same draws on every machine. */
export class Chance {
  private state: number;

  constructor(seed: number) {
    this.state = (seed ^ Math.imul(Math.floor(seed / 2 ** 32), 0x2c1b_3c6d)) >>> 0;
  }

  /** From 0 up to, and not including, a bound of at most 2^32. */
  below(bound: number): number {
    this.state = (this.state + 0x9e37_79b9) >>> 0;
    let mixed = Math.imul(this.state ^ (this.state >>> 16), 0x85eb_ca6b);
    mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2_ae35);
    return Math.floor((((mixed ^ (mixed >>> 16)) >>> 0) / 2 ** 32) * bound);
  }

  oneIn(times: number): boolean {
    return this.below(times) === 0;
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)];
  }

  bits(count: number): bigint {
    let value = 0n;
    for (let have = 0; have < count; have += 32) value = (value << 32n) | BigInt(this.below(2 ** 32));
    return BigInt.asUintN(count, value);
  }

  /** Mostly short, where padding changes with every step, and now and then past a byte's range. */
  length(): number {
    return this.below(this.oneIn(40) ? 300 : this.oneIn(4) ? 34 : 10);
  }

  several<Item>(count: number, make: () => Item): Item[] {
    return Array.from({ length: count }, make);
  }
}
