import type { Command } from 'commander';
import { candidateTargets, type DecodeOptions, decodeWords } from '../../api/decode.js';
import { parseBits } from '../../api/targets.js';
import { nodeHost } from '../../node/host.js';
import { withChoicesInNotes } from '../../report/paste.js';
import { LayoutError } from '../../support/errors.js';
import type { Limits } from '../../support/limits.js';
import type { Target } from '../../targets/target.js';
import { datumLengthOf, formatOf, present } from '../emit.js';
import { readText, type TextInput } from '../input.js';
import {
  addExamples,
  addOutputOptions,
  addTargetOptions,
  type CommonOptions,
  limitsOf,
  targetsOf,
} from '../options.js';

interface Flags extends CommonOptions {
  readonly file?: string;
  readonly at?: string;
  readonly cells?: string;
}

async function candidatesOf(flags: Flags): Promise<Target[]> {
  if (flags.scheme !== undefined) return targetsOf(flags);
  const candidates = candidateTargets(flags.bits === undefined ? undefined : parseBits(flags.bits));
  const targets = await targetsOf({ ...flags, scheme: candidates.map(({ name, bits }) => `${name}:${bits}`).join() });
  // A collector's name shows which schemes are meant.
  const named = flags.collector?.toLowerCase().split(/\s*,\s*/) ?? [];
  const owners = targets.filter((target) => named.some((name) => name === target.collector.name));
  return owners.length > 0 ? owners : targets;
}

function optionsOf({ scheme, collector }: Flags): DecodeOptions {
  return {
    isSchemeOpen: scheme === undefined,
    isCollectorNamed: collector !== undefined,
    isProcessorNamed: /:[a-z]/i.test(scheme ?? ''),
  };
}

async function readPasteText(path: string, limits: Limits): Promise<TextInput> {
  try {
    return readText(path, limits);
  } catch (error) {
    const advice = await (await import('../../api/inspect-open.js')).adviceToInspect(path, nodeHost);
    throw advice === undefined ? error : new LayoutError(advice);
  }
}

async function decodeFile(path: string, flags: Flags): Promise<void> {
  const { decodePaste } = await import('../../api/decode-paste.js');
  const limits = limitsOf(flags, (await import('../../snapshot/paste/fragments.js')).dumpLimits);
  const { name, text } = await readPasteText(path, limits);
  const format = formatOf(flags);
  const answer = decodePaste(text, await candidatesOf(flags), {
    ...optionsOf(flags),
    source: name,
    at: flags.at,
    cells: flags.cells,
    isSizeOpen: flags.bits === undefined && !/:\d/.test(flags.scheme ?? ''),
    limits,
    isFolded: !flags.all && format !== 'json',
    datumLength: datumLengthOf(flags),
  });
  if (answer.kind === 'decode') return present(flags, answer);
  if (format !== 'text' && format !== 'json')
    return present(flags, { kind: 'objects', reports: answer.reports.map(withChoicesInNotes) });
  const { pasteDocument } = await import('../../view/documents/paste.js');
  return present(flags, {
    kind: 'document',
    reports: answer.reports,
    document: (all) => pasteDocument(answer.reports, all),
  });
}

async function decode(args: string[], flags: Flags): Promise<void> {
  const words = args.flatMap((argument) => argument.split(/[\s,]+/)).filter((word) => word !== '');
  const file = flags.file ?? (words.join() === '-' || (words.length === 0 && !process.stdin.isTTY) ? '-' : undefined);
  if (flags.file !== undefined && words.length > 0) throw new LayoutError('give either words or -f DUMP, not both');
  if (file !== undefined) return decodeFile(file, flags);
  if (words.length === 0) throw new LayoutError('give the words to decode, such as 0x6151, or -f DUMP');
  for (const flag of ['at', 'cells'] as const)
    if (flags[flag] !== undefined) throw new LayoutError(`--${flag} goes with -f DUMP`);
  const reports = decodeWords(
    words.map((typed) => ({ typed })),
    await candidatesOf(flags),
    optionsOf(flags),
  );
  await present(flags, { kind: 'decode', reports });
}

export function define(command: Command): void {
  command
    .description('say what raw words, or a pasted dump, mean')
    .argument('[words...]', '0x54, #x54, 84, 0b1010100 or {1001DB4B23}')
    .option('-f, --file <dump>', 'a dump from gdb, sb-vm:hexdump, xxd, hexdump -C or od; - for standard input')
    .option('--at <reference>', 'the object in the dump to start from')
    .option('--cells <notation>', 'where the dump leaves it open: hex, decimal, bytes, hex8, hex16 or hex32')
    .action(decode);
  addOutputOptions(addTargetOptions(command, 'vicare for words, and the best fit for a dump'), [
    'text',
    'json',
    'markdown',
    'svg',
    'dot',
    'html',
  ]);
  addExamples(command, [
    'decode 0x6151 --scheme sbcl',
    'decode 0x0300000000000002 --scheme all',
    'decode -f gdb.txt --at 0x7f5fc1621005 --scheme vicare',
  ]);
}
