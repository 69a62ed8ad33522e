import { type Dialect, schemeDialect } from '../../src/plugin.js';

export const dialect: Dialect = {
  ...schemeDialect,
  keywords: 'suffix',
  brackets: '[]{}',
  delimiters: '',
  escapes: 'c',
  characterNames: {
    null: 0,
    alarm: 7,
    backspace: 8,
    tab: 9,
    newline: 10,
    vtab: 11,
    page: 12,
    return: 13,
    escape: 27,
    space: 32,
    delete: 127,
  },
  dropsFloatZeroImaginary: true,
  plainFloats: [-4, 19],
  paddedExponents: true,
};
