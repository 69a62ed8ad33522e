import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { layoutJson, scratchDirectory } from '../helpers/cli.js';
import { describeWith } from '../helpers/installed.js';
import { answersOf, essentials, here } from './oracle.js';

const SOURCES = '/usr/share/common-lisp/source';
/** From Debian's cl-ppcre, cl-chipz, cl-esrap, cl-lparallel, cl-local-time and cl-flexi-streams, and what those need. */
const SYSTEMS = ['cl-ppcre', 'chipz', 'esrap', 'lparallel', 'local-time', 'flexi-streams'];
const FOLDERS = [
  ...['cl-ppcre', 'chipz', 'esrap', 'lparallel', 'local-time', 'cl-flexi-streams'],
  ...['alexandria', 'bordeaux-threads', 'cl-trivial-gray-streams', 'cl-fad'],
].map((folder) => join(SOURCES, folder));
const scratch = scratchDirectory();

(FOLDERS.every(existsSync) ? describeWith('sbcl') : describe.skip)("Debian's Lisp libraries", () => {
  test('nine structures in ten are exact from source alone, and any type that is not says what it assumed', () => {
    const forms = [
      '(progn (require :asdf) (require :sb-posix))',
      `(load "${here('describe.lisp')}")`,
      `(layout-oracle:describe-new-types (lambda () (mapc 'asdf:load-system '(:${SYSTEMS.join(' :')}))))`,
    ];
    const args = ['--no-userinit', '--non-interactive', ...forms.flatMap((form) => ['--eval', form])];
    const real = answersOf('sbcl', args, { XDG_CACHE_HOME: scratch.path });
    const [{ types }] = layoutJson(['types', ...FOLDERS, '--scheme', 'sbcl']);
    const verdicts = real.map((type) => {
      const ours = types.filter((each) => each.name === type.name && each.package === type.package);
      const isExact = ours.some((each) => JSON.stringify(essentials(each)) === JSON.stringify(type));
      return { ...type, isExact, isExcused: ours.some(({ assumed }) => assumed.length > 0) };
    });
    const structures = verdicts.filter(({ kind }) => kind === 'struct');
    expect(structures.length).toBeGreaterThan(40);
    expect(verdicts.length - structures.length).toBeGreaterThan(40);
    expect(structures.filter(({ isExact }) => isExact).length / structures.length).toBeGreaterThanOrEqual(0.9);
    expect(verdicts.filter(({ isExact, isExcused }) => !isExact && !isExcused)).toEqual([]);
  });
});
