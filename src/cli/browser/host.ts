/** Stands for src/node/host.ts. Only cores and process dumps are opened through it, and there are none. */
import type { Host } from '../../snapshot/host.js';
import { LayoutError } from '../../support/errors.js';
import { NO_FILES } from './session.js';

export const nodeHost: Pick<Host, 'open'> = {
  open(path) {
    throw new LayoutError(`cannot read ${path}: ${NO_FILES}`);
  },
};
