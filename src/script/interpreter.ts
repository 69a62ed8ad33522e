import { isInteger } from '../datum/datum.js';
import type { CollectionRequest, GcListener } from '../gc/events.js';
import { CorruptHeap, HeapExhausted } from '../gc/findings.js';
import type { Machine } from '../gc/machine.js';
import type { Word } from '../memory/word.js';
import { grouped } from '../support/english.js';
import { isLayoutError, LayoutError, SourceError } from '../support/errors.js';
import { checkLimit } from '../support/limits.js';
import { chooseName, closestName } from '../support/suggest.js';
import { Allocation } from './allocation.js';
import { Comparisons } from './comparisons.js';
import { HazardChecker } from './hazards.js';
import { Objects } from './objects.js';
import { type Outcome, type Problem, type ScriptLine, type ScriptOutput, Stop } from './outcome.js';
import { type Expression, type Form, namesIn, type Script } from './syntax.js';
import { type Result, Variables } from './variables.js';
import { bytesRetained, explainWhy } from './why.js';

export interface RunOptions<Shown> {
  /** What `when-scheme` knows this target by. */
  readonly names: readonly string[];
  /** The names of other targets, so that a misspelt one is not silently skipped. */
  readonly otherNames: readonly string[];
  readonly listener?: GcListener;
  /** Whether each `raw-store!` is followed by a minor collection, as soon as one could happen. */
  readonly testsRawStores?: boolean;
  show(word: Word): Shown;
}

const NOTHING: Result = { plain: true };
const COMPARISONS = ['=', '<', '>', '<=', '>=', 'eq?', 'equal?'];
const CONTROLS = ['when-scheme', 'repeat', 'without-gc'];
const SHOWN_LINE_LENGTH = 200;

class Interpreter<Shown> {
  private readonly variables: Variables;
  private readonly objects: Objects;
  private readonly comparisons: Comparisons;
  private readonly output: ScriptOutput<Shown>[] = [];
  private readonly lines = new Map<number, ScriptLine>();
  private readonly warnings = new Set<string>();
  private assertions = 0;
  /** Whether anything has run but the forms that only decide what runs. */
  private hasActed = false;
  /** The expression being run. It is left as it is when an error passes, so that it names the place. */
  private current: Expression | undefined;
  /** How often the enclosing `repeat` forms run what is inside them. */
  private rounds = 1;

  constructor(
    private readonly script: Script,
    private readonly machine: Machine,
    private readonly options: RunOptions<Shown>,
  ) {
    this.variables = new Variables(machine);
    const hazards = new HazardChecker(machine, this.variables, () => this.line());
    this.objects = new Objects(machine, hazards);
    this.comparisons = new Comparisons(machine, this.objects, (expression) => this.evaluate(expression));
    machine.heap.listener = (event) => {
      options.listener?.(event);
      hazards.listen(event);
    };
  }

  run(): Outcome<Shown> {
    let ending: Pick<Outcome, 'problem' | 'error'> = {};
    try {
      this.runAll(this.script.forms);
      if (!this.hasActed) this.warnOfNothing();
      this.current = this.script.forms.at(-1);
      // A mistake in the last lines would otherwise meet no collection.
      this.machine.provoke();
    } catch (error) {
      const problem = problemIn(error);
      if (problem !== undefined) ending = { problem: { ...problem, exposed: this.line() } };
      else if (!isLayoutError(error)) throw error;
      else
        ending = {
          error: new SourceError(error.message, this.current?.position ?? { line: 1, column: 1 }, this.script.source)
            .message,
        };
    }
    return {
      passed: !ending.problem && !ending.error,
      assertions: this.assertions,
      collections: this.machine.heap.collections,
      output: this.output,
      ...ending,
      warnings: this.warnings.size === 0 ? undefined : [...this.warnings],
    };
  }

  private warnOfNothing(): void {
    const { source, forms } = this.script;
    const why = forms.length === 0 ? 'has no forms' : `runs nothing on ${this.machine.model.label}`;
    this.warnings.add(`${source} ${why}, so it checks nothing`);
  }

  private line(): ScriptLine {
    const line = this.current?.position.line ?? 1;
    if (!this.lines.has(line))
      this.lines.set(line, { line, text: (this.script.lines[line - 1] ?? '').trim().slice(0, SHOWN_LINE_LENGTH) });
    return this.lines.get(line) as ScriptLine;
  }

