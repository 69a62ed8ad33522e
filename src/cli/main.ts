import { Command, CommanderError } from 'commander';
import { hexEscape, replaceUnprintable } from '../datum/unprintable.js';
import { isLayoutError, LayoutError, messageOf } from '../support/errors.js';
import { unknownNameMessage } from '../support/suggest.js';
import { version } from '../support/version.js';
import { beginWarnings, checkFiles, checkRepeats, checkStyle } from './checks.js';
import { COMMANDS } from './commands.js';
import { formatOf } from './emit.js';
import { mark, unmark } from './negative-numbers.js';
import type { CommonOptions } from './options.js';
import { checkOutput, writeDiagnostic, writeStandardOutput } from './output.js';
import { overview } from './overview.js';
import { prepareToExit } from './shutdown.js';

function safeLines(text: string): string {
  return text
    .split('\n')
    .map((line) => replaceUnprintable(line, hexEscape))
    .join('\n');
}

/** The program with the named commands, or all of them. */
export async function createProgram(names: readonly string[] = Object.keys(COMMANDS)): Promise<Command> {
  const program = new Command('layout')
    .version(version)
    .exitOverride()
    .configureOutput({
      writeOut: (text) => writeStandardOutput([text]),
      writeErr: writeDiagnostic,
      outputError: (text, write) => write(safeLines(unmark(text).replace(/^error:/, 'layout:'))),
    })
    .hook('preAction', (_, command) => {
      command.processedArgs = unmark(command.processedArgs);
      for (const [key, value] of Object.entries(command.opts())) command.setOptionValue(key, unmark(value));
      checkFiles(command.args.map(unmark), command.opts());
      // A wrong format or place should be refused before any long work.
      const options = command.opts<CommonOptions>();
      if (options.formats !== undefined) checkStyle(options, formatOf(options));
      checkOutput(options.output);
    });
  program.helpInformation = overview;
  for (const name of names) {
    const command = program.command(name);
    (await COMMANDS[name]()).define(command);
    checkRepeats(command);
  }
  return program;
}

async function dispatch(args: readonly string[]): Promise<void> {
  const [first = '', ...rest] = args;
  const name = (first === 'help' ? (rest[0] ?? '') : first).toLowerCase();
  const isCommand = Object.hasOwn(COMMANDS, name);
  if (!isCommand && name !== '' && !name.startsWith('-'))
    throw new LayoutError(unknownNameMessage('command', name, Object.keys(COMMANDS)));
  if (name.startsWith('-') && !['-h', '--help', '-v', '--version'].includes(name))
    throw new LayoutError(`the command comes before ${first}, as in: layout alloc vector 3 --scheme sbcl`);
  const program = await createProgram(isCommand ? [name] : undefined);
  // A bare --color must not take the next argument for its value.
  const words = rest.map((word, i) =>
    word === '--color' && !/^(always|never|auto)$/i.test(rest[i + 1] ?? '') && !rest.slice(0, i).includes('--')
      ? '--color=always'
      : word,
  );
  const marked = words.map(mark);
  await program.parseAsync(
    args.length === 0 ? [] : [first === 'help' ? first : name.replace(/^-v$/, '-V'), ...marked],
    { from: 'user' },
  );
}

/** Runs the command line and sets the exit status: 0 fine, 1 a finding, 2 bad usage or input. */
export async function main(args: readonly string[]): Promise<void> {
  beginWarnings();
  try {
    await dispatch(args);
  } catch (error) {
    if (error instanceof CommanderError) {
      process.exitCode = error.exitCode === 0 ? 0 : 2;
      return;
    }
    if (process.env.LAYOUT_DEBUG) throw error;
    const message = isLayoutError(error)
      ? error.message
      : `unexpected error: ${messageOf(error)} (LAYOUT_DEBUG=1 shows where)`;
    writeDiagnostic(`layout: ${safeLines(message)}\n`);
    process.exitCode = isLayoutError(error) ? error.exitCode : 2;
  }
}

/** The same, as all that a process does. */
export function mainOfProcess(args: readonly string[]): Promise<void> {
  return main(args).finally(prepareToExit);
}
