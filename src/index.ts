/** The library. Everything that a scheme may use is exported too. */

export { everyTarget, furtherTargets, type TargetOptions } from './api/targets.js';
export { readAll, readOne } from './datum/reader.js';
export { Machine, type MachineOptions } from './gc/machine.js';
export { verifyHeap } from './gc/verifier.js';
export { runWorkload } from './gc/workloads.js';
export {
  alloc,
  decode,
  diff,
  explain,
  gc,
  type LayoutOptions,
  readTypes,
  run,
  schemes,
  show,
  size,
  types,
  verify,
} from './library.js';
export { constantsOf } from './model/constants.js';
export { type InspectOptions, type InspectReport, inspect } from './node/inspect.js';
export { playground } from './node/playground.js';
export { loadTargets, target } from './node/targets.js';
export * from './plugin.js';
export {
  type Conformance,
  type ConformanceOptions,
  checkConformance,
  type PropertyResult,
} from './plugins/conformance/check.js';
export type { Plain } from './report/common.js';
export type { CopiesReport } from './report/copies.js';
export type { CrashFinding, ExplainReport } from './report/explain.js';
export type { GcReport } from './report/gc.js';
export type { ObjectReport, ObjectsReport } from './report/objects.js';
export type { OverviewReport } from './report/overview.js';
export type { PasteReport } from './report/paste.js';
export type { DecodeReport, Reading } from './report/readings.js';
export type { RunReport } from './report/run.js';
export type { SizeReport } from './report/size.js';
export type { FieldReport, TypeReport, TypesReport } from './report/types.js';
export type { VerifyReport } from './report/verify.js';
export type { WordReport } from './report/words.js';
export { defaultLimits, type Limits } from './support/limits.js';
export { version } from './support/version.js';
export type { Target } from './targets/target.js';
