import { describe, expect, test } from 'vitest';
import { recipe, SemispaceHeap, schemeDialect, semispaceCollector, target } from '../../src/index.js';
import { loadTargets } from '../../src/node/targets.js';
import { checkConformance } from '../../src/plugins/conformance/check.js';
import { shrink } from '../../src/plugins/conformance/shrink.js';
import { FUZZ_FACTOR } from '../helpers/installed.js';
import { changed } from './tiny.mjs';

const failuresOf = (on, count = 10) => checkConformance(on, { count }).properties.filter(({ passed }) => !passed);

test.each([':64', ':32', '@headed:64', '@headed:32'])('the tiny plug-in%s conforms', async (suffix) => {
  const [tiny] = await loadTargets(`test/plugins/tiny.mjs${suffix}`);
  expect(failuresOf(tiny, 30 * FUZZ_FACTOR)).toEqual([]);
});

describe('each property can fail, and names a smallest datum', () => {
  const failure = (name, definition) => failuresOf(target(definition)).find((property) => property.name === name);
  const withHeap = (Heap) => {
    const createHeap = (context) => new Heap(context, { scan: 'listed', chains: 'never' });
    return changed(() => {}, { collectors: () => [{ ...semispaceCollector, createHeap }] });
  };

  test('round-trip: a decoder that drops a slot', () => {
    const definition = changed((s) => {
      s.blocks[1].decode = (object) => ({ kind: 'vector', items: object.children().slice(0, 2) });
    });
    expect(failure('round-trip', definition)).toMatchObject({
      datum: '#(0 0 0)',
      reason: expect.stringContaining('prints as #(0 0)'),
    });
  });

  test('round-trip: an encoder that throws', () => {
    const definition = changed((s) => {
      s.encode = (value) => (value.kind === 'string' && value.text.length > 2 ? value.no.such : undefined);
    });
    expect(failure('round-trip', definition).datum).toMatch(/^".{3}"$/);
  });

  test('sizes: a count that is too low', () => {
    const definition = changed((s) => {
      s.blocks[2].elements.count = (object) => Math.min(8, object.bits('length'));
    });
    expect(failure('sizes', definition)).toMatchObject({
      datum: '"xxxxxxxxx"',
      reason: 'a string was given 32 bytes, but its words say 16',
    });
  });

  test('types: an earlier block that takes some strings', () => {
    const definition = changed((s) => {
      const bits = [{ name: 'word', shift: 0, width: s.bits, is: 8 }];
      s.blocks.unshift({ type: 'box', tag: 3, fields: [{ name: 'header', kind: 'raw', bits }] });
    });
    expect(failure('types', definition)).toMatchObject({
      datum: '"x"',
      reason: 'a reference to a string reads as one to a box',
    });
  });

  test('survival: references that the collector is not told of', () => {
    const definition = changed((s) => {
      s.blocks[1].elements.rawAmong = () => (index) => index === 0;
    });
    expect(failure('survival', definition)).toMatchObject({ datum: '#1=#(#1#)', collector: 'semispace' });
  });

  test('survival: a collector that forgets the roots', () => {
    class Forgetful extends SemispaceHeap {
      forwardRoots() {}
    }
    expect(failure('survival', withHeap(Forgetful))).toMatchObject({ datum: '""' });
  });

  test('garbage: a collector that keeps everything', () => {
    class Hoarder extends SemispaceHeap {
      runPasses() {
        this.runPass({ title: 'nothing', prepare() {}, roots() {}, drain() {}, release() {} });
        return 'full';
      }
    }
    expect(failuresOf(target(withHeap(Hoarder)))).toMatchObject([{ name: 'garbage', datum: '0' }]);
  });

  test('forwarding: a collector that leaves another mark than it declares', () => {
    class Liar extends SemispaceHeap {
      constructor(context, options) {
        super({ ...context, forwarding: { style: 'mark', mark: 0x37n } }, options);
      }
    }
    expect(failuresOf(target(withHeap(Liar)))).toMatchObject([{ name: 'forwarding', datum: '""' }]);
  });

  test('forwarding: a live word that is the mark', () => {
    const definition = changed((s) => {
      const fields = { car: { kind: 'word', word: s.forwarding.mark } };
      s.encode = (value) => (value.kind === 'string' ? recipe('pair', { fields }) : undefined);
    });
    expect(failure('forwarding', definition).reason).toBe('the first word of a live pair reads as a forwarding mark');
  });
});

test('shrinking finds the part that matters inside a circular datum', () => {
  const fails = (text) => /#\(.*".*b.*"/.test(text);
  expect(shrink('#1=(1 #(2 #1# "abc" 4.25) x . #1#)', schemeDialect, fails)).toBe('#("b")');
});
