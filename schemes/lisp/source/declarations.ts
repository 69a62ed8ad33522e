/** What a slot's declared type and initial form come to. */
import {
  ANYTHING,
  type Datum,
  headOf,
  isInteger,
  isStandardType,
  type Model,
  nameOf,
  ofKinds,
  print,
  type SlotDefinition,
  SOME_OBJECT,
  symbol,
  type TypeScope,
  type TypeSet,
  typeSetOf,
} from '../../../src/plugin.js';
import { Evaluator } from './evaluator.js';
import type { Doubt, Form } from './forms.js';
import { isSymbol } from './packages.js';
import type { Program } from './program.js';
import { isOpaque, UNKNOWN } from './values.js';

const SHOWN_LENGTH = 80;
const STAR = symbol('*');
/** A type that has any of these is held in a tagged word, whatever else it has. */
const NEVER_RAW = ['null', 'symbol', 'other', 'base-char', 'extended-char', 'ratio'];

export interface Declared {
  readonly type: TypeSet;
  readonly declared: string;
  /** Whether every part of it is known. */
  readonly isWhole: boolean;
  /** What was guessed, if that can change how the slot is held. */
  readonly doubts: readonly string[];
}

/** A datum as its writer would see it, with no package before each symbol. */
function bare(datum: Datum, budget = { left: SHOWN_LENGTH }): Datum {
  if (isSymbol(datum)) return symbol(datum.name, datum.home);
  if (isInteger(datum) || datum.kind !== 'list') return datum;
  const items = datum.items.flatMap((item) => (budget.left-- > 0 ? [bare(item, budget)] : []));
  return { ...datum, items: items.length > 0 ? items : [UNKNOWN] };
}

export class Declarations {
  /** For the types that are a name of Lisp's own, which most are. */
  private readonly simple = new Map<Datum, Declared>();

  constructor(
    private readonly program: Program,
    private readonly model: Model,
  ) {}

  shown(datum: Datum): string {
    return print(bare(datum), this.model.scheme.dialect, { maxLength: SHOWN_LENGTH });
  }

  /** The program's names for types, as seen from a form, or from the command line. */
  definer(from: Form | undefined, doubt: Doubt): NonNullable<TypeScope['define']> {
    const evaluator = new Evaluator(this.program, from, doubt);
    return (name, args) => {
      if (!evaluator.mayGoOn()) return { expansion: UNKNOWN };
      if (!isSymbol(name)) return undefined;
      const isStandard = isStandardType(name.name) && !this.program.packages.isShadowed(name);
      const isOwnName = from !== undefined && 'name' in from && from.name === name;
      const found = isOwnName ? SOME_OBJECT : this.program.types.find(name, from, doubt, isStandard);
      if (found === undefined) return isStandard || from === undefined ? undefined : { expansion: unknownName(name) };
      if (!('head' in found) || found.head !== 'DEFTYPE') return SOME_OBJECT;
      if (found.reader === from?.reader && found.start > from.start) {
        doubt(`The type ${name.name} is defined further down, so it is taken to be unknown to the compiler here.`);
        return ANYTHING;
      }
      const expansion = evaluator.call(found, args, STAR);
      return { expansion: isOpaque(expansion) ? unknownName(name) : expansion };
    };
  }

  typeOf(specifier: Datum, from: Form): Declared {
    const known = this.simple.get(specifier);
    if (known !== undefined) return known;
    const { model } = this;
    const doubts: string[] = [];
    const doubt = (sentence: string): void => void doubts.push(sentence);
    const declared = this.shown(specifier);
    const unknowns: string[] = [];
    const unknown = (part: Datum): void =>
      void unknowns.push(
        isOpaque(part) && part.label === 'type'
          ? `The type ${this.shown(part.items[0])} is unknown, and is taken to allow any object.`
          : `A part of the type ${declared} is unknown, and is taken to set no bound.`,
      );
    const type = typeSetOf(specifier, { model, define: this.definer(from, doubt), unknown });
    const least = (): TypeSet =>
      typeSetOf(specifier, { model, define: this.definer(from, () => {}), unknown() {}, unknownAs: ofKinds() });
    const isWhole = unknowns.length === 0;
    if (!isWhole && !least().kinds.some((kind) => NEVER_RAW.includes(kind))) doubts.push(...new Set(unknowns));
    const result = { type, declared, isWhole, doubts };
    if (isWhole && isSymbol(specifier) && isStandardType(specifier.name)) this.simple.set(specifier, result);
    return result;
  }

  /** Only a constant atom is taken: anything else may be new for each instance, or shared by all. */
  initialOf(form: Datum, from: Form): Pick<SlotDefinition, 'initial' | 'isComputed'> {
    let isSure = true;
    const needsWork = isSymbol(form) || (headOf(form) !== undefined && !headOf(form)?.startsWith('MAKE-'));
    const value = needsWork ? new Evaluator(this.program, from, () => (isSure = false)).evaluate(form) : form;
    if (!isSure || (!isInteger(value) && 'items' in value)) return { isComputed: true };
    return { initial: nameOf(value) === undefined ? value : bare(value) };
  }
}

function unknownName(name: Datum): Datum {
  return { kind: 'opaque', label: 'type', items: [name] };
}
