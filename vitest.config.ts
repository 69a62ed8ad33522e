import { defineConfig } from 'vitest/config';
import { importCompiled } from './test/helpers/compiled.js';

const fuzzFactor = Number(process.env.FUZZ_FACTOR ?? 1);

export default defineConfig({
  plugins: [importCompiled],
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: 'test/helpers/global-setup.ts',
    server: { deps: { external: [/\/\.compiled\//] } },
    // The default leaves one core free, which on a machine with two doubles the time.
    maxWorkers: '100%',
    // A worker keeps its modules, and what V8 has optimised, from one file to the next.
    isolate: false,
    testTimeout: 300_000 * fuzzFactor,
    hookTimeout: 300_000,
  },
});
