/** What the kernel and the shell say when a process dies. It may be any program, so no runtime's model applies. */
import { lineCounter } from './passages.js';

const REPORTS: readonly [RegExp, string][] = [
  [
    /Killed\s+process\s+\d|invoked\s+oom-killer|\boom-kill:|\bOOMKilled\b/,
    'says that the kernel killed a process for lack of memory, and not what filled it. Keep less alive, or give the machine or container more memory',
  ],
  [
    /\bsegfault\s+at\s+[\da-f]|\bgeneral\s+protection\s+(?:fault\s+)?ip:/,
    "is the kernel's report of a memory fault, with too little to tell its cause. Give what the runtime itself printed, or open the process's dump with layout inspect",
  ],
  [
    /\b(?:[Ss]egmentation\s+fault|Bus\s+error|SIGSEGV|SIGBUS)\b/,
    "reports a memory fault, but not its address or its runtime. Give what the runtime printed before it, or open the process's dump with layout inspect",
  ],
  [
    /(?:^|\d )Killed(?: {2}|$)/m,
    'says that a process was killed, and not why. If memory ran out, the kernel has logged it: see dmesg',
  ],
];

/** A sentence on the most telling of such reports in the text, if it has any. */
export function systemReportIn(log: string): string | undefined {
  for (const [pattern, meaning] of REPORTS) {
    const at = log.search(pattern);
    if (at >= 0) return `line ${lineCounter(log)(at)} ${meaning}`;
  }
  return undefined;
}
