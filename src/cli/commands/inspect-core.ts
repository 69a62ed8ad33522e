import { takeCensus } from '../../analysis/census.js';
import { findDuplicates } from '../../analysis/duplicates.js';
import { estimate } from '../../analysis/estimate.js';
import { type Found, findReference, findSymbol } from '../../analysis/lookup.js';
import { findWhy } from '../../analysis/why.js';
import { builtInSchemes } from '../../api/registry.js';
import { loadTargets, parseBits } from '../../api/targets.js';
import { parseWord } from '../../memory/parse-word.js';
import { hex } from '../../memory/word.js';
import { printWord } from '../../model/decoder.js';
import { OpenFile } from '../../node/file.js';
import { titleOf } from '../../report/common.js';
import { type CorePresentation, censusReport, duplicatesReport, estimateReport, whyReport } from '../../report/core.js';
import { type ObjectsReport, objectsReport } from '../../report/objects.js';
import { type OpenCore, openCore } from '../../snapshot/core/open.js';
import { isLayoutError, LayoutError } from '../../support/errors.js';
import type { SchemeDefinition } from '../../targets/definition.js';
import { Target } from '../../targets/target.js';
import { sectionsOf } from '../../view/core-sections.js';
import { sectionsText } from '../../view/text/core.js';
import { datumLengthOf, emit, formatOf, present } from '../emit.js';
import { limitsOf, parseCount, targetsOf } from '../options.js';
import { type ProgressBar, progressBar } from '../progress.js';
import type { InspectOptions } from './inspect.js';
import { recognise } from './inspect-recognise.js';

