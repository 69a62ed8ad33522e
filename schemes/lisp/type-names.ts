/** How the instances in a Lisp's heap are told apart by type. */
import { type Core, type CoreHeap, HeapObject, type Reference } from '../../src/plugin.js';
import type { Instances } from './instances.js';

const FUNCALLABLE = 'funcallable-instance';

export function typeNaming(
  { model, memory }: CoreHeap,
  { reader, build }: Instances,
): Pick<Core, 'namedTypes' | 'structKey' | 'structName'> {
  /** Builds keep it in different places, but none has another instance before it. */
  const layoutOfFuncallable = (object: HeapObject): Reference => {
    let layout = 0;
    object.eachReference((reference) => {
      if (layout === 0 && (reference & model.tagMask) === build.lowtags.instance) layout = reference;
    });
    return layout;
  };
  return {
    namedTypes: [FUNCALLABLE],
    structKey: (address, shape) =>
      shape?.type === FUNCALLABLE
        ? -1 - layoutOfFuncallable(new HeapObject(model, memory, shape, address))
        : reader.layoutAt(memory, address),
    structName: (object) =>
      reader.typeSymbol(object, object.shape.type === FUNCALLABLE ? layoutOfFuncallable(object) : undefined),
  };
}
