import { type Collector, type CollectorDefinition, withBothNames } from '../gc/collector.js';
import { Machine, type MachineOptions } from '../gc/machine.js';
import { semispaceCollector } from '../gc/semispace.js';
import type { Bits } from '../memory/word.js';
import { Model } from '../model/model.js';
import { chooseName } from '../support/suggest.js';
import { type SchemeDefinition, schemeOf } from './definition.js';

/** One scheme in one edition at one word size, with one of its collectors. */
export class Target {
  /** `NAME` or `NAME@EDITION`. */
  readonly name: string;
  /** The name, with `:BITS` unless they are the scheme's default. */
  readonly label: string;
  private compiled: Model | undefined;

  constructor(
    readonly definition: SchemeDefinition,
    readonly bits: Bits,
    readonly edition?: string,
    private readonly collectorName?: string,
  ) {
    this.name = edition === undefined ? definition.name : `${definition.name}@${edition}`;
    this.label = bits === definition.bits[0] ? this.name : `${this.name}:${bits}`;
  }

  get model(): Model {
    this.compiled ??= new Model(schemeOf(this.definition.describe(this.bits, this.edition)), this.label);
    return this.compiled;
  }

  get collectors(): readonly (Collector & CollectorDefinition)[] {
    return this.definition.collectors?.(this.bits, this.edition).map(withBothNames) ?? [semispaceCollector];
  }

  get collector(): Collector & CollectorDefinition {
    const { collectors } = this;
    return collectors.find(({ name }) => name === this.collectorName) ?? collectors[0];
  }

  /** Every way to say this target in a script's `when-scheme`. */
  get names(): string[] {
    const schemes = [...new Set([this.definition.name, this.name])];
    return [...schemes, ...schemes.map((name) => `${name}:${this.bits}`), this.collector.name];
  }

  withBits(bits: Bits): Target {
    return new Target(this.definition, bits, this.edition, this.collectorName);
  }

  withCollector(name: string): Target {
    const names = this.collectors.map((collector) => collector.name);
    return new Target(this.definition, this.bits, this.edition, chooseName(`collector of ${this.name}`, name, names));
  }

  /** A fresh, empty process. */
  machine(options?: MachineOptions): Machine {
    return new Machine(this.model, this.collector, options);
  }
}
