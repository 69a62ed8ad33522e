/** The heap at one moment of a recorded pass, found by playing its steps. */
import type { PassTrace, Step, TracedObject } from '../../report/trace.js';

export interface Copy {
  readonly object: TracedObject;
  readonly original: TracedObject;
  readonly space: string;
  readonly free: string;
}

export interface Moment {
  /** The steps so far. */
  readonly played: readonly Step[];
  readonly copies: readonly Copy[];
  /** The words written so far, by address. */
  readonly written: ReadonlyMap<number, string>;
}

export function contains({ address, size }: TracedObject, slot: string | undefined): boolean {
  return Number(slot) >= Number(address) && Number(slot) < Number(address) + size;
}

function play(objects: readonly TracedObject[], played: readonly Step[]): Moment {
  const copies = played.flatMap(({ copy }): Copy[] => {
    const original = objects.find(({ address }) => address === copy?.from);
    if (copy === undefined || original === undefined) return [];
    const reference = `0x${(Number(copy.to) + Number(original.reference) - Number(original.address)).toString(16)}`;
    return [{ object: { ...original, address: copy.to, reference }, original, space: copy.space, free: copy.free }];
  });
  const written = new Map(played.flatMap(({ writes }) => writes.map(({ address, value }) => [Number(address), value])));
  return { played, copies, written };
}

/** Just after a copy in the middle of the pass: if it can be, one made while scanning other copies, past the roots. */
export function middleOf({ before, steps }: PassTrace): Moment {
  const objects = before.objects ?? [];
  const { copies } = play(objects, steps);
  const copying = steps.filter(({ copy }) => copy !== undefined);
  const scanning = copying.filter(({ scan }) => copies.some(({ object }) => contains(object, scan)));
  const rootsDone = steps.findIndex(({ type }, i) => type === 'phase' && i > steps.indexOf(copying[0]));
  const later = scanning.filter((step) => steps.indexOf(step) > rootsDone);
  const acting = steps.filter(({ type }) => type !== 'phase');
  const choice = [later, scanning, copying, acting].find((some) => some.length > 0) ?? [];
  return play(objects, steps.slice(0, steps.indexOf(choice[(choice.length - 1) >> 1]) + 1));
}
