import type { SingleBar } from 'cli-progress';
import { leadsToTerminal } from './output.js';

/** Work that ends sooner than this shows no bar. */
const PATIENCE_MS = 400;

export interface ProgressBar {
  show(work: string, done: number, total: number): void;
  /** Takes it off the screen. It comes back if there is more to show. */
  clear(): void;
}

/** A bar on standard error, if that is a terminal. */
export async function progressBar(): Promise<ProgressBar> {
  if (!leadsToTerminal('stderr') || process.env.TERM === 'dumb') return { show() {}, clear() {} };
  const { SingleBar } = (await import('cli-progress')).default;
  const started = Date.now();
  let bar: SingleBar | undefined;
  return {
    show(work, done, total) {
      if (Date.now() - started < PATIENCE_MS) return;
      if (bar === undefined) {
        // With line wrapping left alone, an interrupt leaves the terminal as it was.
        const options = { format: '{work} [{bar}] {percentage}%', barsize: 20, clearOnComplete: true, linewrap: true };
        bar = new SingleBar(options);
        bar.start(1, 0, { work });
      }
      bar.update(Math.min(1, done / (total || 1)), { work });
    },
    clear() {
      bar?.stop();
      bar = undefined;
    },
  };
}
