/** Owners, savings and packages in SBCL, which is asked for the same figures. */
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { beforeAll, expect, test } from 'vitest';
import { inspect } from '../../src/index.js';
import { layout, root, scratchDirectory } from '../helpers/cli.js';
import { describeWith, which } from '../helpers/installed.js';
import { runtimes, saveCore } from '../snapshot/core-support.js';
import { dumpWhenReady } from '../snapshot/running-programs.js';

const scratch = scratchDirectory();
const place = (name) => join(scratch.path, name);
const load = (path) => `(load "${join(root, 'test', path)}")`;
const PROGRAM = [load('snapshot/cores/owners.lisp'), load('questions/waste.lisp')];
const [BY_ID, QUEUE] = ['SHOP::*BY-ID*', 'SHOP::*QUEUE*'];

describeWith('sbcl', 'chromium')('a core', () => {
  const core = place('owners.core');
  const ask = async (options) => (await inspect(core, options))[0];
  const text = (...args) => layout(['inspect', core, ...args, '--width', '200']).stdout;
  beforeAll(() => void saveCore(runtimes.sbcl, core, '', PROGRAM));

  test('names both owners of what is in a table and a queue, and shows some of it', () => {
    const said = text('--why', 'order');
    expect(said).toContain(`They are held by ${BY_ID} and ${QUEUE}. To free them, both must be cleared.`);
    expect(said).toMatch(/ID +0\n +STATE +:OPEN/);
  });

  test('charges keywords to their package, and gives a shared row its owners', async () => {
    const { retained, shared } = await ask({ retained: true });
    expect(retained[0].holder).toBe('the package KEYWORD');
    expect(retained[0].madeOf.find(({ name }) => name === 'symbol').count).toBeGreaterThan(60_000);
    expect(shared[0].owners.toSorted()).toEqual([BY_ID, QUEUE]);
    // The pages are each too small to list, and together are all of their group.
    // Both variables are as near to the first page, so it may be in a group of its own.
    const parts = shared.filter(({ holder }) => /\*(PAGES|INDEX)\*/.test(holder)).flatMap(({ children }) => children);
    expect([[300], [299, 1], [299]]).toContainEqual(parts.map(({ count }) => count));
  });

  test("names a method's generic function, and the table of specializers", async () => {
    const table = 'SB-PCL::*EQL-SPECIALIZER-TABLE*';
    expect((await ask({ why: 'widget' })).holders).toMatchObject([
      { count: 30, owners: ['function SHOP::DRAW', table], weakOwners: [table] },
    ]);
  });

  test("names the one place that holds them, be it a class's slot, a closure's variable or a class", async () => {
    const [{ path, owners, ownerCount }] = (await ask({ why: 'in-class' })).holders;
    expect(path.map(({ key }) => key)).toContain('SHOP::MEMBERS');
    expect([owners, ownerCount]).toEqual([['the class slot SHOP::MEMBERS of SHOP::REGISTRY'], undefined]);
    expect((await ask({ why: 'in-closure' })).holders).toMatchObject([
      { owners: ['a variable that SHOP::FORGET closes over'] },
    ]);
    expect((await ask({ why: 'registry' })).holders.map(({ owners }) => owners).sort()).toEqual([
      ['SHOP::*REGISTRY*'],
      ['class SHOP::REGISTRY'],
    ]);
  });

  test('tells an owner of all from an owner of some, and counts those that are too many to name', async () => {
    expect(text('--why', 'ticket')).toMatch(
      /They are held by SHOP::\*TICKETS\*. To free any, that must be cleared.\nSome of them would stay, held by .* and 44 more/,
    );
    expect((await ask({ why: 'ticket' })).holders[0]).toMatchObject({ wholeOwners: 1, ownerCount: 51 });
  });

  test('says what a symbol holds other than as its value', async () => {
    expect(text('--retained')).toContain("SHOP::NOTED's property list");
    const { elsewhere } = await ask({ without: ['shop::noted', 'shop::members'] });
    // A vector of 200,000 slots after two words, and the list's second pair.
    expect(elsewhere[0]).toEqual({ holder: 'the property list of SHOP::NOTED', bytes: 1_600_016 + 16 });
    expect(text('--without', 'shop::members')).toContain('the class slot SHOP::MEMBERS of SHOP::REGISTRY holds');
  });

  test('names the holders of both of two equal strings', () => {
    expect(text('--waste')).toMatch(/duplicate-strings \[\d\] +SHOP::\*(LEFT|RIGHT)\* and SHOP::\*(LEFT|RIGHT)\*/);
  });

  test("names a condition's initarg", async () => {
    expect((await ask({ why: 'in-condition' })).holders[0].path.at(-2).through).toBe(':REQUEST');
  });

  test('takes package for the meaning that has objects', async () => {
    const count = Number(runtimes.sbcl.evaluate(core, ['(print (length (list-all-packages)))']));
    expect((await ask({ why: 'package' })).count).toBe(count);
  });

  test('takes no buffer for a duplicate', async () => {
    expect((await ask({ duplicates: true })).duplicates.filter(({ length }) => length === 1000)).toEqual([]);
  });

  test("shows a hash table's entries", () => {
    expect(text('--symbol', BY_ID)).toMatch(/40,000 entries>\nThe key 0 has #S\(ORDER :ID 0 /);
  });

  test('prices each kind of waste as SBCL does once it is mended, and lists none that cannot be', async () => {
    const saved = runtimes.sbcl.evaluate(core, ['(mail::mend)']).trim().split('\n');
    const kinds = [
      'unused-capacity',
      'unused-capacity',
      'wide-strings',
      'boxed-floats',
      'boxed-floats',
      'duplicate-strings',
    ];
    const ours = (await ask({ waste: true })).waste.filter(({ holder }) => holder.startsWith('MAIL::*'));
    expect(ours.map(({ holder, bytes, kind }) => `${holder} ${bytes} ${kind}`).sort()).toEqual(
      [...saved.map((line, at) => `MAIL::${line} ${kinds[at]}`), 'MAIL::*SAME* 16 boxed-floats'].sort(),
    );
  });

  test('divides all that is alive among packages', async () => {
    const { live, groups } = await ask({ by: 'package' });
    const census = await ask({});
    expect(groups.reduce((sum, { bytes }) => sum + bytes, 0)).toBe(live.bytes);
    expect(census.bytes - live.bytes).toBeLessThan(census.bytes / 1000);
    const { data, code, debug, documentation } = groups.find(({ name }) => name === 'MANUAL');
    // A character takes four bytes and a slot eight, after two words.
    expect(documentation).toMatchObject({ count: 2, bytes: 4 * 50_000 + 32 });
    expect(data.bytes - 800_016).toBeGreaterThan(0);
    expect(data.bytes - 800_016).toBeLessThan(2000);
    expect([code.count, debug.count > 0]).toEqual([1, true]);
  });

  test('offers the nearest name', async () => {
    await expect(ask({ without: ['shop::*queu*'] })).rejects.toThrow('Did you mean *QUEUE*?');
    await expect(ask({ by: 'pakage' })).rejects.toThrow('Did you mean package?');
  });

  test("has a page of packages, where a click on a type shows that type's holders", async () => {
    expect(layout(['inspect', core, '--by', 'package', '-o', place('heap.html')]).status).toBe(0);
    const browser = await chromium.launch({ executablePath: which('chromium'), args: ['--disable-gpu'] });
    try {
      const page = await browser.newPage({ offline: true });
      await page.goto(pathToFileURL(place('heap.html')).href);
      await page
        .getByRole('button', { name: /^SHOP:/ })
        .first()
        .click();
      expect(await page.locator('.picked h2').innerText()).toBe('SHOP');
      await page.getByRole('button', { name: 'Who holds ORDER?' }).click();
      const cells = await page.locator('.picked table').first().locator('td').allTextContents();
      expect(cells.slice(0, 5)).toEqual(['39,999', '1,279,968', `${BY_ID} and ${QUEUE}`, '1', '32']);
      expect(await page.getByRole('searchbox').inputValue()).toBe('');
    } finally {
      await browser.close();
    }
  });
});

describeWith('sbcl')('the stock core', () => {
  test("has no class that has grown since the first release's census of it", async () => {
    const stock = runtimes.sbcl.evaluate(undefined, ['(princ (namestring sb-ext:*core-pathname*))']);
    const against = join(root, 'test/fixtures/released/census.json');
    const [{ changes }] = await inspect(stock, { against });
    // The fixture is of the same build as the runtime that the tests ask.
    expect(changes).toEqual([]);
  });

  test('has what grew by a trifle in one line, unless --largest asks for more', async () => {
    const stock = runtimes.sbcl.evaluate(undefined, ['(princ (namestring sb-ext:*core-pathname*))']);
    const [census] = await inspect(stock);
    const structs = census.structs.map((each, at) => ({
      ...each,
      bytes: each.bytes - (at === 0 ? 1e6 : at < 21 ? 16 : 0),
    }));
    const against = scratch.write('smaller.json', JSON.stringify({ ...census, structs }));
    const said = (...args) => layout(['inspect', stock, '--against', against, ...args]).stdout;
    expect(said()).toMatch(/\+1,000,000 .*\n +\+320 +0 +… 20 more/);
    expect(said('--largest', '15')).toMatch(/\+96 +0 +… 6 more/);
  });
});

describeWith('sbcl', 'gcore')('a running SBCL', () => {
  const dump = place('dump');
  let [freed, finalized] = [0, 0];
  beforeAll(async () => {
    // A child clears the variables, so that the dump still has their values.
    const weigh = '(progn (sb-sys:scrub-control-stack) (gc :full t) (sb-kernel:dynamic-usage))';
    const count = `(let ((sum 0)) (declare (fixnum sum)) ${weigh} (sb-vm:map-allocated-objects (lambda (object type size) (declare (ignore object type)) (incf sum size)) :dynamic) sum)`;
    const forms = [PROGRAM[0], `(defun weigh () ${count})`, '(weigh)'];
    const saving = (change) => `(print (- (weigh) (progn ${change} (weigh))))`;
    [freed, finalized] = runtimes.sbcl
      .evaluate(undefined, [
        ...forms,
        saving(`(setf ${BY_ID} nil ${QUEUE} nil)`),
        saving('(setf shop::*handles* nil) (weigh) (sb-kernel:run-pending-finalizers) (sleep 0.2)'),
      ])
      .trim()
      .split('\n')
      .map(Number);
    const pause = `(let ((*depth* 7) (*print-base* 10)) (weigh) (with-open-file (out "ready" :direction :output)) (sleep 100))`;
    const evals = [...forms, '(defvar *depth* (list 1))', pause].flatMap((form) => ['--eval', form]);
    await dumpWhenReady(dump, 'sbcl', ['--dynamic-space-size', '256MB', '--non-interactive', ...evals]);
  });

  test('frees what --without says', async () => {
    const [report] = await inspect(dump, { without: [BY_ID, QUEUE] });
    expect(Math.abs(report.freed.bytes / freed - 1)).toBeLessThan(0.005);
    expect(report.freed.structs[0]).toMatchObject({ name: 'ORDER', count: 39_999 });
    expect(report.kept.owners[0]).toBe('SHOP::*LATEST*');
  });

  test('frees what finalizers hold too, unless one holds its own object', async () => {
    const [{ freed, notes }] = await inspect(dump, { without: ['shop::*handles*'] });
    expect(Math.abs(freed.bytes / finalized - 1)).toBeLessThan(0.005);
    expect(notes).toContain('This is once the finalizers of 100 objects have run, and the runtime has dropped them.');
  });

  test("has a thread's binding shown with the global value", () => {
    expect(layout(['inspect', dump, '--symbol', '*depth*', '--width', '200']).stdout).toMatch(
      /is \(1\)\nThe binding of \*DEPTH\* in thread "main thread", 0xe, is 7\n/,
    );
  });
});
