/** `alloc` and `show`. */

import { HeapExhausted } from '../gc/findings.js';
import type { Value } from '../model/value.js';
import type { Refusal } from '../report/common.js';
import { type ObjectsReport, objectsReport } from '../report/objects.js';
import { grouped } from '../support/english.js';
import { LayoutError } from '../support/errors.js';
import type { Limits } from '../support/limits.js';
import type { Target } from '../targets/target.js';
import { onEachTarget, onlyValue, type Subject } from './subjects.js';

export interface ObjectsRequest {
  readonly limits: Limits;
  /** Cuts each report's `datum`, for a view that would fold it anyway. */
  readonly datumLength?: number;
}

/** Makes a value in a fresh process and reports all that it reaches. */
export function layoutOf(target: Target, value: Value, { limits, datumLength }: ObjectsRequest): ObjectsReport {
  const machine = target.machine({ collects: 'never', limits });
  try {
    const root = machine.memory.word(machine.allocate(value));
    const { assumed, notes } = machine.encoder;
    return objectsReport(target.model, machine.memory, root, { datumLength, notes: [...assumed, ...notes] });
  } catch (error) {
    if (!(error instanceof HeapExhausted)) throw error;
    throw new LayoutError(
      `the subject does not fit the largest heap that can be simulated, of ${grouped(error.limitBytes)} bytes; layout size can still measure it`,
    );
  }
}

/** The layout of a subject that is one value. */
export function onlyLayout(subject: Subject, target: Target, request: ObjectsRequest): ObjectsReport {
  return { ...layoutOf(target, onlyValue(subject, target.model), request), typed: subject.typed };
}

/** A report for each of the subject's values on each target. */
export function layoutsOf(
  subject: Subject,
  targets: readonly Target[],
  request: ObjectsRequest,
): (ObjectsReport | Refusal)[] {
  const reports = onEachTarget(targets, (target) =>
    Array.from(subject.values(target.model), (value) => ({
      ...layoutOf(target, value, request),
      typed: subject.typed,
    })),
  ).flat();
  if (reports.length === 0) throw new LayoutError(`${subject.text} holds no datum`);
  return reports;
}
