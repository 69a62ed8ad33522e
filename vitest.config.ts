import { defineConfig } from 'vitest/config';
import { textBundlesForVite } from './tools/text-bundles.mjs';

const fuzzFactor = Number(process.env.FUZZ_FACTOR ?? 1);

export default defineConfig({
  plugins: [textBundlesForVite],
  test: { include: ['test/**/*.test.ts'], testTimeout: 300_000 * fuzzFactor, hookTimeout: 300_000 },
});
