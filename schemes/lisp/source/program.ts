/** Gathers the definitions in a program's files, in one pass over each. */
import {
  type Datum,
  type Dialect,
  listItems,
  nameOf,
  once,
  type SourceError,
  SourceReader,
  type SourceText,
  unquoted,
} from '../../../src/plugin.js';
import type { Features } from './features.js';
import { type Form, type Named, Names } from './forms.js';
import { CL_USER, designated, isSymbol, Packages } from './packages.js';

const TYPES = /^(DEFSTRUCT|DEFCLASS|DEFTYPE|DEFINE-CONDITION)$/;
const OPERATORS = /^DEF(UN|MACRO)$/;
const NO_DOUBTS: readonly string[] = [];
export const CONSTANTS = /^DEF(INE-)?CONST(ANT)?(-EQX|\*)?$/;
const VARIABLES = /^DEF(VAR|PARAMETER)$/;
const DEFINITIONS = new RegExp([TYPES, OPERATORS, CONSTANTS, VARIABLES].map(({ source }) => source).join('|'));
/** These run their forms whenever they are loaded. */
const SEQUENCES = /^(PROGN|EVAL-WHEN|LOCALLY)$/;
/** What is inside these does not run when the file is loaded. */
const INERT = /^(DEFMETHOD|DEFGENERIC|DEFINE-COMPILER-MACRO|DECLAIM|DECLARE|LAMBDA|QUOTE)$/;

/** Whether a form with this operator gives a name to something that a layout can depend on. */
export function isDefinition(head: string): boolean {
  return DEFINITIONS.test(head);
}

/** Reads a function's name, unless it is one such as `(setf car)`. */
export function hasName(form: Form): form is Named {
  const name = form.name ?? form.reader.listAt(form.start, form.package, 2).items[1];
  if (isSymbol(name)) form.name = name;
  return isSymbol(name);
}

function formAt(reader: SourceReader, head: string, start: number): Form {
  const doubts = reader.doubts.length === 0 ? NO_DOUBTS : reader.doubts.slice();
  const end = reader.endOf(start);
  return { head, reader, start, end, package: reader.package ?? CL_USER, doubts, name: undefined, list: undefined };
}

export class Program {
  readonly packages = new Packages();
  readonly types = new Names(this.packages);
  readonly variables = new Names(this.packages);
  readonly macros = new Names(this.packages);
  /** Most of a program is functions, and few are ever asked for, so their names wait unread. */
  readonly functionForms: Form[] = [];
  readonly functions = once(() => {
    const names = new Names(this.packages);
    for (const form of this.functionForms) if (hasName(form)) names.add(form);
    return names;
  });
  /** The structures and classes. */
  readonly layouts: Named[] = [];
  /** The other forms that run when a file is loaded. Any may be a macro's. */
  readonly calls: Form[] = [];
  readonly readers: SourceReader[] = [];
  readonly errors: SourceError[] = [];

  constructor(
    private readonly dialect: Dialect,
    private readonly features: Features,
  ) {}

  read(source: SourceText): void {
    const reader = new SourceReader(source, this.dialect, (test, doubt) => this.features.holds(test, doubt));
    reader.package = CL_USER;
    this.readers.push(reader);
    const error = reader.eachTopLevelList((head, start) => this.visit(reader, head, start, true));
    if (error !== undefined) this.errors.push(error);
  }

  /** Takes a definition and its first argument. False if its name is not written out there. */
  add(form: Form, first: Datum | undefined): boolean {
    const { head } = form;
    const name = head === 'DEFSTRUCT' && !isSymbol(first) ? listItems(first)?.[0] : first;
    if (!isSymbol(name)) return false;
    form.name = name;
    const named = form as Named;
    if (head === 'DEFSTRUCT' || head === 'DEFCLASS') this.layouts.push(named);
    (TYPES.test(head) ? this.types : head === 'DEFMACRO' ? this.macros : this.variables).add(named);
    return true;
  }

  private visit(reader: SourceReader, head: string, start: number, isCertain: boolean): void {
    const packageName = reader.package ?? CL_USER;
    if (head === 'DEFUN') this.functionForms.push(formAt(reader, head, start));
    else if (isDefinition(head)) {
      const next = reader.read(start);
      const first = nameOf(next) === '.' ? listItems(reader.read(start) ?? 0)?.[0] : next;
      const form = formAt(reader, head, start);
      if (!this.add(form, first) && TYPES.test(head)) this.calls.push(form);
    } else if (head === 'IN-PACKAGE') reader.package = designated(unquoted(reader.read(start))) ?? packageName;
    else if (head === 'DEFPACKAGE' || head === 'DEFINE-PACKAGE') this.packages.define(reader.readRest(start));
    else if (head === 'EXPORT') {
      const symbols = unquoted(reader.read(start)) ?? 0;
      this.packages.export(packageName, listItems(symbols) ?? [symbols]);
    } else if (head === 'PUSH' || head === 'PUSHNEW') {
      const [feature, place] = reader.readRest(start);
      if (nameOf(place) === '*FEATURES*') this.features.add(unquoted(feature), isCertain && reader.doubts.length === 0);
    } else if (!INERT.test(head)) {
      const isSequence = SEQUENCES.test(head);
      reader.eachList((inner, at) => this.visit(reader, inner, at, isCertain && isSequence));
      if (!isSequence) this.calls.push(formAt(reader, head, start));
    }
  }
}
