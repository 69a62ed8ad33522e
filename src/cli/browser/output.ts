/** Stands for ../output.ts: what is written goes into the answer. */
import { grouped } from '../../support/english.js';
import type * as real from '../output.js';
import { session } from './session.js';

/** The page would freeze while it laid out more. */
const MOST_CHARACTERS = 500_000;

export const leadsToTerminal: typeof real.leadsToTerminal = (stream) => stream === 'stdout';

export const writeDiagnostic: typeof real.writeDiagnostic = (text) => {
  session.diagnostics = (session.diagnostics + text).slice(0, MOST_CHARACTERS);
};

export const writeStandardOutput: typeof real.writeStandardOutput = (pieces) => {
  for (const piece of pieces) {
    session.output += piece;
    if (session.output.length <= MOST_CHARACTERS) continue;
    session.output = session.output.slice(0, MOST_CHARACTERS);
    session.format = 'text';
    writeDiagnostic(`layout: only the first ${grouped(MOST_CHARACTERS)} characters are shown; a terminal gives all\n`);
    return;
  }
};

export const writeOutput: typeof real.writeOutput = async (_path, pieces) => writeStandardOutput(pieces);

/** `formatOf` refuses every file. */
export const checkOutput: typeof real.checkOutput = () => undefined;
