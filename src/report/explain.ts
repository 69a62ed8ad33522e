/** The document of `explain`: what each crash or memory report in a text means. */
import { misusedImmediates } from '../crash/fault-address.js';
import type { Diagnosis, FaultAddress, FaultReading, Figures, PrintedWord } from '../crash/format.js';
import { hex } from '../memory/word.js';
import type { Model } from '../model/model.js';
import type { Target } from '../targets/target.js';
import { type Heading, headingOf, type LazyList } from './common.js';
import { phraseOf, readingsOf } from './readings.js';

export interface ExplainedWord {
  readonly name?: string;
  readonly value: string;
  readonly text: string;
}

export interface CrashFinding extends Figures, Omit<Heading, 'format'> {
  /** Where it starts in the text, from 1. */
  readonly line: number;
  readonly summary: string;
  readonly evidence: readonly string[];
  readonly advice: readonly string[];
  /** What the text would need to say more. */
  readonly missing: readonly string[];
  /** What was taken for granted about the runtime's build. */
  readonly assumed: readonly string[];
  /** A command line that shows the effect. */
  readonly command?: string;
  /** For a fault: the address, and all that it could be, the likeliest first. */
  readonly address?: string;
  readonly readings?: readonly FaultReading[];
  readonly words?: readonly ExplainedWord[];
}

/** The heading is that of the first finding. */
export interface ExplainReport extends Heading {
  readonly findings: LazyList<CrashFinding>;
}

/** The build that a message is read for, and the others that it may have come from. */
export interface Provenance {
  readonly target: Target;
  readonly others: readonly Target[];
  readonly assumed: readonly string[];
}

/** A character's tag and the address of NIL change between releases, so another may read the address otherwise. */
function misuses({ target, others }: Provenance, address: bigint): FaultReading[] {
  const readings = new Map(misusedImmediates(target.model, address).map((reading) => [reading.text, reading]));
  for (const other of others.filter(({ architecture }) => architecture === target.architecture))
    for (const reading of misusedImmediates(other.model, address))
      if (!readings.has(reading.text))
        readings.set(reading.text, { ...reading, text: `${reading.text}, in a release such as ${other.label}` });
  return [...readings.values()];
}

function faultParts(provenance: Provenance, fault: FaultAddress) {
  const own = fault.readings.map((text): FaultReading => ({ text }));
  const isPassed = ({ value = '' }: FaultReading): boolean => fault.frame?.values.includes(value) ?? false;
  const misused = fault.isSettled ? [] : misuses(provenance, fault.address);
  misused.sort((a, b) => Number(isPassed(b)) - Number(isPassed(a)));
  const readings = fault.isLikelier ? [...own, ...misused] : [...misused, ...own];
  const [{ text, word, value }] = readings;
  const address = hex(fault.address);
  const look = fault.frame === undefined ? 'Look' : `Look in ${fault.frame.name}`;
  const simplest = readings.length > 1 ? `, the simplest of ${readings.length} readings` : '';
  const summary =
    word === undefined
      ? `${look} for the bad pointer or index behind the fault at ${address}: ${readings.length > 1 ? `one of ${readings.length} readings is that ` : ''}${text}.`
      : `${look} for a value of the wrong type in unchecked code: the fault at ${address} is what happens if ${text}${isPassed(readings[0]) ? `, and ${value} is among its arguments` : simplest}.`;
  return { address, readings, summary, simulation: word && `decode ${word}` };
}

function explainedWord(model: Model, { word, name, isHeader = false }: PrintedWord): ExplainedWord {
  const readings = readingsOf(model, [], BigInt.asUintN(model.bits, word));
  const reading = readings.find(({ type }) => (type === 'header') === isHeader) ?? readings[0];
  return { name, value: hex(word), text: phraseOf(reading) };
}

export function crashFinding(diagnosis: Diagnosis, provenance: Provenance, line: number): CrashFinding {
  const { target, assumed } = provenance;
  const { fault, words, evidence = [], advice = [], missing = [], ...stated } = diagnosis;
  const { simulation, summary = '', ...figures } = { ...(fault && faultParts(provenance, fault)), ...stated };
  const { format: _, ...heading } = headingOf(target.model);
  return {
    ...figures,
    line,
    ...heading,
    summary,
    evidence,
    advice,
    missing,
    assumed,
    command: simulation && `layout ${simulation} --scheme ${target.label}`,
    words: words?.length ? words.map((word) => explainedWord(target.model, word)) : undefined,
  };
}
