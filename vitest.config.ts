import { defineConfig } from 'vitest/config';
import { textBundlesForVite } from './tools/text-bundles.mjs';

export default defineConfig({
  plugins: [textBundlesForVite],
  test: { include: ['test/**/*.test.ts'], testTimeout: 120_000, hookTimeout: 180_000 },
});
