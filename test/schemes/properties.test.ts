import { describe, expect, test } from 'vitest';
import { everyTarget, print, readOne } from '../../src/index.js';
import { checkConformance, sampleData } from '../../src/plugins/conformance/check.js';
import { printedFromMemory } from '../../src/plugins/conformance/properties.js';
import { nodesOf } from '../../src/plugins/conformance/shrink.js';
import { FUZZ_FACTOR } from '../helpers/installed.js';

/** The datum's text without what the runtime's memory does not hold. */
function expectedText(text, { definition, model }) {
  const datum = readOne(text, model.scheme.dialect);
  for (const node of nodesOf(datum)) {
    if (definition.name !== 'chicken') {
      // Only CHICKEN has blobs beside its vectors of bytes.
      if (node.element === 'byte') node.element = 'u8';
    } else if (node.kind === 'struct') node.fields = node.fields.map((_, index) => String(index));
    // Only its symbol table knows that a symbol is a gensym.
    else if (node.home === 'uninterned') node.home = 'interned';
  }
  return print(datum, model.scheme.dialect);
}

describe.each(everyTarget())('$label', (target) => {
  test('has every conformance property, with every collector', () => {
    const { properties, data } = checkConformance(target, { seed: 2, count: 25 * FUZZ_FACTOR });
    expect(properties.filter(({ passed }) => !passed)).toEqual([]);
    expect(properties).toHaveLength(3 + 3 * target.collectors.length);
    expect(data).toBeGreaterThan(50);
  });

  test('prints from memory exactly what was read', () => {
    for (const text of sampleData(target.model, 3, 100 * FUZZ_FACTOR))
      expect(printedFromMemory(target, text)).toBe(expectedText(text, target));
  });
});
