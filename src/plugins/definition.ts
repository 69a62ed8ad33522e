import { type Collector, type CollectorDefinition, type CollectorTraits, withBothNames } from '../gc/collector.js';
import type { HeapNeed } from '../gc/heap-need.js';
import type { Bits } from '../memory/word.js';
import type { Scheme } from '../model/scheme.js';
import type { Probe } from '../probe/probe.js';
import { type Releases, type SchemeDefinition, schemeOf } from '../targets/definition.js';
import { withBase } from './based-on.js';
import { blame, demand, guard, guardScheme, type Origin } from './guard.js';
import { validateForwarding, validateScheme } from './validate.js';
import {
  aBigint,
  aBoolean,
  aCount,
  aFunction,
  aName,
  anObject,
  arrayOf,
  aString,
  expecting,
  objectOf,
  oneOf,
  optional,
  type Rule,
  recordOf,
} from './validate-rules.js';
import { forwardingRule } from './validate-types.js';

function definitionRule(): Rule {
  const aPattern = expecting(
    'a regular expression with no g or y flag',
    (signs) => signs instanceof RegExp && !/[gy]/.test(signs.flags),
  );
  return objectOf<SchemeDefinition>({
    name: expecting(
      'a name in lower case, with no space, comma, colon or @',
      (name) => typeof name === 'string' && /^[^\s,:@]+$/.test(name) && name === name.toLowerCase(),
    ),
    summary: aString,
    bits: arrayOf(oneOf(32, 64), 1),
    editions: optional(recordOf(aString)),
    describe: aFunction,
    collectors: optional(aFunction),
    sourceEndings: optional(arrayOf(aString)),
    sourceSigns: optional(aPattern),
    definitionReader: optional(aFunction),
    heapTypeReader: optional(aFunction),
    probe: optional(aFunction),
    crashes: optional(
      objectOf<NonNullable<SchemeDefinition['crashes']>>({
        signs: aPattern,
        backtraceSigns: optional(aPattern),
        format: aFunction,
      }),
    ),
    coreFormat: optional(aFunction),
    processFormat: optional(aFunction),
    isInvented: optional(aBoolean),
    releases: optional(
      objectOf<Releases>({
        editionOf: aFunction,
        nameOf: aFunction,
        checked: arrayOf(aString),
        caution: aFunction,
        buildIn: optional(aFunction),
        askInstalled: arrayOf(aString, 1),
      }),
    ),
    processors: optional(recordOf(objectOf({ bits: oneOf(32, 64), architecture: optional(aName) }))),
  });
}

function collectorRule(): Rule {
  const traits = objectOf<CollectorTraits>({
    conservativeStack: aBoolean,
    scansStatic: aBoolean,
    zeroesMemory: aBoolean,
    checksRange: aBoolean,
    dispatchesOnSlots: aBoolean,
    growsHeap: optional(aBoolean),
    countsReferences: optional(aBoolean),
    rootRegisters: optional(aCount),
  });
  const rule = objectOf<Collector & CollectorDefinition>({
    name: aName,
    summary: aString,
    traits: optional(traits),
    habits: optional(traits),
    remedies: recordOf(optional(aString)),
    forwarding: optional(forwardingRule()),
    createHeap: aFunction,
    heapNeeded: optional(aFunction),
  });
  return (value, path) => rule(value, path) ?? traits(withBothNames(value as Collector).traits, `${path}.traits`);
}

function heapNeedRule(): Rule {
  return objectOf<HeapNeed>({
    pages: optional(aCount),
    pageBytes: optional(aCount),
    wastedBytes: aCount,
    copyBytes: aCount,
    runtimeBytes: aCount,
    option: optional(aFunction),
  });
}

