import { isInteger } from '../datum/datum.js';
import { print } from '../datum/printer.js';
import { type Argument, parseSubject } from '../encode/subject.js';
import { subjectTypeOf } from '../encode/subject-types.js';
import type { Machine } from '../gc/machine.js';
import type { Address, Word } from '../memory/word.js';
import type { Value } from '../model/value.js';
import { LayoutError } from '../support/errors.js';
import { datumOf, type Objects } from './objects.js';
import { type Expression, type Form, spellingOf } from './syntax.js';
import type { Result, Variables } from './variables.js';

/** For these a bare word is always just a name, whatever variables there are. */
const NAMED_TYPES = ['string', 'symbol', 'char', 'struct', 'record', 'struct-type'];

/** One `(alloc TYPE ARG…)`. Its arguments are those of the command line, and may also be variables and forms. */
export class Allocation {
  private readonly temporaries: Address[] = [];
  private readonly usedVariables: string[] = [];

  constructor(
    private readonly machine: Machine,
    private readonly variables: Variables,
    private readonly objects: Objects,
    private readonly evaluate: (expression: Expression) => Result,
  ) {}

  run({ operator, operands: [first, ...operands] }: Form): Word {
    const { machine } = this;
    const type = subjectTypeOf(first.kind === 'name' ? first.spelling : '');
    const args: Argument[] = [];
    const flags: { fill?: Argument; fillPointer?: Argument; noInit?: boolean } = {
      noInit: operator === 'alloc-no-init',
    };
    for (let i = 0; i < operands.length; i++) {
      const operand = operands[i];
      const word = operand.kind === 'name' ? operand.name : '';
      const next = (): Argument => {
        if (++i < operands.length) return this.argument(operands[i]);
        throw new LayoutError(`${word} needs a value after it`);
      };
      if (word === '--no-init') flags.noInit = true;
      else if (word === '--fill') flags.fill = next();
      else if (word === '--fill-pointer') flags.fillPointer = next();
      else if (operand.kind !== 'name' || !NAMED_TYPES.includes(type)) args.push(this.argument(operand));
      else
        args.push({
          text: operand.spelling,
          assigned: type === 'struct' || type === 'record' ? this.assigned(operand, next) : undefined,
        });
    }
    const word = this.objects.make(
      parseSubject(type, args, machine.model.scheme.dialect, { ...flags, limits: machine.limits }),
    );
    // The allocation may have collected, and only then were the arguments stored.
    for (const name of this.usedVariables) this.variables.read(name);
    for (const slot of this.temporaries) machine.roots.release(slot);
    return word;
  }

  /** What follows the `=` of a field, where that is a variable or the next operand. */
  private assigned(field: Extract<Expression, { kind: 'name' }>, next: () => Argument): Value | undefined {
    const [, name] = /=(.*)$/s.exec(field.name) ?? [];
    if (name === undefined || (name !== '' && !this.variables.has(name))) return undefined;
    const argument = name === '' ? next() : this.argument({ ...field, name });
    return argument.value ?? this.machine.read(argument.text);
  }

  private argument(operand: Expression): Argument {
    const { machine, variables, objects } = this;
    if (operand.kind === 'name' && !variables.has(operand.name)) return { text: operand.spelling };
    if (operand.kind === 'datum') {
      const { datum } = operand;
      return {
        value: datum,
        get text() {
          return !isInteger(datum) && datum.kind === 'string'
            ? datum.text
            : (spellingOf(datum) ?? print(datum, machine.model.scheme.dialect));
        },
      };
    }
    const result = this.evaluate(operand);
    if ('plain' in result) return { text: String(result.plain), value: datumOf(result) };
    const own = operand.kind === 'name' ? variables.slotOf(operand.name) : undefined;
    const slot = own ?? machine.roots.add('an operand');
    if (operand.kind === 'name') this.usedVariables.push(operand.name);
    else {
      machine.memory.setWord(slot, result.word);
      this.temporaries.push(slot);
    }
    return {
      value: { kind: 'held', slot },
      get text() {
        return objects.describe({ word: machine.memory.word(slot) });
      },
    };
  }
}
