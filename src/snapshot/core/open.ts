/** A saved core as a snapshot. */
import type { Model } from '../../model/model.js';
import type { CoreFile, Decoders, Host } from '../host.js';
import { heapOf, runtimeSnapshot } from '../runtime.js';
import type { Snapshot } from '../snapshot.js';
import { type Progress, Spaces } from '../spaces.js';
import { Unpacker } from '../unpacking.js';
import type { BuildChoice, CoreFormat, CoreHeap, CoreLayout, CoreSpace } from './format.js';
import { MountedCore } from './mount.js';

export interface OpenOptions {
  readonly host: Host;
  modelOf(build: BuildChoice): Model;
  readonly progress?: Progress;
}

export interface OpenSnapshot extends Snapshot {
  close(): void;
}

/** A format opens a file without waiting, so it is stopped and started again once the decoders are there. */
class DecodersWanted extends Error {}

function openWith(file: CoreFile, format: CoreFormat, options: OpenOptions, decoders?: Decoders): OpenSnapshot {
  const unpackers: Unpacker[] = [];
  const unpackerOf = ({ offset, start, end }: CoreSpace): Unpacker => {
    if (decoders === undefined) throw new DecodersWanted();
    return unpackers[unpackers.push(new Unpacker(file, offset, end - start, options.host, decoders)) - 1];
  };
  const close = (): void => unpackers.forEach((unpacker) => void unpacker.close());

  // Trying another description of the same spaces reads nothing twice.
  const mounts = new Map<string, MountedCore>();
  const spacesOf = new Map<CoreHeap, Spaces>();
  const mount = (layout: CoreLayout): CoreHeap => {
    const key = layout.spaces.map(({ start, end, offset }) => [start, end, offset]).join();
    const mounted = mounts.get(key) ?? new MountedCore(file, layout, unpackerOf);
    mounts.set(key, mounted);
    for (const damage of layout.damage ?? []) mounted.note(damage);
    const listed = layout.spaces.filter(({ isAuxiliary }) => !isAuxiliary);
    const spaces = new Spaces(() => options.modelOf(layout), mounted.memory, listed, options.progress, mounted);
    const heap = heapOf(spaces);
    spacesOf.set(heap, spaces);
    return heap;
  };
  try {
    const core = format.open(file, mount);
    return { ...runtimeSnapshot('core', core, spacesOf.get(core.heap) as Spaces), close };
  } catch (error) {
    close();
    throw error;
  }
}

/** Opens a file that the format has recognised. Close it when done. */
export async function openCore(file: CoreFile, format: CoreFormat, options: OpenOptions): Promise<OpenSnapshot> {
  try {
    return openWith(file, format, options);
  } catch (error) {
    if (!(error instanceof DecodersWanted)) throw error;
    return openWith(file, format, options, await options.host.decoders());
  }
}
