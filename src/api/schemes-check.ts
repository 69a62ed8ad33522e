import { type Conformance, checkConformance } from '../plugins/conformance/check.js';
import { type Heading, headingOf } from '../report/common.js';
import type { Target } from '../targets/target.js';

export interface CheckRequest {
  /** Only each target's own collector is tried, where otherwise all of its scheme's are. */
  readonly isCollectorNamed?: boolean;
  progress?(target: Target, done: number, total: number): void;
}

export function checkSchemes(targets: readonly Target[], request: CheckRequest = {}): (Heading & Conformance)[] {
  return targets.map((target) => ({
    ...headingOf(target.model),
    ...checkConformance(target, {
      collectors: request.isCollectorNamed ? [target.collector.name] : undefined,
      progress: (done, total) => request.progress?.(target, done, total),
    }),
  }));
}
