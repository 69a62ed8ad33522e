/** What `diff` says of a target when there is no subject. */
import type { Heading } from './common.js';
import type { SchemeReport } from './scheme.js';
export interface OverviewReport extends Heading, Pick<SchemeReport, 'tags'> {
  /** Missing if every integer is a block. */
  readonly fixnums?: SchemeReport['fixnums'];
  /** `bytes` leaves out the subject's type or code. A target that cannot hold it has an `error` instead. */
  readonly sizes: readonly {
    readonly name: string;
    readonly subject: string;
    readonly bytes?: number;
    readonly error?: string;
  }[];
}
