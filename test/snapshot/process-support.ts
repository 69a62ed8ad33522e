import { join } from 'node:path';
import { withProcessReport } from '../../src/cli/commands/inspect-process.js';
import { OpenFile } from '../../src/node/file.js';
import { whileStopped } from './stopped-runtimes.js';

export const hex = (number) => `0x${number.toString(16)}`;

/** gdb's dump of a runtime, and the reference of the vector that holds its data. */
export function gcore(runtime, parent) {
  const { directory, all } = whileStopped(runtime, parent, ['gcore core']);
  return { core: join(directory, 'core'), all: hex(all) };
}

/** What `use` makes of the report of `inspect FILE REFERENCE --json`, without the cost of a process. */
export async function followed(file, reference, scheme, use = ({ datum }) => datum, json = true) {
  const open = typeof file === 'string' ? new OpenFile(file) : file;
  let result = null;
  try {
    await withProcessReport(open, reference, { scheme, formats: ['text', 'json'], json }, (report) => {
      result = use(report);
    });
    return result;
  } finally {
    if (open !== file) open.close();
  }
}

/** The references in the vector that holds the data. */
export function dataIn({ core, all }, scheme) {
  const slots = ({ objects }) => [...objects.at(0).words].filter(({ role }) => role === 'payload');
  return followed(core, all, scheme, (report) => slots(report).map(({ value }) => value));
}
