/** The switches that edit `--collector`. */
import type { Catalogue } from '../../playground-data.js';
import { element } from '../dom.js';
import { COLLECTOR, type CommandLine, listOf, SCHEME, withList } from './command.js';

/** The collectors of a line's own runtimes. */
function ownCollectors({ schemes, ownCollectors }: Catalogue, line: CommandLine): string[] {
  const typed = listOf(line, SCHEME).map((each) => each.toLowerCase().replace(/[@:].*/, ''));
  const usual = schemes.map(({ name }) => name);
  const names = typed.length === 0 ? [usual[0]] : typed.flatMap((name) => (name === 'all' ? usual : name));
  return [...new Set(names.flatMap((name) => (Object.hasOwn(ownCollectors, name) ? ownCollectors[name] : [])))];
}

/** Without the collectors that none of its runtimes can have. */
export function withUsableCollectors(catalogue: Catalogue, line: CommandLine): CommandLine {
  const usable = ['all', ...ownCollectors(catalogue, line), ...catalogue.textbookCollectors];
  const kept = listOf(line, COLLECTOR).filter((name) => usable.includes(name.toLowerCase()));
  return withList(line, COLLECTOR, kept);
}

export class CollectorSwitches {
  readonly root = element('div', 'targets');
  private readonly switches = new Map<string, HTMLElement>();
  private chosen: readonly string[] = [];

  constructor(
    private readonly catalogue: Catalogue,
    onChange: (collectors: readonly string[]) => void,
  ) {
    const { ownCollectors, textbookCollectors } = catalogue;
    this.root.setAttribute('role', 'group');
    this.root.setAttribute('aria-label', 'Collectors');
    for (const name of new Set([...Object.values(ownCollectors).flat(), ...textbookCollectors])) {
      const made = element('button', '', name);
      made.addEventListener('click', () =>
        onChange(this.chosen.includes(name) ? this.chosen.filter((each) => each !== name) : [...this.chosen, name]),
      );
      this.switches.set(name, made);
      this.root.append(element('span', 'segments', made));
    }
    this.root.append(element('span', 'usual', 'With none chosen, each runtime has its own.'));
  }

  show(line: CommandLine): void {
    const own = ownCollectors(this.catalogue, line);
    const offered = [...own, ...this.catalogue.textbookCollectors];
    this.chosen = listOf(line, COLLECTOR).flatMap((name) => (name.toLowerCase() === 'all' ? own : name.toLowerCase()));
    this.root.classList.toggle('chosen', this.chosen.length > 0);
    for (const [name, made] of this.switches) {
      made.setAttribute('aria-pressed', `${this.chosen.includes(name)}`);
      made.hidden = !offered.includes(name) && !this.chosen.includes(name);
    }
  }
}
