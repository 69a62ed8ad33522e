import { expect, test } from 'vitest';
import { sentence } from '../../src/document/sections.js';
import { readOne, target } from '../../src/index.js';
import { census } from '../../src/questions/census.js';
import { chooseQuestion } from '../../src/questions/list.js';
import { ask, question } from '../../src/questions/question.js';
import { retained } from '../../src/questions/retained.js';
import { snapshotHeading } from '../../src/report/snapshot.js';
import { machineSnapshot } from '../../src/snapshot/machine.js';
import { render } from '../../src/view/render.js';
import { layout } from '../helpers/cli.js';

const machine = target('vicare').machine({});
machine.allocate(readOne('(1 2 3)', machine.model.scheme.dialect), 'kept');
const snapshot = machineSnapshot(machine);
const drawn = async (answers, format) =>
  [...(await render({ kind: 'answers', source: 'heap', answers }, format))].join('');

test('a new question gets its formats, failures and warnings from its one definition', async () => {
  const missing = question({
    option: { name: 'missing', kind: 'list', value: 'name', help: 'say that these are missing' },
    answer: (inquiry, names) => ({ ...snapshotHeading(inquiry.snapshot), names }),
    document: ({ names }, { title }) => [sentence(`${title} lacks ${names.join(' and ')}`)],
    failures: ({ names }) => names.map((name) => ({ kind: 'missing', text: `no ${name}` })),
    warnings: () => ['it was not looked for'],
  });
  const answers = ask(missing, { snapshot }, ['a', '<b>']);
  expect(await drawn(answers, 'markdown')).toBe('vicare, 64-bit lacks a and `<b>`\n');
  expect(await drawn(answers, 'html')).toContain('lacks a and \\u003cb>');
  expect(await drawn(answers, 'junit')).toMatch(/tests="2" failures="2".*no &lt;b&gt;.*it was not looked for/s);
});

test('a budget that is exceeded is a failure', () => {
  const [{ report }] = ask(census, { snapshot });
  expect(ask(census, { snapshot, atMost: report.bytes })[0].failures).toEqual([]);
  expect(ask(census, { snapshot, atMost: report.bytes - 1 })[0].failures).toMatchObject([{ kind: 'over-budget' }]);
});

test('a format that one question draws asks it', () => {
  expect(chooseQuestion({}, 'text').question).toBe(census);
  expect(chooseQuestion({}, 'heapsnapshot').question).toBe(retained);
});

test.each([
  ['--why 0x11 --largest 3', '--why and --largest cannot be used together'],
  ['--duplicates --at-most 1k', '--duplicates and --at-most cannot be used together'],
  ['0x11 --retained', 'a reference and --retained cannot be used together'],
  ['--format junit', 'junit is for a question that can fail'],
  ['--duplicates --format heapsnapshot', 'heapsnapshot shows the whole heap'],
])('%s is refused before the file is opened', (flags, message) => {
  expect(layout(['inspect', 'missing.core', ...flags.split(' ')]).stderr).toContain(message);
});
