/** The document of `types`. */
import { type BlockLayout, layoutOfType, type TypeLayout } from '../encode/type-layout.js';
import type { SourceDefinitions, TypeDefinition } from '../model/definitions.js';
import type { Model } from '../model/model.js';
import type { TypeSet } from '../model/type-sets.js';
import { isLayoutError } from '../support/errors.js';
import { type Heading, headingOf } from './common.js';
import { type Advice, boxAdvice, paddingAdvice } from './type-advice.js';

export interface FieldReport {
  readonly name: string;
  /** From the address of its block. In a vector of bits it has a fraction. */
  readonly offset: number;
  readonly bytes: number;
  readonly raw: boolean;
  /** What a raw slot's bits mean, such as `double` or `signed word`. */
  readonly rawType?: string;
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

/** What follows from a type's kind and how each of its slots is held. A step to `next` adds a slot. */
interface TypeOutline {
  layout?: TypeLayout;
  paddingAdvice?: readonly Advice[];
  /** By how the slot is held. */
  readonly next: Map<string, TypeOutline>;
}

const TAGGED = 'tagged';

function stepFrom(plans: Map<string, TypeOutline>, key: string): TypeOutline {
  if (!plans.has(key)) plans.set(key, { next: new Map() });
  return plans.get(key) as TypeOutline;
}

/** Types that differ only in names have one layout, and a program may have thousands of such. */
class Layouts {
  private readonly plans = new Map<string, TypeOutline>();

  private readonly holdings = new Map<TypeSet, string>();

  constructor(private readonly model: Model) {}

  planOf({ kind, slots }: TypeDefinition): TypeOutline {
    if (kind === 'vector') return { next: new Map() };
    let plan = stepFrom(this.plans, kind);
    for (const { heldAs, type } of slots) plan = stepFrom(plan.next, this.holdingOf(heldAs ?? type));
    return plan;
  }

  private holdingOf(type: TypeSet | undefined): string {
    if (type === undefined) return TAGGED;
    let holding = this.holdings.get(type);
    if (holding === undefined) {
      const [place] = layoutOfType(this.model, {
        name: '',
        kind: 'struct',
        slots: [{ name: '', type }],
        assumed: [],
      }).places;
      holding = place.raw ? `${place.bytes} ${place.rawType}` : TAGGED;
      this.holdings.set(type, holding);
    }
    return holding;
  }

  readonly of = (definition: TypeDefinition, plan = this.planOf(definition)): TypeLayout => {
    plan.layout ??= layoutOfType(this.model, definition);
    return plan.layout;
  };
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
  const plan = layouts.planOf(definition);
  const layout = layouts.of(definition, plan);
  plan.paddingAdvice ??= paddingAdvice(model, definition, layout, layouts.of);
  const advice = [...plan.paddingAdvice];
  const fields: FieldReport[] = [];
  for (let index = 0; index < slots.length; index++) {
    const slot = slots[index];
    const { block, offset, bytes, raw, rawType } = layout.places[index];
    const box = raw ? undefined : boxAdvice(model, definition, index, layouts.of);
    if (box !== undefined) advice.push(box);
    if (!slot.isReserved)
      fields.push({ name: slot.name, offset, bytes, raw, rawType, block: block || undefined, type: slot.declared });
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
    advice: assumed.length > 0 ? [] : advice,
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
