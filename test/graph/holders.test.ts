import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { beforeAll, expect, test } from 'vitest';
import { inspect } from '../../src/index.js';
import { ask } from '../../src/questions/question.js';
import { retained as whoHolds } from '../../src/questions/retained.js';
import { layout, layoutJson, root, scratchDirectory } from '../helpers/cli.js';
import { describeWith, which } from '../helpers/installed.js';
import { LEAK, runtimes, saveCore, withSnapshot } from '../snapshot/core-support.js';

const scratch = scratchDirectory();
const place = (name) => join(scratch.path, name);
const HOSTILE = '*<img src=x onerror=alert(1)></script>*';

describeWith('sbcl', 'chromium')('who holds a core of SBCL', () => {
  const [core, grown] = ['leak.core', 'grown.core'].map(place);
  const json = (...args) => layoutJson(['inspect', ...args])[0];
  let report: Awaited<ReturnType<typeof inspect>>[number];

  beforeAll(async () => {
    saveCore(runtimes.sbcl, core, '', [LEAK]);
    saveCore(runtimes.sbcl, grown, '', [LEAK, '(leak 150000 151000)', '(setf *guests* nil)']);
    [report] = await inspect(core, { retained: true });
  });

  test("a leak is named by its variable in the first screen, with the runtime's own sum", () => {
    const sum = Number(runtimes.sbcl.evaluate(core, ['(print (leak-bytes))']));
    const [{ holder, summary, retainedBytes, madeOf }] = report.retained;
    expect([holder, summary]).toEqual(['*SESSIONS*', 'symbol *SESSIONS*']);
    expect(Math.abs(retainedBytes / sum - 1)).toBeLessThan(0.001);
    expect(madeOf).toContainEqual({ name: 'SESSION', count: 150_000, bytes: 150_000 * 32 });
    expect(layout(['inspect', core, '--retained']).stdout.split('\n')[2]).toContain('*SESSIONS*');
  });

  test('a vector that two variables share is charged to neither', () => {
    expect(report.retained.find(({ size }) => size === 16 + 8 * 300_000)).toMatchObject({ shared: true });
    expect(
      report.retained.filter(({ holder, shared }) => /LEFT|RIGHT/.test(holder) && /^\*/.test(holder) && !shared),
    ).toEqual([]);
  });

  test('a leak of small objects that two variables reach is in the first screen too', () => {
    const ends = report.shared.filter(({ holder }) => ['*HEAD*', '*TAIL*'].includes(holder));
    // A link has a header and three slots, and its vector two words and twenty slots.
    expect(ends[0].retainedBytes + ends[1].retainedBytes).toBe(30_001 * (32 + 176));
    expect(layout(['inspect', core, '--retained']).stdout.split('\n').slice(0, 8).join()).toContain(
      'shared, via *HEAD*',
    );
  });

  test("a class's instances count with their slot vectors", () => {
    // An instance has a header and a slot, and its vector two words and four slots.
    expect(json(core, '--why', 'account').holders[0]).toMatchObject({ count: 10, bytes: 10 * (16 + 48) });
  });

  test('the holders add up to what is alive, and with the rest to the census', () => {
    const listed = report.retained.reduce((sum, { retainedBytes }) => sum + retainedBytes, 0);
    expect(listed + report.others.bytes).toBe(report.live.bytes);
    const { count, bytes } = json(core);
    expect([count, bytes]).toEqual(['count', 'bytes'].map((key) => report.live[key] + report.unreachable[key]));
  });

  test("a type's objects are grouped by path", () => {
    const { holders, count } = json(core, '--why', 'session');
    expect(count).toBe(150_100);
    expect(holders.map(({ count, path }) => [count, path[0].summary, path.at(-1).summary])).toEqual([
      [150_000, 'symbol *SESSIONS*', 'struct SESSION'],
      [100, 'symbol *GUESTS*', 'struct SESSION'],
    ]);
    expect(json(core, '--why', holders[1].reference).path).toEqual(holders[1].path);
    expect(layout(['inspect', core, '--why', 'sesion']).stderr).toMatch(/Did you mean SESSION/);
  });

  test.each([
    ['on-nil', 'the symbol NIL'],
    ['in-name', '*NAMED*'],
    ['by-key', '*TABLES*'],
    ['by-value', '*TABLES*'],
    ['by-either', '*TABLES*'],
    ['weakly', '*KEPT*'],
  ])('what SBCL kept through its last collection is alive: %s', async (why, holder) => {
    expect((await inspect(core, { why }))[0].holders).toMatchObject([{ count: 1, holder }]);
  });

  test('growth is told by struct, by type and by holder, from a core or from saved JSON', () => {
    const session = { kind: 'struct', name: 'SESSION', package: 'COMMON-LISP-USER', count: 900, bytes: 900 * 32 };
    const census = scratch.write('census.json', JSON.stringify(json(core), null, 2));
    const retained = scratch.write('retained.json', JSON.stringify(report));
    for (const old of [core, census, retained]) {
      const { changes, holderChanges } = json(grown, '--against', old);
      expect(changes).toContainEqual(session);
      expect(holderChanges?.[0].name).toBe(old === census ? undefined : '*SESSIONS*');
    }
    expect(json(core, '--against', grown).changes).toContainEqual({ ...session, count: -900, bytes: -900 * 32 });
  });

  test('a heap has not grown since its own baseline, however much that lists', () => {
    for (const flags of [[], ['--largest', '3'], ['--all']]) {
      expect(layout(['inspect', core, '--retained', ...flags, '-o', place('own.json')]).status).toBe(0);
      expect(json(core, '--against', place('own.json'))).toMatchObject({ bytes: 0, changes: [], holderChanges: [] });
    }
  });

  test('--largest gives that many rows, and they are the first of a longer table', () => {
    const rows = (count) => {
      const lines = layout(['inspect', core, '--retained', '--largest', count, '--width', '200']).stdout.split('\n');
      const end = lines.findIndex((line) => line.includes('smaller holders'));
      return lines.slice(2, end).map((line) => line.replace(/ +/g, ' '));
    };
    const many = rows('30');
    expect(many).toHaveLength(30);
    expect(rows('8')).toEqual(many.slice(0, 8));
  });

  test('what a truncated core does not reach is not called unreachable', () => {
    const cut = scratch.write('cut.core', readFileSync(core).subarray(0, statSync(core).size - 8e6));
    const { status, stdout } = layout(['inspect', cut, '--retained']);
    expect(status).toBe(2);
    expect(stdout).toContain('Not reached, perhaps only because of the damage');
    expect(stdout).not.toContain('Unreachable');
  });

  test('a census that the first release saved can be compared with', () => {
    const saved = join(root, 'test/fixtures/released/census.json');
    expect(json(core, '--against', saved).changes[0].bytes).toBeGreaterThan(4_000_000);
  });

  test.each([
    [['--at-most', '1g'], 0],
    [['--at-most', '40m'], 1],
    [['--why', 'session', '--at-most', String(150_100 * 32)], 0],
    [['--why', 'session', '--at-most', String(150_100 * 32 - 1)], 1],
    [['--why', 'extinct', '--at-most', '0'], 0],
    [['--why', 'list', '--at-most', '0'], 2],
    [['--against', grown, '--at-most', '0'], 0],
    [['--duplicates', '--at-most', '1g'], 2],
    [['--against', join(root, 'package.json')], 2],
  ])('a budget: %#', (args, status) => {
    expect(layout(['inspect', core, ...args]).status).toBe(status);
  });

  test('a graph that does not fit is refused with the amount', () =>
    withSnapshot(core, (snapshot) => {
      const refused = () => ask(whoHolds, { snapshot, availableBytes: 2 ** 20 });
      expect(refused).toThrow(/needs about \d+ MiB of memory, and 1 MiB can be had/);
    }));

  test('the heapsnapshot is a whole graph, with names as text', () => {
    expect(layout(['inspect', core, '-o', place('heap.heapsnapshot')]).status).toBe(0);
    const { snapshot, nodes, edges, strings } = JSON.parse(readFileSync(place('heap.heapsnapshot'), 'utf8'));
    const column = (name) => {
      const fields = snapshot.meta.node_fields;
      return nodes.filter((_, index) => index % fields.length === fields.indexOf(name));
    };
    const sum = (numbers) => numbers.reduce((total, number) => total + number);
    expect([column('id').length, sum(column('edge_count')), edges.length / 3]).toEqual([
      snapshot.node_count,
      snapshot.edge_count,
      snapshot.edge_count,
    ]);
    // NIL, which takes eight words, is no object of the graph.
    expect(sum(column('self_size'))).toBe(report.live.bytes + report.unreachable.bytes - 64);
    expect(column('name').filter((name) => strings[name] === 'SESSION')).toHaveLength(150_100 + 1);
    expect(edges.some((to, index) => index % 3 === 2 && (to % 7 !== 0 || to >= nodes.length))).toBe(false);
    expect(strings).toEqual(expect.arrayContaining([`|${HOSTILE}|`, 'user 149999']));
  });

  test('the page zooms, sorts, searches and shows a path, and loads nothing', async () => {
    expect(layout(['inspect', core, '-o', place('heap.html')]).status).toBe(0);
    expect(statSync(place('heap.html')).size).toBeLessThan(8e6);
    const browser = await chromium.launch({ executablePath: which('chromium'), args: ['--disable-gpu'] });
    try {
      const page = await browser.newPage({ offline: true });
      const complaints = [];
      for (const event of ['console', 'pageerror', 'dialog']) page.on(event, () => complaints.push(event));
      await page.goto(pathToFileURL(place('heap.html')).href);
      await page.getByRole('button', { name: /^150,000 × SESSION/ }).click();
      expect(await page.locator('.picked').innerText()).toMatch(/from \*SESSIONS\*.*PAIRS.*struct SESSION/s);
      await page.keyboard.press('Enter');
      expect(await page.locator('.box b').allTextContents()).toEqual(['150,000 × SESSION', '150,000 × string']);
      await page.getByRole('button', { name: 'Sort by count' }).click();
      expect(await page.locator('.census tbody button').first().innerText()).toBe(
        report.live.types.toSorted((a, b) => b.count - a.count)[0].type,
      );
      await page.getByRole('searchbox').fill('onerror');
      await page.locator('.matches button').first().click();
      expect(await page.locator('.picked h2').innerText()).toBe(`|${HOSTILE}|`);
      expect([complaints, await page.locator('img').count()]).toEqual([[], 0]);
    } finally {
      await browser.close();
    }
  });
});

