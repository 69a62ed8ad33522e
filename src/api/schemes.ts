import { isTextbook } from '../gc/textbook/index.js';
import { FORMAT } from '../report/common.js';
import { type SchemeReport, type SchemesReport, schemeReport } from '../report/scheme.js';
import type { Target } from '../targets/target.js';
import { everyTarget, furtherTargets } from './targets.js';

function summaryOf({ definition, edition }: Target): string {
  return definition.editions?.[edition ?? ''] ?? definition.summary;
}

/** Every built-in scheme and edition. */
export function listSchemes(): SchemesReport {
  const further = furtherTargets();
  const schemes = [...everyTarget(), ...further]
    .filter(({ bits, definition }) => bits === definition.bits[0])
    .map((target) => ({
      name: target.name,
      bits: target.definition.bits,
      collectors: target.collectors.map(({ name }) => name),
      summary: summaryOf(target),
      ...(further.includes(target) && { layoutOnly: true as const }),
    }));
  return { format: FORMAT, schemes };
}

export function describeScheme(target: Target): SchemeReport {
  const checked = target.definition.releases?.checked;
  const layoutOnly = target.collectors.every(isTextbook) && !target.definition.isInvented;
  const report = schemeReport(target.model, summaryOf(target), target.collectors);
  return { ...report, ...(checked && { checked }), ...(layoutOnly && { layoutOnly }) };
}
