/** A function has no name of its own: its code object keeps one among the first constants. */
import { type Aside, type Decoded, type HeapObject, opaque } from '../../src/plugin.js';
import { asides } from '../lisp/hints.js';

/** The name, the lambda list, the source and the type. */
const CONSTANTS_PER_FUNCTION = 4;
const FUNCTION_COUNT_SHIFT = 5;

/** A code object ends with its functions' offsets, the last first, then their count and the length of all that. */
function functionCount({ memory, address, size, count: constants }: HeapObject): number {
  const last = memory.low(address + size - 4);
  const count = last >>> 16 === 0 ? 0 : (last & 0xffff) >> FUNCTION_COUNT_SHIFT;
  return count * CONSTANTS_PER_FUNCTION > constants ? 0 : count;
}

function indexIn(code: HeapObject, fun: HeapObject): number | undefined {
  const { memory } = code;
  const last = code.address + code.size - 4;
  const instructions = code.slot(code.count);
  for (let index = 0, count = functionCount(code); index < count; index++)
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

/** In place of a function's source there may be its documentation, or a pair of the two. */
export function codeAsides(code: HeapObject): Aside[] {
  const found = asides('debug', [code.follow('debug info')]);
  for (let index = 0, count = functionCount(code); index < count; index++) {
    const [lambdaList, source, type] = [1, 2, 3].map((part) => code.follow(index * CONSTANTS_PER_FUNCTION + part));
    const [text] = asides('documentation', [source?.shape.type === 'pair' ? source.follow('cdr') : source]);
    found.push(...asides('debug', [lambdaList, source, type]), ...(text ? [text] : []));
  }
  return found;
}
