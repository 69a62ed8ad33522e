/** From the options of `inspect`, as the command and the library have them, to one question. */
import { parseWord } from '../memory/parse-word.js';
import { savedFigures } from '../report/growth.js';
import { isLayoutError, LayoutError } from '../support/errors.js';
import type { Target } from '../targets/target.js';
import { earlierFigures, type Question } from './inspect.js';
import { adviceToInspect, type ImageOptions } from './inspect-open.js';

export interface QuestionOptions {
  /** Shows the object that this word refers to. */
  readonly reference?: string;
  readonly symbol?: string;
  /** A reference, or the name of a type. */
  readonly why?: string;
  readonly retained?: boolean;
  /** The path of an earlier core or dump, or of its saved JSON. */
  readonly against?: string;
  readonly duplicates?: boolean;
  /** Other targets to price the data in. */
  readonly as?: string;
  /** How many objects, holders or paths to list. */
  readonly largest?: number;
  /** A budget in bytes. */
  readonly atMost?: number;
}

export interface QuestionSources extends ImageOptions {
  loadTargets(list: string): Promise<Target[]>;
  readText(path: string): string;
}

const LIKE_A_NAME = /^[^\d#{'][^']{0,99}$/;
const LIKE_A_WORD = /^\s*(?:[-#{]|0x|[\da-f_]*\d[\da-f_]*[:;>]?\s*$)/i;

/** A name is the likeliest thing to be given in place of a word. */
function parseReference(typed: string): bigint {
  try {
    return parseWord(typed);
  } catch (error) {
    if (!isLayoutError(error) || !LIKE_A_NAME.test(typed)) throw error;
    throw new LayoutError(`${error.message} For a symbol's reference and its value's, use --symbol '${typed}'`);
  }
}

function checkTogether({
  reference,
  symbol,
  why,
  retained,
  against,
  duplicates,
  as,
  largest,
  atMost,
}: QuestionOptions): void {
  const byType = why !== undefined && !LIKE_A_WORD.test(why);
  const given = (flags: Record<string, unknown>): string[] =>
    Object.keys(flags).filter((flag) => (flags[flag] ?? false) !== false);
  const plain = {
    'a reference': reference,
    '--symbol': symbol,
    '--why': byType ? undefined : why,
    '--duplicates': duplicates,
    '--as': as,
  };
  for (const flags of [
    { ...plain, '--why': why, '--retained': retained, '--against': against },
    { ...plain, '--against': against, '--largest': largest },
    { ...plain, '--at-most': atMost },
  ])
    if (given(flags).length > 1)
      throw new LayoutError(`${given(flags).slice(0, 2).join(' and ')} cannot be used together`);
}

export async function questionOf(options: QuestionOptions, sources: QuestionSources): Promise<Question> {
  const { reference, symbol, why, retained, against, duplicates, as, largest } = options;
  // A comparison has the holders in any case.
  checkTogether({ ...options, retained: retained && against === undefined });
  if (reference !== undefined && !LIKE_A_WORD.test(reference) && (await adviceToInspect(reference, sources.host)))
    throw new LayoutError(`${reference} is a second heap. To compare two, use: layout inspect NEW --against OLD`);
  if (reference !== undefined) return { kind: 'object', word: parseReference(reference) };
  if (symbol !== undefined) return { kind: 'symbol', name: symbol };
  if (why !== undefined)
    return LIKE_A_WORD.test(why) ? { kind: 'why', word: parseWord(why) } : { kind: 'holders', type: why, largest };
  if (against !== undefined) {
    const isImage = (await adviceToInspect(against, sources.host)) !== undefined;
    const before = isImage
      ? await earlierFigures(sources.host.open(against), { host: sources.host, progress: sources.progress })
      : savedFigures(sources.readText(against), against);
    return { kind: 'growth', before };
  }
  if (retained) return { kind: 'retained', largest };
  if (duplicates) return { kind: 'duplicates' };
  if (as !== undefined) return { kind: 'estimate', targets: await sources.loadTargets(as) };
  return { kind: 'census', largest };
}
