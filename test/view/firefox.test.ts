import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { type Browser, launch, type Page } from 'puppeteer-core';
import { afterAll, afterEach, beforeAll, expect, it } from 'vitest';
import { layout, scratchDirectory } from '../helpers/cli.js';
import { describeWith, which } from '../helpers/installed.js';

const scratch = scratchDirectory();

// Playwright drives only its own build of Firefox. Puppeteer speaks WebDriver BiDi to a stock one.
describeWith('firefox-esr')("the pages' main paths in Firefox", () => {
  let browser: Browser;
  let page: Page;
  const complaints = [];

  beforeAll(async () => {
    browser = await launch({ browser: 'firefox', executablePath: which('firefox-esr'), timeout: 120_000 });
    page = await browser.newPage();
    await page.setViewport({ width: 1280, height: 800 });
    page.on('pageerror', (error) => complaints.push(error.message));
  });
  afterAll(() => browser?.close());
  afterEach(() => expect(complaints.splice(0)).toEqual([]));

  async function open(name, args) {
    const file = join(scratch.path, name);
    expect(layout([...args, '-o', file]).status).toBe(0);
    await page.goto(pathToFileURL(file).href);
  }
  const read = (selector, property = 'textContent') =>
    expect.poll(() => page.$eval(selector, (found, key) => found[key], property), { timeout: 30_000 });
  const click = (text) => page.locator(`button::-p-text(${text})`).click();

  it('draws what is typed in the playground, and changes a bit', async () => {
    await open('playground.html', ['playground']);
    await read('.result').toContain('(1 "two")');
    await page.$eval('.subject textarea', (area) => area.select());
    await page.type('.subject textarea', '5');
    await read('.column h2').toMatch(/^chicken, 64-bit: 5 /);
    await page.click('.word');
    await page.click('[data-bit="1"]');
    await read('.inspector .meaning').toBe('fixnum 4');
  });

  it('steps with the list of examples in focus, plots costs, and goes back', async () => {
    await click('Collect');
    await read('.count').toBe('before');
    await page.focus('.intro select');
    await page.keyboard.press('ArrowRight');
    await read('.sentence').toMatch(/^Copy the pair #\d to #\d′/);
    await read('.typed textarea', 'value').toContain('cheney');
    await page.select('.intro select', await page.$eval('option[value*=budget]', ({ value }) => value));
    await read('.picture', 'naturalWidth').toBeGreaterThan(0);
    await page.evaluate('history.back()');
    await read('.typed textarea', 'value').toContain('cheney');
  });

  it.each([
    ['Script', 'ok on '],
    ['Types', 'POINT is a structure of 32 bytes'],
    ['Crash', 'The heap ran out of pages'],
  ])('answers in the tab %s', async (tab, answer) => {
    await click(tab);
    await read('.result').toContain(answer);
  });

  it('plays a saved collection', async () => {
    await open('steps.html', ['gc', '(1)']);
    await page.keyboard.press('End');
    await read('.sentence').toContain('copied 1 object (16 bytes)');
  });

  it('opens the map of a heap, and the holders of a type', async () => {
    await open('heap.html', ['gc', '--workload', 'mixed:100', '--retained']);
    await page.click('[aria-label="Who holds string?"]');
    await read('.picked').toContain('string');
  });
});
