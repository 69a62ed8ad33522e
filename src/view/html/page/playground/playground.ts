/** The playground. Its one state is a command line: every control edits it, and every change runs it. */
import type { Catalogue, PlaygroundData, Reply, Submission } from '../../playground-data.js';
import { element } from '../dom.js';
import { BitEditor } from './bits.js';
import {
  type CommandLine,
  commandLine,
  entryOf,
  FORMAT,
  readsInput,
  valuesOf,
  withOption,
  wordsOf,
} from './command.js';
import { Form } from './form.js';
import { linkedText, linkTo, Prompt } from './prompt.js';
import { Result } from './result.js';
import { failure, type Runner } from './runner.js';
import { parseShell, ShellError, type ShellLine, writeShell } from './shell.js';
import { type Task, tasksFor } from './tasks.js';

const FORMATS = { Drawing: [], Text: ['--format', 'text'], JSON: ['--json'] };
/** Browsers refuse an address that changes at every key. */
const LINK_MILLISECONDS = 200;
const TEXT = { leastColumns: 30, mostColumns: 80, columnPixels: 7.9, marginPixels: 60 };

/** A terminal's usual width, or as much of it as a phone has. */
function textColumns(): number {
  const fitting = Math.floor((innerWidth - TEXT.marginPixels) / TEXT.columnPixels);
  return Math.min(Math.max(fitting, TEXT.leastColumns), TEXT.mostColumns);
}

function shellLineOf(line: CommandLine): ShellLine {
  return { words: wordsOf(line), input: readsInput(line) ? (line.input ?? '') : undefined };
}

function choice(text: string, act: () => void): HTMLElement {
  const made = element('button', '', text);
  made.addEventListener('click', act);
  return made;
}

export class Playground {
  private readonly tasks: ReadonlyMap<string, Task>;
  private readonly form: Form;
  private readonly prompt = new Prompt((text) => this.take(text, true));
  private readonly result: Result;
  private readonly taskButtons = new Map<string, HTMLElement>();
  private readonly formatButtons = new Map<string, HTMLElement>();
  private readonly pane: HTMLElement;
  private readonly desk: HTMLElement;
  /** What was last in each task, to come back to. */
  private readonly left = new Map<string, CommandLine>();
  private line: CommandLine = { name: '', operands: [], options: [] };
  /** The run whose result is shown. */
  private drawnBy: Submission | undefined;
  private linkTimer: number | undefined;

  /** `aside` answers for changed bits, so that they never interrupt the command. */
  constructor(
    private readonly files: PlaygroundData['files'],
    private readonly catalogue: Catalogue,
    private readonly runner: Runner,
    aside: Runner,
  ) {
    this.tasks = tasksFor(files);
    this.form = new Form(catalogue, files, {
      edit: (line, control) => this.set(line, true, control),
      open: (text) => this.open(text),
    });
    const inspector = new BitEditor(
      async (change) => this.drawnBy && aside.reread({ ...change, drawnBy: this.drawnBy }),
      (line) => this.open(writeShell(line)),
    );
    this.result = new Result(inspector, (text) => this.open(text));
    this.pane = element('section', 'result', this.toolbar(), this.result.messages, this.result.body);
    this.pane.setAttribute('aria-label', 'Result');
    this.desk = element('div', 'desk', element('section', 'question', this.form.root, this.prompt.root), this.pane);
    document.body.append(this.masthead(), this.desk, inspector.root);
    document.addEventListener('keydown', (event) => {
      if (!(event.target as Element).closest('textarea, .question input, .inspector')) this.result.onKey(event);
    });
    addEventListener('hashchange', () => this.followLink());
    this.followLink();
  }

  private masthead(): HTMLElement {
    for (const [name, { title, examples }] of this.tasks) {
      this.taskButtons.set(
        name,
        choice(title, () => this.open(this.left.get(name) ?? examples[0][1])),
      );
    }
    const tasks = element('nav', 'tasks', [...this.taskButtons.values()]);
    tasks.setAttribute('aria-label', 'Tasks');
    return element('header', 'masthead', element('p', 'brand', element('b', '', 'layout'), ' playground'), tasks);
  }

