/** Blocks that only a running CMUCL makes. They are met in its cores. */
import type { Block } from '../../src/plugin.js';
import { closureBlock, functionBlock } from './blocks.js';

export function runtimeBlocks(): Block[] {
  return [
    functionBlock('closure-function-header'),
    closureBlock('funcallable-instance-header', 'funcallable-instance'),
  ];
}
