/** The documents of `schemes` and `schemes TARGET`. */
import { constant } from '../datum/datum.js';
import { print } from '../datum/printer.js';
import type { CollectorDefinition } from '../gc/collector.js';
import { hex } from '../memory/word.js';
import { constantsOf } from '../model/constants.js';
import type { Model } from '../model/model.js';
import type { BitField, Macro } from '../model/scheme.js';
import type { Shape } from '../model/shape.js';
import { referenceFields } from '../model/tagging.js';
import { type FORMAT, type Heading, headingOf } from './common.js';

export interface TargetSummary {
  readonly name: string;
  readonly bits: readonly number[];
  readonly collectors: readonly string[];
  readonly summary: string;
  /** Set if it is not one of `all`, and has no collector of its own here. */
  readonly layoutOnly?: true;
}

export interface SchemesReport {
  readonly format: typeof FORMAT;
  readonly schemes: readonly TargetSummary[];
}

export interface FieldRange {
  readonly name: string;
  readonly high: number;
  readonly low: number;
  /** What the bits always hold. */
  readonly is?: string;
}

export interface SchemeReport extends Heading {
  readonly summary: string;
  /** For a scheme with many releases: the builds that were compared with a real one. */
  readonly checked?: readonly string[];
  /** Set if the runtime's own collector is not modelled. */
  readonly layoutOnly?: true;
  readonly alignment: number;
  /** For references that are more than an address with low tag bits: all their bit fields. */
  readonly reference?: readonly FieldRange[];
  /** With no fixnums, the least is above the greatest. */
  readonly fixnums: { readonly least: string; readonly greatest: string };
  readonly tags: readonly { readonly name: string; readonly tag: string; readonly digits: string }[];
  readonly immediates: readonly { readonly type: string; readonly fields: readonly FieldRange[] }[];
  readonly singletons: readonly { readonly text: string; readonly word: string }[];
  readonly types: readonly {
    readonly type: string;
    readonly name: string;
    readonly tag: string;
    /** The bit fields of its first word. */
    readonly header: readonly FieldRange[];
    readonly fields: readonly string[];
  }[];
  readonly collectors: readonly { readonly name: string; readonly summary: string }[];
  /** By their real names, as `0x` strings with a sign if they are negative. */
  readonly constants: Readonly<Record<string, string>>;
  readonly macros?: Readonly<Record<string, Macro>>;
  readonly cMacros?: Readonly<Record<string, string>>;
}

function ranges(bits: readonly BitField[] = []): FieldRange[] {
  return bits
    .map(({ name, shift, width, is }) => ({
      name,
      high: shift + width - 1,
      low: shift,
      is: is === undefined ? undefined : hex(is),
    }))
    .sort((a, b) => b.low - a.low);
}

function fieldNames({ block }: Shape): string[] {
  return [
    ...block.fields.map(({ name }) => name),
    ...(block.elements ? [`${block.elements.name}s…`] : []),
    ...(block.rest ? [block.rest.name] : []),
  ];
}

export function schemeReport(model: Model, summary: string, collectors: readonly CollectorDefinition[]): SchemeReport {
  const { scheme, immediates } = model;
  return {
    ...headingOf(model),
    summary,
    alignment: scheme.alignment,
    fixnums: { least: String(immediates.leastFixnum), greatest: String(immediates.greatestFixnum) },
    ...(!model.wordIsReference && { reference: ranges(referenceFields(scheme)) }),
    tags: scheme.references
      .filter(({ internal }) => !internal)
      .map(({ name, tag }) => ({
        name,
        tag: hex(tag),
        digits: tag.toString(2).padStart(scheme.tagBits, '0'),
      })),
    immediates: scheme.immediates.map(({ type, name = type, bits }) => ({
      type: type === 'opaque' ? name : type,
      fields: ranges(bits),
    })),
    singletons: scheme.singletons.map(({ name, word }) => ({
      text: print(constant(name), scheme.dialect),
      word: hex(word),
    })),
    types: model.shapes.map((shape) => ({
      type: shape.type,
      name: shape.name,
      tag: hex(shape.tag),
      header: ranges(shape.block.fields[0]?.bits),
      fields: fieldNames(shape),
    })),
    collectors: collectors.map(({ name, summary: about }) => ({ name, summary: about })),
    constants: Object.fromEntries(
      [...constantsOf(model)].map(([name, value]) => [name, value < 0n ? `-${hex(-value)}` : hex(value)]),
    ),
    macros: scheme.macros,
    cMacros: scheme.cMacros,
  };
}
