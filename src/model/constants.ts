import type { Model } from './model.js';
import type { OffsetNames } from './scheme.js';

/** Every constant of the runtime's source that the description names, by that name. */
export function constantsOf(model: Model): Map<string, bigint> {
  const { scheme } = model;
  const constants = new Map<string, bigint>();
  const define = (name: string | undefined, value: number | bigint): void => {
    if (name !== undefined) constants.set(name, BigInt(value));
  };
  for (const { constant, tag } of scheme.references) define(constant, tag);
  for (const { constant, word } of scheme.singletons) define(constant, word);
  if (scheme.forwarding?.style === 'mark')
    define(scheme.forwarding.constant, BigInt.asUintN(model.bits, scheme.forwarding.mark));
  for (const [name, value] of Object.entries(scheme.constants ?? {})) define(name, value);
  for (const shape of model.shapes) {
    const defineOffsets = (names: OffsetNames | undefined, offset: number): void => {
      define(names?.disp, offset);
      define(names?.off, offset - model.distances[shape.tag]);
    };
    for (const { field, offset } of shape.places) defineOffsets(field.constants, offset);
    defineOffsets(shape.block.elements?.constants, shape.headBytes);
  }
  return constants;
}
