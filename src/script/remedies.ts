import type { CollectorDefinition, Remedies } from '../gc/collector.js';

const GENERAL: Remedies = {
  barrier: "store through the runtime's write barrier",
  local: 'register the variable as a root for as long as anything may allocate',
  uninitialised: 'fill every slot before the next allocation',
  static: 'store only immediates and other static objects there',
  rawBits: 'store a fixnum, or keep the bits in a block that is not scanned',
};

export function remedy(collector: CollectorDefinition | undefined, mistake: keyof Remedies): string {
  return collector?.remedies[mistake] ?? GENERAL[mistake];
}
