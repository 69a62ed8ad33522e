import type { Address, Bits, Word } from '../memory/word.js';
import type { Model } from '../model/model.js';
import type { Value } from '../model/value.js';
import { LayoutError, messageOf, Unrepresentable } from '../support/errors.js';
import { Conversation, NoSuchCommand, quoted } from './conversation.js';
import type { Launcher } from './launcher.js';
import type { Probe } from './probe.js';
import { wireText } from './wire.js';

export interface RealBlock {
  /** In bytes, where the runtime can tell. */
  readonly size: number | undefined;
  /** A symbol that the runtime had before it was asked. */
  readonly isExisting: boolean;
  readonly words: readonly Word[];
}

/** What a runtime holds for one datum. */
export interface RealWords {
  readonly root: Word;
  readonly blocks: ReadonlyMap<Address, RealBlock>;
}

export interface RuntimeOptions {
  readonly launcher: Launcher;
  /** A command line to run in place of the probe's usual commands. */
  readonly command?: string;
  /** How long the runtime may stay silent. */
  readonly seconds?: number;
}

export const DEFAULT_SECONDS = 60;
/** Characters that a runtime may print at its start, and in an answer beyond those that its question accounts for. */
const ALLOWANCE = 2 ** 20;
const ANSWER_PER_QUESTION = 256;
const GREETING = /layout-probe (32|64)\b(.*)/;
const HEX = /^[\da-f]{1,16}$/i;

/** Splits at spaces outside quotes. There is no shell, so nothing else in it has a meaning. */
export function splitCommand(launcher: Launcher, line: string): string[] {
  if (launcher.fileExists(line)) return [line];
  if (/["']/.test(line.replace(/"[^"]*"|'[^']*'/g, '')))
    throw new LayoutError(`--runtime has an unclosed quote: ${line}`);
  const words = line.match(/(?:"[^"]*"|'[^']*'|[^\s"'])+/g) ?? [];
  const command = words.map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, '$1$2'));
  if (!command[0]) throw new LayoutError('--runtime wants a command');
  return command;
}

async function greeting(conversation: Conversation): Promise<RegExpExecArray> {
  let banner = '';
  try {
    for (;;) {
      const line = await conversation.line();
      const match = GREETING.exec(line);
      if (match !== null) return match;
      banner += `${line}\n`;
    }
  } catch (error) {
    if (!(error instanceof NoSuchCommand)) {
      const printed = banner.trim() === '' ? '' : `; it printed ${quoted(banner)}`;
      throw new LayoutError(`the probe did not start: ${messageOf(error)}${printed}`);
    }
    throw error;
  }
}

async function firstLine(conversation: Conversation): Promise<string> {
  conversation.endInput();
  const line = await conversation.line().catch(() => '');
  conversation.close();
  return line;
}

/** A real runtime with a probe running in it. Close it when done. */
export class Runtime {
  private constructor(
    private readonly conversation: Conversation,
    readonly command: readonly string[],
    readonly bits: Bits,
    readonly version: string,
  ) {}

  static async start(probe: Probe, { launcher, command, seconds = DEFAULT_SECONDS }: RuntimeOptions): Promise<Runtime> {
    const candidates = command === undefined ? probe.commands.map((name) => [name]) : [splitCommand(launcher, command)];
    const converse = (words: readonly string[]): Conversation => new Conversation(launcher, words, seconds, ALLOWANCE);
    return launcher.withFile(probe.program, async (file) => {
      for (const words of candidates) {
        const conversation = converse([...words, ...probe.arguments(file)]);
        try {
          const [, bits, told] = await greeting(conversation);
          const { versionArguments } = probe;
          const version = versionArguments ? await firstLine(converse([...words, ...versionArguments])) : told;
          return new Runtime(conversation, words, Number(bits) as Bits, version.trim() || 'an unknown version');
        } catch (error) {
          conversation.close();
          if (!(error instanceof NoSuchCommand)) throw error;
        }
      }
      const names = candidates.map(([name]) => name).join(' or ');
      throw new LayoutError(
        `cannot find ${names}. Name another with --runtime COMMAND, or install it: ${probe.install}`,
      );
    });
  }

  /** Throws `Unrepresentable` if the runtime cannot make the value. */
  async words(value: Value, model: Model): Promise<RealWords> {
    const { conversation } = this;
    const question = wireText(value, model);
    conversation.say(question, ALLOWANCE + question.length * ANSWER_PER_QUESTION);
    const blocks = new Map<Address, RealBlock>();
    let root: Word | undefined;
    let refusal: string | undefined;
    for (;;) {
      const line = await conversation.line();
      const [key, ...parts] = line.trim().split(' ');
      const rubbish = (): LayoutError => conversation.error(`printed ${quoted(line)} where words were expected`);
      const word = (digits = ''): Word => {
        if (!HEX.test(digits)) throw rubbish();
        return BigInt(`0x${digits}`);
      };
      if (key === 'block') {
        const size = parts[1] === '?' ? undefined : Number(word(parts[1]));
        blocks.set(Number(word(parts[0])), {
          size,
          isExisting: parts[2] === 'existing',
          words: parts.slice(3).map(word),
        });
      } else if (key === 'root') root = word(parts[0]);
      else if (key === 'again') blocks.clear();
      else if (key === 'refused') refusal = parts.join(' ');
      else if (key === 'end' && refusal !== undefined) throw new Unrepresentable(`the runtime refused it: ${refusal}`);
      else if (key === 'end' && root !== undefined) return { root, blocks };
      else if (key !== '') throw rubbish();
    }
  }

  close(): void {
    this.conversation.close();
  }
}
