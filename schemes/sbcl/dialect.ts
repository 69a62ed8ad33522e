import { type Dialect, lispDialect } from '../../src/plugin.js';

export const dialect: Dialect = {
  ...lispDialect,
  normalizesSymbols: true,
  // BELL is the Unicode name of an emoji, and SBCL goes by that.
  characterNames: { ...lispDialect.characterNames, Nul: 0, Bel: 7, Vt: 11, Esc: 27, BELL: 0x1f514 },
  commaStructs: { package: 'SB-INT', name: 'COMMA' },
  bracedReferences: true,
  memoryPrinter: 'sb-vm:hexdump',
  underflow: 'truncate',
};
