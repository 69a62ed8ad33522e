import type { Outcome, Problem } from '../../script/outcome.js';
import type { BitsReport } from './bits.js';
import type { Heading, Plain } from './common.js';
import type { ObjectsReport } from './objects.js';
import type { PassTrace } from './trace.js';

export interface RunReport extends Heading, Outcome<Plain<ObjectsReport>> {
  readonly collector: string;
  readonly script: string;
  readonly problem?: Problem & { readonly fields?: readonly BitsReport[] };
  readonly trace?: readonly PassTrace[];
}
