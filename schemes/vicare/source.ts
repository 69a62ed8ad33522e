import type { DefinitionReader } from '../../src/plugin.js';
import { readRecords } from '../record-source.js';

/** Vicare's SRFI 9 is a macro over its R6RS records. */
export const readDefinitions: DefinitionReader = (sources, model) =>
  readRecords(sources, model, {
    features: 'vicare r6rs srfi-9 linux posix',
    forms: { 'define-struct': 'struct', 'srfi-9': 'record', r6rs: 'record' },
  });
