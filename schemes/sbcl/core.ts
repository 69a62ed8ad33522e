import type { CoreFormat } from '../../src/plugin.js';

export const coreFormat: CoreFormat = { name: 'sbcl' };
