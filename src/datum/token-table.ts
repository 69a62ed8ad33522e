/**
 * The cells of one entry: two of key, the token's length, and one more than its number. A short ASCII token is its own
 * key. Any other has its hash and the place where it first stood, and its length is negated.
 */
const ENTRY_CELLS = 4;
const FNV_PRIME = 0x01000193;

/** What each token of a text stands for, found without making a string of it. */
export class TokenTable<Meaning> {
  private entries = new Int32Array(ENTRY_CELLS * 16);
  private readonly meanings: Meaning[] = [];
  /** The first three cells for the token last looked for. */
  private readonly key = new Int32Array(3);

  constructor(private readonly text: string) {}

  /** `low` and `high` are the token's last eight characters, a byte each; `isShort` says that they are all of it. */
  find(start: number, length: number, isShort: boolean, low: number, high: number): Meaning | undefined {
    const { entries, key } = this;
    key[0] = isShort ? low : this.hashOf(start, length);
    key[1] = isShort ? high : start;
    key[2] = isShort ? length : -length;
    for (let at = this.firstCell(key, 0); entries[at + 3] !== 0; at = this.nextCell(at)) {
      if (entries[at] !== key[0] || entries[at + 2] !== key[2]) continue;
      if (isShort ? entries[at + 1] === high : this.areSame(entries[at + 1], start, length))
        return this.meanings[entries[at + 3] - 1];
    }
    return undefined;
  }

  /** Gives a meaning to the token that `find` has just missed. */
  add(meaning: Meaning): void {
    const number = this.meanings.push(meaning);
    if (number * ENTRY_CELLS * 2 > this.entries.length) {
      const old = this.entries;
      this.entries = new Int32Array(old.length * 2);
      for (let at = 0; at < old.length; at += ENTRY_CELLS) if (old[at + 3] !== 0) this.put(old, at, old[at + 3]);
    }
    this.put(this.key, 0, number);
  }

  private put(keys: Int32Array, from: number, number: number): void {
    const { entries } = this;
    let at = this.firstCell(keys, from);
    while (entries[at + 3] !== 0) at = this.nextCell(at);
    for (let i = 0; i < 3; i++) entries[at + i] = keys[from + i];
    entries[at + 3] = number;
  }

  private firstCell(keys: Int32Array, from: number): number {
    const mixed = Math.imul(keys[from] ^ Math.imul(keys[from + 2] > 0 ? keys[from + 1] : 0, FNV_PRIME), 0x9e3779b1);
    return Math.imul(mixed ^ (mixed >>> 15), ENTRY_CELLS) & (this.entries.length - 1);
  }

  private nextCell(at: number): number {
    return (at + ENTRY_CELLS) & (this.entries.length - 1);
  }

  private hashOf(start: number, length: number): number {
    let hash = 0;
    for (let i = 0; i < length; i++) hash = Math.imul(hash ^ this.text.charCodeAt(start + i), FNV_PRIME);
    return hash;
  }

  private areSame(first: number, second: number, length: number): boolean {
    for (let i = 0; i < length; i++)
      if (this.text.charCodeAt(first + i) !== this.text.charCodeAt(second + i)) return false;
    return true;
  }
}