  /** `keepsLast` is for a body whose value is used. */
  private runAll(forms: readonly Expression[], keepsLast = false): Result {
    let last = NOTHING;
    for (const form of forms) {
      this.hasActed ||= form.kind !== 'form' || !CONTROLS.includes(form.operator);
      last = this.evaluate(form);
      if (this.machine.holdsOnCollecting === 0 && !(keepsLast && form === forms.at(-1))) this.reclaimAfter(form);
    }
    return last;
  }

  private reclaimAfter(form: Expression): void {
    const outer = this.current;
    this.current = form;
    this.machine.heap.reclaim();
    this.current = outer;
  }

  private evaluate(expression: Expression): Result {
    const outer = this.current;
    this.current = expression;
    const result = expression.kind === 'form' ? this.form(expression) : this.atom(expression);
    this.current = outer;
    return result;
  }

  private atom(expression: Exclude<Expression, Form>): Result {
    if (expression.kind === 'name') {
      const isConstant = !this.variables.has(expression.name) && ['t', 'nil'].includes(expression.name);
      if (!isConstant) return this.variables.read(expression.name);
      return expression.name === 't'
        ? { plain: true }
        : { word: this.objects.make({ kind: 'constant', name: 'empty' }) };
    }
    const { datum } = expression;
    if (isInteger(datum)) return { plain: BigInt(datum) };
    if (datum.kind === 'constant' && (datum.name === 'true' || datum.name === 'false'))
      return { plain: datum.name === 'true' };
    return { word: this.objects.make(datum) };
  }

  private form(form: Form): Result {
    const { machine, objects, variables } = this;
    const { operator, operands } = form;
    const operand = (index: number): Result => this.evaluate(operands[index]);
    const [first] = operands;
    const name = first?.kind === 'name' ? first.name : '';
    switch (operator) {
      case 'define':
      case 'local':
        variables.bind(
          name,
          first.kind === 'name' ? first.spelling : '',
          operator === 'local',
          this.valueToKeep(operands[1]),
          this.line(),
        );
        return NOTHING;
      case 'set!':
        variables.assign(name, this.valueToKeep(operands[1]), this.line());
        return NOTHING;
      case 'drop':
        variables.drop(name);
        return NOTHING;
      case 'with-root': {
        let last = NOTHING;
        variables.withRoot(name, () => {
          last = this.runAll(operands.slice(1), true);
        });
        return last;
      }
      case 'without-gc': {
        machine.holdsOnCollecting++;
        const last = this.runAll(operands, true);
        machine.holdsOnCollecting--;
        return last;
      }
      case 'alloc':
      case 'alloc-no-init':
        return {
          word: new Allocation(
            machine,
            variables,
            objects,
            (expression) => this.evaluate(expression),
            (text) => this.warnings.add(`${this.script.source}:${form.position.line}: ${text}`),
          ).run(form),
        };
      case 'static':
        return { word: objects.toStatic(objects.wordOf(operand(0))) };
      case 'ref':
      case 'word': {
        const index = objects.integer(operand(1));
        const object = objects.block(operand(0));
        return operator === 'ref' ? objects.ref(object, index) : objects.rawWord(object, index);
      }
      case 'store!':
      case 'raw-store!':
        return this.store(form);
      case 'bits': {
        const value = operand(0);
        const source = 'source' in value ? value.source : undefined;
        return { plain: BigInt.asUintN(machine.model.bits, objects.integer(value)), raw: true, source };
      }
      case 'gc':
        machine.collect(
          chooseName<CollectionRequest>('kind of collection', name.replace(/^(major)?$/, 'full'), [
            'full',
            'minor',
            'auto',
          ]),
        );
        return NOTHING;
      case 'size':
      case 'deep-size':
        return { plain: BigInt(objects.size(objects.wordOf(operand(0)), operator === 'deep-size')) };
      case 'retained':
        variables.read(name);
        return { plain: BigInt(bytesRetained(machine, variables.slotOf(name))) };
      case 'address':
        return objects.address(objects.block(operand(0)));
      case 'generation': {
        const { address } = objects.block(operand(0));
        return {
          plain: BigInt(machine.isStatic(address) ? machine.heap.oldest + 1 : machine.heap.generationOf(address)),
        };
      }
      case 'broken?':
        return { plain: objects.isBroken(objects.block(operand(0))) };
      case 'vector?':
      case 'struct?':
        return { plain: objects.is(operator, operand(0)) };
      case 'assert':
        return this.assert(first);
      case 'not':
        return { plain: !objects.isTrue(operand(0)) };
      case 'eq?':
      case 'equal?':
        return { plain: this.comparisons.compareValues(form) };
      case '+':
      case '-':
      case '*':
        return this.comparisons.calculate(form);
      case 'repeat':
        return this.repeat(objects.integer(operand(0)), operands.slice(1));
      case 'when-scheme':
        if (this.isTarget(namesIn(first) ?? [])) this.runAll(operands.slice(1));
        return NOTHING;
      case 'show': {
        const word = objects.wordOf(operand(0));
        return this.say(objects.describe({ word }), this.options.show(word));
      }
      case 'print':
        return this.say(operands.map((each) => this.printed(each)).join(' '));
      case 'why':
        return this.say(explainWhy(machine, objects.block(operand(0))));
      default:
        return { plain: this.comparisons.compareNumbers(form) };
    }
  }

