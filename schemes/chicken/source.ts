import type { DefinitionReader } from '../../src/plugin.js';
import { readRecords } from '../record-source.js';

const SRFIS = '0 2 6 8 9 11 12 15 16 17 23 26 28 30 31 39 46 55 61 62 87 88'.replace(/\d+/g, 'srfi-$&');
const FEATURES = `chicken chicken-5 chicken-5.3 ptables dload little-endian gnu linux unix full-numeric-tower ${SRFIS}`;
const PROCESSORS = { 64: '64bit x86-64', 32: '32bit x86' };

export const readDefinitions: DefinitionReader = (sources, model) =>
  readRecords(sources, model, {
    features: `${FEATURES} ${PROCESSORS[model.bits]}`,
    forms: { 'define-record': 'struct', defstruct: 'struct', 'srfi-9': 'struct' },
    qualifiesTags: true,
  });
