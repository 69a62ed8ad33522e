import { type Dialect, schemeDialect } from '../../src/plugin.js';

export const dialect: Dialect = {
  ...schemeDialect,
  delimiters: '`#{}',
  directives: ['#!vicare', '#!ikarus'],
  characterNames: {
    nul: 0,
    alarm: 7,
    backspace: 8,
    tab: 9,
    linefeed: 10,
    vtab: 11,
    page: 12,
    return: 13,
    esc: 27,
    space: 32,
    delete: 127,
  },
  byteVectorPrefix: 'vu8',
  printsAbbreviations: true,
  plainFloats: [-4, 8],
  plainOneDigitFloats: [-1, 0],
};
