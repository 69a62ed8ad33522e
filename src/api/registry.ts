/** The only file that knows the built-in schemes by name. */
import { chicken } from '../../schemes/chicken/index.js';
import { cmucl } from '../../schemes/cmucl/index.js';
import { sbcl } from '../../schemes/sbcl/index.js';
import { vicare } from '../../schemes/vicare/index.js';
import type { SchemeDefinition } from '../targets/definition.js';

/** The first is the default. */
export const builtInSchemes: readonly SchemeDefinition[] = [vicare, chicken, cmucl, sbcl];
