/** What the kernel and the shell say when a process dies. It may be any program, so no runtime's model applies. */
import { lineCounter } from './passages.js';

/** What the C library says before it aborts a process that has misused `malloc`'s memory. */
export const ALLOCATOR_COMPLAINT =
  /\b(?:free|malloc|realloc|munmap_chunk|malloc_consolidate)\(\): [a-z][^\n]{0,60}|double free or corruption|corrupted (?:size vs\. prev_size|double-linked list)|pointer being freed was not allocated/;

const REPORTS: readonly [RegExp, string][] = [
  [
    ALLOCATOR_COMPLAINT,
    "is the C library's complaint that foreign memory was freed twice, used after it was freed, or overrun. It does not show the runtime, and the mistake is not in a collected heap",
  ],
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
