import type { Bits, SchemeDefinition } from '../../src/plugin.js';
import type { SbclBuild } from './build.js';
import { gencgc } from './collector.js';
import { describe } from './describe.js';
import { architectureOf, buildOf, DEFAULT, OLDEST, releases } from './releases.js';

const ARM64 = { bits: 64, architecture: 'arm64' } as const;

export function buildFor(bits: Bits, edition = DEFAULT, architecture?: string): SbclBuild {
  return buildOf(edition, architectureOf(bits, architecture));
}

export const sbcl: SchemeDefinition = {
  name: 'sbcl',
  summary: `SBCL ${DEFAULT}; as sbcl@VERSION, any release from ${OLDEST} on, on x86-64 or :arm64`,
  bits: [64, 32],
  releases,
  processors: {
    arm64: ARM64,
    aarch64: ARM64,
    'x86-64': { bits: 64 },
    x86_64: { bits: 64 },
    amd64: { bits: 64 },
    x86: { bits: 32 },
  },
  describe: (bits, edition, architecture) => describe(buildFor(bits, edition, architecture)),
  collectors: (bits, edition, architecture) => [gencgc(buildFor(bits, edition, architecture), edition)],
  probe: async () => (await import('./probe.js')).probe,
  coreFormat: async () => (await import('./core.js')).coreFormat,
};
