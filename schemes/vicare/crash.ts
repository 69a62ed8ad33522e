/** Ikarus and Vicare have no limit on their heap, so they stop only when the system refuses them memory. */
import { type CrashFormat, grouped, isLargeRequest, roughSize, simulations } from '../../src/plugin.js';

interface Refusal {
  readonly at: number;
  readonly bytes: number;
}

export const crashFormat: CrashFormat<Refusal> = {
  runtime: 'Ikarus or Vicare',
  read: (text) =>
    Array.from(text.matchAll(/[Mm]apping\s+\(0x([\da-f]{1,16})\s+bytes\)\s+failed/g), ({ 1: digits, index }) => ({
      at: index,
      bytes: Number.parseInt(digits, 16),
    })),
  diagnose({ bytes }, model) {
    const isLarge = isLargeRequest(bytes);
    const raise = "raise the process's limit on memory (ulimit -v, or its container's)";
    return {
      kind: 'heap-exhausted',
      cause: isLarge ? 'large-request' : 'unknown',
      requestedBytes: bytes,
      summary: isLarge
        ? `The system refused one request for ${roughSize(bytes)}: make that object smaller, or ${raise}.`
        : `The system had no more memory for the process: keep less alive, or ${raise}.`,
      evidence: [`It could not map ${grouped(bytes)} more bytes. This runtime sets no limit of its own on the heap.`],
      missing: ['how much the process already held, and whether it was collecting, which the runtime does not print'],
      simulation: isLarge ? simulations.largeObject(model, bytes) : undefined,
    };
  },
};
