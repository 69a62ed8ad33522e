/** The document of `types`. */
import { type BlockLayout, layoutOfType, type TypeLayout } from '../encode/type-layout.js';
import type { SourceDefinitions, TypeDefinition } from '../model/definitions.js';
import type { Model } from '../model/model.js';
import type { TypeSet } from '../model/type-sets.js';
import { isLayoutError } from '../support/errors.js';
import { type Heading, headingOf } from './common.js';
import { type Advice, adviceOn } from './type-advice.js';

export interface FieldReport {
  readonly name: string;
  /** From the address of its block. In a vector of bits it has a fraction. */
  readonly offset: number;
  readonly bytes: number;
  readonly raw: boolean;
  /** Its index in `blocks`, unless that is 0. */
  readonly block?: number;
  /** As it was declared. */
  readonly type?: string;
}

export interface TypeReport
  extends Pick<TypeDefinition, 'name' | 'package' | 'kind' | 'source' | 'assumed' | 'sharedSlots'> {
  /** Of all its blocks. What its slots refer to is not counted. */
  readonly bytes: number;
  readonly padding: number;
  /** In the order of their definition, the inherited ones first. */
  readonly fields: readonly FieldReport[];
  readonly blocks: readonly BlockLayout[];
  readonly advice: readonly Advice[];
}

export interface TypesReport extends Heading {
  readonly types: readonly TypeReport[];
  /** A sentence for each form that may define a type which is not among them. */
  readonly skipped: readonly string[];
  /** The files that could not be read to their ends. */
  readonly errors: readonly {
    readonly file?: string;
    readonly line?: number;
    readonly column?: number;
    readonly message: string;
  }[];
}

/** Types that differ only in names have one layout, and a program has thousands of such. */
class Layouts {
  private readonly known = new Map<string, TypeLayout>();
  private readonly codes = new Map<TypeSet | undefined, number>();
  private readonly codesByContents = new Map<string, number>();

  constructor(private readonly model: Model) {}

  readonly of = (definition: TypeDefinition): TypeLayout => {
    if (definition.kind === 'vector') return layoutOfType(this.model, definition);
    let key: string = definition.kind;
    for (const { heldAs, type } of definition.slots) key += ` ${this.codeOf(heldAs ?? type)}`;
    const layout = this.known.get(key) ?? layoutOfType(this.model, definition);
    this.known.set(key, layout);
    return layout;
  };

  private codeOf(type: TypeSet | undefined): number {
    let code = this.codes.get(type);
    if (code === undefined) {
      const contents = `${type?.kinds} ${type?.integers}`;
      code = this.codesByContents.get(contents) ?? this.codesByContents.size;
      this.codesByContents.set(contents, code);
      this.codes.set(type, code);
    }
    return code;
  }
}

/** A slot that is only a type's name or an offset is overhead. */
function blocksWithReserved({ slots }: TypeDefinition, { blocks, places }: TypeLayout): readonly BlockLayout[] {
  if (!slots.some(({ isReserved }) => isReserved)) return blocks;
  return blocks.map((block, index) => {
    const reserved = places.flatMap(({ block: holder, offset, bytes }, i) =>
      holder === index && slots[i].isReserved
        ? [{ name: slots[i].name, role: 'descriptor' as const, offset, bytes }]
        : [],
    );
    return { ...block, overhead: [...block.overhead, ...reserved].sort((a, b) => a.offset - b.offset) };
  });
}

function typeReport(model: Model, definition: TypeDefinition, layouts: Layouts): TypeReport {
  const { name, kind, slots, sharedSlots, assumed, source } = definition;
  const layout = layouts.of(definition);
  const fields: FieldReport[] = [];
  for (const [index, { block, offset, bytes, raw }] of layout.places.entries()) {
    const slot = slots[index];
    if (!slot.isReserved)
      fields.push({ name: slot.name, offset, bytes, raw, block: block || undefined, type: slot.declared });
  }
  let padding = 0;
  for (const { overhead } of layout.blocks)
    for (const { role, bytes } of overhead) if (role === 'padding') padding += bytes;
  return {
    name,
    package: definition.package,
    kind,
    bytes: layout.bytes,
    padding,
    assumed,
    fields,
    sharedSlots: sharedSlots?.length ? sharedSlots : undefined,
    blocks: blocksWithReserved(definition, layout),
    advice: assumed.length > 0 ? [] : adviceOn(model, definition, layouts.of),
    source,
  };
}

export function typesReport(model: Model, { types, skipped, errors }: SourceDefinitions): TypesReport {
  const layouts = new Layouts(model);
  const refused: string[] = [];
  const reports = types.flatMap((definition) => {
    try {
      return typeReport(model, definition, layouts);
    } catch (error) {
      if (!isLayoutError(error)) throw error;
      refused.push(`${definition.name} has no layout here: ${error.message}.`);
      return [];
    }
  });
  return {
    ...headingOf(model),
    types: reports,
    skipped: [...skipped, ...refused],
    errors: errors.map(({ source, position, message }) => ({ file: source, ...position, message })),
  };
}
