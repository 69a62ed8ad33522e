/** Finds the definitions that a program's own macros make. */
import { type Datum, headOf, list, listItems, nameOf, symbol } from '../../../src/plugin.js';
import { Evaluator } from './evaluator.js';
import { type Form, type Named, placeOf, textOf } from './forms.js';
import { isSymbol } from './packages.js';
import { hasName, isDefinition, type Program } from './program.js';
import { isOpaque } from './values.js';

const MAKES_A_LAYOUT = /def(?<=[(':]def)(?:struct|class)[\s)]/i;
const MAKES_A_TYPE = /def(?<=[(':]def)(?:struct|class|type|constant)[\s)]/i;
/** What a library's wrapper of `defstruct` or `defclass` is called. A foreign structure is no Lisp object. */
const WRAPPER = /^(?!.*(?:C-?STRUCT|ALIEN|FOREIGN))DEF(?:INE)?(?:.*-)?(STRUCT(?:URE)?|CLASS)(?![A-Z])/;
const MOST_NESTING = 8;
const MOST_EXPANSIONS = 200;

function mentionOf(names: Iterable<string>): RegExp {
  const spellings = [...names].map((name) => name.replace(/[^\w-]/g, '\\$&'));
  return new RegExp(`[(':](?:${spellings.join('|') || '$^'})[\\s)]`, 'i');
}

/** The names of some operators, and of the macros that use those. */
function withTheirUsers(operators: readonly Named[], macros: readonly Named[]): Set<string> {
  const found = new Set<string>();
  let added = operators.map(({ name }) => name.name);
  for (let round = 0; round < MOST_NESTING && added.length > 0; round++) {
    for (const name of added) found.add(name);
    const mention = mentionOf(added);
    added = macros
      .filter((form) => !found.has(form.name.name) && mention.test(textOf(form)))
      .map(({ name }) => name.name);
  }
  return found;
}

class Expander {
  readonly skipped: string[] = [];
  private readonly makeLayouts: Set<string>;
  private readonly makeNames: Set<string>;
  /** The definitions that are written out, which a macro around them only passes on. */
  private readonly written: readonly Named[];
  private readonly layoutMention: RegExp;
  private expansionsLeft = 0;

  constructor(private readonly program: Program) {
    const macros = program.macros.all();
    const makers = [...macros, ...program.functionForms]
      .filter((form) => MAKES_A_TYPE.test(textOf(form)))
      .filter(hasName);
    this.makeLayouts = withTheirUsers(
      makers.filter((form) => MAKES_A_LAYOUT.test(textOf(form))),
      macros,
    );
    this.makeNames = withTheirUsers(makers, macros);
    this.layoutMention = mentionOf(this.makeLayouts);
    this.written = program.layouts.slice();
  }

  expand(call: Form): void {
    const { head } = call;
    const isLocal = (head === 'MACROLET' || head === '#.') && this.mentionsLayout(call);
    const isLayout = isLocal || head === 'DEFSTRUCT' || head === 'DEFCLASS' || this.makeLayouts.has(head);
    if (!isLayout && !this.makeNames.has(head) && !WRAPPER.test(head)) return;
    const doubts: string[] = [];
    const evaluator = new Evaluator(this.program, call, (sentence) => doubts.push(sentence));
    const written = evaluator.itemsOf(call);
    const items = head === '#.' ? [symbol('PROGN'), evaluator.evaluate(list([...written]))] : written;
    this.expansionsLeft = MOST_EXPANSIONS;
    const isWhole = this.take(call, items, new Map(), doubts);
    if (!isWhole && isLayout)
      this.skipped.push(`${placeOf(call)}: ${head} may define a type, and only running it would tell.`);
  }

  private mentionsLayout(call: Form): boolean {
    return MAKES_A_LAYOUT.test(textOf(call)) || this.layoutMention.test(textOf(call));
  }

  /** Takes the definitions in a form. False if some may have been missed. */
  private take(call: Form, items: readonly Datum[], local: Map<string, Datum[]>, earlier: readonly string[]): boolean {
    const [operator, ...args] = items;
    const head = nameOf(operator) ?? '';
    const doubts = [...earlier];
    const takeAll = (forms: readonly Datum[], macros = local): boolean =>
      forms
        .map((form) =>
          headOf(form) === undefined
            ? !isOpaque(listItems(form)?.[0] ?? form)
            : this.take(call, listItems(form) ?? [], macros, doubts),
        )
        .every(Boolean);
    if (--this.expansionsLeft < 0) return false;
    if (isDefinition(head)) return this.define(call, head, items, doubts);
    if (head === 'PROGN' || head === 'LOCALLY') return takeAll(args);
    if (/^(EVAL-WHEN|LET\*?|FLET|LABELS|SYMBOL-MACROLET)$/.test(head)) return takeAll(args.slice(1));
    if (head === 'MACROLET') {
      const own = (listItems(args[0]) ?? []).map((each) => [headOf(each) ?? '', listItems(each) ?? []] as const);
      return takeAll(args.slice(1), new Map([...local, ...own]));
    }
    const doubt = (sentence: string): void => void doubts.push(sentence);
    const evaluator = new Evaluator(this.program, call, doubt);
    const localMacro = local.get(head);
    if (localMacro !== undefined) return takeAll([evaluator.localMacro(localMacro).call(args)]);
    const macro = isSymbol(operator) ? this.program.macros.find(operator, call, doubt) : undefined;
    if (macro === undefined) return !this.makeLayouts.has(head) && this.guess(call, head, items, doubts);
    if (!this.makeNames.has(head)) return true;
    const count = this.program.layouts.length;
    const isWhole = takeAll([evaluator.call(macro, args)]);
    if (this.program.layouts.length > count) return true;
    return WRAPPER.test(head) ? this.guess(call, head, items, doubts) : isWhole;
  }

  /** A macro that is named like `defstruct` or `defclass`, and whose expansion is unknown, is taken for that. */
  private guess(call: Form, head: string, items: readonly Datum[], doubts: readonly string[]): boolean {
    const kind = WRAPPER.exec(head)?.[1];
    if (kind === undefined) return true;
    const usual = kind === 'CLASS' ? 'DEFCLASS' : 'DEFSTRUCT';
    const sentence = `The macro ${head} was not expanded, and is taken to be like ${usual}.`;
    return this.define(call, usual, items, [...doubts, sentence]);
  }

  private define(call: Form, head: string, items: readonly Datum[], doubts: readonly string[]): boolean {
    const name = nameOf(items[1]) ?? headOf(items[1]);
    const isLayout = head === 'DEFSTRUCT' || head === 'DEFCLASS';
    if (head === 'DEFUN' || head === 'DEFMACRO') return true;
    const isInCall = (form: Named): boolean =>
      form.reader === call.reader && form.start >= call.start && form.start < call.end;
    if (
      isLayout &&
      MAKES_A_LAYOUT.test(textOf(call)) &&
      this.written.some((form) => isInCall(form) && form.name.name === name)
    )
      return true;
    return this.program.add({ ...call, head, list: { items, doubts, hasEvaluated: false } }, items[1]) || !isLayout;
  }
}

/** A sentence for each definition that a guess about a feature has left out. */
export function typesLeftOut({ readers }: Program): string[] {
  return readers.flatMap((reader) =>
    reader.leftOut
      .filter(({ start, end }) => /(?<!`)\(def(?:struct|class)\s+\(?[^\s,(]/i.test(reader.text.slice(start, end)))
      .map(
        ({ start, doubt }) => `${reader.source.name}, line ${reader.lineOf(start)}: a definition is left out. ${doubt}`,
      ),
  );
}

/** Adds them to the program. Returns a sentence for each use of a macro that may define a type which was not found. */
export function expandMacros(program: Program): string[] {
  const expander = new Expander(program);
  for (const call of program.calls) expander.expand(call);
  return expander.skipped;
}
