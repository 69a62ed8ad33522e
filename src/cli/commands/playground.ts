import type { Command } from 'commander';
import { playground } from '../../node/playground.js';
import { LayoutError } from '../../support/errors.js';
import { addExamples } from '../options.js';
import { leadsToTerminal, writeOutput } from '../output.js';

async function write({ output }: { output?: string }): Promise<void> {
  if (output === undefined && leadsToTerminal('stdout'))
    throw new LayoutError('name the page to write, as in: layout playground -o playground.html');
  await writeOutput(output, [playground()]);
}

export function define(command: Command): void {
  command
    .description('write one offline page that runs the commands in a browser')
    .option('-o, --output <file>', 'the HTML file to write')
    .action(write);
  addExamples(command, ['playground -o playground.html']);
}