function checkedProbe(origin: Origin, probe: Probe): Probe {
  const words = arrayOf(aString);
  const rule = objectOf<Probe>({
    commands: arrayOf(aName, 1),
    install: aString,
    program: aString,
    arguments: aFunction,
    versionArguments: optional(words),
    buildOf: optional(aFunction),
    ownBits: optional(aFunction),
  });
  demand(origin, rule(probe, 'probe'));
  return {
    ...probe,
    arguments: guard(origin, probe, 'arguments', ' of the probe', words),
    ownBits: guard(origin, probe, 'ownBits', ' of the probe', optional(aBigint)),
  };
}

/** A definition from outside, with its keys checked now and each description when it is first asked for. */
export function checkedDefinition(
  given: unknown,
  from?: Origin,
  builtIns: readonly SchemeDefinition[] = [],
): SchemeDefinition {
  const origin = from ?? { name: `the plug-in ${String(Object(given).name ?? '')}`.trim() };
  const candidate = withBase(given, origin, builtIns);
  demand(origin, definitionRule()(candidate, from === undefined ? 'definition' : 'default'));
  const definition = candidate as SchemeDefinition;
  const describeRaw = guard(origin, definition, 'describe', '', anObject);
  const collectors = guard(origin, definition, 'collectors', '', arrayOf(collectorRule(), 1));

  function describe(bits: Bits, edition?: string, architecture?: string): Scheme {
    const description = describeRaw(bits, edition, architecture);
    demand(origin, optional(anObject)(description.dialect, 'scheme.dialect'));
    const scheme = schemeOf(description);
    const which = `${edition === undefined ? '' : `@${edition}`}${bits === definition.bits[0] ? '' : `:${bits}`}`;
    if (typeof scheme.bits === 'number' && scheme.bits !== bits)
      demand(origin, `describe(${bits}) returned a scheme with bits: ${scheme.bits}`);
    validateScheme(scheme, origin.name + which);
    for (const { name, forwarding } of collectors?.(bits, edition, architecture) ?? [])
      if (forwarding) validateForwarding(scheme, forwarding, `${origin.name}${which}, collector ${name}`);
    return guardScheme(origin, scheme);
  }

  const awaited =
    <Result>(what: string, load: () => Promise<Result> | undefined) =>
    async (): Promise<Result> => {
      try {
        return (await load()) as Result;
      } catch (error) {
        throw blame(origin, what, error);
      }
    };

  const { releases } = definition;
  const loadProbe = awaited('probe()', () => definition.probe?.());
  return {
    name: definition.name,
    summary: definition.summary,
    bits: definition.bits,
    editions: definition.editions,
    isInvented: definition.isInvented,
    processors: definition.processors,
    releases: releases && {
      ...releases,
      editionOf: guard(origin, releases, 'editionOf', ' of the releases', aString),
      nameOf: guard(origin, releases, 'nameOf', ' of the releases', aString),
      caution: guard(origin, releases, 'caution', ' of the releases', optional(aString)),
      buildIn: guard(origin, releases, 'buildIn', ' of the releases', anObject),
    },
    describe,
    collectors:
      collectors &&
      ((...build) =>
        collectors(...build).map((collector) => ({
          ...withBothNames(collector),
          createHeap: guard(origin, collector, 'createHeap', ` of the collector '${collector.name}'`, anObject),
          heapNeeded: guard(origin, collector, 'heapNeeded', ` of the collector '${collector.name}'`, heapNeedRule()),
        }))),
    sourceEndings: definition.sourceEndings,
    sourceSigns: definition.sourceSigns,
    definitionReader:
      definition.definitionReader && awaited('definitionReader()', () => definition.definitionReader?.()),
    heapTypeReader: definition.heapTypeReader && awaited('heapTypeReader()', () => definition.heapTypeReader?.()),
    probe: definition.probe && (async () => checkedProbe(origin, await loadProbe())),
    crashes: definition.crashes && {
      ...definition.crashes,
      format: awaited('crashes.format()', () => definition.crashes?.format()),
    },
    processFormat: definition.processFormat && awaited('processFormat()', () => definition.processFormat?.()),
    coreFormat: definition.coreFormat && awaited('coreFormat()', () => definition.coreFormat?.()),
  };
}
