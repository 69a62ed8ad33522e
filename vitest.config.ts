import { defineConfig } from 'vitest/config';
import { builtImportsForVite } from './tools/built-imports.mjs';

const fuzzFactor = Number(process.env.FUZZ_FACTOR ?? 1);

export default defineConfig({
  plugins: [builtImportsForVite],
  // The default leaves one core free, which on a machine with two doubles the time.
  test: { maxWorkers: '100%', include: ['test/**/*.test.ts'], testTimeout: 300_000 * fuzzFactor, hookTimeout: 300_000 },
});
