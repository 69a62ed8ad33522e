import { execFileSync } from 'node:child_process';
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { type Browser, chromium, type Page } from 'playwright-core';
import { afterAll, afterEach, beforeAll, describe, expect, it } from 'vitest';
import { playground } from '../../src/index.js';
import { launcher, layout, layoutJson, root, scratchDirectory } from '../helpers/cli.js';
import { faintTexts } from '../helpers/contrast.js';
import { describeWith, which } from '../helpers/installed.js';

const scratch = scratchDirectory();
const file = join(scratch.path, 'playground.html');
const address = pathToFileURL(file).href;
const fromProject = (path) => readFileSync(join(root, path), 'utf8');
const lineOf = (args, input) =>
  args.map((word) => `'${word.replaceAll("'", "'\\''")}'`).join(' ') +
  (input === undefined ? '' : ` <<'END'\n${input.replace(/\n?$/, '\n')}END`);

beforeAll(() => {
  expect(layout(['playground', '-o', file])).toEqual({ status: 0, stdout: '', stderr: '' });
});

describe('the file', () => {
  it('is under 1.5 MB, and the library gives the same', () => {
    expect(statSync(file).size).toBeLessThan(1_500_000);
    expect(playground() === readFileSync(file, 'utf8')).toBe(true);
  });

  it('may load nothing, and compile no text', () => {
    expect(/Content-Security-Policy" content="([^"]*)"/.exec(playground())[1].replace(/'sha256-\S*'/g, 'HASH')).toBe(
      "default-src 'none'; img-src data:; script-src HASH; style-src HASH; worker-src blob:",
    );
  });
});

describeWith('chromium')('the playground in a browser', () => {
  let browser: Browser;
  let page: Page;
  const [complaints, requests] = [[], []];

  beforeAll(async () => {
    browser = await chromium.launch({ executablePath: which('chromium'), args: ['--disable-gpu', '--disable-quic'] });
    page = await browser.newPage({ offline: true, permissions: ['clipboard-read', 'clipboard-write'] });
    page.on('console', (message) => complaints.push(message.text()));
    page.on('pageerror', (error) => complaints.push(error.message));
    page.on('request', (request) => requests.push(request.url()));
  });
  afterAll(() => browser?.close());
  afterEach(() => {
    expect(complaints.splice(0)).toEqual([]);
    expect(requests.splice(0).filter((url) => url !== address && !/^(blob|data):/.test(url))).toEqual([]);
  });

  const answered = () => page.locator('.result[aria-busy=false]').waitFor();
  async function visit(url, width = 1280) {
    await page.goto('about:blank');
    await page.mouse.move(0, 0);
    await page.setViewportSize({ width, height: 800 });
    await page.goto(url);
    await answered();
  }
  const open = (line, width) => visit(`${address}#${encodeURIComponent(line)}`, width);
  /** Follows a link in the page that is open, which is quicker. */
  async function follow(line) {
    if (!page.url().startsWith(address)) await open('');
    await page.evaluate(
      (hash) =>
        new Promise((resolve) => {
          history.replaceState(null, '', '#');
          addEventListener('hashchange', () => resolve(0), { once: true });
          location.hash = hash;
        }),
      encodeURIComponent(line),
    );
    await answered();
  }

  const text = (selector) => page.locator(selector).first().textContent();
  const texts = (selector) => page.locator(selector).allTextContents();
  const word = (name) => page.locator('.word', { has: page.getByText(name, { exact: true }) });
  const field = (name) => page.getByRole('textbox', { name, exact: true });
  const bit = (number) => page.getByLabel(`Bit ${number}`, { exact: true });
  const report = async () => (await texts('.result .json')).map((each) => JSON.parse(each));
  const eventually = (read) => expect.poll(read, { timeout: 30_000 });
  async function click(name) {
    await page.getByRole('button', { name, exact: true }).click();
    await answered();
  }
  async function fill(name, value) {
    await field(name).fill(value);
    await answered();
  }
  async function press(...keys) {
    for (const key of keys) await page.keyboard.press(key);
  }
  async function copied(name) {
    await click(name);
    await page.getByText('Copied').waitFor();
    return page.evaluate(() => navigator.clipboard.readText());
  }

  const SHAPES = fromProject('examples/types/shapes.lisp');
  it.each([
    [['show', '(1 "twö 日本" #(3.5 x) -22/7)', '-s', 'all']],
    [['show', '#\\greek_small_letter_lamda', '-s', 'sbcl@2.5.2:arm64']],
    [['show', '#S(point :x 1d0 :y 2d0)', '--types', '-', '-s', 'sbcl'], SHAPES],
    [['show', '-f', '-', '-s', 'cmucl'], '1 (2)\n'],
    [['alloc', 'hash-table', '3', '--test', 'equal', '--scheme=sbcl']],
    [['alloc', '--bits', '32', 'vector', '--fill', '-1', '3']],
    [['size', 'vector', '2100', '--count', '10000', '-s', 'sbcl']],
    [['diff', 'struct', 'point', 'x=1', 'y=2']],
    [['diff', 'list', '3', '--each', '1.5', '--with', 'vector', '3', '--fill', '2', '-s', 'sbcl']],
    [['types', '-', '-s', 'sbcl,cmucl'], SHAPES],
    [['types', 'examples/types/shapes.scm']],
    [['schemes']],
    [['schemes', 'chicken:32']],
    [['decode', '0x6151', '{1001DB4B23}']],
    [['decode'], fromProject('test/fixtures/dumps/chicken-xxd.txt')],
    [['decode', '-f', 'examples/pastes/gdb.txt']],
    [['explain'], fromProject('test/fixtures/crashes/exhausted-conses-2.6.4.txt')],
    [['gc', '(a "b")', '-s', 'all', '--retained']],
    [['gc', '--workload', 'mixed:5000', '--nursery', '64k', '-s', 'all']],
    [['run', '-', '-s', 'all'], fromProject('examples/hazards/12-missed-barrier.scm')],
  ])("gives the command's JSON for %j", async (args, input) => {
    await follow(lineOf(args, input));
    expect(await page.locator('.result :is(.word, table, .player, .printed)').count()).toBeGreaterThan(0);
    await click('JSON');
    expect(await report()).toEqual(layoutJson(args, { input }));
  });

  it.each([
    [['show', '(1 2']],
    [['shw', '1']],
    [['show', '1', '--shceme', 'sbcl']],
    [['alloc', 'vector', 'x']],
    [['size', 'vector', '9', '--at-most', '8']],
    [['show', '1', '-s', 'sbcl@2.3.1']],
    [['run', '-'], '(gc)\n(frob)\n'],
    [['explain'], 'all is well\n'],
  ])("has the command's own words for %j", async (args, input) => {
    await follow(lineOf(args, input));
    expect(`${await text('.message')}\n`).toBe(layout(args, { input }).stderr);
  });

  it.each([
    ['inspect my.core --retained', 'inspect needs the files or the programs of your machine'],
    ['verify', 'verify needs the files'],
    ['show 1 -s ./examples/plugins/ocaml.mjs', 'no plug-in can be loaded'],
    ['schemes data:text/javascript,1', 'no plug-in can be loaded'],
    ['show 1 -s sbcl@installed', 'no installed sbcl can be asked'],
    ['show 1 -o one.svg', 'the playground writes no files'],
    ['run mine.scm', 'cannot read mine.scm: the playground has no files'],
    ['types src', 'cannot read src: the playground has no files'],
    ['decode -f constructor', 'cannot read constructor: the playground has no files'],
    ['show 1 | less', 'a shell would act on |'],
    ['alloc vector 50000 --all', 'draws at most 10,000 words'],
    ['alloc vector 50000 --json', 'only the first 500,000 characters'],
  ])('refuses %s', async (line, message) => {
    await follow(line);
    expect(await text('.message')).toContain(message);
  });

  it('shows text, help and pictures as the command writes them', async () => {
    for (const args of [['show', '(1 "a")', '--format', 'text', '--width', '70'], ['--help']]) {
      await follow(lineOf(args));
      expect(await text('.result .printed')).toBe(layout(args).stdout);
    }
    await follow('show 1 --format svg');
    await eventually(() => page.locator('.picture').evaluate((image) => image.naturalWidth)).toBeGreaterThan(0);
  });

  it('runs every example that it offers, and fits each to a phone', async () => {
    await open('', 360);
    const examples = page.getByLabel('Examples');
    const titles = [];
    for (const task of await texts('.tasks button')) {
      await click(task);
      for (const title of (await examples.locator('option').allTextContents()).slice(1)) {
        await examples.selectOption({ label: title });
        await answered();
        titles.push(title);
        expect(await texts('.message'), title).toEqual([]);
        expect((await page.locator('.result :is(.bad, .failed)').count()) > 0, title).toBe(
          /Hazard|^1[89]\./.test(title),
        );
        expect(await page.evaluate('document.documentElement.scrollWidth'), title).toBeLessThanOrEqual(360);
        await eventually(() =>
          page
            .locator('.scroller')
            .evaluateAll((all) => all.filter((each) => each.scrollWidth > each.clientWidth + 1).length),
        ).toBe(0);
      }
    }
    expect(titles).toEqual(expect.arrayContaining(['1. filling a vector', '12. Hazard: missed barrier']));
  });

  it('draws as one types, side by side, and keeps the last drawing under an error', async () => {
    await open('show 0 --scheme sbcl');
    await click('chicken 32-bit');
    await field('Datum').clear();
    await field('Datum').pressSequentially('(5 . 6)');
    await answered();
    // A fixnum is 2n on SBCL, and 2n + 1 on CHICKEN.
    expect(await word('car').locator('.value').allTextContents()).toEqual(['0x000000000000000a', '0x0000000b']);
    const [left, right] = await Promise.all([0, 1].map((i) => page.locator('.column').nth(i).boundingBox()));
    expect(right.y).toBe(left.y);
    expect(await field('Command line').inputValue()).toBe("show '(5 . 6)' --scheme sbcl,chicken:32");
    await press('Backspace');
    await answered();
    expect(await text('.message')).toContain('never closed');
    expect(await page.locator('.stale .word').count()).toBeGreaterThan(0);
  });

  it('sets its controls from the command line', async () => {
    await open('');
    await fill('Command line', 'layout alloc -s sbcl:64,vicare@0.4 struct point x=1');
    expect(await field('Subject').inputValue()).toBe('struct point x=1');
    expect(await texts('.targets [aria-pressed=true]')).toEqual(['sbcl', 'vicare@0.4']);
    await fill('Command line', "run - <<'EOF'\n(gc)\nEOF");
    expect([await field('Command line').inputValue(), await field('Script').inputValue()]).toEqual(['run -', '(gc)']);
  });

  it('changes a bit of a float in its object, and undoes that', async () => {
    await open('show 1.5d0 --scheme sbcl');
    await word('value').click();
    await word('header').hover();
    // The sign of an IEEE double, and then the top of its fraction.
    await bit(63).click();
    await eventually(() => text('.inspector .meaning')).toBe('-1.5d0');
    await bit(51).click();
    await eventually(() => text('.inspector .meaning')).toBe('-1.0d0');
    await click('Undo the changes');
    expect([await text('.inspector .meaning'), await page.locator('.changed').count()]).toEqual(['1.5d0', 0]);
  });

  const [ONE, DOUBLES] = ['0x3ff0000000000000', 'vector 99 --element-type double-float --fill 1d0 -s sbcl'];
  it.each([
    ['alloc struct point x:double-float=1d0 -s sbcl', ONE, 'raw -1.0d0'],
    [`alloc ${DOUBLES}`, ONE, '-1'],
    [`gc ${DOUBLES}`, ONE, '-1'],
    ["run - -s chez <<'EOF'\n(show '1.0)\n(gc)\nEOF", ONE, '-1.0'],
    ['show 1.0 -s luajit', ONE, 'flonum -1.0'],
  ])('reads a changed double as a double in %j', async (line, value, negated) => {
    await follow(line);
    await page.locator('.word:visible', { hasText: value }).last().click();
    await bit(63).click();
    await eventually(() => text('.inspector .meaning')).toBe(negated);
    expect(await texts('.inspector .label')).toEqual(['-', 'exponent 2^0', 'fraction']);
  });

  it.each([
    ['vicare', 2],
    ['chez', 1],
    ['luajit', 47],
    ['study@nan-boxing', 50],
  ])("reads a changed tag as decode reads a value, on %s, and keeps the panel's height", async (scheme, number) => {
    await follow(`show '"a"' -s ${scheme}`);
    await word('reference').click();
    const before = await page.locator('.inspector').boundingBox();
    await bit(number).click();
    const said = await text('.change span');
    const [{ readings }] = layoutJson(['decode', await text('.inspector code'), '-s', scheme])[0].words;
    const value = readings.find(({ type }) => !['header', 'forwarding', 'raw'].includes(type));
    expect(await text('.inspector .meaning')).toContain(value?.text ?? 'no value');
    expect(said.includes('A NaN, which would be taken for')).toBe(number > 3);
    expect(await page.locator('.inspector').boundingBox()).toEqual(before);
  });

  it('changes a bit from the keyboard, and opens the word in decode', async () => {
    await open('show 5 --scheme sbcl');
    await page.getByRole('button', { name: 'JSON' }).focus();
    await press('Tab', 'b', 'ArrowLeft', 'Space');
    await eventually(() => text('.inspector .meaning')).toBe('fixnum 4');
    await press('Tab', 'Tab', 'Enter');
    expect(await field('Command line').inputValue()).toBe('decode 0x0000000000000008 --scheme sbcl:64');
    await page.goBack();
    await eventually(() => field('Command line').inputValue()).toBe('show 5 --scheme sbcl');
  });

  it('steps through a collection, but leaves the arrow keys to a field', async () => {
    await open("gc '(1)'");
    await page.getByLabel('Examples').focus();
    await press('ArrowRight');
    expect(await text('.sentence')).toMatch(/^Copy the pair/);
    expect(await field('Command line').inputValue()).toBe("gc '(1)'");
    await field('Subject').press('ArrowLeft');
    expect(await page.getByRole('slider').inputValue()).toBe('1');
  });

  it("shows an example's options, so that they can be removed", async () => {
    await follow('alloc vector 3 --element-type double-float --scheme sbcl');
    await fill('Subject', 'vector 2');
    await click('Remove --element-type double-float');
    expect(await field('Command line').inputValue()).toBe('alloc vector 2 --scheme sbcl');
  });

  it.each([
    ['alloc port', 'Subject', 'string "hello"', ['alloc', 'string', 'hello']],
    ['alloc port', 'Subject', 'pair "a b" c', ['alloc', 'pair', '"a b"', 'c']],
    ['show 1', 'Datum', '-foo', ['show', '--', '-foo']],
  ])('takes what is typed after %s as it is meant: %s %s', async (line, name, typed, [command, ...args]) => {
    await follow(`${line} --json`);
    await fill(name, typed);
    const expected = [JSON.parse(layout([command, '--json', ...args]).stdout)];
    expect(await report()).toEqual(expected);
    await follow(await field('Command line').inputValue());
    expect(await report()).toEqual(expected);
  });

  it('copies the line that is shown, or nothing', async () => {
    await follow('show 1');
    await copied('Copy command');
    await field('Datum').fill('2');
    expect(await copied('Copy command')).toBe('layout show 2');
    await fill('Command line', "show '3");
    expect(await page.locator('.copies :disabled').count()).toBe(2);
  });

  it('takes an old message away while the mended line runs', async () => {
    await follow("run - <<'EOF'\n(frob)\nEOF");
    await field('Script').fill('(repeat 99999999 (gc))');
    for (const each of ['.message', '.marks button']) await page.locator(each).waitFor({ state: 'hidden' });
    await click('Stop');
  });

  it('names the runtime of a hazard that another does not have', async () => {
    await follow("run - -s sbcl,vicare <<'EOF'\n(local c '(1))\n(gc)\n(show c)\nEOF");
    expect([await text('.marks button'), await texts('.good')]).toEqual(['Line 1 stale local, on vicare:64', []]);
  });

  it('chooses collectors, runtimes and budgets', async () => {
    await follow("gc '(1)' --scheme cmucl --collector cheney");
    await click('mark-sweep');
    await page.getByLabel('More runtimes').selectOption('study@nan-boxing');
    await click('cmucl');
    expect([await field('Command line').inputValue(), await texts('.message')]).toEqual([
      "gc '(1)' --scheme study@nan-boxing --collector mark-sweep",
      [],
    ]);
    await fill('Workload', 'steady:100,5000');
    await fill('Budgets', '16k,32k');
    await page.getByRole('img', { name: 'Costs of steady:100,5000 on study@nan-boxing:64' }).waitFor();
    expect(await page.locator('tbody tr').count()).toBe(2);
    expect(await faintTexts(page)).toEqual([]);
  });

  it('keeps a paste when its tab is left, and goes back in one press', async () => {
    const dump = fromProject('test/fixtures/dumps/vicare-gdb-gx.txt');
    await follow(lineOf(['decode'], dump));
    await fill('Words', '0x54');
    for (const name of ['Datum', 'Decode', 'Decode']) await click(name);
    await fill('Words', '');
    expect(await field('Dump').inputValue()).toBe(dump.replace(/\n$/, ''));
    await page.goBack();
    await eventually(() => field('Command line').inputValue()).toMatch(/^show /);
  });

  it.each([
    ['Types', 'Definitions', 'examples/types/shapes.scm', 'vicare'],
    ['Types', 'Definitions', 'examples/types/shapes.lisp', 'sbcl'],
    ['Decode', 'Words', 'test/fixtures/dumps/chicken-xxd.txt', 'chicken'],
    ['Crash', 'Crash or log', 'test/fixtures/crashes/exhausted-conses-2.6.4.txt', 'sbcl@2.6.4'],
  ])('lets no example of %s overrule what is pasted in %s: %s', async (task, name, path, scheme) => {
    await follow('show 1');
    await click(task);
    for (let index = 1; index < (await page.getByLabel('Examples').locator('option').count()); index++) {
      await page.getByLabel('Examples').selectOption({ index });
      await field(name).fill(fromProject(path));
      await click('JSON');
      expect((await report())[0].scheme).toBe(scheme);
    }
  });

  // A pair is two words, and three with CHICKEN's header. CMUCL's words have 32 bits.
  it.each(['diff', 'size'])('says in %s which runtime is smallest', async (command) => {
    await follow(`${command} '(1 . 2)' -s all`);
    expect(await text('.result')).toContain('is smallest on cmucl');
    expect(await text('.result')).toContain(': 8 bytes.');
    expect(await faintTexts(page)).toEqual([]);
  });

  it('marks a hazard and a mistake at their lines, as a script is edited', async () => {
    await open('run examples/hazards/12-missed-barrier.scm');
    expect(await texts('.lines .cause')).toEqual(["(raw-store! old 0 '(young list))"]);
    expect(await texts('.marks button')).toEqual(['Line 5 missed barrier', 'Line 6 exposed here']);
    const script = await field('Script').inputValue();
    await fill('Script', script.replace('raw-store!', 'store!'));
    expect([await text('.good'), await texts('.lines .cause')]).toEqual([expect.stringMatching(/^ok/), []]);
    await fill('Script', script.replace('(gc) (gc)', '(frob)'));
    expect(await texts('.lines .cause')).toEqual(['(frob)']);
  });

  it('gives a link and a command that both reproduce a paste', async () => {
    const crash = `EOF\n100% 'odd' $HOME #\n${fromProject('test/fixtures/crashes/fault-svref-2.2.9.txt')}`;
    await open('explain --json');
    await fill('Crash or log', crash);
    const expected = layoutJson(['explain'], { input: crash });
    const link = await copied('Copy link');
    await eventually(() => page.url()).toBe(link);
    await visit(link);
    expect([await field('Crash or log').inputValue(), await report()]).toEqual([crash, expected]);
    const script = `layout() { "${process.execPath}" "${launcher}" "$@"; }\n${await copied('Copy command')}`;
    expect([JSON.parse(execFileSync('bash', ['-c', script], { encoding: 'utf8' }))]).toEqual(expected);
  });

  it('takes a dump that is pasted in the place of words', async () => {
    await open('decode 1');
    await fill('Words', fromProject('test/fixtures/dumps/vicare-gdb-gx.txt'));
    expect(await text('.result h1')).toContain('#(10 20 30)');
    expect(await field('Dump').inputValue()).toMatch(/^\(gdb\)/);
  });

  it('runs the command that explain suggests', async () => {
    await open('explain examples/pastes/heap-exhausted.txt');
    await click('Run it here');
    const [{ command }] = layoutJson(['explain', 'examples/pastes/heap-exhausted.txt'])[0].findings;
    expect(`layout ${await field('Command line').inputValue()}`).toBe(command);
    const [map, panel] = await Promise.all(['.map', '.deck'].map((each) => page.locator(each).first().boundingBox()));
    expect([map.y >= 0, map.y + map.height <= Math.min(panel.y, 650)]).toEqual([true, true]);
  });

  it('stops long work, or drops it for a new command', async () => {
    await open('show 1');
    const endless = "run - <<'EOF'\n(repeat 99999999 (gc))\nEOF";
    await field('Command line').fill(endless);
    await click('Stop');
    expect(await text('.message')).toContain('stopped');
    await field('Command line').press('Enter');
    await page.getByRole('button', { name: 'Stop' }).waitFor();
    await fill('Command line', 'show 7');
    expect(await text('.inspector .meaning')).toBe('fixnum 7');
  });

  it.each([
    (markup) => ['show', `"${markup}"`],
    (markup) => ['show', `"${markup}"`, '--format', 'markdown'],
    (markup) => ['show', '1', '-s', markup],
    (markup) => [markup],
  ])('keeps the text of a link as text, %#', async (argsOf) => {
    const markup = '<img src=x onerror=alert(1)>';
    await follow(lineOf(argsOf(markup)));
    expect(await text('.result')).toContain(markup);
    expect(await page.locator('img').count()).toBe(0);
  });

  it('lets no pending edit overwrite a link that has just been followed', async () => {
    await open('show 1');
    await page.evaluate(() => {
      const [pending, real] = [[], window.setTimeout];
      window.setTimeout = (action) => pending.push(action);
      document.querySelector('.subject textarea').dispatchEvent(new Event('input'));
      window.setTimeout = real;
      location.hash = 'show%202';
      for (const action of pending) action();
    });
    await eventually(() => field('Command line').inputValue()).toBe('show 2');
  });

  it('takes a link that was encoded carelessly', async () => {
    await visit(`${address}#show '"100% λ"'`);
    expect(await text('.result h1')).toContain('"100% λ"');
  });

  it('follows the dark setting', async () => {
    const paper = () => page.evaluate('getComputedStyle(document.body).backgroundColor.match(/\\d+/)[0] > 128');
    await open('');
    expect(await paper()).toBe(true);
    await page.emulateMedia({ colorScheme: 'dark' });
    expect(await paper()).toBe(false);
  });
});
