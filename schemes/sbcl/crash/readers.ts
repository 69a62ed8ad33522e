/** Takes the figures out of one of SBCL's messages. */
import { oneLine, type PrintedWord } from '../../../src/plugin.js';
import { readTable, type Table } from './table.js';

export interface Exhaustion {
  readonly type: 'exhaustion';
  readonly during?: 'collection' | 'allocation';
  readonly availableBytes?: number;
  readonly requestedBytes?: number;
  readonly table: Table;
  /** False for a table that a healthy process printed. */
  readonly hasFailed: boolean;
  readonly isFatal: boolean;
  readonly isInhibited: boolean;
  readonly hasLostInvariant: boolean;
  /** The last file that the compiler announced before it. */
  readonly compiledFile?: string;
}

export interface Fault {
  readonly type: 'fault';
  /** A warning of corruption may come with none, and so does an access violation on Windows. */
  readonly address?: bigint;
  readonly pc?: bigint;
  readonly sp?: bigint;
  readonly isInLispCode: boolean;
  /** The shared library that the kernel found the instruction in. */
  readonly library?: string;
  readonly isReadOnly: boolean;
  readonly isAccessViolation?: boolean;
  /** The message of the fatal error that it led to. */
  readonly fatal?: string;
}

const LONGEST_QUOTATION = 400;
const ADDRESS =
  /(?:[Ff]ault|object)\s+at\s+(?:address\s+)?(?:([\da-fA-F]{1,16})\s*\(pc|(?:#[xX]|0x)([\dA-Fa-f]{1,16})\b|\(nil\))/;
/** The arguments of the frames that signal a fault. */
const SIGNALLED_ADDRESS = /FAULT-ERROR\s+(?::ADDRESS\s+(\d{1,20})\)|#<[^>]{0,80}>\s+#\.\(\S+\s+#X([\dA-F]{1,16})\))/;

export function addressIn(text: string): bigint | undefined {
  const match = ADDRESS.exec(text);
  if (match) return BigInt(`0x${match[1] ?? match[2] ?? 0}`);
  const [said, decimal, digits] = SIGNALLED_ADDRESS.exec(text) ?? [];
  return said === undefined ? undefined : BigInt(decimal ?? `0x${digits}`);
}

export function readExhaustion(text: string, before: string): Exhaustion {
  const [, available, requested] = /(?<!\d)(\d{1,18})\s+bytes\s+available,\s*(\d{1,18})\s/.exec(text) ?? [];
  const [, phase] =
    /exhausted\s+during\s+(garbage|allocation)/.exec(text) ??
    /exhausted\s*\(no\s+more\s+space\s+for\s+(allocation)/.exec(text) ??
    [];
  return {
    type: 'exhaustion',
    during: phase === undefined ? undefined : phase === 'garbage' ? 'collection' : 'allocation',
    availableBytes: available === undefined ? undefined : Number(available),
    requestedBytes: requested === undefined ? undefined : Number(requested),
    table: readTable(text),
    hasFailed: /exhausted|EXHAUSTED|GC\s+(?:control\s+variables|invariant\s+lost)/.test(text),
    isFatal: /game\s+over/.test(text),
    isInhibited: /GC-INHIBIT\*?\s*=\s*true/.test(text),
    hasLostInvariant: /GC\s+invariant\s+lost/.test(text),
    compiledFile: [...before.matchAll(/compiling\s+file\s+"([^"\n]{1,200})"/g)].at(-1)?.[1],
  };
}

export function readFault(text: string): Fault {
  const register = (pattern: RegExp): bigint | undefined => {
    const digits = pattern.exec(text)?.[1];
    return digits === undefined ? undefined : BigInt(`0x${digits}`);
  };
  const fatalAt = text.search(/fatal\s+error\s+encountered/);
  return {
    type: 'fault',
    fatal: fatalAt < 0 ? undefined : fatalMessageIn(text.slice(fatalAt)),
    address: addressIn(text),
    pc: text.includes('(pc=(nil)') ? 0n : register(/\(pc=(?:0x)?([\da-fA-F]{1,16})[\s,)]/),
    sp: register(/\bsp=(?:0x)?([\da-fA-F]{1,16})\)/),
    isInLispCode: /\[code\s/.test(text),
    isAccessViolation: text.includes('EXCEPTION_ACCESS_VIOLATION'),
    isReadOnly: /read-only\s+object/.test(text),
  };
}

export function readSegfault(text: string): Fault | undefined {
  const [, ...registers] =
    /at\s+([\da-f]{1,16})\s+ip\s+([\da-f]{1,16})\s+sp\s+([\da-f]{1,16})\s/.exec(text) ??
    /at\s+([\da-f]{1,16})\s/.exec(text) ??
    [];
  const [address, pc, sp] = registers.map((digits) => BigInt(`0x${digits}`));
  const library = /^[^\n]{0,200}?\sin\s+(\S{1,80}?\.so[\d.]{0,20})\[/.exec(text)?.[1];
  return address === undefined
    ? undefined
    : { type: 'fault', address, pc, sp, library, isInLispCode: false, isReadOnly: false };
}

/** What follows the line that announces a fatal error, as far as a blank line or the backtrace. */
export function fatalMessageIn(text: string): string {
  const rest = text.slice(0, LONGEST_QUOTATION).replace(/^[^:]*:?\s*/, '');
  const [said] = rest.split(/\n\s*\n|(?:^|\s)0:\s|Welcome\s+to\s+LDB|The\s+integrity\s+of/);
  return oneLine(said);
}

export function readPrinted(text: string): PrintedWord[] {
  const lines = text.matchAll(/(?:(?<![\w-])([a-z_-]{1,20}|\d{1,9}):\s+)?0x([\da-f]{1,16}):\s/g);
  return Array.from(lines, ([, name = 'the object', digits]) => ({
    word: BigInt(`0x${digits}`),
    name: /^\d/.test(name) ? `element ${name}` : name,
    isHeader: name === 'header',
  }));
}
