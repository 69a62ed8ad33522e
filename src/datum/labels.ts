import { type Datum, isInteger, opaque } from './datum.js';
import { share } from './forms.js';
import { excerpt, type Scanner } from './scanner.js';

export interface Label {
  /** The datum; or, while it is still being read, the stand-in that references inside it were given. */
  datum?: Datum;
}

/** The `#1=` labels of one top-level datum. */
export class Labels {
  private readonly labels = new Map<string, Label>();

  constructor(private readonly scanner: Scanner) {}

  clear(): void {
    if (this.labels.size > 0) this.labels.clear();
  }

  define(name: string, label: Label, at: number): void {
    if (this.labels.has(name)) this.scanner.fail(`the label #${excerpt(name)}= is defined twice`, at);
    this.labels.set(name, label);
  }

  refer(name: string, at: number): Datum {
    const label = this.labels.get(name) ?? this.scanner.fail(`no #${excerpt(name)}= comes before this reference`, at);
    label.datum ??= share(opaque('unfinished'));
    return label.datum;
  }

  /** Closes any cycle by turning the stand-in into the datum, so that nothing has to be searched and patched. */
  finish(label: Label, datum: Datum, at: number): Datum {
    const standIn = label.datum;
    if (standIn === undefined || isInteger(standIn)) {
      label.datum = share(datum);
      return datum;
    }
    if (isInteger(datum) || datum.shared || !('items' in datum))
      this.scanner.fail('this label refers only to itself', at);
    Reflect.deleteProperty(standIn, 'label');
    return Object.assign(standIn, datum);
  }
}
