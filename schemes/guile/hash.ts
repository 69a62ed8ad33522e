/** A symbol's hash: Bob Jenkins's lookup3 over the name's code points, less its two lowest bits. */
export function hashOfName(name: string): bigint {
  const codes = Array.from(name, (character) => character.codePointAt(0) ?? 0);
  const state = new Uint32Array(3).fill(0xdead_beef + (codes.length << 2) + 47);
  const rotated = (index: number, by: number): number => (state[index] << by) | (state[index] >>> (32 - by));
  for (let at = 0; at < codes.length; at += 3) {
    for (const [index, code] of codes.slice(at, at + 3).entries()) state[index] += code;
    if (at + 3 < codes.length)
      for (const [round, by] of [4, 6, 8, 16, 19, 4].entries()) {
        const [x, y, z] = [round % 3, (round + 1) % 3, (round + 2) % 3];
        state[x] = (state[x] - state[z]) ^ rotated(z, by);
        state[z] += state[y];
      }
    else
      for (const [round, by] of [14, 11, 25, 16, 4, 14, 24].entries()) {
        const [x, y] = [(round + 2) % 3, (round + 1) % 3];
        state[x] = (state[x] ^ state[y]) - rotated(y, by);
      }
  }
  return ((BigInt(state[2]) << 32n) | BigInt(state[1])) >> 2n;
}
