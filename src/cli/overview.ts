/** `layout --help`: the commands by task. It must fit a screen of 24 lines by 80 columns. */

const TASKS: Readonly<Record<string, Readonly<Record<string, string>>>> = {
  'See a layout': {
    show: 'draw a datum and all that it reaches',
    alloc: 'draw one object of a type, such as: vector 3',
    diff: 'set runtimes, or two designs, side by side',
    schemes: "list the runtimes, or one runtime's tags and types",
  },
  'Find where the memory goes': {
    size: 'count the bytes of some data, and the heap that they need',
    types: 'lay out the types that source files define or a core holds',
    inspect: 'count the objects in a core or a dump, and find who holds them',
  },
  'Understand a crash': {
    explain: "say what a runtime's crash or memory report means",
    decode: 'say what raw words, or a pasted dump, mean',
  },
  'Learn how a collector works': {
    gc: 'collect a heap, and show each step',
    run: 'run a script, and catch GC hazards where they happen',
    playground: 'write one offline page that runs these commands in a browser',
  },
  'Set up': {
    verify: 'compare the model with the runtime installed on this machine',
    completion: 'print the script that makes a shell complete commands',
  },
};
const NAME_WIDTH = 12;

export function overview(): string {
  return [
    'Usage: layout COMMAND [options]      (layout --version prints the version)',
    'How Lisp and Scheme runtimes lay objects out in memory, word for word.',
    '',
    ...Object.entries(TASKS).flatMap(([task, commands]) => [
      `${task}:`,
      ...Object.entries(commands).map(([name, summary]) => `  ${name.padEnd(NAME_WIDTH)}${summary}`),
    ]),
    '',
    `Try layout show '(1 "two")' --scheme sbcl, or layout help COMMAND for examples.\n`,
  ].join('\n');
}
