import { parseWord } from '../../memory/parse-word.js';
import { hex } from '../../memory/word.js';
import { OpenFile } from '../../node/file.js';
import { type ObjectsReport, objectsReport } from '../../report/objects.js';
import type { CoreFile } from '../../snapshot/core/format.js';
import { dumpLimits } from '../../snapshot/paste/fragments.js';
import { type ProcessDump, readProcessDump, startsAsProcessDump } from '../../snapshot/process/elf.js';
import { CannotFollow, DumpedProcess } from '../../snapshot/process/process.js';
import { LayoutError } from '../../support/errors.js';
import type { Target } from '../../targets/target.js';
import { datumLengthOf, present } from '../emit.js';
import { type CommonOptions, limitsOf, targetsOf } from '../options.js';

const SHOWN_FAULTS = 3;

export function isProcessDump(path: string): boolean {
  const file = new OpenFile(path);
  try {
    return startsAsProcessDump(file);
  } finally {
    file.close();
  }
}

/** The file gives the word size. */
async function targetFor({ name }: CoreFile, { bits }: ProcessDump, options: CommonOptions): Promise<Target> {
  const [target, ...others] = await targetsOf({ ...options, bits: options.bits ?? String(bits) });
  if (others.length > 0) throw new LayoutError('a process ran one runtime, so give one scheme and one collector');
  if (target.bits !== bits)
    throw new LayoutError(`${name} is a dump of a ${bits}-bit process, not a ${target.bits}-bit one`);
  return target;
}

function damageOf({ name }: CoreFile, { faults }: ProcessDump): string[] {
  const more = faults.length > SHOWN_FAULTS ? `; and ${faults.length - SHOWN_FAULTS} more faults` : '';
  return faults.length === 0 ? [] : [`${name} is damaged: ${faults.slice(0, SHOWN_FAULTS).join('; ')}${more}`];
}

function reportOf(process: DumpedProcess, word: bigint, options: CommonOptions): ObjectsReport {
  const { model, root, remarks } = process.follow(word);
  const report = objectsReport(model, model.memory, root, { datumLength: datumLengthOf(options), notes: remarks });
  const sources = process.remarksOnSources();
  return sources.length === 0 ? report : { ...report, notes: [...(report.notes ?? []), ...sources] };
}

/** A report reads the file as it is drawn, so it is good only inside `use`. Damage is an error after that. */
export async function withProcessReport(
  file: CoreFile,
  reference: string | undefined,
  options: CommonOptions,
  use: (report: ObjectsReport) => unknown,
): Promise<void> {
  const dump = readProcessDump(file);
  const damage = damageOf(file, dump);
  if (reference === undefined || options.scheme === undefined) {
    const what = `${file.name} is a dump of a ${dump.bits}-bit process${dump.command ? ` (${dump.command})` : ''}`;
    const missing = [reference === undefined && 'a reference', options.scheme === undefined && 'the runtime'];
    const usage = `name ${missing.filter(Boolean).join(' and ')}: layout inspect FILE REFERENCE --scheme NAME`;
    throw new LayoutError([what, usage, ...damage].join('\n  '));
  }
  const word = parseWord(reference);
  const { model, collector } = await targetFor(file, dump, options);
  const process = new DumpedProcess(file, dump, model, collector.forwarding, limitsOf(options, dumpLimits));
  try {
    await use(reportOf(process, word, options));
  } catch (error) {
    if (!(error instanceof CannotFollow)) throw error;
    const what = `cannot follow ${word < 0n ? word : hex(word)} in ${file.name} as ${model.label}`;
    throw new LayoutError([`${what}: ${error.message}`, ...damage].join('\n  '));
  } finally {
    process.close();
  }
  if (damage.length > 0) throw new LayoutError(damage[0]);
}

export async function inspectProcess(
  path: string,
  reference: string | undefined,
  options: CommonOptions,
): Promise<void> {
  const file = new OpenFile(path);
  try {
    await withProcessReport(file, reference, options, (report) =>
      present(options, { kind: 'objects', reports: [report] }),
    );
  } finally {
    file.close();
  }
}