  /** A literal too large for a fixnum is an object once it is in a variable. */
  private valueToKeep(expression: Expression): Result {
    const result = this.evaluate(expression);
    const isBignum =
      expression.kind === 'datum' &&
      isInteger(expression.datum) &&
      this.machine.model.immediates.hasFixnums &&
      !this.machine.model.immediates.isFixnum(expression.datum);
    return isBignum ? { word: this.objects.wordOf(result) } : result;
  }

  /** The value is made before the object is looked at, as in `slot = allocate()`, the order that C gets wrong. */
  private store({ operator, operands: [target, index, source] }: Form): Result {
    const { objects, machine } = this;
    const value = this.evaluate(source);
    const isBits = source.kind === 'form' && source.operator === 'bits';
    const isRaw = 'plain' in value && value.raw === true && (operator === 'raw-store!' || isBits);
    const store = (word: () => Word): void => {
      const slot = objects.integer(this.evaluate(index));
      objects.store(objects.block(this.evaluate(target)), slot, word(), operator === 'store!', isRaw);
    };
    if (isRaw) store(() => objects.bitsToStore(value));
    else objects.holding(objects.wordOf(value), store);
    if (operator === 'raw-store!' && this.options.testsRawStores) machine.isMinorDue = true;
    return NOTHING;
  }

  private assert(condition: Expression): Result {
    this.assertions++;
    if (this.objects.isTrue(this.evaluate(condition))) return NOTHING;
    const isComparison = condition.kind === 'form' && COMPARISONS.includes(condition.operator);
    throw new Stop({
      rule: 'assertion-failed',
      message: isComparison ? `${this.comparisons.lastCompared()} is false` : 'the condition is false',
    });
  }

  private repeat(count: bigint, body: readonly Expression[]): Result {
    if (count < 0n) throw new LayoutError(`repeat wants a count of 0 or more, not ${count}`);
    const outer = this.rounds;
    this.rounds *= Number(count);
    checkLimit(
      'repeat',
      this.rounds,
      this.machine.limits,
      `this repeat would run its forms ${grouped(this.rounds)} times`,
    );
    for (let round = Number(count); round > 0; round--) this.runAll(body);
    this.rounds = outer;
    return NOTHING;
  }

  private isTarget(wanted: readonly string[]): boolean {
    const { names, otherNames } = this.options;
    const known = [...names, ...otherNames];
    for (const name of wanted) {
      // A name like none of ours may be a plug-in's.
      const closest = known.includes(name) ? undefined : closestName(name, known);
      if (closest !== undefined) throw new LayoutError(`unknown scheme '${name}'. Did you mean ${closest}?`);
    }
    return wanted.some((name) => names.includes(name));
  }

  /** A literal string is a label: it is not allocated, and prints without quotes. */
  private printed(expression: Expression): string {
    const literal = expression.kind === 'datum' ? expression.datum : 0;
    return !isInteger(literal) && literal.kind === 'string'
      ? literal.text
      : this.objects.describe(this.evaluate(expression), Number.POSITIVE_INFINITY);
  }

  private say(text: string, shown?: Shown): Result {
    this.output.push({ line: this.line().line, text, shown });
    return NOTHING;
  }
}

function problemIn(error: unknown): Omit<Problem, 'exposed'> | undefined {
  if (error instanceof Stop) return error.problem;
  if (error instanceof HeapExhausted)
    return { rule: 'heap-exhausted', message: error.message.replace(/^heap exhausted: /, '') };
  return error instanceof CorruptHeap ? { rule: 'corrupt-heap', message: error.message } : undefined;
}

/** Runs a script on a fresh machine, checking the heap after each collection, and stops at its first problem. */
export function runScript<Shown>(script: Script, machine: Machine, options: RunOptions<Shown>): Outcome<Shown> {
  return new Interpreter(script, machine, options).run();
}
