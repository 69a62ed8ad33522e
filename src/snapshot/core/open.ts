import type { Bits } from '../../memory/word.js';
import type { Model } from '../../model/model.js';
import type { Core, CoreFile, CoreFormat } from './format.js';
import { MountedCore, type Progress } from './mounted.js';

export interface OpenCore extends Core {
  readonly heap: MountedCore;
}

/** Opens a file that the format has recognised. Close its heap when done. */
export function openCore(
  file: CoreFile,
  format: CoreFormat,
  modelOf: (bits: Bits, edition?: string) => Model,
  progress?: Progress,
): OpenCore {
  const mounted: MountedCore[] = [];
  let core: Core | undefined;
  try {
    core = format.open(file, (layout) => {
      mounted.push(new MountedCore(file, layout, modelOf(layout.bits, layout.edition), progress));
      return mounted[mounted.length - 1];
    });
    (core as OpenCore).heap.sweepDebris(core.start);
    return core as OpenCore;
  } finally {
    for (const heap of mounted) if (heap !== core?.heap) heap.close();
  }
}
