import type { Command } from 'commander';
import { explainText } from '../../api/explain.js';
import { chapters } from '../../document/sections.js';
import { LayoutError } from '../../support/errors.js';
import { explainSections } from '../../view/documents/explain.js';
import { fileIdentity } from '../checks.js';
import { present } from '../emit.js';
import { readText, type TextInput } from '../input.js';
import { addExamples, addOutputOptions, type CommonOptions, limitsOf, targetsOf } from '../options.js';

function readCrash(file: string, flags: CommonOptions): TextInput {
  const limits = limitsOf(flags);
  try {
    return readText(file, limits);
  } catch (error) {
    if (!(error instanceof LayoutError) || !/\s/.test(file) || fileIdentity(file) !== undefined) throw error;
    throw new LayoutError(
      `${error.message}. If that is the crash's own text, pipe it in: echo 'TEXT' | layout explain`,
    );
  }
}

async function explain(file: string | undefined, flags: CommonOptions): Promise<void> {
  if (file === undefined && process.stdin.isTTY)
    throw new LayoutError('give a file that holds the crash, or - to paste it and end with Ctrl-D');
  const [target, ...more] = flags.scheme === undefined ? [] : await targetsOf(flags);
  if (more.length > 0) throw new LayoutError('a crash comes from one runtime, so give --scheme one target');
  const { name: source, text } = readCrash(file ?? '-', flags);
  const report = await explainText(text, { source, target, isProcessorNamed: /:[\w-]+$/.test(flags.scheme ?? '') });
  await present(flags, {
    kind: 'document',
    reports: [report],
    document: (all) => chapters(explainSections(report, all)),
  });
}

export function define(command: Command): void {
  command
    .description("say what a runtime's crash or memory report means")
    .argument('[file]', 'a log or a paste (default: standard input)')
    .option('-s, --scheme <target>', 'NAME[@EDITION][:BITS] (default: what the text shows)')
    .action(explain);
  addOutputOptions(command, ['text', 'json', 'markdown']);
  addExamples(command, [
    'explain crash.txt',
    'explain server.log --json',
    'explain fault.txt --scheme sbcl@2.5.2:arm64',
  ]);
}
