import { type Collector, type CollectorDefinition, withBothNames } from '../gc/collector.js';
import { Machine, type MachineOptions } from '../gc/machine.js';
import { semispaceCollector } from '../gc/semispace.js';
import { textbookCollectors } from '../gc/textbook/index.js';
import type { Bits } from '../memory/word.js';
import type { Definitions } from '../model/definitions.js';
import { Model } from '../model/model.js';
import { chooseName } from '../support/suggest.js';
import { type SchemeDefinition, schemeOf } from './definition.js';

/** One scheme in one edition at one word size, with one of its collectors. */
export class Target {
  /** `NAME` or `NAME@EDITION`. */
  readonly name: string;
  /** The name, with `:BITS` or `:PROCESSOR` unless that is the scheme's default. */
  readonly label: string;
  private compiled: Model | undefined;

  constructor(
    readonly definition: SchemeDefinition,
    readonly bits: Bits,
    readonly edition?: string,
    private readonly collectorName?: string,
    /** Undefined for the scheme's usual processor. */
    readonly architecture?: string,
    /** The user's own types. */
    readonly definitions?: Definitions,
  ) {
    this.name = edition === undefined ? definition.name : `${definition.name}@${edition}`;
    const suffix = architecture ?? (bits === definition.bits[0] ? undefined : bits);
    this.label = suffix === undefined ? this.name : `${this.name}:${suffix}`;
  }

  get model(): Model {
    this.compiled ??= new Model(
      schemeOf(this.definition.describe(this.bits, this.edition, this.architecture)),
      this.label,
      this.definitions,
    );
    return this.compiled;
  }

  get collectors(): readonly (Collector & CollectorDefinition)[] {
    return (
      this.definition.collectors?.(this.bits, this.edition, this.architecture).map(withBothNames) ?? [
        semispaceCollector,
      ]
    );
  }

  get collector(): Collector & CollectorDefinition {
    const { collectors } = this;
    return [...collectors, ...textbookCollectors].find(({ name }) => name === this.collectorName) ?? collectors[0];
  }

  /** Every way to say this target in a script's `when-scheme`. */
  get names(): string[] {
    const schemes = [...new Set([this.definition.name, this.name])];
    const suffixes = ['', `:${this.bits}`, ...(this.architecture === undefined ? [] : [`:${this.architecture}`])];
    return [...suffixes.flatMap((suffix) => schemes.map((name) => name + suffix)), this.collector.name];
  }

  /** Why it may be wrong, if it was never compared with a real build. */
  get caution(): string | undefined {
    return this.definition.releases?.caution(this.edition, this.bits, this.architecture);
  }

  withBits(bits: Bits): Target {
    return bits === this.bits ? this : new Target(this.definition, bits, this.edition, this.collectorName);
  }

  withBuild(edition?: string, architecture?: string): Target {
    return new Target(this.definition, this.bits, edition, this.collectorName, architecture);
  }

  withCollector(name: string): Target {
    const names = [...new Set([...this.collectors, ...textbookCollectors].map((collector) => collector.name))];
    return new Target(
      this.definition,
      this.bits,
      this.edition,
      chooseName(`collector of ${this.name}`, name, names),
      this.architecture,
      this.definitions,
    );
  }

  withDefinitions(definitions: Definitions): Target {
    return new Target(this.definition, this.bits, this.edition, this.collectorName, this.architecture, definitions);
  }

  /** A fresh, empty process. */
  machine(options?: MachineOptions): Machine {
    return new Machine(this.model, this.collector, options);
  }
}
