import type { SchemeDefinition } from './definition.js';

export async function loadPlugin(path: string): Promise<SchemeDefinition> {
  return (await import(path)).default;
}
