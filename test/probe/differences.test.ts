/** The comparison can fail: on a wrong edition, on a wrong model, and on any one word that is changed. */
import { expect, test } from 'vitest';
import { readOne, target } from '../../src/index.js';
import { launcher } from '../../src/node/launcher.js';
import { compare } from '../../src/probe/compare.js';
import { Runtime } from '../../src/probe/runtime.js';
import { randomSamples } from '../../src/probe/samples.js';
import { verify } from '../../src/probe/verify.js';
import { Target } from '../../src/targets/target.js';
import { layout, layoutJson } from '../helpers/cli.js';
import { describeWith } from '../helpers/installed.js';

describeWith('csi')("the old manual's CHICKEN", () => {
  test('has symbols a slot shorter than the real one', () => {
    const { status, stdout } = layout(['verify', '(1 a)', '2', '--scheme', 'chicken@manual']);
    expect(stdout).toMatch(/^≠ \(1 a\)$/m);
    expect(stdout).toMatch(/^ cdr → car → size +symbol +24 bytes +32 bytes$/m);
    expect(stdout).toMatch(/^ cdr → car → header +symbol +0x100000000000002 +0x100000000000003$/m);
    expect(stdout).toContain('differences in 1 of 2 data');
    expect(status).toBe(1);
  });

  test('keeps the end of a long path in 80 columns', () => {
    const { stdout } = layout(['verify', '(1 2 3 4 5 6 7 8 a)', '--scheme', 'chicken@manual']);
    expect(stdout).toMatch(/^ … → (cdr → )+car → header +symbol/m);
    expect(Math.max(...stdout.split('\n').map((line) => line.length))).toBeLessThanOrEqual(80);
  });

  test('says what it cannot hold, and fails if that is everything', () => {
    const { status, stdout, stderr } = layout(['verify', '1/2', '--scheme', 'chicken@manual']);
    expect(stdout).toContain('not checked: 1/2: chicken@manual has no ratio');
    expect([status, stderr]).toEqual([2, 'layout: no datum could be checked\n']);
  });
});

describeWith('ikarus')("Vicare's last release", () => {
  test('has a longer struct type than Ikarus', () => {
    const [{ differences }] = layoutJson(['verify', '#S(point :x 1)', '--scheme', 'vicare@0.4']);
    expect(differences[0].differences[0]).toEqual({
      path: ['descriptor'],
      type: 'struct-type',
      kind: 'size',
      model: '64 bytes',
      runtime: '48 bytes',
    });
  });
});

describeWith('sbcl')('random data find a wrong model', () => {
  const { definition } = target('sbcl');
  const isText = (value) => value.kind === 'string';
  test.each([
    ['a character as a fixnum', (value) => value.kind === 'char' && value.code === 0 && 1],
    ['no negative zero', (value) => value.kind === 'float' && Object.is(value.value, -0) && { ...value, value: 0 }],
    ['a string cut short', (value) => isText(value) && value.text.length > 32 && { ...value, text: 'x' }],
  ])('%s', async (_, instead) => {
    const describe = (bits) => {
      const scheme = definition.describe(bits);
      return { ...scheme, encode: (value) => instead(value) || scheme.encode(value) };
    };
    const wrong = new Target({ ...definition, describe }, 64);
    const { differing, checked } = await verify(wrong, (model) => randomSamples(model, 400, 1), { launcher });
    expect(differing).toBeGreaterThan(0);
    expect(differing).toBeLessThan(checked / 2);
  });
});

for (const [command, scheme, unpadded] of [
  ['sbcl', 'sbcl', '#((1 . #\\a) #(() -5))'],
  ['csi', 'chicken', '#((1 . #\\a) #(() -5))'],
  ['ikarus', 'vicare', '#((1 . #\\a) -5 #(()))'],
]) {
  describeWith(command)(`an answer from ${command}`, () => {
    /** The runtime's answer, and a function that compares it, as it then is, with the model's words. */
    async function comparing(modelText, runtimeText = modelText) {
      const on = target(scheme);
      const probe = await on.definition.probe();
      const machine = on.machine({ collects: 'never' });
      const root = machine.memory.word(machine.allocate(machine.read(modelText)));
      const runtime = await Runtime.start(probe, { launcher });
      const answer = await runtime
        .words(readOne(runtimeText, on.model.scheme.dialect), on.model)
        .finally(() => runtime.close());
      return { answer, differences: () => compare(on.model, machine.memory, root, answer, probe).differences };
    }

    test('differs once any bit of any word is flipped', async () => {
      const { answer, differences } = await comparing(unpadded);
      expect(differences()).toEqual([]);
      expect(answer.blocks.size).toBe(3);
      const missed = [];
      for (const { words } of answer.blocks.values()) {
        for (const [index, word] of words.entries()) {
          for (let bit = 0n; bit < 64n; bit++) {
            words[index] = word ^ (1n << bit);
            if (differences().length === 0) missed.push(`bit ${bit} of word ${index} of ${words.length}`);
          }
          words[index] = word;
        }
      }
      expect(missed).toEqual([]);
    });

    test.each([
      ['(#1=(0) #1#)', '((0) (0))', 'another object'],
      ['((0) (0))', '(#1=(0) #1#)', 'one met before'],
    ])('differs in sharing: %s is not %s', async (ours, theirs, runtime) => {
      const { differences } = await comparing(ours, theirs);
      expect(differences()).toMatchObject([{ kind: 'sharing', path: ['cdr', 'car'], runtime }]);
    });
  });
}
