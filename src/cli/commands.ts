import type { Command } from 'commander';

/** Each command's file declares its arguments, options and action. Only the one that is run gets loaded. */
export const COMMANDS: Readonly<Record<string, () => Promise<{ define(command: Command): void }>>> = {
  alloc: () => import('./commands/alloc.js'),
  show: () => import('./commands/show.js'),
  size: () => import('./commands/size.js'),
  diff: () => import('./commands/diff.js'),
  types: () => import('./commands/types.js'),
  schemes: () => import('./commands/schemes.js'),
  decode: () => import('./commands/decode.js'),
  explain: () => import('./commands/explain.js'),
  gc: () => import('./commands/gc.js'),
  run: () => import('./commands/run.js'),
  playground: () => import('./commands/playground.js'),
  inspect: () => import('./commands/inspect.js'),
  verify: () => import('./commands/verify.js'),
  completion: () => import('./commands/completion.js'),
};
