import { defineConfig } from 'vitest/config';
import { textBundlesForVite } from './tools/text-bundles.mjs';

const fuzzFactor = Number(process.env.FUZZ_FACTOR ?? 1);

export default defineConfig({
  plugins: [textBundlesForVite],
  // The default leaves one core free, which on a machine with two doubles the time.
  test: { maxWorkers: '100%', include: ['test/**/*.test.ts'], testTimeout: 300_000 * fuzzFactor, hookTimeout: 300_000 },
});
