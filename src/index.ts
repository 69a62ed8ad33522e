/** The library. Everything that a scheme may use is exported too. */
export {
  type Conformance,
  type ConformanceOptions,
  checkConformance,
  type PropertyResult,
} from './conformance/check.js';
export { print } from './datum/printer.js';
export { readAll, readOne } from './datum/reader.js';
export { Machine, type MachineOptions } from './gc/machine.js';
export { verifyHeap } from './gc/verifier.js';
export { runWorkload } from './gc/workloads.js';
export { alloc, decode, gc, type LayoutOptions, run, show, size } from './library.js';
export { constantsOf } from './model/constants.js';
export * from './plugin.js';
export { SourceError } from './support/errors.js';
export { defaultLimits, type Limits } from './support/limits.js';
export { version } from './support/version.js';
export { everyTarget, loadTargets, type TargetOptions, target } from './targets/resolve.js';
export type { Target } from './targets/target.js';
export type { Plain } from './view/report/common.js';
export type { GcReport } from './view/report/gc.js';
export type { ObjectReport, ObjectsReport } from './view/report/objects.js';
export type { DecodeReport, Reading } from './view/report/readings.js';
export type { RunReport } from './view/report/run.js';
export type { SizeReport } from './view/report/size.js';
export type { WordReport } from './view/report/words.js';
