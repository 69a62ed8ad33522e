/** The controls. Each is a view of the command line, and gives back an edited one. */
import type { Catalogue, PlaygroundData } from '../../playground-data.js';
import { button, element } from '../dom.js';
import { CollectorSwitches, withUsableCollectors } from './collectors.js';
import {
  COLLECTOR,
  type CommandLine,
  entryOf,
  FORMAT,
  isOneOf,
  listOf,
  operandsOf,
  readsInput,
  SCHEME,
  subjectText,
  valuesOf,
  withList,
  withOption,
  withWord,
  wordsOf,
} from './command.js';
import { Editor, textArea } from './editor.js';
import { writeShell } from './shell.js';
import { TargetSwitches } from './targets.js';
import type { Task } from './tasks.js';

const FILE = ['--file', '-f'];
const WORKLOAD = '--workload';

export interface FormActions {
  /** `control` is the one that is being typed in, and must be left as it is. */
  edit(line: CommandLine, control?: HTMLElement): void;
  open(text: string): void;
}

function entry(name: string, control: HTMLElement): HTMLElement {
  return element('div', 'entry', element('span', 'what', name), control);
}

export class Form {
  readonly root: HTMLElement;
  readonly editor = new Editor((text) => this.editInput(text));
  private readonly purpose = element('p', 'purpose');
  private readonly examples = element('select');
  private readonly subject = textArea('Subject', (text) => this.editSubject(text));
  private readonly subjectField = element('label', 'entry subject', element('span', 'what'), this.subject);
  private readonly inputField = element('div', 'entry', element('span', 'what'), this.editor.root);
  private readonly targets: TargetSwitches;
  private readonly collectors: CollectorSwitches;
  private readonly collectorsField: HTMLElement;
  /** The task's own fields, by their flags. */
  private readonly fields = new Map<string, HTMLInputElement>();
  private readonly fieldsRow = element('div', 'fields');
  /** The options that have no control. */
  private readonly options = element('div', 'targets');
  private readonly optionsField = entry('Options', this.options);
  private line: CommandLine = { name: '', operands: [], options: [] };
  private task: Task | undefined;

  constructor(
    private readonly catalogue: Catalogue,
    private readonly files: PlaygroundData['files'],
    private readonly actions: FormActions,
  ) {
    this.targets = new TargetSwitches(catalogue.schemes, catalogue.further, (targets) =>
      actions.edit(withUsableCollectors(catalogue, withList(this.line, SCHEME, targets))),
    );
    this.collectors = new CollectorSwitches(catalogue, (names) => actions.edit(withList(this.line, COLLECTOR, names)));
    this.collectorsField = entry('Collector', this.collectors.root);
    this.examples.setAttribute('aria-label', 'Examples');
    this.examples.addEventListener('change', () => actions.open(this.examples.value));
    const settings = [entry('Runtimes', this.targets.root), this.collectorsField, this.fieldsRow, this.optionsField];
    const top = element('div', 'intro', this.purpose, this.examples);
    this.root = element('div', 'form', top, this.subjectField, this.inputField, settings);
  }

  get hasEditor(): boolean {
    return !this.inputField.hidden;
  }

  /** `text` is the line as a shell writes it. */
  show(line: CommandLine, text: string, task: Task | undefined, control?: HTMLElement): void {
    if (task !== this.task || this.purpose.textContent === '') this.showTask(task);
    [this.line, this.task] = [line, task];
    this.examples.selectedIndex = (task?.examples.findIndex(([, example]) => example === text) ?? -1) + 1;
    const file = this.fileShown();
    if (control !== this.subject) this.subject.value = subjectText(line.operands.filter((word) => word !== '-'));
    this.inputField.hidden = file === undefined && !readsInput(line);
    if (control !== this.editor.area)
      this.editor.setText((file === undefined ? (line.input ?? '') : this.files[file]).replace(/\n$/, ''));
    this.targets.show(listOf(line, SCHEME), entryOf(this.catalogue, line.name)?.takesOneTarget ?? false);
    this.collectors.show(line);
    for (const [flag, input] of this.fields) if (input !== control) input.value = valuesOf(line, [flag]).at(-1) ?? '';
    this.showOptions();
  }

  /** Nothing that applies is hidden, though it came with an example. */
  private showOptions(): void {
    const { line, task } = this;
    const controlled = [
      ...SCHEME,
      ...FORMAT,
      ...this.fields.keys(),
      ...(task?.collects ? COLLECTOR : []),
      ...(this.hasEditor ? FILE : []),
    ];
    const drawn = line.options
      .filter((option) => !isOneOf(controlled, option))
      .map((option) => {
        const text = writeShell({ words: option });
        const without = { ...line, options: line.options.filter((each) => each !== option) };
        return button('option', `${text} ×`, `Remove ${text}`, () => this.actions.edit(without));
      });
    this.options.replaceChildren(...drawn);
    this.optionsField.hidden = drawn.length === 0;
  }

  private fieldFor([title, flag, placeholder]: NonNullable<Task['fields']>[number]): HTMLElement {
    const input = Object.assign(element('input'), { placeholder, spellcheck: false, autocapitalize: 'off' });
    input.addEventListener('input', () => {
      const value = input.value.trim();
      // A workload takes the place of a subject.
      const line = flag === WORKLOAD ? { ...this.line, ...operandsOf('', false) } : this.line;
      this.actions.edit(withOption(line, [flag], value === '' ? [] : [flag, value]), input);
    });
    this.fields.set(flag, input);
    return element('label', 'entry', element('span', 'what', title), input);
  }

  private showTask(task: Task | undefined): void {
    const { purpose = 'Choose a task above, or type a command below.', subject, input = 'Input' } = task ?? {};
    const choices = task?.examples.map(([title, line]) => new Option(title, line)) ?? [];
    this.purpose.textContent = purpose;
    this.examples.replaceChildren(Object.assign(new Option('Examples…'), { disabled: true }), ...choices);
    this.examples.hidden = task === undefined;
    this.subjectField.hidden = subject === undefined;
    this.collectorsField.hidden = !task?.collects;
    this.fields.clear();
    this.fieldsRow.replaceChildren(...(task?.fields ?? []).map((field) => this.fieldFor(field)));
    this.editor.setWrapping(!task?.isInputTabular);
    for (const [field, area, name = ''] of [
      [this.subjectField, this.subject, subject],
      [this.inputField, this.editor.area, input],
    ] as const) {
      field.children[0].textContent = name;
      area.setAttribute('aria-label', name);
    }
  }

  /** The example that the editor holds. Once it is edited it becomes standard input. */
  private fileShown(): string | undefined {
    return readsInput(this.line) ? undefined : wordsOf(this.line).find((word) => Object.hasOwn(this.files, word));
  }

  private editInput(text: string): void {
    const file = this.fileShown();
    const line = file === undefined ? this.line : withWord(this.line, file, '-');
    this.actions.edit({ ...line, input: `${text}\n` }, this.editor.area);
  }

  private editSubject(text: string): void {
    // Where there is an editor too, several lines were meant for it.
    const isPaste = this.task?.input !== undefined && /\n\s*\S/.test(text);
    // A lone - would name standard input, which this task has no editor for.
    const typed = operandsOf(text.trim() === '-' && !this.task?.input ? '|-|' : text, this.line.name === 'show');
    // What is typed takes the place of a file or a workload.
    const line = withOption(this.line, [...FILE, WORKLOAD], []);
    if (isPaste) this.actions.edit({ ...line, operands: [], input: text.replace(/\n?$/, '\n') });
    else this.actions.edit({ ...line, ...typed }, this.subject);
  }
}