  private toolbar(): HTMLElement {
    for (const [title, option] of Object.entries(FORMATS))
      this.formatButtons.set(
        title.toLowerCase(),
        choice(title, () => this.set(withOption(this.line, FORMAT, option), true)),
      );
    const stop = choice('Stop', () => this.fail('stopped. Press Enter in the command line to run it again'));
    const formats = element('span', 'segments', [...this.formatButtons.values()]);
    return element('div', 'toolbar', formats, element('span', 'working', 'Working…', stop));
  }

  private followLink(): void {
    clearTimeout(this.linkTimer);
    this.take(linkedText().trim() === '' ? [...this.tasks.values()][0].examples[0][1] : linkedText(), false);
  }

  /** Goes to another line, from which the browser's Back button returns. */
  private open(line: string | CommandLine): void {
    this.keepLink();
    if (typeof line === 'string') this.take(line, false);
    else this.set(line, false);
    const { href } = linkTo(shellLineOf(this.line));
    if (href !== location.href) history.pushState(null, '', href);
    scrollTo(0, 0);
  }

  private take(text: string, isTyped: boolean): void {
    try {
      const line = commandLine(this.catalogue, parseShell(text));
      // A here-document that is pasted into the command line moves to the editor, and one that is there stays.
      if (isTyped && line.input === undefined) this.set({ ...line, input: this.line.input }, true, this.prompt.area);
      else this.set(line, isTyped);
    } catch (error) {
      if (!(error instanceof ShellError)) throw error;
      if (!isTyped) {
        this.show({ name: '', operands: [], options: [] });
        this.prompt.area.value = text;
      }
      this.prompt.setCopyable(false);
      this.fail(error.message, isTyped);
    }
  }

  private set(line: CommandLine, isEdit: boolean, control?: HTMLElement): void {
    const isSameTask = line.name === this.line.name;
    this.show(line, control);
    this.left.set(line.name, line);
    clearTimeout(this.linkTimer);
    // The address may change before the page is told, and then the new link must stand.
    const { href } = location;
    if (isEdit) this.linkTimer = setTimeout(() => location.href === href && this.keepLink(), LINK_MILLISECONDS);
    this.pane.setAttribute('aria-busy', 'true');
    const { words, input } = shellLineOf(line);
    const question = { args: words, input, files: this.files, columns: textColumns() };
    void this.runner.ask(question).then((answer) => {
      if (answer === undefined) return;
      this.drawnBy = question;
      this.answer(answer, isEdit && isSameTask);
    });
  }

  private show(line: CommandLine, control?: HTMLElement): void {
    const shellLine = shellLineOf(line);
    const format = valuesOf(line, FORMAT).at(-1)?.replace('html', 'drawing') ?? 'drawing';
    this.line = line;
    this.form.show(line, writeShell({ words: shellLine.words }), this.tasks.get(line.name), control);
    this.prompt.show(shellLine, entryOf(this.catalogue, line.name)?.help, control === this.prompt.area);
    this.desk.classList.toggle('split', this.form.hasEditor);
    for (const [name, made] of this.taskButtons) made.setAttribute('aria-pressed', `${name === line.name}`);
    for (const [name, made] of this.formatButtons) made.setAttribute('aria-pressed', `${name === format}`);
  }

  private keepLink(): void {
    clearTimeout(this.linkTimer);
    history.replaceState(null, '', linkTo(shellLineOf(this.line)).href);
  }

  private fail(message: string, isEdit = true): void {
    this.runner.stop();
    this.answer(failure(message), isEdit);
  }

  private answer(answer: Reply, isEdit: boolean): void {
    this.result.show(answer, isEdit);
    this.form.editor.setMarks(this.form.hasEditor ? answer.marks : []);
    this.pane.setAttribute('aria-busy', 'false');
  }
}
