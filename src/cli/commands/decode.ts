import type { Command } from 'commander';
import { parseWord } from '../../memory/parse-word.js';
import { decodeReport } from '../../report/readings.js';
import { LayoutError } from '../../support/errors.js';
import { present } from '../emit.js';
import { addExamples, addOutputOptions, addTargetOptions, type CommonOptions, targetsOf } from '../options.js';

export interface DecodeOptions extends CommonOptions {
  readonly file?: string;
  readonly at?: string;
}

async function decode(args: string[], options: DecodeOptions): Promise<void> {
  const words = args.flatMap((argument) => argument.split(/[\s,]+/)).filter((word) => word !== '');
  const file = options.file ?? (words.join() === '-' || (words.length === 0 && !process.stdin.isTTY) ? '-' : undefined);
  if (options.file !== undefined && words.length > 0) throw new LayoutError('give either words or -f DUMP, not both');
  if (file !== undefined) return (await import('./decode-dump.js')).decodeDump(file, options);
  if (words.length === 0) throw new LayoutError('give the words to decode, such as 0x6151, or -f DUMP');
  if (options.at !== undefined) throw new LayoutError('--at goes with -f DUMP');
  const numbers = words.map(parseWord);
  const targets = await targetsOf(options);
  // Among several targets, one whose words are too short for these cannot be where they came from.
  const wideEnough = targets.filter(({ bits }) => numbers.every((number) => number < 2n ** BigInt(bits)));
  const reports = (wideEnough.length > 0 ? wideEnough : targets).map((target) =>
    decodeReport(target.model, options.collector ? [target.collector] : target.collectors, numbers),
  );
  await present(options, { kind: 'decode', reports });
}

export function define(command: Command): void {
  command
    .description('say what raw words, or a pasted dump, mean')
    .argument('[words...]', '0x54, #x54, 84, 0b1010100 or {1001DB4B23}')
    .option('-f, --file <dump>', 'a dump from gdb, sb-vm:hexdump, xxd, hexdump -C or od; - for standard input')
    .option('--at <reference>', 'the object in the dump to start from')
    .action(decode);
  addOutputOptions(addTargetOptions(command), ['text', 'json', 'markdown', 'svg', 'dot', 'html']);
  addExamples(command, [
    'decode 0x6151 --scheme sbcl',
    'decode 0x0300000000000002 --scheme all',
    'decode -f gdb.txt --at 0x7f5fc1621005 --scheme vicare',
  ]);
}
