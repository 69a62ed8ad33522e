/** The only file that knows the built-in schemes by name. */
import ocaml from '../../examples/plugins/ocaml.mjs';
import { chez } from '../../schemes/chez/index.js';
import { chicken } from '../../schemes/chicken/index.js';
import { cmucl } from '../../schemes/cmucl/index.js';
import { guile } from '../../schemes/guile/index.js';
import { luajit } from '../../schemes/luajit/index.js';
import { sbcl } from '../../schemes/sbcl/index.js';
import { study } from '../../schemes/study/index.js';
import { vicare } from '../../schemes/vicare/index.js';
import { checkedDefinition } from '../plugins/definition.js';
import { once } from '../support/once.js';
import type { SchemeDefinition } from '../targets/definition.js';

/** The four that `all` stands for. The first is the default. */
export const builtInSchemes: readonly SchemeDefinition[] = [vicare, chicken, cmucl, sbcl];

/** Those whose layouts alone are modelled. OCaml's is the example plug-in, and is guarded like any other. */
export const furtherSchemes = once((): readonly SchemeDefinition[] => [
  ...[chez, guile, luajit],
  checkedDefinition(ocaml, { name: ocaml.name }),
  study,
]);

export function namedSchemes(): SchemeDefinition[] {
  return [...builtInSchemes, ...furtherSchemes()];
}
