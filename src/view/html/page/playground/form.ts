/** The controls. Each is a view of the command line, and gives back an edited one. */
import type { Catalogue, PlaygroundData } from '../../playground-data.js';
import { element } from '../dom.js';
import {
  type CommandLine,
  entryOf,
  operandsOf,
  readsInput,
  SCHEME,
  subjectText,
  valuesOf,
  withOption,
  withWord,
  wordsOf,
} from './command.js';
import { Editor, textArea } from './editor.js';
import { TargetSwitches } from './targets.js';
import type { Task } from './tasks.js';

export interface FormActions {
  /** `control` is the one that is being typed in, and must be left as it is. */
  edit(line: CommandLine, control?: HTMLElement): void;
  open(text: string): void;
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
  private line: CommandLine = { name: '', operands: [], options: [] };
  private task: Task | undefined;

  constructor(
    private readonly catalogue: Catalogue,
    private readonly files: PlaygroundData['files'],
    private readonly actions: FormActions,
  ) {
    this.targets = new TargetSwitches(catalogue.schemes, (targets) =>
      actions.edit(withOption(this.line, SCHEME, targets.length === 0 ? [] : [SCHEME[0], targets.join()])),
    );
    this.examples.setAttribute('aria-label', 'Examples');
    this.examples.addEventListener('change', () => actions.open(this.examples.value));
    const runtimes = element('div', 'entry', element('span', 'what', 'Runtimes'), this.targets.root);
    const top = element('div', 'intro', this.purpose, this.examples);
    this.root = element('div', 'form', top, this.subjectField, this.inputField, runtimes);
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
    this.targets.show(valuesOf(line, SCHEME), entryOf(this.catalogue, line.name)?.takesOneTarget ?? false);
  }

  private showTask(task: Task | undefined): void {
    const { purpose = 'Choose a task above, or type a command below.', subject, input = 'Input' } = task ?? {};
    const choices = task?.examples.map(([title, line]) => new Option(title, line)) ?? [];
    this.purpose.textContent = purpose;
    this.examples.replaceChildren(Object.assign(new Option('Examples…'), { disabled: true }), ...choices);
    this.examples.hidden = task === undefined;
    this.subjectField.hidden = subject === undefined;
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
    const operands = operandsOf(text, this.line.name === 'show');
    // What is typed takes the place of a file or a workload.
    const line = withOption(this.line, ['--file', '-f', '--workload'], []);
    if (isPaste) this.actions.edit({ ...line, operands: [], input: text.replace(/\n?$/, '\n') });
    else this.actions.edit({ ...line, operands }, this.subject);
  }
}