describeWith('sbcl')('two types of one name', () => {
  const core = place('namesakes.core');
  const why = (type) => layout(['inspect', core, '--why', type, '--json']);

  beforeAll(() => {
    saveCore(runtimes.sbcl, core, '', [
      '(progn (defpackage :aa (:use :cl) (:nicknames :first) (:export :twin)) (defpackage :bb (:use :cl)) (defpackage :cc (:use :aa)))',
      '(progn (defstruct (aa:twin (:constructor aa::new) (:copier nil) (:predicate nil))) (defstruct (bb::twin (:constructor bb::new) (:copier nil) (:predicate nil))))',
      '(defvar *twins* (list (loop repeat 90000 collect (aa::new)) (loop repeat 70000 collect (bb::new))))',
      '(progn (defstruct pair) (defvar *pair* (make-pair)))',
      '(defclass handler () () (:metaclass sb-mop:funcallable-standard-class))',
      "(defvar *handlers* (loop repeat 50 collect (make-instance 'handler)))",
    ]);
  });

  test('are told apart by their packages, in a holder and in the export', () => {
    const { madeOf } = layoutJson(['inspect', core, '--retained'])[0].retained[0];
    const counts = Object.fromEntries(madeOf.map(({ name, count }) => [name, count]));
    expect(counts).toMatchObject({ 'AA::TWIN': 90_000, 'BB::TWIN': 70_000 });
    layout(['inspect', core, '-o', place('twins.heapsnapshot')]);
    const { strings } = JSON.parse(readFileSync(place('twins.heapsnapshot'), 'utf8'));
    expect(strings).toEqual(expect.arrayContaining(['AA::TWIN', 'BB::TWIN']));
  });

  test('are chosen by any package that has the name, and offered when it has not', () => {
    expect(['first:twin', 'cc::twin', 'bb::twin'].map((type) => JSON.parse(why(type).stdout).count)).toEqual([
      90_000, 90_000, 70_000,
    ]);
    expect(why('dd::twin').stderr).toMatch(/Did you mean (AA::TWIN or BB::TWIN|BB::TWIN or AA::TWIN)\?/);
  });

  test('are told apart when only one of them has grown', () => {
    const [{ structs, ...census }] = layoutJson(['inspect', core]);
    const before = { ...census, structs: structs.filter((each) => each.package !== 'BB') };
    const { stdout } = layout(['inspect', core, '--against', scratch.write('twins.json', JSON.stringify(before))]);
    expect(stdout).toMatch(/\+70,000 +BB::TWIN\n/);
  });

  test('are both mentioned when one is a type of the runtime', () => {
    expect(JSON.parse(why('PAIR').stdout)).toMatchObject({ count: 1, notes: [expect.stringContaining('mean cons')] });
    expect(JSON.parse(why('pair').stdout).notes).toEqual([expect.stringContaining('mean COMMON-LISP-USER::PAIR')]);
  });

  test('a funcallable class is a type too, and a function inside code is not', () => {
    expect(JSON.parse(why('handler').stdout).holders[0]).toMatchObject({ holder: '*HANDLERS*', count: 50 });
    expect(why('function')).toMatchObject({ status: 2, stderr: expect.stringContaining('closure or code') });
  });

  test('a warning is given once, though the command starts again for a larger bundle', () => {
    // The small bundle cannot read a paste.
    const paste = join(root, 'test/fixtures/dumps/vicare-gdb-gx.txt');
    const { stderr } = layout(['inspect', paste, '-s', 'vicare', '--largest', '1', '--largest', '2']);
    expect(stderr.match(/given twice/g)).toHaveLength(1);
  });

  test('the library refuses a negative count', () =>
    expect(inspect(core, { largest: -1 })).rejects.toThrow('the option largest cannot be -1'));
});

