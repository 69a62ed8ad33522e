/** `decode` of separate words. */
import { parseWord } from '../memory/parse-word.js';
import type { Bits } from '../memory/word.js';
import { type DecodeReport, decodeReport } from '../report/readings.js';
import type { NamedWord } from '../snapshot/paste/values.js';
import type { Target } from '../targets/target.js';
import { buildNotes, buildsFor } from './decode-builds.js';
import { everyTarget } from './targets.js';

export interface DecodeOptions {
  /** The user named no scheme, so the targets are only candidates. The first is the default. */
  readonly isSchemeOpen?: boolean;
  /** The user named a collector, so the forwarding marks of the others are left out. */
  readonly isCollectorNamed?: boolean;
  /** The user named a processor, so the input's signs of another are passed over. */
  readonly isProcessorNamed?: boolean;
}

/** The targets that an input can have come from, and a note that says so. */
export interface Origin {
  readonly targets: readonly Target[];
  readonly notes: readonly string[];
}

/** The candidates when no scheme is named: each built-in one at each word size, or at the given one. */
export function candidateTargets(bits?: Bits): Target[] {
  return everyTarget().filter((target) => target.edition === undefined && target.bits === (bits ?? target.bits));
}

export function origin(targets: readonly Target[], reason: string): Origin {
  const names = [...new Set(targets.map(({ name }) => name))].join(' or ');
  return { targets, notes: [`The scheme is taken to be ${names}, since ${reason}; --scheme overrules that.`] };
}

export function originOfWords(typed: readonly string[], targets: readonly Target[]): Origin | undefined {
  const isBraced = typed.some((word) => word.trim().startsWith('{'));
  const printers = targets.filter((target) => isBraced && target.model.scheme.dialect.bracedReferences);
  return printers.length > 0 ? origin(printers, 'it prints a reference in braces') : undefined;
}

/** `text` is what the words were taken from, which may name the runtime's release. */
export function decodeWords(
  words: readonly NamedWord[],
  targets: readonly Target[],
  { isSchemeOpen, isCollectorNamed, isProcessorNamed }: DecodeOptions = {},
  text = '',
): DecodeReport[] {
  const numbers = words.map(({ typed, name }) => ({ number: parseWord(typed), name }));
  // Among several targets, one whose words are too short for these cannot be where they came from.
  const wideEnough = targets.filter(({ bits }) => numbers.every(({ number }) => number < 2n ** BigInt(bits)));
  const possible = wideEnough.length > 0 ? wideEnough : targets;
  const oneOfEach = possible.filter((target) => target === possible.find(({ name }) => name === target.name));
  const shown = isSchemeOpen
    ? originOfWords(
        words.map(({ typed }) => typed),
        oneOfEach,
      )
    : undefined;
  const reportOn = (target: Target): DecodeReport =>
    decodeReport(target.model, isCollectorNamed ? [target.collector] : target.collectors, numbers);
  const gist = (report: DecodeReport): string => report.words.map(({ readings }) => readings[0].text).join();
  return (shown?.targets ?? (isSchemeOpen ? possible.slice(0, 1) : possible)).map((named, index) => {
    const builds = buildsFor(
      named,
      text,
      numbers.map(({ number }) => number),
      isProcessorNamed,
    );
    const report = reportOn(builds.target);
    const rereading = builds.others.find((other) => gist(reportOn(other)) !== gist(report));
    const byDefault = isSchemeOpen ? [`Read as ${named.name}, since no scheme is named; -s all gives the others.`] : [];
    const notes = [...(index === 0 ? (shown?.notes ?? byDefault) : []), ...buildNotes(builds, rereading)];
    return notes.length === 0 ? report : { ...report, notes };
  });
}
