import type { Shape } from '../model/shape.js';
import type { Stream } from './stream.js';

/** How a collector treats one kind of block, beyond copying it. */
export interface Treatment {
  readonly stream: Stream;
  /** The policy is asked where each one goes, whatever its size. */
  readonly ask?: boolean;
  /** Its fields are forwarded as soon as it is copied, which makes their targets depth-first. */
  readonly eager?: boolean;
  /** Its padding is zeroed in the copy. */
  readonly clearsPadding?: boolean;
}

/** Whether all the words of a block but the first read as values, so that a scan may step through it blindly. */
function isBoxed({ pattern, block, places, valueRuns, elementsAreValues }: Shape): boolean {
  const holdsValues = block.elements === undefined ? valueRuns.length > 0 : elementsAreValues;
  const hasRawPayload = places.some(({ field, role }) => field.kind === 'raw' && role === 'payload');
  return pattern.mask === 0n || (holdsValues && !hasRawPayload && valueRuns.length <= 2);
}

/** What a copying collector does with one row of the block table. */
export class Plan {
  readonly stream: Stream;
  readonly ask: boolean;
  readonly eager: boolean;
  readonly clearsPadding: boolean;
  readonly alignsData: boolean;
  readonly boxed: boolean;
  /** Where the cdr is, in a pair whose chain is copied at once; else -1. */
  readonly chainCell: number;
  /** Whether copying it takes anything more than moving its cells. */
  readonly unusual: boolean;
  /** These three are the shape's own. */
  readonly displacement: number;
  readonly headCells: number;
  readonly leastCells: number;

  constructor(
    readonly shape: Shape,
    treatment: Treatment,
    followsCdrs: boolean,
  ) {
    ({ displacement: this.displacement, headCells: this.headCells, leastCells: this.leastCells } = shape);
    this.stream = treatment.stream;
    this.ask = treatment.ask ?? false;
    this.eager = treatment.eager ?? false;
    this.clearsPadding = treatment.clearsPadding ?? false;
    this.alignsData = shape.block.dataAlignment !== undefined;
    this.boxed = isBoxed(shape);
    const cdr = followsCdrs && shape.type === 'pair' ? shape.place('cdr') : undefined;
    this.chainCell = cdr === undefined ? -1 : cdr.offset >> 2;
    this.unusual = this.ask || this.eager || this.alignsData || shape.knowsItsPlace;
  }
}
