/** The document of `size --count`: many copies of a subject, and the heap that they need. */
import { Measurer } from '../encode/measurer.js';
import type { CollectorDefinition } from '../gc/collector.js';
import { bytesIn, type SizeClass } from '../gc/heap-need.js';
import type { Model } from '../model/model.js';
import type { Shape } from '../model/shape.js';
import type { Value } from '../model/value.js';
import { grouped } from '../support/english.js';
import { LayoutError, Unrepresentable } from '../support/errors.js';
import type { Limits } from '../support/limits.js';
import { assumedBy } from './common.js';
import { type SizeReport, totalsReport } from './size.js';

export interface CopiesReport extends SizeReport {
  readonly copies: number;
  readonly collector: string;
  /**
   * The smallest heap in which the runtime builds the copies and survives a full collection: `bytes`, and the four
   * amounts below. All that follows is left out for a runtime whose heap has no limit.
   */
  readonly heapNeeded?: number;
  /** The vector that keeps the copies alive. */
  readonly holderBytes?: number;
  readonly wastedBytes?: number;
  readonly copyBytes?: number;
  readonly runtimeBytes?: number;
  /** The pages that the copies and their vector fill. */
  readonly pages?: number;
  readonly pageBytes?: number;
  /** The runtime's option for such a heap. */
  readonly option?: string;
}

/** Far beyond any machine, and low enough that every sum is exact. */
const MOST_BYTES = 2 ** 50;

/** `values` is called twice: what the second copy shares with the first, such as symbols, all the others share too. */
function measureCopies(model: Model, limits: Limits, values: () => Iterable<Value>, copies: number) {
  const bySize = model.shapes.map(() => new Map<number, number>());
  let weight = 1;
  const measurer = new Measurer(model, limits, ({ index }: Shape, bytes, count) =>
    bySize[index].set(bytes, (bySize[index].get(bytes) ?? 0) + count * weight),
  );
  for (const value of values()) measurer.add(value);
  const first = measurer.totals.map((total) => ({ ...total }));
  weight = copies - 1;
  for (const value of values()) measurer.add(value);
  const totals = measurer.totals.map((both, index) => {
    const all = (key: 'count' | 'bytes' | 'contentBytes'): number =>
      first[index][key] + weight * (both[key] - first[index][key]);
    return { shape: both.shape, count: all('count'), bytes: all('bytes'), contentBytes: all('contentBytes') };
  });
  const classes = model.shapes.flatMap((shape) =>
    [...bySize[shape.index]].map(([bytes, count]): SizeClass => ({ shape, bytes, count })),
  );
  return { totals, classes, measurer };
}

export function copiesReport(
  model: Model,
  collector: CollectorDefinition,
  values: () => Iterable<Value>,
  { copies, limits }: { readonly copies: number; readonly limits: Limits },
): CopiesReport {
  const { totals, classes, measurer } = measureCopies(model, limits, values, copies);
  if (bytesIn(classes) + copies * model.wordBytes > MOST_BYTES)
    throw new LayoutError(`${grouped(copies)} copies take more than a pebibyte, which no heap holds`);
  const report = { ...totalsReport(model, totals), ...assumedBy(measurer), copies, collector: collector.name };
  const vector = model.shape('vector');
  const holderBytes = vector?.sizeFor(copies) ?? 0;
  const need = collector.heapNeeded?.([
    ...classes,
    ...(vector ? [{ shape: vector, bytes: holderBytes, count: 1 }] : []),
  ]);
  if (need === undefined) return report;
  const { option, ...parts } = need;
  const heapNeeded = report.bytes + holderBytes + need.wastedBytes + need.copyBytes + need.runtimeBytes;
  if (heapNeeded > 2 ** model.bits)
    throw new Unrepresentable(
      `the copies need a heap of ${grouped(heapNeeded)} bytes, more than ${model.bits} bits can address`,
    );
  return {
    ...report,
    heapNeeded,
    holderBytes,
    ...parts,
    ...(option && { option: option(Math.ceil(heapNeeded / 2 ** 20)) }),
  };
}
