/** Stands for each command that is nothing without files or other programs. */
import type { Command } from 'commander';
import { LayoutError } from '../../support/errors.js';

export function define(command: Command): void {
  const reason = `${command.name()} needs the files or the programs of your machine, so run it in a terminal`;
  command
    .description(reason)
    .allowUnknownOption()
    .allowExcessArguments()
    .action(() => {
      throw new LayoutError(reason);
    });
}
