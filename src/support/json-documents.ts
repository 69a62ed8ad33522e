import { messageOf, type Position, SourceError } from './errors.js';

function positionOf(text: string, offset: number): Position {
  let [line, lineStart] = [1, 0];
  for (let at = text.indexOf('\n'); at >= 0 && at < offset; at = text.indexOf('\n', at + 1))
    [line, lineStart] = [line + 1, at + 1];
  return { line, column: offset - lineStart + 1 };
}

/** Where the object or array that starts at `start` ends, or -1 if it never does. */
function endOfDocument(text: string, start: number): number {
  let depth = 0;
  let isInString = false;
  for (let at = start; at < text.length; at++) {
    const character = text[at];
    if (isInString && character === '\\') at++;
    else if (character === '"') isInString = !isInString;
    else if (!isInString && (character === '{' || character === '[')) depth++;
    else if (!isInString && (character === '}' || character === ']') && --depth === 0) return at + 1;
  }
  return -1;
}

/** The JSON documents in a text: one to a line or pretty-printed, with `#`, `//` or `;` comment lines between them. */
export function splitJsonDocuments(text: string, source: string): unknown[] {
  const documents: unknown[] = [];
  const between = /\s+|(?:#|\/\/|;).*/y;
  for (let at = 0; at < text.length; ) {
    between.lastIndex = at;
    if (between.test(text)) {
      at = between.lastIndex;
      continue;
    }
    const start = at;
    if (text[start] !== '{' && text[start] !== '[')
      throw new SourceError('this is not JSON; save it with --json', positionOf(text, start), source);
    at = endOfDocument(text, start);
    if (at < 0) throw new SourceError('the JSON that starts here is cut short', positionOf(text, start), source);
    try {
      documents.push(JSON.parse(text.slice(start, at)));
    } catch (error) {
      const curly = text.slice(start, at).search(/[{,:]\s*[“”‘’]/);
      const offset = curly >= 0 ? curly + 1 : Number(/position (\d+)/.exec(messageOf(error))?.[1] ?? 0);
      throw new SourceError(
        curly >= 0 ? 'JSON needs straight quotes ("), and these are curly quotes' : 'this is not valid JSON',
        positionOf(text, start + offset),
        source,
      );
    }
  }
  return documents;
}
