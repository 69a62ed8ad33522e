import { print } from '../../datum/printer.js';
import { readOne } from '../../datum/reader.js';
import { Model } from '../../model/model.js';
import { randomData } from '../../probe/random-data.js';
import { isLayoutError, messageOf, SourceError, Unrepresentable } from '../../support/errors.js';
import type { Target } from '../../targets/target.js';
import { PROPERTIES, type Property, printedFromMemory } from './properties.js';
import { shrink } from './shrink.js';

export interface ConformanceOptions {
  readonly seed?: number;
  /** How many random data, besides the edge cases. */
  readonly count?: number;
  /** By name. The default is all that the target has. */
  readonly collectors?: readonly string[];
  /** Told how many properties are done. */
  progress?(done: number, total: number): void;
}

export interface PropertyResult {
  readonly name: string;
  readonly summary: string;
  readonly collector?: string;
  readonly passed: boolean;
  /** The smallest datum found that it fails for, and why. */
  readonly datum?: string;
  readonly reason?: string;
}

export interface Conformance {
  readonly passed: boolean;
  readonly seed: number;
  /** How many data each property was tried on. */
  readonly data: number;
  readonly properties: readonly PropertyResult[];
  /** The common types that the scheme refuses, and that were therefore not tried. */
  readonly lacks: readonly string[];
  /** The data that print as others, because the scheme cannot tell them apart: how many, and the shortest. */
  readonly conflated?: { readonly count: number; readonly datum: string; readonly printed: string };
}

const COMMON_TYPES: Readonly<Record<string, string>> = {
  pair: '(0 . 0)',
  vector: '#(0)',
  string: '"a"',
  symbol: 'a',
  flonum: '1.5d0',
  bytevector: '#u8(1)',
};

/** What chance might miss: the empty, the shared and the circular, and a string on each side of a word's end. */
function edgeCases({ immediates, scheme }: Model): string[] {
  const strings = Array.from({ length: 18 }, (_, length) => `"${'x'.repeat(length)}"`);
  const compounds = ['(0)', '#()', '#(0)', '#(0 0)', '#("a" "b" "c")', '#(#() #() "")', '(1.5d0 #u8() #u8(1))'];
  const graphs = ['#1=(0 . #1#)', '#1=#(#1#)', '(#1=(0) #1#)', '#(#1="a" #1# "a")'];
  return ['0', '()', immediates.leastFixnum, immediates.greatestFixnum, ...strings, ...compounds, ...graphs].map(
    (text) => print(readOne(String(text), scheme.dialect), scheme.dialect),
  );
}

/** A datum that the scheme refuses says nothing about a property. Any other error is a failure. */
function attempt(work: () => string | undefined): string | undefined {
  try {
    return work();
  } catch (error) {
    return error instanceof Unrepresentable || error instanceof SourceError ? undefined : messageOf(error);
  }
}

/** The texts of seeded data that a scheme can hold. */
export function sampleData(model: Model, seed: number, count: number): string[] {
  // A fault in `encode` is left for the properties to meet, since they can shrink the datum.
  const { encode } = model.scheme;
  const tolerant: typeof encode = (value) => {
    try {
      return encode?.call(model.scheme, value);
    } catch (error) {
      if (error instanceof Unrepresentable || !isLayoutError(error)) throw error;
      return 0;
    }
  };
  const stream = randomData(new Model({ ...model.scheme, encode: tolerant }, model.label), seed);
  return Array.from({ length: count }, () => print(stream.next().value, model.scheme.dialect));
}

function resultOf(
  { name, summary, collects, failure }: Property,
  target: Target,
  data: readonly string[],
): PropertyResult {
  const heading = { name, summary, collector: collects ? target.collector.name : undefined };
  const reasonFor = (text: string): string | undefined => attempt(() => failure(target, text));
  const fails = (text: string): boolean => reasonFor(text) !== undefined;
  const failing = data.find(fails);
  if (failing === undefined) return { ...heading, passed: true };
  const datum = shrink(failing, target.model.scheme.dialect, fails);
  return { ...heading, passed: false, datum, reason: reasonFor(datum) };
}

/** Runs every property on a target, and those about collection with each of its collectors. */
export function checkConformance(
  target: Target,
  { seed = 1, count = 200, collectors = target.collectors.map(({ name }) => name), progress }: ConformanceOptions = {},
): Conformance {
  const { model } = target;
  const texts = [...new Set([...edgeCases(model), ...sampleData(model, seed, count)])].sort(
    (a, b) => a.length - b.length,
  );
  const printedOf = (text: string): string | undefined => attempt(() => printedFromMemory(target, text));
  const data = texts.filter((text) => printedOf(text) !== undefined);
  const trialsOn = (on: Target, collects: boolean): [Property, Target][] =>
    PROPERTIES.filter((property) => property.collects === collects).map((property) => [property, on]);
  const trials = [
    ...trialsOn(target, false),
    ...collectors.flatMap((name) => trialsOn(target.withCollector(name), true)),
  ];
  const properties = trials.map(([property, on], done) => {
    progress?.(done, trials.length);
    return resultOf(property, on, data);
  });
  const passed = properties.every((property) => property.passed);
  const isConflated = (text: string): boolean => (printedOf(text) ?? text) !== text;
  const others = passed ? data.filter(isConflated) : [];
  const datum = others.length === 0 ? undefined : shrink(others[0], model.scheme.dialect, isConflated);
  const conflated =
    datum === undefined ? undefined : { count: others.length, datum, printed: printedFromMemory(target, datum) };
  const lacks = Object.keys(COMMON_TYPES).filter((type) => printedOf(COMMON_TYPES[type]) === undefined);
  return { passed, seed, data: data.length, properties, lacks, conflated };
}
