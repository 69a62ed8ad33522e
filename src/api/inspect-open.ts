/** Tells which kind of memory image a file is, and opens it. */
import type { Bits } from '../memory/word.js';
import { Model } from '../model/model.js';
import type { ObjectsReport } from '../report/objects.js';
import { isCompressed, unpacked } from '../snapshot/compressed-file.js';
import type { BuildChoice, CoreFormat } from '../snapshot/core/format.js';
import { type OpenOptions, openCore } from '../snapshot/core/open.js';
import type { CoreFile, Host, OpenedFile } from '../snapshot/host.js';
import { startsAsProcessDump } from '../snapshot/process/elf.js';
import type { OpenProcess } from '../snapshot/process/open.js';
import type { Snapshot } from '../snapshot/snapshot.js';
import type { Progress } from '../snapshot/spaces.js';
import { hexOfBytes } from '../support/bytes.js';
import { listed } from '../support/english.js';
import { isLayoutError, LayoutError } from '../support/errors.js';
import type { SchemeDefinition } from '../targets/definition.js';
import { Target } from '../targets/target.js';
import { builtInSchemes } from './registry.js';

export interface ImageOptions {
  readonly host: Host;
  /** What the user says that the file is. A plug-in's format is tried only if it is among these. */
  readonly targets?: readonly Target[];
  /** The word size, if the user chose one. */
  readonly bits?: Bits;
  readonly progress?: Progress;
}

/** A file of real memory. Close it when done. */
export interface Image {
  readonly name: string;
  /** The scheme that recognised it. */
  readonly definition?: SchemeDefinition;
  /** Its whole heap, or why that cannot be found. */
  readonly snapshot: Snapshot | LayoutError;
  readonly process?: OpenProcess;
  /** What is wrong with the compressed file around it. */
  readonly fault?: string;
  /** For a debugger's output: the object behind a reference, if there is one. */
  objectBehind?(word: bigint, datumLength?: number): ObjectsReport | undefined;
  close(): void;
}

/** By their first bytes: what else systemd may have compressed a dump with. */
const OTHER_COMPRESSORS: Readonly<Record<string, string>> = { fd377a58: 'xz', '04224d18': 'lz4' };
const LARGEST_PASTE = 2 ** 26;

function openOptions(definition: SchemeDefinition, { host, progress }: ImageOptions): OpenOptions {
  const modelOf = ({ bits, edition, architecture, scheme }: BuildChoice): Model => {
    const target = new Target(definition, bits, edition, undefined, architecture);
    return scheme === undefined ? target.model : new Model(scheme, target.label);
  };
  return { host, progress, modelOf };
}

/** Its remedies are in the runtime's own terms. */
function withCollector(snapshot: Snapshot, definition: SchemeDefinition): Snapshot {
  return Object.assign(snapshot, { collector: new Target(definition, snapshot.model.bits).collector });
}

function candidates(targets: readonly Target[] = []): SchemeDefinition[] {
  return [...new Set([...targets.map(({ definition }) => definition), ...builtInSchemes])];
}

async function recogniseCore(
  file: CoreFile,
  targets?: readonly Target[],
): Promise<{ definition: SchemeDefinition; format: CoreFormat } | undefined> {
  for (const definition of candidates(targets)) {
    const format = await definition.coreFormat?.();
    if (format?.recognises(file)) return { definition, format };
  }
  return undefined;
}

function notAnImage(file: CoreFile): LayoutError {
  const compressor = OTHER_COMPRESSORS[hexOfBytes(file.read(0, 4))];
  if (compressor !== undefined)
    return new LayoutError(`${file.name} is compressed with ${compressor}: unpack it first, with ${compressor} -d`);
  const schemes = builtInSchemes.filter(({ coreFormat }) => coreFormat).map(({ name }) => name);
  const reason = file.size === 0 ? 'it is empty' : 'what it has at offset 0 is not how one starts';
  return new LayoutError(`${file.name} is not a core of ${schemes.join(' or ')}, nor a process dump: ${reason}`);
}

