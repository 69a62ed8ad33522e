/** The switches that edit `--scheme`. */
import type { Catalogue, TargetEntry } from '../../playground-data.js';
import { element } from '../dom.js';

export class TargetSwitches {
  readonly root = element('div', 'targets');
  private readonly switches = new Map<string, HTMLElement>();
  private readonly others = element('span', 'others');
  private readonly more = element('select');
  private chosen: readonly string[] = [];
  private takesOne = false;

  constructor(
    private readonly schemes: Catalogue['schemes'],
    further: Catalogue['further'],
    private readonly onChange: (targets: readonly string[]) => void,
  ) {
    this.root.setAttribute('role', 'group');
    this.root.setAttribute('aria-label', 'Runtimes');
    for (const { name, summary, targets } of schemes) {
      const drawn = targets.map(({ title, spellings }, i) => {
        const made = this.switchFor(spellings[0], i === 0 ? name : title.replace(/^\d+$/, '$&-bit'));
        made.title = `${spellings[0]}: ${summary}`;
        this.switches.set(spellings[0], made);
        return made;
      });
      this.root.append(element('span', 'segments', drawn));
    }
    const choices = further.map(({ name, summary }) => Object.assign(new Option(name), { title: summary }));
    this.more.append(Object.assign(new Option('More…'), { disabled: true }), ...choices);
    this.more.setAttribute('aria-label', 'More runtimes');
    this.more.addEventListener('change', () => this.toggle(this.more.value));
    this.root.append(this.others, this.more);
  }

  /** `typed` are the items of `--scheme`. */
  show(typed: readonly string[], takesOne: boolean): void {
    const known = this.schemes.flatMap(({ targets }): TargetEntry[] => targets);
    this.more.selectedIndex = 0;
    this.takesOne = takesOne;
    this.chosen = typed
      .flatMap((each) => (each.toLowerCase() === 'all' ? this.schemes.map(({ name }) => name) : each))
      .map((each) => known.find(({ spellings }) => spellings.includes(each.toLowerCase()))?.spellings[0] ?? each);
    for (const [spelling, made] of this.switches)
      made.setAttribute('aria-pressed', `${this.chosen.includes(spelling)}`);
    const others = this.chosen.filter((each) => !this.switches.has(each));
    this.others.replaceChildren(...others.map((each) => element('span', 'segments', this.switchFor(each, each))));
  }

  private switchFor(spelling: string, text: string): HTMLElement {
    const made = element('button', '', text);
    made.setAttribute('aria-label', spelling === text ? text : `${spelling.replace(/:.*/, '')} ${text}`);
    made.setAttribute('aria-pressed', 'true');
    made.addEventListener('click', () => this.toggle(spelling));
    return made;
  }

  private toggle(spelling: string): void {
    const rest = this.chosen.filter((each) => each !== spelling);
    this.onChange(rest.length < this.chosen.length ? rest : [...(this.takesOne ? [] : rest), spelling]);
  }
}
