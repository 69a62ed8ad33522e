/** CHICKEN's stack holds no callers, so it keeps its latest calls, and prints those in place of a backtrace. */
import { type Diagnosis, oneLine } from '../../src/plugin.js';

/** Each call with its place, the last first. */
export type CallHistory = readonly string[];

/** A compiled call has its file and line, and an interpreted one its form and the procedure around that. */
const CALL = /(?<!\S)(?:(\S{1,200}:\d{1,7}):?\s+([^\s<]\S{0,200})|<eval>\s+(?:\[(\S{1,80})\]\s+)?(\([^\n]*))/g;
const LONGEST_FORM = 60;

/** A history that lacks the mark on its last call was cut, and does not show where the program was. */
export function readCallHistory(text: string): CallHistory | undefined {
  const end = text.search(/(?:<|&lt;)--/);
  if (end < 0) return undefined;
  const matches = [...text.slice(0, end).matchAll(CALL)];
  const calls = matches.map(([, place, name, owner, form]) => {
    if (form === undefined) return `${name.replace(/^(?:scheme|chicken\.[\w.-]+)#/, '')} at ${place}`;
    const shown = oneLine(form);
    return `${shown.length > LONGEST_FORM ? `${shown.slice(0, LONGEST_FORM)}…` : shown}${owner ? ` in ${owner}` : ''}`;
  });
  // The marked call may have no place.
  const last = matches.at(-1);
  const [unplaced] =
    /\S+(?=\s*$)/.exec(text.slice(Math.max(end - 200, last ? last.index + last[0].length : 0), end)) ?? [];
  return [...calls, ...(unplaced ? [unplaced] : [])].reverse();
}

export function historyParts(history: CallHistory = []): Pick<Diagnosis, 'frames' | 'calls' | 'isCallHistory'> {
  const calls = [...new Set(history)].map((name) => ({ name, count: history.filter((each) => each === name).length }));
  return history.length === 0 ? {} : { frames: history, calls, isCallHistory: true };
}
