/** A function has no name of its own: its code object keeps one among the first constants. */
import { type Decoded, type HeapObject, opaque } from '../../src/plugin.js';

/** The name, the lambda list, the source and the type. */
const CONSTANTS_PER_FUNCTION = 4;
const FUNCTION_COUNT_SHIFT = 5;

/** A code object ends with its functions' offsets, the last first, then their count and the length of all that. */
function indexIn(code: HeapObject, fun: HeapObject): number | undefined {
  const { memory } = code;
  const last = code.address + code.size - 4;
  const instructions = code.slot(code.count);
  const count = memory.low(last) >>> 16 === 0 ? 0 : (memory.low(last) & 0xffff) >> FUNCTION_COUNT_SHIFT;
  if (count * CONSTANTS_PER_FUNCTION > code.count) return undefined;
  for (let index = 0; index < count; index++)
    if (instructions + memory.low(last - 4 * (index + 1)) === fun.address) return index;
  return undefined;
}

export function decodeFunction(fun: HeapObject): Decoded {
  const reference = fun.shape.block.enclosing?.(fun) ?? 0;
  const code = reference > 0 ? fun.model.objectAt(fun.memory, reference) : undefined;
  if (code?.shape.type !== 'code' || !code.isWhole()) return opaque('function');
  const index = indexIn(code, fun);
  return opaque('function', index === undefined ? [] : [code.child(index * CONSTANTS_PER_FUNCTION)]);
}
