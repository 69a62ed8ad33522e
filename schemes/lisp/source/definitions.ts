/** The structures and classes in Common Lisp source. */
import type { Datum, Model, SourceDefinitions, SourceText, TypeDefinition } from '../../../src/plugin.js';
import { type Class, effectiveSlots, precedenceOf, readClass } from './classes.js';
import { Declarations } from './declarations.js';
import { Evaluator } from './evaluator.js';
import { Features } from './features.js';
import type { Doubt, Named } from './forms.js';
import { expandMacros, typesLeftOut } from './macros.js';
import { isSymbol } from './packages.js';
import { Program } from './program.js';
import { type Contents, type Reading, readStructure } from './structures.js';

/** What a build has before it loads a program. */
export interface Environment {
  /** With spaces between. */
  readonly features: string;
  /** Lisp text that defines the types, constants and classes of its own which programs use. */
  readonly prelude: string;
}

/** No real hierarchy is this deep, and a ring has no end. */
const MOST_ANCESTORS = 200;

function standardPrelude({ immediates }: Model): string {
  return `(defconstant cl:most-positive-fixnum ${immediates.greatestFixnum})
    (defconstant cl:most-negative-fixnum ${immediates.leastFixnum})`;
}

class Resolver {
  readonly declarations: Declarations;
  private readonly structures = new Map<Named, TypeDefinition>();
  private readonly classes = new Map<Named, Class>();
  private readonly unfinished = new Set<Named>();

  constructor(
    private readonly program: Program,
    model: Model,
  ) {
    this.declarations = new Declarations(program, model);
  }

  definitionOf(form: Named): TypeDefinition {
    if (form.head === 'DEFSTRUCT') return this.structure(form);
    const own = this.class(form);
    const doubts = [...own.doubts];
    const doubt = (sentence: string): void => void doubts.push(sentence);
    const precedence = precedenceOf(own, doubt);
    for (const ancestor of precedence.slice(1))
      doubts.push(...ancestor.doubts.map((each) => inherited(ancestor, each)));
    return this.whole(form, effectiveSlots(precedence, this.program.packages, doubt), doubts);
  }

  private whole(form: Named, contents: Contents, doubts: readonly string[]): TypeDefinition {
    const { name, reader, start } = form;
    const { kind, slots, parents, elementType, sharedSlots } = contents;
    return {
      name: name.name,
      package: this.program.packages.homeOf(name),
      kind,
      slots,
      parents,
      elementType,
      sharedSlots,
      assumed: doubts.length > 1 ? [...new Set(doubts)] : doubts,
      source: { file: reader.source.name, line: reader.lineOf(start) },
    };
  }

  private read<Result>(form: Named, doubts: string[], work: (reading: Reading) => Result): Result {
    const doubt = (sentence: string): void => void doubts.push(sentence);
    const [operator, ...args] = new Evaluator(this.program, form, doubt).itemsOf(form);
    if (isSymbol(operator) && operator.name === form.head && this.program.packages.isReplaced(operator))
      doubt(`Its package has a ${form.head} of its own, which is taken to be like the standard one.`);
    this.unfinished.add(form);
    const result = work({ form, args, declarations: this.declarations, packages: this.program.packages, doubt });
    this.unfinished.delete(form);
    return result;
  }

  private parent(name: Datum, child: Named, doubt: Doubt): Named | undefined {
    const found = isSymbol(name) ? this.program.types.find(name, child, doubt) : undefined;
    const isRing = found !== undefined && (this.unfinished.has(found) || this.unfinished.size > MOST_ANCESTORS);
    if (found?.head === child.head && !isRing) return found;
    const why = isRing ? 'inherits without end' : isSymbol(name) ? 'is not defined in these files' : 'is computed';
    doubt(`Its parent ${this.declarations.shown(name)} ${why}, and is taken to have no slots.`);
    return undefined;
  }

  private structure(form: Named): TypeDefinition {
    const known = this.structures.get(form);
    if (known !== undefined) return known;
    const doubts: string[] = [];
    const contents = this.read(form, doubts, (reading) =>
      readStructure(reading, (name) => {
        const found = this.parent(name, form, reading.doubt);
        const parent = found && this.structure(found);
        for (const sentence of parent?.assumed ?? []) doubts.push(inherited(parent, sentence));
        return parent;
      }),
    );
    const definition = this.whole(form, contents, doubts);
    this.structures.set(form, definition);
    return definition;
  }

  private class(form: Named): Class {
    const known = this.classes.get(form);
    if (known !== undefined) return known;
    const doubts: string[] = [];
    const parts = this.read(form, doubts, (reading) =>
      readClass(reading, (name) => {
        const found = this.parent(name, form, reading.doubt);
        return found && this.class(found);
      }),
    );
    const made = { ...parts, doubts };
    this.classes.set(form, made);
    return made;
  }
}

function inherited(ancestor: { readonly name: string } | undefined, sentence: string): string {
  return sentence.startsWith('From ') ? sentence : `From ${ancestor?.name}: ${sentence}`;
}

export function readLispDefinitions(
  sources: readonly SourceText[],
  model: Model,
  { features, prelude }: Environment,
): SourceDefinitions {
  const program = new Program(model.scheme.dialect, new Features(features));
  program.read({ name: 'the runtime', text: `${standardPrelude(model)} ${prelude}` });
  program.layouts.length = 0;
  for (const source of sources) program.read(source);
  const skipped = [...typesLeftOut(program), ...expandMacros(program)];
  const order = new Map(program.readers.map((reader, index) => [reader, index]));
  const forms = program.layouts.sort(
    (a, b) => (order.get(a.reader) ?? 0) - (order.get(b.reader) ?? 0) || a.start - b.start,
  );
  const resolver = new Resolver(program, model);
  return {
    types: forms.map((form) => resolver.definitionOf(form)),
    define: (name, args) => resolver.declarations.definer(undefined, () => {})(name, args),
    skipped,
    errors: program.errors,
  };
}