const LARGEST_OBJECTS = 10;
const SHOWN_VALUE_LENGTH = 200;
const SHOWN_DAMAGE = 5;
const LIKE_A_NAME = /^[^\d#{'][^']{0,99}$/;
const WHOLE_CORE_FORMATS = ['text', 'json', 'markdown'];

/** The questions that were asked, as they were spelt. */
function questionsIn(reference: string | undefined, options: InspectOptions): string[] {
  const flags = (['symbol', 'why', 'duplicates', 'as', 'largest'] as const).filter((key) => options[key] !== undefined);
  return [...(reference === undefined ? [] : ['a reference']), ...flags.map((flag) => `--${flag}`)];
}

/** A name is the likeliest thing to be given in place of a word. */
function referenceIn(core: OpenCore, typed: string): Found {
  let word: bigint;
  try {
    word = parseWord(typed);
  } catch (error) {
    if (!isLayoutError(error) || !LIKE_A_NAME.test(typed)) throw error;
    throw new LayoutError(`${error.message}
  For a symbol's reference and its value's, use --symbol '${typed}'`);
  }
  return findReference(core, word);
}

async function inspectOther(file: OpenFile, reference: string | undefined, options: InspectOptions): Promise<void> {
  const { inspectProcess, isProcessDump } = await import('./inspect-process.js');
  if (!isProcessDump(file.name)) {
    const schemes = builtInSchemes.filter(({ coreFormat }) => coreFormat).map(({ name }) => name);
    const reason = file.size === 0 ? 'it is empty' : 'what it has at offset 0 is not how one starts';
    throw new LayoutError(`${file.name} is not a core of ${schemes.join(' or ')}, nor a process dump: ${reason}`);
  }
  const [flag] = questionsIn(undefined, options);
  if (flag !== undefined)
    throw new LayoutError(`${flag} needs a Lisp's saved core, and ${file.name} is a process dump`);
  return inspectProcess(file.name, reference, options);
}

function oneObject(core: OpenCore, reference: string | undefined, options: InspectOptions): ObjectsReport {
  const { model, memory } = core.heap;
  const { word, notes } =
    reference === undefined ? findSymbol(core, options.symbol ?? '') : referenceIn(core, reference);
  const root = model.asReference(word);
  const object = root === undefined ? undefined : model.objectAt(memory, root);
  const value = object?.shape.type === 'symbol' && object.isWhole() ? object.value('value') : undefined;
  const valueNote =
    value === undefined || value === word || model.immediates.read(value)?.type === 'constant'
      ? []
      : [`Its value, ${hex(value)}, is ${printWord(model, memory, value, SHOWN_VALUE_LENGTH)}`];
  return objectsReport(model, memory, word, { datumLength: datumLengthOf(options), notes: [...notes, ...valueNote] });
}

async function wholeCore(core: OpenCore, options: InspectOptions): Promise<CorePresentation[]> {
  if (options.why !== undefined) {
    const { word } = referenceIn(core, options.why);
    const target = core.heap.model.asReference(word);
    if (target === undefined) throw new LayoutError(`${hex(word)} refers to no object, so nothing need keep it alive`);
    return [{ kind: 'why', report: whyReport(core, target, findWhy(core, target)) }];
  }
  if (options.duplicates) return [{ kind: 'duplicates', report: duplicatesReport(core, findDuplicates(core.heap)) }];
  if (options.as !== undefined) {
    return (await loadTargets(options.as)).map((target) => {
      const machine = target.machine({ collects: 'never', limits: limitsOf(options) });
      return { kind: 'estimate', report: estimateReport(core, target.model, estimate(core, machine)) };
    });
  }
  const largest = options.largest === undefined ? LARGEST_OBJECTS : parseCount('--largest', options.largest);
  return [{ kind: 'census', report: censusReport(core, takeCensus(core, largest)) }];
}

async function answer(
  core: OpenCore,
  reference: string | undefined,
  options: InspectOptions,
  bar: ProgressBar,
): Promise<void> {
  if (reference !== undefined || options.symbol !== undefined) {
    const report = oneObject(core, reference, options);
    bar.clear();
    return present(options, { kind: 'objects', reports: [report] });
  }
  const format = formatOf(options);
  if (!WHOLE_CORE_FORMATS.includes(format))
    throw new LayoutError(`only one object can be drawn as ${format}; choose from: ${WHOLE_CORE_FORMATS.join(', ')}`);
  const presentations = await wholeCore(core, options);
  const sections = () => presentations.flatMap((each) => sectionsOf(each, options.all ?? false));
  bar.clear();
  return emit(options, {
    json: () => presentations.map(({ report }) => report),
    text: (style) => sectionsText(style, sections()),
    other: async () => (await import('../../view/markdown/core.js')).sectionsMarkdown(sections()),
  });
}

function checkTarget(
  { heap: { model } }: OpenCore,
  own: SchemeDefinition,
  named: readonly Target[],
  bits?: string,
): void {
  const isOwn = named.length === 0 || named.some(({ definition }) => definition === own);
  if (!isOwn || (bits !== undefined && parseBits(bits) !== model.bits))
    throw new LayoutError(
      `the core's scheme is ${titleOf({ scheme: own.name, bits: model.bits })}; --as prices another`,
    );
}

function damageError(file: OpenFile, { heap: { damage } }: OpenCore, lead = ''): LayoutError {
  const lines = damage.slice(0, SHOWN_DAMAGE).map(({ message }) => `\n  ${message}`);
  const more = damage.length > SHOWN_DAMAGE ? `\n  … and ${damage.length - SHOWN_DAMAGE} more places` : '';
  return new LayoutError(`${lead}${file.name} is damaged, and only part of it was read:${lines.join('')}${more}`);
}

export async function inspect(path: string, reference: string | undefined, options: InspectOptions): Promise<void> {
  const questions = questionsIn(reference, options);
  if (questions.length > 1) throw new LayoutError(`${questions.slice(0, 2).join(' and ')} cannot be used together`);
  if (path === '-') throw new LayoutError('a core cannot come from standard input: save it to a file');
  const file = new OpenFile(path);
  const bar = await progressBar();
  let core: OpenCore | undefined;
  try {
    const named = options.scheme === undefined ? [] : await targetsOf(options);
    const found = await recognise(file, named);
    if (found === undefined) return await inspectOther(file, reference, options);
    const { definition, format } = found;
    core = openCore(file, format, (bits, edition) => new Target(definition, bits, edition).model, bar.show);
    checkTarget(core, definition, named, options.bits ?? /:(\d+)$/.exec(options.scheme ?? '')?.[1]);
    await answer(core, reference, options, bar);
  } catch (error) {
    throw core?.heap.damage.length && isLayoutError(error) ? damageError(file, core, `${error.message}\n`) : error;
  } finally {
    bar.clear();
    core?.heap.close();
    file.close();
  }
  if (core.heap.damage.length > 0) throw damageError(file, core);
}
