/** The records and structs in Scheme source. CHICKEN and Vicare share it, and each says which forms are its own. */
import {
  type Datum,
  FALSE,
  headOf,
  isInteger,
  listItems,
  type Model,
  nameOf,
  type SlotDefinition,
  type SourceDefinitions,
  SourceReader,
  type SourceText,
  type TypeDefinition,
} from '../src/plugin.js';

/** `srfi-9` and `r6rs` are the two forms that are both spelt `define-record-type`. */
export type RecordForm = 'define-record' | 'defstruct' | 'define-struct' | 'srfi-9' | 'r6rs';

export interface RecordSystem {
  /** With spaces between. */
  readonly features: string;
  /** The forms that the runtime has, and what each one's instances are. */
  readonly forms: Partial<Record<RecordForm, 'struct' | 'record'>>;
  /** Whether a type's name in memory starts with its module's, as in `shapes#point`. */
  readonly qualifiesTags?: boolean;
}

const DEFINERS = /^(define-record(-type)?|defstruct|define-struct)$/;
const MENTIONS_A_DEFINER = /\((define-record(-type)?|defstruct|define-struct)\s/;
const MACROS = /^define-(syntax(-rule|\*)?|macro)$/;
const INERT = /^(quote|quasiquote|syntax|quasisyntax|syntax-rules|syntax-case|import|export)$/;
/** Those that name a Scheme or a platform. A program does not add one. */
const SETTLED =
  /^(chicken.*|vicare|ikarus|chez|chibi|gambit|gauche|guile.*|kawa|larceny|mit|mosh|plt|racket|bigloo|ypsilon|unix|linux|windows|mingw32|macosx|cygwin|(32|64)bit|(big|little)-endian|x86(-64)?|arm(64)?)$/;
const MOST_ANCESTORS = 200;

interface Found {
  readonly reader: SourceReader;
  readonly start: number;
  readonly module: string | undefined;
  readonly head: string;
  readonly args: readonly Datum[];
  readonly doubts: readonly string[];
}

/** A name may stand first in a list or in braces, with its constructor or its type after it. */
function leadingName(datum: Datum | undefined): string | undefined {
  const first = datum !== undefined && !isInteger(datum) && datum.kind === 'list' ? datum.items[0] : datum;
  return typeof first === 'object' && first.kind === 'symbol' ? first.name : headOf(first);
}

class Records {
  readonly found: Found[] = [];
  readonly skipped: string[] = [];
  private readonly features: Set<string>;
  private readonly byName = new Map<string | undefined, Found[]>();
  private readonly definitions = new Map<Found, TypeDefinition | undefined>();
  /** The macros that expand into a definition, or that replace a definer. */
  private readonly macros = new Set<string>();

  constructor(
    private readonly system: RecordSystem,
    private readonly model: Model,
  ) {
    this.features = new Set(system.features.split(/\s+/));
  }

  holds(test: Datum, doubt: (sentence: string) => void): boolean {
    const parts = listItems(test)?.slice(1) ?? [];
    const name = nameOf(test);
    if (headOf(test) === 'and') return parts.every((part) => this.holds(part, doubt));
    if (headOf(test) === 'or') return parts.some((part) => this.holds(part, doubt));
    if (headOf(test) === 'not') return !parts.every((part) => this.holds(part, doubt));
    if (name === 'else' || this.features.has(name ?? '')) return true;
    if (!SETTLED.test(name ?? ''))
      doubt(`${name ? `The feature ${name}` : 'A required library'} is taken to be absent.`);
    return false;
  }

  visit(reader: SourceReader, head: string, start: number, module?: string): void {
    const inside = (within = module): void => reader.eachList((inner, at) => this.visit(reader, inner, at, within));
    if (DEFINERS.test(head)) {
      const args = reader.readRest(start);
      const replaced = this.macros.has(head)
        ? [`These files define ${head} anew, and it is taken to be the usual one.`]
        : [];
      const found = { reader, start, module, head, args, doubts: [...reader.doubts, ...replaced] };
      this.found.push(found);
      const name = leadingName(args[0]);
      this.byName
        .set(name, this.byName.get(name) ?? [])
        .get(name)
        ?.push(found);
    } else if (MACROS.test(head)) {
      const name = leadingName(reader.read(start)) ?? '';
      if (DEFINERS.test(name) || MENTIONS_A_DEFINER.test(reader.text.slice(start, reader.endOf(start))))
        this.macros.add(name);
    } else if (head === 'cond-expand') this.visitChosenClause(reader, module);
    else if (/^(module|library|define-library)$/.test(head)) {
      const name = reader.read(start);
      const parts = (listItems(name) ?? [name]).map((part) => (isInteger(part) ? part : nameOf(part)));
      inside(head === 'module' && !this.system.qualifiesTags ? module : parts.join('.'));
    } else if (this.macros.has(head))
      this.skip(reader, start, `${head} may define a type, and only running it would tell`);
    else if (!INERT.test(head)) inside();
  }

  private visitChosenClause(reader: SourceReader, module?: string): void {
    const doubts: string[] = [];
    let isChosen = false;
    reader.eachList((name, at) => {
      const test = name === '' ? reader.read(at) : ({ kind: 'symbol', name, home: 'interned' } as const);
      if (isChosen || test === undefined || !this.holds(test, (sentence) => doubts.push(sentence))) return;
      isChosen = true;
      reader.doubts.push(...doubts);
      reader.eachList((head, start) => this.visit(reader, head, start, module));
    });
  }

  private skip(reader: SourceReader, start: number, why: string): undefined {
    this.skipped.push(`${reader.source.name}, line ${reader.lineOf(start)}: ${why}.`);
    return undefined;
  }

  definitionOf(found: Found, depth = 0): TypeDefinition | undefined {
    if (this.definitions.has(found)) return this.definitions.get(found);
    this.definitions.set(found, undefined);
    const { reader, start, module, head, args } = found;
    const name = leadingName(args[0]);
    if (name === undefined) return this.skip(reader, start, `this ${head} has no name`);
    const assumed = [...found.doubts];
    const { form, fields, parentName } = partsOf(found, (sentence) => assumed.push(sentence));
    const { forms, qualifiesTags } = this.system;
    if (forms[form] === undefined)
      assumed.push(
        `${this.model.label} has no ${form === 'r6rs' ? 'R6RS records' : head} of its own, so its nearest form is taken.`,
      );
    const parent = parentName === undefined ? undefined : this.parentOf(found, parentName, assumed, depth);
    const slots = fields.flatMap((field): SlotDefinition[] => {
      const slot = slotOf(form, field);
      if (slot === undefined) assumed.push('A field could not be read, and is left out.');
      return slot === undefined ? [] : [slot];
    });
    const definition: TypeDefinition = {
      name,
      package: module,
      tag: qualifiesTags && module ? `${module}#${name}` : undefined,
      kind: forms[form] ?? (parent ? 'record' : 'struct'),
      parents: parent && [parent],
      slots: [...(parent?.slots ?? []), ...slots],
      assumed: [...new Set(assumed)],
      source: { file: reader.source.name, line: reader.lineOf(start) },
    };
    this.definitions.set(found, definition);
    return definition;
  }

  private parentOf(child: Found, name: string, assumed: string[], depth: number): TypeDefinition | undefined {
    const namesakes = (this.byName.get(name) ?? []).filter((each) => each !== child);
    const near = namesakes.filter(({ reader, module }) => reader === child.reader && module === child.module);
    const chosen = near.findLast(({ start }) => start < child.start) ?? near.at(0) ?? namesakes.at(-1);
    const parent = chosen && depth < MOST_ANCESTORS ? this.definitionOf(chosen, depth + 1) : undefined;
    const why = chosen === undefined ? 'is not defined in these files' : 'inherits without end';
    if (parent === undefined) assumed.push(`Its parent ${name} ${why}, and is taken to have no fields.`);
    else if (near.length === 0 && namesakes.length > 1)
      assumed.push(`${name} has several definitions, and the one in ${parent.source?.file} is taken.`);
    for (const sentence of parent?.assumed ?? [])
      assumed.push(sentence.startsWith('From ') ? sentence : `From ${name}: ${sentence}`);
    return parent;
  }
}

function partsOf(
  { head, args }: Found,
  doubt: (sentence: string) => void,
): { form: RecordForm; fields: readonly Datum[]; parentName?: string } {
  if (head === 'define-struct') return { form: head, fields: listItems(args[1]) ?? [FALSE] };
  if (head === 'define-record' || head === 'defstruct') return { form: head, fields: args.slice(1) };
  // Every clause of R6RS is a list, and the predicate of SRFI 9 never is.
  if (args.length > 2 && headOf(args[2]) === undefined)
    return { form: 'srfi-9', fields: args.slice(3), parentName: leadingName(listItems(args[0])?.[1]) };
  const fields: Datum[] = [];
  let parentName: string | undefined;
  for (const clause of args.slice(1)) {
    const values = listItems(clause)?.slice(1) ?? [];
    const key = headOf(clause);
    if (key === 'fields') fields.push(...values);
    else if (key === 'parent') parentName = leadingName(values[0]);
    else if (key === 'parent-rtd' && headOf(values[0]) === 'record-type-descriptor')
      parentName = nameOf(listItems(values[0])?.[1]);
    else if (key === undefined || key === 'mixins' || (key === 'parent-rtd' && values[0] !== FALSE))
      doubt(`Its ${key ?? 'unreadable'} clause is taken to add no fields.`);
  }
  return { form: 'r6rs', fields, parentName };
}

function slotOf(form: RecordForm, field: Datum): SlotDefinition | undefined {
  const parts = listItems(field) ?? [field];
  const marker = parts.length > 1 ? headOf(field) : undefined;
  const isMarked =
    form === 'r6rs' ? marker === 'mutable' || marker === 'immutable' : form === 'define-record' && marker === 'setter';
  const name = leadingName(parts[isMarked ? 1 : 0]);
  if (name === undefined) return undefined;
  if (form !== 'defstruct')
    return { name, isImmutable: form === 'r6rs' ? marker !== 'mutable' : form === 'srfi-9' && parts.length < 3 };
  const [, initial = FALSE] = parts;
  return {
    name,
    initial: () => (isInteger(initial) || !(initial.kind === 'symbol' || 'items' in initial) ? initial : undefined),
  };
}

export function readRecords(sources: readonly SourceText[], model: Model, system: RecordSystem): SourceDefinitions {
  const records = new Records(system, model);
  const dialect = { ...model.scheme.dialect, brackets: '[]{}', delimiters: '' };
  const errors = sources.flatMap((source) => {
    const reader = new SourceReader(source, dialect, (test, doubt) => records.holds(test, doubt));
    return reader.eachTopLevelList((head, start) => records.visit(reader, head, start)) ?? [];
  });
  return {
    types: records.found.flatMap((found) => records.definitionOf(found) ?? []),
    skipped: records.skipped,
    errors,
  };
}
