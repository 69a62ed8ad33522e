import type { Collection } from '../gc/events.js';

export type Rule =
  | 'missed-barrier'
  | 'stale-local'
  | 'uninitialised-slot'
  | 'static-points-into-heap'
  | 'raw-bits'
  | 'too-many-roots'
  | 'corrupt-heap'
  | 'heap-exhausted'
  | 'assertion-failed';

export interface ScriptLine {
  readonly line: number;
  readonly text: string;
}

/** Why a script stopped. */
export interface Problem {
  readonly rule: Rule;
  readonly message: string;
  /** Where the mistake was made, and where it came to light. */
  readonly caused?: ScriptLine;
  readonly exposed: ScriptLine;
  /** Where a local's object was moved or freed. */
  readonly collected?: ScriptLine;
  /** In which pass that was, from 1. */
  readonly pass?: number;
  readonly object?: { readonly type: string; readonly address: string; readonly variable?: string };
  readonly slot?: { readonly name: string; readonly address: string };
  /** The bad word. */
  readonly word?: string;
  readonly remedy?: string;
}

/** What `print`, `why` or `show` gave. `shown` is the drawing of `show`, in whatever form the caller made it. */
export interface ScriptOutput<Shown> {
  readonly line: number;
  readonly text: string;
  readonly shown?: Shown;
}

export interface Outcome<Shown = unknown> {
  readonly passed: boolean;
  readonly assertions: number;
  readonly collections: readonly Collection[];
  readonly output: readonly ScriptOutput<Shown>[];
  readonly problem?: Problem;
  /** A mistake in the script itself, such as an unknown name, with its place. */
  readonly error?: string;
  /** What is likely a slip, though it fails nothing. */
  readonly warnings?: readonly string[];
}

/** Carries a problem out of the interpreter, which adds the line that it was running. */
export class Stop extends Error {
  constructor(readonly problem: Omit<Problem, 'exposed'>) {
    super(problem.message);
  }
}
