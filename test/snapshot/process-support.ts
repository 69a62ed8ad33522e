import { join } from 'node:path';
import { inspect } from '../../src/api/inspect.js';
import { LayoutError, loadTargets } from '../../src/index.js';
import { nodeHost } from '../../src/node/host.js';
import { whileStopped } from './stopped-runtimes.js';

export const hex = (number) => `0x${number.toString(16)}`;

/** gdb's dump of a runtime, and the reference of the vector that holds its data. */
export function gcore(runtime, parent) {
  const { directory, all } = whileStopped(runtime, parent, ['gcore core']);
  return { core: join(directory, 'core'), all: hex(all) };
}

/** What `use` makes of the report of `inspect FILE REFERENCE --json`, without the cost of a process. */
export async function followed(file, reference, scheme, use = ({ datum }) => datum, json = true) {
  const opened = typeof file === 'string' ? nodeHost.open(file) : { modified: 0, close() {}, ...file };
  const request = {
    host: { ...nodeHost, open: (path) => (path === opened.name ? opened : nodeHost.open(path)) },
    options: { reference: hex(BigInt(reference)) },
    targets: await loadTargets(scheme),
    limits: {},
    datumLength: json ? undefined : 1000,
  };
  const { result, damage } = await inspect(opened.name, request, ([{ report }]) => use(report));
  if (damage !== undefined) throw new LayoutError(damage);
  return result;
}

/** The references in the vector that holds the data. */
export function dataIn({ core, all }, scheme) {
  const slots = ({ objects }) => [...objects.at(0).words].filter(({ role }) => role === 'payload');
  return followed(core, all, scheme, (report) => slots(report).map(({ value }) => value));
}
