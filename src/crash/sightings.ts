/** Finds one runtime's messages in a log, in time that is linear in the log's length. */
import { cleanings } from './cleaning.js';
import type { CrashFormat, CrashMessage } from './format.js';
import { everyMatch, type Line, lineCounter, passagesOf } from './passages.js';

export interface Sighting {
  readonly message: CrashMessage;
  /** Its line in the log, from 1. */
  readonly line: number;
  readonly lastLine: number;
  /** The cleaned text from the message's start to the next one's. */
  readonly text: string;
  /** The last mention of the release before it, or else the first. */
  readonly banner?: string;
}

const LONGEST_MESSAGE = 8000;

/** In digits: the worth of any other fact, and the price of a message, since a wrong cleaning may split a crash. */
const WEIGHT = { fact: 0.01, message: -0.5 };

/** A place, and words that are only quoted, show nothing of how well a text was read. */
const UNWEIGHED = new Set(['at', 'said', 'isAmbiguous']);

/** How much was read. A number that a wrong cleaning has cut is shorter, or is not read at all. */
function contentOf(value: unknown): number {
  if (typeof value === 'number' || typeof value === 'bigint') return String(value).length;
  if (typeof value !== 'object' || value === null) return value ? WEIGHT.fact : 0;
  let content = 0;
  for (const [key, member] of Object.entries(value)) if (!UNWEIGHED.has(key)) content += contentOf(member);
  return content;
}

function bestReading(passage: readonly Line[], signs: RegExp, format: CrashFormat) {
  let best = { lines: passage, text: '', messages: [] as CrashMessage[], score: -Infinity };
  for (const lines of cleanings(passage, signs)) {
    const text = lines.map((line) => line.text).join('\n');
    if (text === best.text) continue;
    const messages = format.read(text);
    const score = messages.length === 0 ? -Infinity : contentOf(messages) + WEIGHT.message * messages.length;
    if (score > best.score) best = { lines, text, messages, score };
  }
  return best;
}

/** `log` has been through `visibleText`. */
export function sightingsIn(log: string, signs: RegExp, format: CrashFormat): Sighting[] {
  const bannerLine = lineCounter(log);
  const banners = Array.from(format.banner ? everyMatch(log, format.banner) : [], (match) => ({
    text: match[0],
    line: bannerLine(match.index),
  }));
  const sightings: Sighting[] = [];
  let nearest = 0;
  for (const passage of passagesOf(log, signs)) {
    const { lines, text, messages } = bestReading(passage, signs, format);
    const lineAt = lineCounter(text);
    for (const [index, message] of messages.entries()) {
      const line = lines[lineAt(message.at) - 1].number;
      while (nearest + 1 < banners.length && banners[nearest + 1].line <= line) nearest++;
      const end = Math.min(message.at + LONGEST_MESSAGE, messages[index + 1]?.at ?? Infinity);
      const lastLine = lines[lineAt(end - 1) - 1].number;
      sightings.push({ message, line, lastLine, text: text.slice(message.at, end), banner: banners[nearest]?.text });
    }
  }
  return sightings;
}
