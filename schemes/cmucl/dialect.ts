import { type Dialect, lispDialect } from '../../src/plugin.js';

export const dialect: Dialect = {
  ...lispDialect,
  characterNames: { ...lispDialect.characterNames, Null: 0, Bell: 7, Vt: 11, Escape: 27 },
  bracedReferences: true,
  underflow: 'truncate-nonzero',
};