describeWith('cmucl')('who holds a core of CMUCL', () => {
  test('the leak is named, and only what purifying left behind is unreachable', async () => {
    const core = saveCore(runtimes.cmucl, place('cmucl.core'), '', [LEAK]);
    const [{ retained, unreachable }] = await inspect(core, { retained: true });
    expect(retained[0].holder).toBe('*SESSIONS*');
    expect(retained[0].madeOf).toContainEqual({ name: 'SESSION', count: 150_000, bytes: 150_000 * 16 });
    const [{ spaces }] = await inspect(core);
    expect(unreachable.bytes).toBeLessThanOrEqual(spaces.find(({ name }) => name === 'dynamic').bytes);
    expect((await inspect(core, { why: 'on-nil' }))[0].holders).toMatchObject([{ holder: 'the symbol NIL' }]);
    // Its permanent spaces are holders of very many objects, of which a baseline lists a few.
    const against = scratch.write('cmucl.json', JSON.stringify((await inspect(core, { retained: true }))[0]));
    expect((await inspect(core, { against }))[0].holderChanges).toEqual([]);
  });
});

describeWith('sbcl')('a leak on the property lists of many symbols', () => {
  test('is added up by their package', async () => {
    const core = saveCore(runtimes.sbcl, place('properties.core'), '', [
      '(defstruct rec (data (make-array 20)))',
      '(dotimes (i 30000) (setf (get (intern (format nil "USER-~a" i)) :rec) (make-rec)))',
    ]);
    const [{ crowd }] = await inspect(core, { retained: true });
    expect(crowd.package).toBe('COMMON-LISP-USER');
    // Each has a structure of two words, and its vector of 22.
    expect(crowd.bytes).toBeGreaterThan(30_000 * 24 * 8);
    expect(layout(['inspect', core, '--why', 'rec', '--width', '200']).stdout).toContain(
      '30,000 symbols of the package COMMON-LISP-USER each hold little, but 480,000 bytes between them.',
    );
  });
});
