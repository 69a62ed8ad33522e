/** `inspect`: opens a saved core or a process dump, and asks it a question. */

import { checkHeap } from '../questions/check.js';
import type { QuestionOptions } from '../questions/list.js';
import { chooseQuestion } from '../questions/list.js';
import type { Answer, Inquiry, Sources } from '../questions/question.js';
import { ask } from '../questions/question.js';
import { headingOf, titleOf } from '../report/common.js';
import { dumpLimits } from '../snapshot/paste/fragments.js';
import type { Snapshot } from '../snapshot/snapshot.js';
import { isLayoutError, LayoutError } from '../support/errors.js';
import type { Target } from '../targets/target.js';
import type { Image, ImageOptions } from './inspect-open.js';
import { adviceToInspect, openImage } from './inspect-open.js';
import { describeProcess, processObject } from './inspect-process.js';

export interface InspectRequest
  extends ImageOptions,
    Pick<Inquiry, 'all' | 'format' | 'limits' | 'datumLength'>,
    Pick<Sources, 'loadTargets' | 'readText'> {
  readonly options: QuestionOptions;
}

const SHOWN_DAMAGE = 5;

function snapshotOf({ snapshot, definition, process }: Image, { targets = [], bits }: ImageOptions): Snapshot {
  if (snapshot instanceof LayoutError) {
    const what = process && describeProcess(process);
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

/** What is wrong with the file, as far as it has been read. */
function damageOf({ name, snapshot, process, fault }: Image, isHeapExplained = false): string | undefined {
  const met = snapshot instanceof LayoutError ? [] : snapshot.spaces.damage;
  const told = met.filter(({ address }) => address === undefined || !isHeapExplained);
  const faults = [...(fault ? [fault] : []), ...(process?.dump.faults ?? []), ...told.map(({ message }) => message)];
  const advice = told.some(({ address }) => address !== undefined) ? [adviceToCheck(name)] : [];
  const more = faults.length > SHOWN_DAMAGE ? [`… and ${faults.length - SHOWN_DAMAGE} more places`] : [];
  if (faults.length === 0) return undefined;
  return [
    `${name} is damaged, and only part of it was read:`,
    ...faults.slice(0, SHOWN_DAMAGE),
    ...more,
    ...advice,
  ].join('\n  ');
}

const adviceToCheck = (name: string): string => `To find the cause, run: layout inspect ${name} --check`;

/** An answer passes over a reference that leads nowhere. Where it met one, a check says whether that is damage. */
function warningsOf({ name, snapshot }: Image): string[] {
  if (snapshot instanceof LayoutError || snapshot.source === 'paste') return [];
  if (!snapshot.spaces.isSuspect || snapshot.spaces.damage.length > 0) return [];
  const [first] = checkHeap(snapshot).problems;
  return first === undefined ? [] : [`${name} is damaged, so this may be wrong: ${first.text}. ${adviceToCheck(name)}`];
}

/** An estimate of what a question needs may fall short, and the user may override it. */
function isOutOfMemory(error: unknown): boolean {
  return error instanceof RangeError && /allocation failed/i.test(error.message);
}

async function withImage<Result>(
  path: string,
  options: ImageOptions,
  use: (image: Image) => Result | Promise<Result>,
  isHeapExplained = false,
): Promise<{ result: Result; damage?: string }> {
  const image = await openImage(options.host.open(path), options);
  try {
    return { result: await use(image), damage: damageOf(image, isHeapExplained) };
  } catch (error) {
    if (isOutOfMemory(error))
      throw new LayoutError(`${image.name} needs more memory than can be had. The census of a core needs little`);
    const damage = damageOf(image);
    throw damage !== undefined && isLayoutError(error) ? new LayoutError(`${error.message}\n${damage}`) : error;
  } finally {
    image.close();
  }
}

function sourcesOf({ host, progress, loadTargets, readText, limits }: InspectRequest): Sources {
  return {
    loadTargets,
    readText,
    isHeap: async (path) => (await adviceToInspect(path, host)) !== undefined,
    async withHeap(path, use) {
      const { result, damage } = await withImage(path, { host, progress }, (image) =>
        use(snapshotOf(image, { host }), limits?.memory ?? host.availableMemory()),
      );
      if (damage !== undefined) throw new LayoutError(damage);
      return result;
    },
  };
}

function inquiryOf(image: Image, request: InspectRequest): Inquiry {
  const { process } = image;
  const limits = { ...dumpLimits, ...request.limits };
  return {
    ...request,
    largest: request.options.largest,
    atMost: request.options.atMost,
    availableBytes: limits.memory ?? request.host.availableMemory(),
    follow: ({ word, notes }) => {
      if (process !== undefined) return processObject(image, process, word, { ...request, limits, notes });
      return notes.length === 0 ? image.objectBehind?.(word, request.datumLength) : undefined;
    },
    get snapshot() {
      return snapshotOf(image, request);
    },
  };
}

/**
 * The answers read the file as they are drawn, so they are good only inside `use`. Damage does not stop them; it is
 * returned beside the result of `use`, and added to any error.
 */
export async function inspect<Result>(
  path: string,
  request: InspectRequest,
  use: (answers: readonly Answer[]) => Result | Promise<Result>,
): Promise<{ result: Result; damage?: string }> {
  const { question, value } = chooseQuestion(request.options, request.format);
  const asked = (await question.prepare?.(value, sourcesOf(request))) ?? value;
  const answer = (image: Image): Result | Promise<Result> => {
    const answers = ask(question, inquiryOf(image, request), asked);
    const more = question.explainsDamage ? [] : warningsOf(image);
    return use(answers.map((each) => ({ ...each, warnings: [...each.warnings, ...more] })));
  };
  return withImage(path, request, answer, question.explainsDamage);
}