/** What a debugger printed does not name its runtime, so the user must. */
async function openPaste(
  file: CoreFile,
  { targets = [] }: ImageOptions,
): Promise<Pick<Image, 'definition' | 'snapshot' | 'objectBehind'>> {
  const bytes = file.read(0, targets.length === 1 && file.size <= LARGEST_PASTE ? file.size : 0);
  if (bytes.length === 0 || bytes.includes(0)) throw notAnImage(file);
  const { pastedObject, pasteSnapshot } = await import('./decode-paste.js');
  const [text, target] = [new TextDecoder().decode(bytes), targets[0]];
  return {
    definition: target.definition,
    snapshot: pasteSnapshot(text, target, file.name),
    objectBehind: (word, datumLength) => pastedObject(text, target, word, { source: file.name, datumLength }),
  };
}

async function heapOfProcess(
  process: OpenProcess,
  options: ImageOptions,
): Promise<Pick<Image, 'definition' | 'snapshot'>> {
  for (const definition of candidates(options.targets)) {
    const format = await definition.processFormat?.();
    if (!format?.recognises(process)) continue;
    const [coreFormat, opening] = [await definition.coreFormat?.(), openOptions(definition, options)];
    try {
      if (coreFormat !== undefined) await process.borrowCore(format, coreFormat, opening);
      return { definition, snapshot: withCollector(process.snapshot(format, opening), definition) };
    } catch (error) {
      if (!isLayoutError(error)) throw error;
      return { definition, snapshot: new LayoutError(`its heap cannot be found: ${error.message}`) };
    }
  }
  const schemes = builtInSchemes.filter(({ processFormat }) => processFormat).map(({ name }) => name);
  const needs =
    'their programs must be where they were, unchanged, since a dump lacks their tables of symbols. One with its runtime linked in must not be stripped';
  return {
    snapshot: new LayoutError(
      `the whole heap is found only for ${listed(schemes)}, and it shows no sign of any; ${needs}`,
    ),
  };
}

/** It takes the file over, and closes it even if it fails. */
export async function openImage(given: OpenedFile, options: ImageOptions): Promise<Image> {
  const opened: { close(): void }[] = [given];
  const kept = <Each extends { close(): void }>(each: Each): Each => {
    opened.unshift(each);
    return each;
  };
  const close = (): void => opened.forEach((each) => void each.close());
  try {
    const whole = isCompressed(given) ? kept(await unpacked(given, options.host, options.progress)) : undefined;
    const [file, base] = [whole ?? given, { name: given.name, fault: whole?.fault, close }];
    if (startsAsProcessDump(file)) {
      const process = kept(new (await import('../snapshot/process/open.js')).OpenProcess(file, options.host));
      return { ...base, process, ...(await heapOfProcess(process, options)) };
    }
    const found = await recogniseCore(file, options.targets);
    if (found === undefined) return { ...base, ...(await openPaste(file, options)) };
    const { definition, format } = found;
    const snapshot = kept(await openCore(file, format, openOptions(definition, options)));
    return { ...base, definition, snapshot: withCollector(snapshot, definition) };
  } catch (error) {
    close();
    throw error;
  }
}

/** What to tell someone who gave this file to another command, if it is one for `inspect`. */
export async function adviceToInspect(path: string, host: Host): Promise<string | undefined> {
  let file: OpenedFile;
  try {
    file = host.open(path);
  } catch {
    // The other command has its own words for a file that cannot be opened.
    return undefined;
  }
  try {
    const core = await recogniseCore(file);
    const kind = startsAsProcessDump(file)
      ? 'a process dump'
      : isCompressed(file)
        ? 'compressed'
        : core && `a saved core of ${core.definition.name}`;
    return kind && `${path} is ${kind}, not text. Read it with:\n  layout inspect ${path}`;
  } finally {
    file.close();
  }
}
