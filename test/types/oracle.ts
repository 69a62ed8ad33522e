import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { root } from '../support/cli.js';

export const here = (name) => join(root, 'test', 'types', name);

/** The lines of JSON that a real runtime prints. */
export function answersOf(command, args, options = {}) {
  const { status, stdout, stderr } = spawnSync(command, args, { encoding: 'utf8', maxBuffer: 2 ** 26, ...options });
  const answers = stdout.match(/^\{.*\}$/gm)?.map((line) => JSON.parse(line));
  if (status !== 0 || answers === undefined) throw new Error(`${command} failed: ${stdout}${stderr}`.slice(-2000));
  return answers;
}

/** What a Lisp says of the types that a form defines. `before` runs first, and `after` last. */
export function describedBy(command, form, { before = 'nil', after = '(quit)', env = {} } = {}) {
  const forms = [
    before,
    `(load "${here('describe.lisp')}")`,
    `(layout-oracle:describe-new-types (lambda () ${form}))`,
    after,
  ];
  const args =
    command === 'cmucl'
      ? ['-quiet', '-batch', '-noinit', ...forms.flatMap((each) => ['-eval', each])]
      : ['--no-userinit', '--non-interactive', ...forms.flatMap((each) => ['--eval', each])];
  return answersOf(command, args, { env: { ...process.env, ...env } });
}

/** The part of a type's report that a runtime can confirm. */
export function essentials({ name, package: home, kind, bytes, fields }) {
  return { name, package: home, kind, bytes, fields: fields.map(({ name, offset, raw }) => ({ name, offset, raw })) };
}

export function sorted(types) {
  return types.map(essentials).sort((a, b) => (`${a.package} ${a.name}` < `${b.package} ${b.name}` ? -1 : 1));
}
