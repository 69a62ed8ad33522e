import type { Command } from 'commander';
import { addExamples, addOutputOptions, addTargetOptions, type CommonOptions } from '../options.js';

export interface InspectOptions extends CommonOptions {
  readonly symbol?: string;
  readonly why?: string;
  readonly duplicates?: boolean;
  readonly as?: string;
  readonly largest?: string;
}

export function define(command: Command): void {
  command
    .description('census of a real core file, or one object in it')
    .argument('<core>', "a Lisp's saved image, or a Linux process dump")
    .argument('[reference]', 'show the object that this word refers to')
    .option('--symbol <name>', 'show a symbol and what it holds')
    .option('--why <reference>', 'find a path that keeps an object alive')
    .option('--duplicates', 'list equal strings and the bytes that they waste')
    .option('--as <targets>', 'estimate what the data would take in other schemes')
    .option('--largest <count>', 'how many of the largest objects to list (default: 10)')
    .action(async (path: string, reference: string | undefined, options: InspectOptions) =>
      (await import('./inspect-core.js')).inspect(path, reference, options),
    );
  addOutputOptions(addTargetOptions(command, "the core's own"), ['text', 'json', 'markdown', 'svg', 'dot', 'html']);
  addExamples(command, [
    'inspect /usr/lib/sbcl/sbcl.core',
    `inspect app.core --symbol '*features*'`,
    'inspect app.core --why 0x1000a5c00f',
    'inspect app.core --as chicken',
    'inspect core.1234 0x7f3220ef4820 --scheme chicken',
  ]);
}
