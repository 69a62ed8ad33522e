import { session } from './session.js';

/** As much of Node's `process` as the commands and commander use. */
export const process = {
  env: {},
  stdin: {
    get isTTY(): boolean {
      return session.input === undefined;
    },
  },
  stdout: {
    isTTY: true,
    get columns(): number {
      return session.columns;
    },
  },
  stderr: {},
  set exitCode(code: number) {
    session.exitCode = code;
  },
  memoryUsage: () => ({ heapUsed: 0, external: 0 }),
};
