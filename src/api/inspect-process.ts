/** One object of a process dump. It needs only a reference and a scheme, so it works where the heap cannot be found. */
import { hex, type Word } from '../memory/word.js';
import type { Model } from '../model/model.js';
import { type ObjectsReport, objectsReport } from '../report/objects.js';
import { CannotFollow, follow } from '../snapshot/process/follow.js';
import type { OpenProcess } from '../snapshot/process/open.js';
import { LayoutError } from '../support/errors.js';
import type { Limits } from '../support/limits.js';
import { Target } from '../targets/target.js';
import type { Image, ImageOptions } from './inspect-open.js';

export function describeProcess({ name, dump }: OpenProcess): string {
  return `${name} is a dump of a ${dump.bits}-bit process${dump.command ? ` (${dump.command})` : ''}`;
}

/** The file gives the word size. */
function targetFor(image: Image, process: OpenProcess, { targets = [], bits }: ImageOptions): Target {
  if (targets.length > 1) throw new LayoutError('a process ran one runtime, so give one scheme and one collector');
  const [named] = targets;
  const definition = named?.definition ?? image.definition;
  if (definition === undefined)
    throw new LayoutError(
      `${describeProcess(process)}\n  name the runtime: layout inspect FILE REFERENCE --scheme NAME`,
    );
  if ((bits ?? process.bits) !== process.bits || !definition.bits.includes(process.bits))
    throw new LayoutError(`${describeProcess(process)}, not a ${bits ?? definition.bits[0]}-bit one`);
  return named?.withBits(process.bits) ?? new Target(definition, process.bits);
}

/** The model that the process's own heap gave, or else the one that the user named, with what casts doubt on it. */
function modelFor(image: Image, target: Target): { model: Model; doubts: string[] } {
  const { definition, snapshot } = image;
  if (definition !== undefined && definition !== target.definition)
    return { model: target.model, doubts: [`The process seems to have run ${definition.name}.`] };
  if (!(snapshot instanceof LayoutError)) return { model: snapshot.model, doubts: [] };
  const isOpen = definition?.releases !== undefined;
  const doubt = `The release could not be checked, and is taken to be ${definition?.releases?.nameOf(target.edition)}: ${snapshot.message}.`;
  return { model: target.model, doubts: isOpen ? [doubt] : [] };
}

export function processObject(
  image: Image,
  process: OpenProcess,
  word: Word,
  options: ImageOptions & {
    readonly limits: Limits;
    readonly datumLength?: number;
    readonly notes?: readonly string[];
  },
): ObjectsReport {
  const target = targetFor(image, process, options);
  const { model: plain, doubts } = modelFor(image, target);
  try {
    const { model, root, remarks } = follow(process, plain, target.collector.forwarding, options.limits, word);
    const notes = [...doubts, ...remarks, ...(options.notes ?? [])];
    const report = objectsReport(model, model.memory, root, { datumLength: options.datumLength, notes });
    const sources = process.remarksOnSources();
    return sources.length === 0 ? report : { ...report, notes: [...(report.notes ?? []), ...sources] };
  } catch (error) {
    if (!(error instanceof CannotFollow)) throw error;
    const what = `cannot follow ${word < 0n ? word : hex(word)} in ${process.name} as ${plain.label}`;
    throw new LayoutError([`${what}: ${error.message}`, ...doubts].join('\n  '));
  }
}
