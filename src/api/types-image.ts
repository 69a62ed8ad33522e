/** The definitions that a core or a process dump holds. */
import type { SourceDefinitions } from '../model/definitions.js';
import type { Model } from '../model/model.js';
import type { OpenedFile } from '../snapshot/host.js';
import { LayoutError } from '../support/errors.js';
import type { SchemeDefinition } from '../targets/definition.js';
import type { Target } from '../targets/target.js';
import { type ImageOptions, openImage } from './inspect-open.js';

export interface ImageDefinitions {
  readonly scheme: SchemeDefinition;
  /** The build's, as its heap describes it. */
  readonly model: Model;
  readonly definitions: SourceDefinitions;
  /** Set if a part of the file could not be read, so that types may be missing. */
  readonly damage?: string;
}

/** It takes the file over, and closes it. */
export async function readImageDefinitions(file: OpenedFile, options: ImageOptions): Promise<ImageDefinitions> {
  const image = await openImage(file, options);
  try {
    const { snapshot, definition: scheme, name } = image;
    if (snapshot instanceof LayoutError)
      throw new LayoutError(`no types can be read from ${name}: ${snapshot.message}`);
    const read = await scheme?.heapTypeReader?.();
    if (scheme === undefined || read === undefined)
      throw new LayoutError(`a heap of ${scheme?.name} keeps no definitions of its types: give their source files`);
    const definitions = { types: read(snapshot), skipped: [], errors: [] };
    const [damage] = snapshot.spaces.damage;
    return {
      scheme,
      model: snapshot.model,
      definitions,
      damage: damage && `${name} is damaged, so types may be missing: ${damage.message}`,
    };
  } finally {
    image.close();
  }
}

/** A target that names no release and no processor stands for the image's own. */
export function isOwnTarget({ scheme, model }: ImageDefinitions, target: Target): boolean {
  const isLoose = target.edition === undefined && target.architecture === undefined && target.bits === model.bits;
  return target.definition === scheme && (isLoose || target.label === model.label);
}

/** An image's types as another target would lay them out, going by their declarations. */
export function portedFrom({ model, definitions }: ImageDefinitions): SourceDefinitions {
  const sentence = `It is read from a heap of ${model.label}, where features and the names of types may mean other things.`;
  const types = definitions.types.map((type) => ({
    ...type,
    slots: type.slots.map((slot) => ({ ...slot, heldAs: undefined })),
    assumed: [...type.assumed, sentence],
  }));
  return { ...definitions, types };
}
