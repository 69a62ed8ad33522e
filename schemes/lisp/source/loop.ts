/** The `loop` that makes a list out of lists and counts. Any other is unknown. */
import { type Datum, EMPTY, list, nameOf } from '../../../src/plugin.js';
import { type Bindings, bind } from './bindings.js';
import { isTrue, knownItems, spliced, UNKNOWN } from './values.js';

const MOST_ROUNDS = 1000;

/** A variable's value in a round, or undefined once the loop is over. */
type Stepper = (round: number) => Datum | undefined;

export function evaluateLoop(clauses: readonly Datum[], bindings: Bindings, evaluate: (form: Datum) => Datum): Datum {
  let at = 0;
  const takes = (word: RegExp): boolean => word.test(nameOf(clauses[at]) ?? '') && ++at > 0;
  const next = (): Datum => clauses[at++] ?? UNKNOWN;

  function stepper(): Stepper | undefined {
    if (takes(/^IN$/)) {
      const items = knownItems(evaluate(next()));
      return items && ((round) => items[round]);
    }
    if (takes(/^=$/)) {
      const form = next();
      return () => evaluate(form);
    }
    const from = takes(/^(UP)?FROM$/) ? evaluate(next()) : 0;
    const isBelow = takes(/^BELOW$/);
    const limit = isBelow || takes(/^(UP)?TO$/) ? evaluate(next()) : Infinity;
    if (typeof from !== 'number' || typeof limit !== 'number') return undefined;
    return (round) => (from + round + Number(isBelow) <= limit ? from + round : undefined);
  }

  const variables: [Datum, Stepper][] = [];
  while (takes(/^(FOR|AS)$/)) {
    const [pattern, step] = [next(), stepper()];
    if (step === undefined) return UNKNOWN;
    variables.push([pattern, step]);
  }
  const body = at;
  const results: Datum[] = [];
  for (let round = 0; round < MOST_ROUNDS && results.length < MOST_ROUNDS; round++) {
    let isOver = false;
    for (const [pattern, step] of variables) {
      const value: Datum | undefined = isOver ? undefined : step(round);
      if (value === undefined) isOver = true;
      else bind(bindings, pattern, value, () => EMPTY);
    }
    for (at = body; at < clauses.length; ) {
      const wanted = takes(/^(WHEN|IF)$/) ? true : takes(/^UNLESS$/) ? false : undefined;
      const test = wanted === undefined ? undefined : next();
      const splices = takes(/^(APPEND|NCONC)(ING)?$/);
      if (!splices && !takes(/^COLLECT(ING)?$/)) return UNKNOWN;
      const form = next();
      if (isOver) continue;
      const holds = test === undefined ? wanted : isTrue(evaluate(test));
      if (test !== undefined && holds === undefined) return UNKNOWN;
      if (holds === wanted) results.push(...(splices ? spliced(evaluate(form)) : [evaluate(form)]));
    }
    if (isOver) return list(results);
  }
  return UNKNOWN;
}
