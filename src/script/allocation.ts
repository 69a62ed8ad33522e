import { isInteger } from '../datum/datum.js';
import { print } from '../datum/printer.js';
import { foldCase } from '../datum/symbols.js';
import { type Argument, parseSubject } from '../encode/subject.js';
import { cautionOn, subjectTypeOf, type ValueFlag, valueFlagOf } from '../encode/subject-types.js';
import type { Machine } from '../gc/machine.js';
import type { Address, Word } from '../memory/word.js';
import type { Value } from '../model/value.js';
import { LayoutError } from '../support/errors.js';
import { unknownNameMessage } from '../support/suggest.js';
import { datumOf, type Objects, type StructType } from './objects.js';
import { type Expression, type Form, spellingOf } from './syntax.js';
import type { Result, Variables } from './variables.js';

/** For these a bare word is always just a name, whatever variables there are, but for a struct's descriptor. */
const NAMED_TYPES = ['string', 'symbol', 'char', 'struct', 'record', 'standard-object', 'struct-type'];

/** One `(alloc TYPE ARG…)`. Its arguments are those of the command line, and may also be variables and forms. */
export class Allocation {
  private readonly temporaries: Address[] = [];
  private readonly usedVariables: string[] = [];

  constructor(
    private readonly machine: Machine,
    private readonly variables: Variables,
    private readonly objects: Objects,
    private readonly evaluate: (expression: Expression) => Result,
    private readonly warn: (text: string) => void,
  ) {}

  run({ operator, operands: [first, ...operands] }: Form): Word {
    const { machine } = this;
    const typed = first.kind === 'name' ? first.spelling : '';
    const type = subjectTypeOf(typed);
    const args: Argument[] = [];
    const flags: Partial<Record<ValueFlag, Argument>> & { noInit?: boolean } = {
      noInit: operator === 'alloc-no-init',
    };
    const declared = type === 'struct' || type === 'record' ? this.declaredType(type, operands) : undefined;
    if (declared !== undefined) args.push({ text: declared.name });
    for (let i = args.length; i < operands.length; i++) {
      const operand = operands[i];
      const word = operand.kind === 'name' ? operand.name : '';
      const next = (): Argument => {
        if (++i < operands.length) return this.argument(operands[i]);
        throw new LayoutError(`${word} needs a value after it`);
      };
      const flag = valueFlagOf(word);
      if (word === '--no-init') flags.noInit = true;
      else if (flag !== undefined) flags[flag] = next();
      else if (operand.kind !== 'name' || !NAMED_TYPES.includes(type)) args.push(this.argument(operand));
      else
        args.push({
          text: operand.spelling,
          assigned: ['struct', 'record', 'standard-object'].includes(type) ? this.assigned(operand, next) : undefined,
        });
    }
    const { dialect } = machine.model.scheme;
    const all = declared === undefined ? args : [args[0], ...this.inOrder(declared, args.slice(1))];
    const value = parseSubject(typed, all, dialect, { ...flags, limits: machine.limits });
    const caution =
      operands[0]?.kind === 'name'
        ? undefined
        : cautionOn(
            typed,
            all.map(({ text }) => text),
          );
    if (caution !== undefined) this.warn(caution);
    const word = this.objects.make(value);
    if (!isInteger(value) && value.kind === 'request' && value.type === 'struct-type')
      this.objects.declare(value, word);
    // The allocation may have collected, and only then were the arguments stored.
    for (const name of this.usedVariables) this.variables.read(name);
    for (const slot of this.temporaries) machine.roots.release(slot);
    return word;
  }

  /** The type whose descriptor stands where the name would, in a variable or as a form. */
  private declaredType(type: string, [first, ...fields]: readonly Expression[]): StructType | undefined {
    const { variables, objects } = this;
    if (first === undefined || first.kind === 'datum') return undefined;
    if (first.kind === 'name') {
      if (!variables.has(first.name)) return undefined;
      const held = variables.typeOf(first.name);
      if (held !== 'struct-type') {
        if (fields.length === 0 && held !== type)
          this.warn(`${first.spelling} holds no descriptor, so this makes a new type named ${first.spelling}`);
        return undefined;
      }
      this.usedVariables.push(first.name);
    }
    const declared = objects.structTypeOf(objects.wordOf(this.evaluate(first)));
    if (type !== 'struct') throw new LayoutError(`${declared.name} is a struct type, so write (alloc struct …)`);
    return declared;
  }

  /** An argument for each of a type's fields, whichever of them were given. */
  private inOrder({ name, fields }: StructType, given: readonly Argument[]): Argument[] {
    const fieldOf = ({ text }: Argument): string => foldCase(text.split('=')[0], this.machine.model.scheme.dialect);
    const stray = given.map(fieldOf).find((field) => !fields.includes(field));
    if (stray !== undefined) throw new LayoutError(unknownNameMessage(`field of ${name}`, stray, fields));
    return fields.flatMap((field) => {
      const own = given.filter((argument) => fieldOf(argument) === field);
      return own.length > 0 ? own : { text: field };
    });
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
