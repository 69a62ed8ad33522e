import { expect, test } from 'vitest';
import { LayoutError, verify } from '../../src/index.js';
import { layoutJson } from '../helpers/cli.js';
import { describeWith } from '../helpers/installed.js';

describeWith('csi')("the library's verify", () => {
  test('returns what the command prints, and takes the scheme from the runtime', async () => {
    const [printed] = layoutJson(['verify', '(1 "two")', '#(a)', '--scheme', 'chicken']);
    expect(await verify('(1 "two") #(a)', { runtime: 'csi' })).toEqual(printed);
  });

  test('checks types and random data, and reports a difference', async () => {
    const options = { scheme: 'chicken', random: 5, seed: 3 };
    expect(await verify({ type: 'vector', args: [3] }, options)).toMatchObject({ checked: 6, differing: 0, seed: 3 });
    expect(await verify('a', { scheme: 'chicken@manual' })).toMatchObject({ checked: 1, differing: 1 });
  });
});

test.each([
  [42, {}],
  ['1', { seed: 1 }],
  ['1', { random: 1.5 }],
  ['1', { runtime: './no-such-runtime' }],
])('verify(%j, %j) is refused', (what, options) => expect(verify(what, options)).rejects.toThrow(LayoutError));

describeWith(
  'csi',
  'csc',
  'gcc',
)("CHICKEN's probe", () => {
  test('compiles its closures, so it finds the slot that the old manual lacks', async () => {
    const { differences } = await verify({ type: 'closure', args: [2] }, { scheme: 'chicken@manual' });
    expect(differences[0].differences[0]).toMatchObject({ kind: 'size', model: '32 bytes', runtime: '40 bytes' });
  });
});
