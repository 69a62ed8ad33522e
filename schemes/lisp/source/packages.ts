/** Which symbol a name stands for, as far as the `defpackage` forms that were read can tell. */
import { type Datum, listItems, nameOf, type Sym } from '../../../src/plugin.js';

interface Package {
  readonly uses: string[];
  readonly exports: Set<string>;
  readonly shadows: Set<string>;
  /** From a symbol's name to the package that it comes from. */
  readonly imports: Map<string, string>;
}

export const CL = 'COMMON-LISP';
export const CL_USER = 'COMMON-LISP-USER';

export function isSymbol(datum: Datum | undefined): datum is Sym {
  return typeof datum === 'object' && datum.kind === 'symbol';
}

/** A string, or a symbol's name. */
export function designated(datum: Datum | undefined): string | undefined {
  return typeof datum === 'object' && datum.kind === 'string' ? datum.text : nameOf(datum);
}

export class Packages {
  private readonly packages = new Map<string, Package>();
  private readonly nicknames = new Map([
    ['CL', CL],
    ['CL-USER', CL_USER],
  ]);

  /** Takes the arguments of `defpackage`, or of UIOP's `define-package`. */
  define([designator, ...options]: readonly Datum[]): void {
    const name = designated(designator);
    if (name === undefined) return;
    const own: Package = this.packages.get(name) ?? {
      uses: [],
      exports: new Set(),
      shadows: new Set(),
      imports: new Map(),
    };
    this.packages.set(name, own);
    for (const option of options) {
      const [key, ...values] = listItems(option) ?? [];
      const names = values.flatMap((value) => designated(value) ?? []);
      const kind = nameOf(key) ?? '';
      if (/^(USE|MIX)(-REEXPORT)?$/.test(kind)) own.uses.push(...names);
      else if (kind === 'EXPORT') for (const each of names) own.exports.add(each);
      else if (kind === 'SHADOW') for (const each of names) own.shadows.add(each);
      else if (kind.endsWith('IMPORT-FROM')) for (const each of names.slice(1)) own.imports.set(each, names[0]);
      else if (kind === 'NICKNAMES') for (const each of names) this.nicknames.set(each, name);
      else if (kind === 'LOCAL-NICKNAMES')
        for (const [short, long] of values.map((pair) => (listItems(pair) ?? []).map(designated)))
          if (short && long && !this.packages.has(short)) this.nicknames.set(short, long);
    }
  }

  export(packageName: string, symbols: readonly Datum[]): void {
    for (const each of symbols) this.packages.get(this.nameOf(packageName))?.exports.add(nameOf(each) ?? '');
  }

  private nameOf(name: string): string {
    return this.packages.has(name) ? name : (this.nicknames.get(name) ?? name);
  }

  isDefined(name: string): boolean {
    return this.packages.has(name);
  }

  /** The package that owns a symbol. */
  homeOf({ name, home, package: written = CL_USER }: Sym): string {
    if (home !== 'interned') return home.toUpperCase();
    let current = this.nameOf(written);
    // Packages may import from each other in a ring.
    for (let steps = 0; steps < 16; steps++) {
      const own = this.packages.get(current);
      if (own === undefined || own.shadows.has(name)) break;
      const from = own.imports.get(name) ?? own.uses.find((used) => this.exports(used, name));
      if (from === undefined) break;
      current = this.nameOf(from);
    }
    return current;
  }

  private exports(packageName: string, name: string): boolean {
    return this.packages.get(this.nameOf(packageName))?.exports.has(name) === true;
  }

  isShadowed(symbol: Sym): boolean {
    return this.packages.get(this.homeOf(symbol))?.shadows.has(symbol.name) === true;
  }

  /** Whether a package has put another symbol in the place of Lisp's own. Closer to MOP's keep their meanings. */
  isReplaced(symbol: Sym): boolean {
    const from = this.packages.get(this.nameOf(symbol.package ?? CL))?.imports.get(symbol.name);
    return this.isShadowed(symbol) || (from !== undefined && !/^(CL|COMMON-LISP|C2.*|CLOSER-.*)$/.test(from));
  }

  /** The packages that one uses, and that those use, the nearest first. */
  usedBy(name: string): string[] {
    const found = new Set([name]);
    for (const each of found) for (const used of this.packages.get(each)?.uses ?? []) found.add(this.nameOf(used));
    return [...found.add(CL)];
  }
}
