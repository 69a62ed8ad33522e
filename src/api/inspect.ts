/** `inspect`: a question about a saved core or a process dump. */

import { type Found, findReference, findSymbol } from '../analysis/lookup.js';
import { hex, type Word } from '../memory/word.js';
import { printWord } from '../model/decoder.js';
import type { SnapshotAnswer } from '../report/answers.js';
import { headingOf, titleOf } from '../report/common.js';
import type { HeapFigures } from '../report/growth.js';
import { type ObjectsReport, objectsReport } from '../report/objects.js';
import type { OpenedFile } from '../snapshot/host.js';
import { dumpLimits } from '../snapshot/paste/fragments.js';
import type { Snapshot } from '../snapshot/snapshot.js';
import { isLayoutError, LayoutError } from '../support/errors.js';
import type { Limits } from '../support/limits.js';
import type { Target } from '../targets/target.js';
import { type Image, type ImageOptions, openImage } from './inspect-open.js';
import { ask, figuresOf, type HeapQuestion } from './questions.js';

export type Question =
  HeapQuestion | { readonly kind: 'object'; readonly word: Word } | { readonly kind: 'symbol'; readonly name: string };

export interface InspectRequest extends ImageOptions {
  readonly question: Question;
  /** The limits that the user set. */
  readonly limits: Partial<Limits>;
  /** A budget for the bytes that the answer is about. */
  readonly atMost?: number;
  /** Cuts an object's `datum`, for a view that would fold it anyway. */
  readonly datumLength?: number;
}

export type Answer = SnapshotAnswer | { readonly kind: 'object'; readonly report: ObjectsReport };

const SHOWN_VALUE_LENGTH = 200;
const SHOWN_DAMAGE = 5;

function valueNotes({ model, memory }: Snapshot, word: Word): string[] {
  const root = model.asReference(word);
  const object = root === undefined ? undefined : model.objectAt(memory, root);
  const value = object?.shape.type === 'symbol' && object.isWhole() ? object.value('value') : undefined;
  if (value === undefined || value === word || model.immediates.read(value)?.type === 'constant') return [];
  return [`Its value, ${hex(value)}, is ${printWord(model, memory, value, SHOWN_VALUE_LENGTH)}`];
}

async function snapshotOf(
  { snapshot, definition, process }: Image,
  { targets = [], bits }: ImageOptions,
): Promise<Snapshot> {
  if (snapshot instanceof LayoutError) {
    const what = process && (await import('./inspect-process.js')).describeProcess(process);
    const usage = 'one object can be read all the same: layout inspect FILE REFERENCE --scheme NAME';
    const cause = process?.dump.faults.length ? 'its heap cannot be found in what is left of it' : snapshot.message;
    throw new LayoutError([what, cause, usage].join('\n  '));
  }
  const { model } = snapshot;
  const isOwn = (target: Target): boolean =>
    target.definition === definition &&
    (target.architecture ?? model.scheme.architecture) === model.scheme.architecture &&
    (target.edition === undefined ||
      target.name === headingOf(model).scheme ||
      snapshot.version?.startsWith(target.edition) === true);
  if ((targets.length > 0 && !targets.some(isOwn)) || (bits ?? model.bits) !== model.bits)
    throw new LayoutError(`the ${snapshot.source}'s scheme is ${titleOf(headingOf(model))}; --as prices another`);
  return snapshot;
}

async function answer(image: Image, request: InspectRequest): Promise<Answer[]> {
  const { question, datumLength } = request;
  const { process } = image;
  if (question.kind !== 'object' && question.kind !== 'symbol') {
    const snapshot = await snapshotOf(image, request);
    return ask(snapshot, question, { ...request, availableBytes: request.host.availableMemory() });
  }
  const inProcess = async ({ word, notes }: Found): Promise<Answer[]> => {
    const { processObject } = await import('./inspect-process.js');
    const options = { ...request, limits: { ...dumpLimits, ...request.limits }, notes };
    return [{ kind: 'object', report: processObject(image, process as NonNullable<Image['process']>, word, options) }];
  };
  if (process !== undefined && question.kind === 'object') return inProcess({ word: question.word, notes: [] });
  const snapshot = await snapshotOf(image, request);
  const found =
    question.kind === 'symbol' ? findSymbol(snapshot, question.name) : findReference(snapshot, question.word);
  const notes = [...found.notes, ...valueNotes(snapshot, found.word)];
  if (process !== undefined) return inProcess({ word: found.word, notes });
  return [
    { kind: 'object', report: objectsReport(snapshot.model, snapshot.memory, found.word, { datumLength, notes }) },
  ];
}

/** What is wrong with the file, as far as it has been read. */
function damageOf({ name, snapshot, process }: Image): string | undefined {
  const faults = [
    ...(process?.dump.faults ?? []),
    ...(snapshot instanceof LayoutError ? [] : snapshot.spaces.damage.map(({ message }) => message)),
  ];
  const more = faults.length > SHOWN_DAMAGE ? [`… and ${faults.length - SHOWN_DAMAGE} more places`] : [];
  if (faults.length === 0) return undefined;
  return [`${name} is damaged, and only part of it was read:`, ...faults.slice(0, SHOWN_DAMAGE), ...more].join('\n  ');
}

/**
 * The answers read the file as they are drawn, so they are good only inside `use`. Damage does not stop them; it is
 * returned beside the result of `use`, and added to any error.
 */
export async function inspect<Result>(
  file: OpenedFile,
  request: InspectRequest,
  use: (answers: readonly Answer[]) => Result | Promise<Result>,
): Promise<{ result: Result; damage?: string }> {
  const image = await openImage(file, request);
  try {
    return { result: await use(await answer(image, request)), damage: damageOf(image) };
  } catch (error) {
    const damage = damageOf(image);
    throw damage !== undefined && isLayoutError(error) ? new LayoutError(`${error.message}\n${damage}`) : error;
  } finally {
    image.close();
  }
}

/** The figures of an earlier heap, to compare a later one with. */
export async function earlierFigures(file: OpenedFile, options: ImageOptions): Promise<HeapFigures> {
  const image = await openImage(file, options);
  try {
    // The copy reads whatever the figures had put off reading, while the file is still open.
    const figures = structuredClone(
      figuresOf(await snapshotOf(image, options), file.name, options.host.availableMemory()),
    );
    const damage = damageOf(image);
    if (damage !== undefined) throw new LayoutError(damage);
    return figures;
  } finally {
    image.close();
  }
}
