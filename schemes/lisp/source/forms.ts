/** The forms of a program that can bear on a layout, and how one is found by its name. */
import type { SourceList, SourceReader, Sym } from '../../../src/plugin.js';
import type { Packages } from './packages.js';

/** Told of each guess. */
export type Doubt = (sentence: string) => void;

export interface Form {
  /** Its operator's name, such as `DEFSTRUCT`. */
  readonly head: string;
  readonly reader: SourceReader;
  readonly start: number;
  readonly end: number;
  /** The current package. */
  readonly package: string;
  /** What was guessed on the way to it. */
  readonly doubts: readonly string[];
  name?: Sym;
  /** Its contents, once they are read, or as a macro made them. */
  list?: SourceList;
}

export interface Named extends Form {
  readonly name: Sym;
}

export function listOf(form: Form): SourceList {
  const list = form.list ?? form.reader.listAt(form.start, form.package);
  // A structure or a class is read once, and the others at each use.
  if (form.head !== 'DEFSTRUCT' && form.head !== 'DEFCLASS') form.list = list;
  return list;
}

export function placeOf({ reader, start }: Form): string {
  return `${reader.source.name}, line ${reader.lineOf(start)}`;
}

export function textOf({ reader, start, end }: Form): string {
  return reader.text.slice(start, end);
}

/** One namespace: types, variables or operators. */
export class Names {
  private readonly byName = new Map<string, Named[]>();

  constructor(private readonly packages: Packages) {}

  add(form: Named): void {
    const others = this.byName.get(form.name.name);
    if (others === undefined) this.byName.set(form.name.name, [form]);
    else others.push(form);
  }

  /** Whether a file defines a name more than once. */
  isRedefined({ name }: Sym, reader: SourceReader | undefined): boolean {
    return (this.byName.get(name)?.filter((form) => form.reader === reader).length ?? 0) > 1;
  }

  all(): Named[] {
    return [...this.byName.values()].flat();
  }

  /**
   * The definition that a symbol has, seen from a form. A name that Lisp itself defines is never looked for in a
   * package that only may have lent it.
   */
  find(symbol: Sym, from: Form | undefined, doubt: Doubt, isStandard = false): Named | undefined {
    const namesakes = this.byName.get(symbol.name)?.filter((form) => form !== from);
    if (namesakes === undefined) return undefined;
    const { packages } = this;
    const home = packages.homeOf(symbol);
    const within = (name: string): Named[] => namesakes.filter((form) => packages.homeOf(form.name) === name);
    let found = within(home);
    if (found.length === 0 && !isStandard)
      found =
        packages
          .usedBy(home)
          .map(within)
          .find((forms) => forms.length > 0) ?? [];
    const isGuess = found.length === 0 && !isStandard;
    if (isGuess) found = namesakes;
    const near = found.filter((form) => form.reader === from?.reader);
    const chosen = near.findLast(({ start }) => start <= (from?.start ?? 0)) ?? near.at(0) ?? found.at(-1);
    if (chosen === undefined) return undefined;
    const hasRivals = near.length === 0 && found.some((form) => form !== chosen && textOf(form) !== textOf(chosen));
    if (hasRivals) doubt(`${symbol.name} has several definitions, and the one in ${placeOf(chosen)} is taken.`);
    else if (isGuess && symbol.package !== undefined)
      doubt(`${symbol.name} is taken to be the one in the package ${packages.homeOf(chosen.name)}.`);
    return chosen;
  }
}
