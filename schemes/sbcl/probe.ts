import type { Probe } from '../../src/plugin.js';

export const probe: Probe = { commands: [] };
