/** A runtime's fatal messages that need no figures worked out: each is a row with its meaning and its remedy. */
import type { Diagnosis } from './format.js';

export interface KnownMessage extends Pick<Diagnosis, 'cause' | 'advice'> {
  /** A space in it stands for any white space. */
  readonly pattern: RegExp;
  /** `fatal-error` if left out. */
  readonly kind?: Diagnosis['kind'];
  /** The two halves of the summary. `$1` is the pattern's first group, and `$call` where the program was. */
  readonly meaning: string;
  readonly remedy: string;
}

export interface Recognised {
  readonly row: number;
  readonly said: string;
  readonly groups: readonly string[];
}

export const DAMAGE_REMEDY = 'look for unsafe or foreign code that wrote to the heap earlier';

/** `howToCapture` says how this runtime's heap gets into a file that `inspect` reads. */
export function checkAdvice(howToCapture: string): string {
  return `To find the damaged object, ${howToCapture}, and run layout inspect FILE --check.`;
}

/** Makes the rows of the messages that mean a damaged heap. */
export function corruptionRows(advice: readonly string[]): (pattern: RegExp, meaning: string) => KnownMessage {
  return (pattern, meaning) => ({ pattern, cause: 'corruption', meaning, remedy: DAMAGE_REMEDY, advice });
}

export function oneLine(text: string): string {
  return text.replace(/\s+/g, ' ').trim();
}

/** For a fatal message that no row has. */
export function diagnoseUnknown(runtime: string, said: string): Diagnosis {
  const summary = `${runtime} stopped with a fatal error whose cause is not known here: "${said}"`;
  return { kind: 'fatal-error', cause: 'unknown', summary };
}

export class MessageTable {
  /** Matches the message of any row, and has no groups. */
  readonly any: RegExp;
  private readonly patterns: readonly RegExp[];

  constructor(private readonly rows: readonly KnownMessage[]) {
    this.patterns = rows.map(({ pattern }) => new RegExp(pattern.source.replaceAll(' ', '\\s+')));
    this.any = new RegExp(this.patterns.map(({ source }) => source.replace(/(?<!\\)\((?!\?)/g, '(?:')).join('|'));
  }

  /** Of several messages in the text, the earliest row's counts. */
  find(text: string): Recognised | undefined {
    for (const [row, pattern] of this.patterns.entries()) {
      const [said, ...groups] = pattern.exec(text) ?? [];
      if (said !== undefined) return { row, said: oneLine(said), groups: groups.map((group) => oneLine(group ?? '')) };
    }
    return undefined;
  }

  diagnose({ row, said, groups }: Recognised, call = 'the last call before it'): Diagnosis {
    const { kind = 'fatal-error', cause, meaning, remedy, advice } = this.rows[row];
    const summary = `${meaning}: ${remedy}.`.replace(/\$(?:call|(\d))/g, (_, number) =>
      number ? groups[number - 1] : call,
    );
    return { kind, cause, summary, evidence: [`The text says "${said}".`], advice };
  }
}
