import { type Datum, listItems, nameOf } from '../../../src/plugin.js';
import type { Doubt } from './forms.js';
import { isSymbol } from './packages.js';

/** Those that name a Lisp, a platform or nothing at all. A program does not add one, so a build that lacks it has not got it. */
const SETTLED = new RegExp(
  `^(${`nil ignore never no none off old obsolete notyet not-yet nyi todo disabled broken unused example test
    sbcl sb-.* cmu.* scl scieneer ccl.* clozure.* openmcl.* mcl.* digitool allegro.* excl franz-inc lispworks.* lw.*
    clisp ecl.* mkcl clasp abcl armedbear gcl a?kcl ibcl corman.* genera symbolics lispm explorer ti lucid lcl.* minima
    mezzano sicl jscl xcl mocl cloe.* pcl cltl2 ansi-cl draft-ansi-cl.* x3j13 common-lisp ieee-floating-point
    unix linux .*bsd dragonfly darwin macos.* win32 win64 (ms)?windows cygwin sunos solaris haiku android hpux irix aix
    x86.* amd64 i386 arm(64)? aarch64 ppc.* powerpc sparc.* mips.* alpha hppa riscv.* loongarch64
    (32|64)-bit (big|little)-endian gencgc cheneygc unicode double-double long-float package-local-nicknames`
    .split(/\s+/)
    .join('|')})$`,
  'i',
);

/** A feature is a symbol, and one of another package is not the keyword of its name. */
function keyOf(feature: Datum | undefined): string {
  const isKeyword = !isSymbol(feature) || feature.home === 'keyword' || feature.package === 'KEYWORD';
  return `${isKeyword ? '' : `${feature.package ?? '#'}:`}${nameOf(feature) ?? ''}`;
}

/** `*features*`: a build's own, and those that the program adds, always or under some condition. */
export class Features {
  private readonly present: Set<string>;
  private readonly likely = new Set<string>();

  constructor(names: string) {
    this.present = new Set(names.toUpperCase().split(/\s+/));
  }

  add(feature: Datum | undefined, isCertain: boolean): void {
    (isCertain ? this.present : this.likely).add(keyOf(feature));
  }

  holds(test: Datum, doubt: Doubt): boolean {
    const name = nameOf(test);
    if (name !== undefined) {
      if (this.present.has(keyOf(test))) return true;
      const isLikely = this.likely.has(keyOf(test)) && !SETTLED.test(name);
      if (!SETTLED.test(name)) doubt(`The feature :${name} is taken to be ${isLikely ? 'present' : 'absent'}.`);
      return isLikely;
    }
    const [head, ...parts] = listItems(test) ?? [];
    const operator = nameOf(head);
    if (operator === 'NOT' && parts.length === 1) return !this.holds(parts[0], doubt);
    if (operator !== 'AND' && operator !== 'OR') {
      doubt('A feature expression that code computes is taken to be false.');
      return false;
    }
    // One part that surely decides the whole leaves no doubt about the others.
    const decisive = operator === 'OR';
    const results = parts.map((part) => {
      const doubts: string[] = [];
      return { decides: this.holds(part, (sentence) => doubts.push(sentence)) === decisive, doubts };
    });
    if (!results.some(({ decides, doubts }) => decides && doubts.length === 0))
      for (const sentence of results.flatMap(({ doubts }) => doubts)) doubt(sentence);
    return results.some(({ decides }) => decides) === decisive;
  }
}
