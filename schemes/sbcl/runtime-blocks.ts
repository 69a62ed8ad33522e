/** Blocks that only a running SBCL makes. They are met in its cores. */
import type { Block } from '../../src/plugin.js';
import { type Build, slot } from '../lisp/build.js';
import { fixedBlock } from '../lisp/numbers.js';

export function runtimeBlocks(build: Build): Block[] {
  return [fixedBlock(build, 'value-cell', 'value-cell', [slot('value', 'value-cell-value')])];
}
