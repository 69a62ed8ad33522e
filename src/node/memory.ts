/** How much more memory this process can have. */
import { readFileSync } from 'node:fs';
import { freemem, totalmem } from 'node:os';

/** V8 needs addresses of its own as a run goes on. */
const SPARE_ADDRESS_BYTES = 2 ** 26;

function figureIn(path: string, pattern: RegExp): number | undefined {
  try {
    const [, digits] = pattern.exec(readFileSync(path, 'latin1')) ?? [];
    return digits === undefined ? undefined : Number(digits);
  } catch {
    return undefined;
  }
}

/** What `ulimit -v` leaves. */
function addressesLeft(): number {
  const limit = figureIn('/proc/self/limits', /^Max address space +(\d+)/m);
  const taken = figureIn('/proc/self/status', /^VmSize:\s+(\d+)/m);
  if (limit === undefined || taken === undefined) return Number.POSITIVE_INFINITY;
  return Math.max(0, limit - 1024 * taken - SPARE_ADDRESS_BYTES);
}

/**
 * `process.availableMemory` is of no use: in a container it counts the page cache as taken, and on macOS all that the
 * system would give up on demand. Only Linux's figure for free memory allows for that, so elsewhere the total stands in.
 */
export function availableMemory(): number {
  const { rss } = process.memoryUsage();
  const machine = process.platform === 'linux' ? freemem() : totalmem() - rss;
  const container = (process.constrainedMemory() || Number.POSITIVE_INFINITY) - rss;
  return Math.max(0, Math.min(machine, container, addressesLeft()));
}
