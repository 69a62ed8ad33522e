/** The checks and the arithmetic of scripts. */
import type { Machine } from '../gc/machine.js';
import { hex } from '../memory/word.js';
import { LayoutError } from '../support/errors.js';
import { areEqual } from './equality.js';
import type { Objects } from './objects.js';
import type { Expression, Form } from './syntax.js';
import type { Result } from './variables.js';

const MOST_PLAIN_BITS = 256;

export class Comparisons {
  /** The last comparison with its operands' values, for a failed assertion to show. Ask before anything allocates. */
  lastCompared: () => string = () => '';

  constructor(
    private readonly machine: Machine,
    private readonly objects: Objects,
    private readonly evaluate: (expression: Expression) => Result,
  ) {}

  /** An address plus an offset is still raw bits; the distance between two addresses is a number. */
  calculate({ operator, operands }: Form): Result {
    const [[a, aRaw], [b, bRaw]] = operands.map((operand) => {
      const result = this.evaluate(operand);
      return [this.objects.integer(result), 'raw' in result && result.raw ? result : undefined] as const;
    });
    const plain = operator === '+' ? a + b : operator === '-' ? a - b : a * b;
    if (BigInt.asIntN(MOST_PLAIN_BITS, plain) !== plain)
      throw new LayoutError(`a plain number has at most ${MOST_PLAIN_BITS} bits`);
    const raw = operator !== '*' && !aRaw !== !bRaw;
    return { plain, raw, source: raw ? (aRaw ?? bRaw)?.source : undefined };
  }

  compareNumbers({ operator, operands }: Form): boolean {
    let isRaw = false;
    const [a, b] = operands.map((operand) => {
      const result = this.evaluate(operand);
      isRaw ||= 'raw' in result && result.raw === true;
      return this.objects.number(result);
    });
    const text = (number: bigint | number): string =>
      isRaw && typeof number === 'bigint' && number >= 0n ? hex(number) : String(number);
    this.lastCompared = () => `(${operator} ${text(a)} ${text(b)})`;
    return (
      (operator.includes('<') && a < b) ||
      (operator.includes('>') && a > b) ||
      (operator.includes('=') && a <= b && a >= b)
    );
  }

  compareValues({ operator, operands }: Form): boolean {
    const { machine, objects } = this;
    const [a, b] = this.both(operands[0], operands[1]);
    this.lastCompared = () => `(${operator} ${objects.describe(a)} ${objects.describe(b)})`;
    if ('plain' in a || 'plain' in b) return 'plain' in a && 'plain' in b && a.plain === b.plain;
    return (
      a.word === b.word ||
      (operator === 'equal?' && areEqual(machine.decode(a.word), machine.decode(b.word), machine.model.scheme.dialect))
    );
  }

  /** Two plain results, or else two words. Making either may move the other. */
  private both(first: Expression, second: Expression): [Result, Result] {
    const { objects } = this;
    const a = this.evaluate(first);
    if ('word' in a) {
      return objects.holding(a.word, (current) => {
        const word = objects.wordOf(this.evaluate(second));
        return [{ word: current() }, { word }];
      });
    }
    const b = this.evaluate(second);
    return 'plain' in b
      ? [a, b]
      : objects.holding(b.word, (current) => [{ word: objects.wordOf(a) }, { word: current() }]);
  }
}
