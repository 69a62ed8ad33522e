/** What a slot's declared type and initial form come to. */
import {
  ANYTHING,
  type Datum,
  isEmpty,
  isInteger,
  isStandardType,
  type Model,
  ofKinds,
  once,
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
const FURTHER_DOWN = 'is defined further down';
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
  /** A program spells a few types over and over. One file's reader gives each spelling of a symbol one node. */
  private readonly known = new Map<string, { readonly declared: Declared; readonly from: Form }>();
  private readonly numbers = new Map<Datum, number>();
  /** Set when a name is looked up that has several definitions, so that the answer depends on who asks. */
  private isLocal = false;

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
      this.isLocal ||= this.program.types.isRedefined(name, from?.reader);
      const isOwnName = from?.name === name;
      const found = isOwnName ? SOME_OBJECT : this.program.types.find(name, from, doubt, isStandard);
      if (found === undefined) return isStandard || from === undefined ? undefined : { expansion: unknownName(name) };
      if (!('head' in found) || found.head !== 'DEFTYPE') return SOME_OBJECT;
      if (found.reader === from?.reader && found.start > from.start) {
        doubt(`The type ${name.name} ${FURTHER_DOWN}, so it is taken to be unknown to the compiler here.`);
        return ANYTHING;
      }
      const expansion = evaluator.call(found, args, STAR);
      return { expansion: isOpaque(expansion) ? unknownName(name) : expansion };
    };
  }

  typeOf(specifier: Datum, from: Form): Declared {
    const key = this.keyOf(specifier, 0);
    const known = key === undefined ? undefined : this.known.get(key);
    if (known !== undefined && known.from.reader === from.reader && known.from.start <= from.start)
      return known.declared;
    this.isLocal = false;
    const declared = this.workOut(specifier, from);
    const isSteady = !this.isLocal && !declared.doubts.some((sentence) => sentence.includes(FURTHER_DOWN));
    if (key !== undefined && isSteady) this.known.set(key, { declared, from });
    return declared;
  }

  private keyOf(datum: Datum, depth: number): string | undefined {
    if (isInteger(datum)) return `${datum}`;
    if (datum.kind !== 'list') {
      if (!this.numbers.has(datum)) this.numbers.set(datum, this.numbers.size);
      return `#${this.numbers.get(datum)}`;
    }
    if (depth > 2 || datum.items.length > 8 || !isEmpty(datum.tail)) return undefined;
    const parts = datum.items.map((item) => this.keyOf(item, depth + 1));
    return parts.includes(undefined) ? undefined : `(${parts})`;
  }

  private workOut(specifier: Datum, from: Form): Declared {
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
    const unsure = (): void =>
      void unknowns.push(`The parts of the type ${declared} are taken to have values in common wherever they may.`);
    const type = typeSetOf(specifier, { model, define: this.definer(from, doubt), unknown, unsure });
    const least = (): TypeSet =>
      typeSetOf(specifier, { model, define: this.definer(from, () => {}), unknown() {}, unknownAs: ofKinds() });
    const isWhole = unknowns.length === 0;
    if (!isWhole && !least().kinds.some((kind) => NEVER_RAW.includes(kind))) doubts.push(...new Set(unknowns));
    return { type, declared, isWhole, doubts };
  }

  /** Only a constant atom is taken: anything else may be new for each instance, or shared by all. */
  initialOf(form: Datum | undefined, from: Form): SlotDefinition['initial'] {
    if (form === undefined) return undefined;
    return once(() => {
      let isSure = true;
      const value = new Evaluator(this.program, from, () => (isSure = false)).evaluate(form);
      return isSure && (isInteger(value) || !('items' in value)) ? bare(value) : undefined;
    });
  }
}

function unknownName(name: Datum): Datum {
  return { kind: 'opaque', label: 'type', items: [name] };
}
