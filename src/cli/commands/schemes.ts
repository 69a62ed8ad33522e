import type { Command } from 'commander';
import { everyTarget } from '../../api/targets.js';
import { FORMAT } from '../../report/common.js';
import { schemeReport } from '../../report/scheme.js';
import { LayoutError } from '../../support/errors.js';
import type { Target } from '../../targets/target.js';
import { formatOf, present } from '../emit.js';
import { addExamples, addOutputOptions, addTargetOptions, type CommonOptions, targetsOf } from '../options.js';

function summaryOf({ definition, edition }: Target): string {
  return definition.editions?.[edition ?? ''] ?? definition.summary;
}

async function schemes(named: string | undefined, options: CommonOptions & { check?: boolean }): Promise<void> {
  const scheme = named ?? options.scheme;
  if (scheme === undefined) {
    if (options.check || formatOf(options) === 'c')
      throw new LayoutError(`name a target, as in: layout schemes TARGET ${options.check ? '--check' : '--format c'}`);
    const plain = everyTarget().filter(({ bits, definition }) => bits === definition.bits[0]);
    const list = plain.map((target) => ({
      name: target.name,
      bits: target.definition.bits,
      collectors: target.collectors.map(({ name }) => name),
      summary: summaryOf(target),
    }));
    return present(options, { kind: 'schemes', report: { format: FORMAT, schemes: list } });
  }
  const targets = await targetsOf({ ...options, scheme });
  if (options.check) return (await import('./schemes-check.js')).check(targets, options);
  await present(options, {
    kind: 'scheme',
    reports: targets.map((target) => schemeReport(target.model, summaryOf(target), target.collectors)),
  });
}

export function define(command: Command): void {
  command
    .description('list the targets; for one, its tags, immediates, headers, types and constants')
    .argument('[target]')
    .option('--check', 'run the conformance properties on it')
    .action(schemes);
  addOutputOptions(addTargetOptions(command, 'none'), ['text', 'json', 'markdown', 'c']);
  addExamples(command, [
    'schemes',
    'schemes chicken:32',
    'schemes vicare --format c',
    'schemes ./my-scheme.mjs --check',
  ]);
}
