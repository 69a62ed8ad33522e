/** `types`, and the definitions that `--types` gives to the other commands. */
import type { SourceText } from '../datum/source.js';
import type { SourceDefinitions, TypeDefinition } from '../model/definitions.js';
import { Model } from '../model/model.js';
import { typeChanges } from '../report/type-changes.js';
import { type TypesReport, typesReport } from '../report/types.js';
import { LayoutError } from '../support/errors.js';
import type { SchemeDefinition } from '../targets/definition.js';
import { Target } from '../targets/target.js';
import { builtInSchemes } from './registry.js';

/** The built-in scheme whose language a file's ending names, if any. */
export function schemeOfSource(name: string): SchemeDefinition | undefined {
  return builtInSchemes.find(({ sourceEndings }) =>
    sourceEndings?.some((ending) => name.toLowerCase().endsWith(ending)),
  );
}

/** The scheme that a program is for: the one that its text shows, within the language of its ending, or else the usual one. */
export function schemeOfProgram(sources: readonly SourceText[]): SchemeDefinition | undefined {
  const usual = sources.map(({ name }) => schemeOfSource(name)).find(Boolean);
  const familyOf = (scheme: SchemeDefinition) => new Target(scheme, scheme.bits[0]).model.scheme.dialect.family;
  const shown = builtInSchemes.find(
    (scheme) =>
      sources.some(({ text }) => scheme.sourceSigns?.test(text)) &&
      (usual === undefined || usual === scheme || familyOf(usual) === familyOf(scheme)),
  );
  return shown ?? usual;
}

/** The target that reads a file for another: that one itself, unless the file is in a language that it does not know. */
function readerFor(source: SourceText, target: Target, readingTargets: Map<SchemeDefinition, Target>): Target {
  const { definition, model, bits } = target;
  const { name } = source;
  const usual =
    schemeOfSource(name) === undefined && definition.definitionReader ? undefined : schemeOfProgram([source]);
  if (definition.definitionReader && (usual === undefined || usual === definition)) return target;
  if (usual === undefined)
    throw new LayoutError(`${target.name} reads no source of its own, and the ending of ${name} names no language`);
  const reading = readingTargets.get(usual) ?? new Target(usual, usual.bits.includes(bits) ? bits : usual.bits[0]);
  readingTargets.set(usual, reading);
  return definition.definitionReader && reading.model.scheme.dialect.family === model.scheme.dialect.family
    ? target
    : reading;
}

/** A definition as it would be if its program were ported. */
function ported(definition: TypeDefinition, from: Target, to: Target): TypeDefinition {
  const hasRecords = to.model.shape('record') !== undefined;
  const isLisp = to.model.scheme.dialect.family === 'lisp';
  const kind = definition.kind === 'record' && !hasRecords ? 'struct' : definition.kind;
  const sentence = `It is read as ${from.name} reads it, and laid out as the nearest thing that ${to.name} has.`;
  return {
    ...definition,
    kind,
    parents: isLisp ? undefined : definition.parents,
    assumed: [...definition.assumed, sentence],
  };
}

/** The definitions in the files of one program, as a target has them. */
export async function readDefinitions(sources: readonly SourceText[], target: Target): Promise<SourceDefinitions> {
  const readingTargets = new Map<SchemeDefinition, Target>();
  const readers = sources.map((source) => readerFor(source, target, readingTargets));
  const parts: SourceDefinitions[] = [];
  for (const reader of new Set(readers)) {
    const read = await reader.definition.definitionReader?.();
    const found = read?.(
      sources.filter((_, index) => readers[index] === reader),
      reader.model,
    );
    if (found !== undefined)
      parts.push(
        reader === target ? found : { ...found, types: found.types.map((type) => ported(type, reader, target)) },
      );
  }
  return {
    types: parts.flatMap(({ types }) => types),
    define: parts.find(({ define }) => define)?.define,
    skipped: parts.flatMap(({ skipped }) => skipped),
    errors: parts.flatMap(({ errors }) => errors),
  };
}

export function reportTypes(definitions: SourceDefinitions, { scheme, label }: Model): TypesReport {
  return typesReport(new Model(scheme, label, definitions), definitions);
}

/** Whether any type has another size, or any slot another place, on one target than on another. */
export function targetsDiffer([first, ...others]: readonly TypesReport[]): boolean {
  return others.some(({ types }) => typeChanges(first.types, types).length > 0);
}
