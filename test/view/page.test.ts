import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { type Browser, chromium, type Page } from 'playwright-core';
import { afterAll, afterEach, beforeAll, describe, expect, it } from 'vitest';
import { layout, layoutJson, scratchDirectory } from '../helpers/cli.js';
import { faintTexts } from '../helpers/contrast.js';
import { describeWith, which } from '../helpers/installed.js';

const scratch = scratchDirectory();
let pagesMade = 0;

function pageFile(args, status = 0) {
  const file = join(scratch.path, `${pagesMade++}.html`);
  expect(layout([...args, '-o', file])).toMatchObject({ status, stderr: '' });
  return file;
}

describe('the file', () => {
  it('is the same for the same input', () => {
    const [first, second] = [1, 2].map(() => readFileSync(pageFile(['gc', '--scheme', 'all']), 'utf8'));
    expect(first).toMatch(/^<!doctype html>/);
    expect(second).toBe(first);
  });

  it('stays small for a million objects, and for a long vector', () => {
    expect(statSync(pageFile(['gc', '--workload', 'tree:20'])).size).toBeLessThan(60_000);
    expect(statSync(pageFile(['alloc', 'vector', '1000000'])).size).toBeLessThan(60_000);
  });

  it('adds nothing to the JSON', () => {
    const documents = [...layoutJson(['gc', '(a 1)']), ...layoutJson(['show', '(a 1)'])];
    expect(JSON.stringify(documents)).not.toMatch(/"(allFields|meaning|symbols)":/);
  });
});

describeWith('chromium')('the page in a browser', () => {
  let browser: Browser;
  let page: Page;
  let file = '';
  let [complaints, requests] = [[], []];

  beforeAll(async () => {
    browser = await chromium.launch({ executablePath: which('chromium'), args: ['--disable-gpu', '--disable-quic'] });
    page = await browser.newPage({ offline: true });
    page.on('console', (message) => complaints.push(message.text()));
    page.on('pageerror', (error) => complaints.push(error.message));
    page.on('request', (request) => requests.push(request.url()));
  });
  afterAll(() => browser?.close());
  afterEach(() => {
    expect(complaints).toEqual([]);
    expect(requests).toEqual([file]);
  });

  async function open(args, { status = 0, width = 1280 } = {}) {
    [complaints, requests] = [[], []];
    file = pathToFileURL(pageFile(args, status)).href;
    await page.mouse.move(0, 0);
    await page.setViewportSize({ width, height: 800 });
    await page.goto(file);
  }

  const text = (selector) => page.locator(selector).first().textContent();
  const texts = (selector) => page.locator(selector).allTextContents();
  const word = (name) => page.locator('.word', { has: page.getByText(name, { exact: true }) });
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };

  it('shows the bits of the word under the mouse, and what it leads to', async () => {
    await open(['show', '(5 . "two")', '--scheme', 'sbcl']);
    await word('car').hover();
    expect(await texts('.inspector .digits')).toEqual(['101'.padStart(63, '0'), '0']);
    expect(await page.locator('.target').count()).toBe(0);
    await word('cdr').hover();
    // OTHER-POINTER-LOWTAG is 15.
    expect((await texts('.inspector .digits')).at(-1)).toBe('1111');
    expect(await text('.inspector .meaning')).toContain('string "two"');
    expect(await text('.target .title')).toMatch(/^string/);
    expect(await page.locator('.arrows .shaft').count()).toBe(1);
  });

  it('follows a reference from the keyboard', async () => {
    await open(['show', '#(7)', '--scheme', 'vicare']);
    await press('Tab');
    expect((await texts('.inspector .digits')).at(-1)).toBe('101');
    await press('Enter');
    expect(await text('.inspector strong')).toBe('length of #1 vector');
    await press('Tab');
    expect(await text('.inspector .meaning')).toBe('fixnum 7');
  });

  it('keeps each target of a diff to its own blocks, and shows a refusal', async () => {
    await open(['diff', 'ratio', '1', '2', '--scheme', 'vicare,vicare:32,chicken@manual']);
    const second = page.locator('.column').nth(1);
    await second.locator('.word').first().hover();
    expect((await texts('.inspector .digits')).join('')).toHaveLength(32);
    expect([await second.locator('.target').count(), await page.locator('.target').count()]).toEqual([1, 1]);
    expect(await text('.column .bad')).toContain('ratio');
    expect(await text('.differs')).toContain('≠');
  });

  it('gives every reading of a decoded word', async () => {
    await open(['decode', '0x54', '0x1', '--scheme', 'chicken']);
    await word('word 2').hover();
    expect(await text('.inspector .meaning')).toBe('fixnum 0');
    expect(await text('.inspector .other')).toMatch(/^or: header of a vector/);
  });

  // The first word of a forwarded pair: IK_FORWARD_PTR, C_GC_FORWARDING_BIT, a plain 1, and the new reference.
  it.each([
    ['vicare', 'generational', /^0xf{16}$/],
    ['chicken', 'mta', /^0x8[0-9a-f]{15}$/],
    ['sbcl', 'gencgc', /^0x1$/],
    ['cmucl', 'gencgc', /^0x1$/],
    ['cmucl', 'cheney', /^0x[0-9a-f]{7}[3b]$/],
  ])('steps through %s, %s, and back through the very same states', async (scheme, collector, mark) => {
    const args = ['gc', '("x" . 1)', '--scheme', scheme, '--collector', collector];
    await open(args);
    const last = Number(await page.locator('input[type=range]').getAttribute('max'));
    const states = [await page.innerHTML('body')];
    expect(await page.locator('.mark').count()).toBe(0);
    for (let step = 1; step <= last; step++) {
      await press('ArrowRight');
      states.push(await page.innerHTML('body'));
      if (step !== 1) continue;
      expect(await text('.sentence')).toMatch(/^Copy the pair #\d to #\d′/);
      expect(await text('.mark .value')).toMatch(mark);
      expect(await text('.word:has(.scan) .name')).toBe('subject');
      expect(await text('.block:has(.free.end) .title')).toBe('pair');
    }
    expect(new Set(states).size).toBe(last + 1);
    expect(await word('subject').locator('.value').textContent()).toBe(layoutJson(args)[0].root);
    expect(await texts('[data-state=live] .title')).toEqual(['pair', 'string "x"']);
    for (let step = last - 1; step >= 0; step--) {
      await press('ArrowLeft');
      expect(await page.innerHTML('body')).toBe(states[step]);
    }
  });

  it('obeys the slider, the buttons, Home and End, and the choice of pass and target', async () => {
    await open(['gc', '(1)', '--scheme', 'vicare,chicken', '--times', '2']);
    const slider = page.getByRole('slider');
    await slider.fill('1');
    expect(await text('.sentence')).toMatch(/^Copy the pair/);
    await press('ArrowRight');
    expect(await text('.sentence')).toMatch(/^Set the root 'subject' to #2′/);
    await page.getByLabel('Previous step').click();
    expect(await slider.inputValue()).toBe('1');
    await press('End');
    expect(await text('.sentence')).toContain('copied 1 object (16 bytes)');
    await page.getByLabel('Next step').click();
    expect([await page.getByLabel('Pass').inputValue(), await slider.inputValue()]).toEqual([
      expect.stringMatching(/^Pass 2 of 2/),
      '0',
    ]);
    await press('ArrowRight', 'Home');
    expect(await text('.sentence')).toMatch(/holds 1 object,/);
    await page.getByLabel('Pass').selectOption({ index: 0 });
    expect(await text('.sentence')).toMatch(/holds 3 objects,/);
    await page.getByRole('button', { name: /^chicken/ }).click();
    await press('End');
    expect(await text('.sentence')).toContain('copied 1 object (24 bytes)');
  });

  it('plays by itself, and stops at the end', async () => {
    await open(['gc', '(1)']);
    await press('End', 'ArrowLeft');
    await page.getByLabel('Play or pause').click();
    await page.locator('.sentence[data-type=after]').waitFor();
    expect(await text('.play')).toBe('Play');
  });

  it('shows a big heap by pages, says what is left out, and says when the heap ran out', async () => {
    await open(['gc', '--workload', 'list:200000', '--nursery', '64k', '--max-heap', '2m'], { status: 1 });
    expect(await page.locator('.word').count()).toBe(0);
    expect(await page.locator('.square').count()).toBeGreaterThan(16);
    expect((await texts('.map h3')).map((title) => title.split(':')[0])).toEqual([
      'When it ran out',
      'Before the pass',
      'After the pass',
    ]);
    expect(await text('.bad')).toContain('heap exhausted');
    expect(await text('.notice.plain')).toMatch(/^\d+ later passes are left out/);
  });

  it("shows a script's output and its finding, on a narrow window", async () => {
    const lines = ['(define old (alloc vector 2))', '(show old)', '(gc) (gc)', "(raw-store! old 0 '(1))", '(gc minor)'];
    await open(['run', scratch.write('barrier.scm', lines.join('\n')), '--scheme', 'vicare'], {
      status: 1,
      width: 380,
    });
    expect(await text('.bad')).toMatch(/^missed barrier.*line 4/);
    expect(await text('.output')).toMatch(/^line 2: #\(0 0\) is a vector/);
    expect(await page.getByLabel('Pass').inputValue()).toMatch(/^Pass 3 of 3/);
    await press('End');
    expect(await text('.word:has(.fault)')).toMatch(/^slot 0.*freed memory/);
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBeLessThanOrEqual(380);
  });

  it.each([['sbcl'], ['chicken'], ['vicare', '--collector', 'mark-compact']])(
    'numbers the steps as the text does, on %s',
    async (...target) => {
      const args = ['gc', '(1 "at 0x10000000")', '--scheme', ...target];
      const [firstPass] = layout([...args, '--width', '200'])
        .stdout.split(/^steps: /m)
        .slice(1);
      const steps = [...firstPass.split('\n\n')[0].matchAll(/^ +(\d+) {2}(\w+) /gm)];
      expect(steps.length).toBeGreaterThan(5);
      await open(args);
      for (const [, number, verb] of steps) {
        await press('ArrowRight');
        expect(await text('.count')).toBe(`step ${number} of ${steps.length}`);
        const sentence = await text('.sentence');
        expect(sentence.toLowerCase().split(' ')[0]).toBe(verb);
        expect(sentence.replace(' "at 0x10000000"', '')).not.toMatch(/(pair|string\S*) ("|at 0x)/);
      }
    },
  );

  it.each([1280, 380])('brings each copy into view, and leaves the button under the mouse, at %i', async (width) => {
    await open(['gc', 'list', '60', '--scheme', 'sbcl'], { width });
    const next = page.getByLabel('Next step');
    const before = await next.boundingBox();
    for (let step = 0; step < 3; step++) await page.mouse.click(before.x + 9, before.y + 9);
    expect([await text('.count'), await next.boundingBox()]).toEqual([expect.stringMatching(/^step 3 /), before]);
    const [copy, deck] = await Promise.all(
      ['.block:has(.free.end)', '.deck'].map((each) => page.locator(each).boundingBox()),
    );
    expect(await page.evaluate('scrollY')).toBeGreaterThan(0);
    expect([copy.y >= 0, copy.y + copy.height <= deck.y]).toEqual([true, true]);
  });

  it('plays marking and sweeping: the colours, the mark stack and the free list', async () => {
    await open(['gc', '(1 2)', '--collector', 'mark-sweep']);
    const lists = async () =>
      Promise.all([0, 1].map((i) => page.locator('.lists dd').nth(i).locator('code').allTextContents()));
    expect(await texts('.badge')).toEqual(['white', 'white', 'white', 'white']);
    await press('ArrowRight');
    const grey = await text('[data-state=grey] .number');
    expect([await text('.sentence'), await lists()]).toEqual([
      `Mark the pair ${grey} grey, and push it.`,
      [[grey], []],
    ]);
    await press('ArrowRight');
    expect([await texts('[data-state=black] .number'), await lists()]).toEqual([[grey], [[], []]]);
    expect(await faintTexts(page)).toEqual([]);
    await press('End');
    expect(await texts('.badge')).toEqual(['freed', 'black', 'black', 'freed']);
    expect((await lists())[1][0]).toMatch(/^16 bytes at 0x/);
  });

  it('plays counting: a count falls to 0, and its object is freed', async () => {
    const script = scratch.write('counts.scm', "(define a '(1 2)) (define b a) (define c '(#(3))) (drop c)");
    await open(['run', script, '--collector', 'refcount']);
    expect((await texts('.badge')).sort().slice(-2)).toEqual(['count 1', 'count 2']);
    await press('ArrowRight');
    expect(await text('.sentence')).toMatch(/^The count of the vector #\d falls to 0/);
    await press('End');
    expect((await texts('[data-state=freed] .title')).sort()).toEqual(['pair', 'vector']);
  });

  it('plots the costs, above their table', async () => {
    await open(
      ['gc', '--workload', 'steady:1000,20000', '--collector', 'semispace,mark-sweep', '--budget', '32k,100k'],
      { width: 380 },
    );
    const plot = page.getByRole('img', { name: 'Costs of steady:1000,20000 on vicare:64' });
    await expect.poll(() => plot.evaluate((image) => image.naturalWidth)).toBeGreaterThan(0);
    // 1,000 pairs and their vector are 24,000 bytes, which is more than half of 32k.
    expect(await text('tbody tr')).toBe('semispace32kran out');
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBeLessThanOrEqual(380);
  });

  it('draws a plain value as itself, and as no word', async () => {
    await open(['run', scratch.write('plain.scm', '(define n 5) (define v (alloc vector 1)) (gc)')]);
    expect(await word('n').locator('> *').allTextContents()).toEqual(['n', '5', 'a plain value, outside the heap']);
    expect(await word('v').locator('.holds').textContent()).toBe('→ #1 vector');
  });

  it.each(['generational', 'mark-compact'])('opens on a late pass that has the hazard, under %s', async (collector) => {
    const lines = [
      '(define junk (alloc vector 9))',
      '(define v (alloc vector 2))',
      '(drop junk)',
      '(repeat 20 (gc))',
      "(local c '(1))",
      '(gc)',
      '(repeat 15 (gc))',
      '(show c)',
    ];
    await open(['run', scratch.write('late.scm', lines.join('\n')), '--collector', collector], { status: 1 });
    expect(await page.getByLabel('Pass').inputValue()).toMatch(/^Pass 21 of 21/);
    expect(await text('.notice.plain')).toMatch(/^24 other passes are left out/);
    expect((await texts('.band:nth-of-type(2) .title')).sort()).toEqual(['pair', 'vector']);
  });

  it('opens on a late pass that a hazard stops', async () => {
    const script = "(define old (alloc vector 2)) (repeat 20 (gc)) (raw-store! old 0 '(1)) (gc minor)";
    await open(['run', scratch.write('barrier.scm', script)], { status: 1 });
    expect(await page.getByLabel('Pass').inputValue()).toMatch(/^Pass 21 of 21/);
    await press('End');
    expect(await text('.word:has(.fault)')).toMatch(/^slot 0.*freed memory/);
  });

  it('gives a script one verdict, which names the runtime', async () => {
    const script = scratch.write('stale.scm', "(local c '(1))\n(gc)\n(show c)");
    await open(['run', script, '--scheme', 'sbcl,vicare'], { status: 1 });
    expect(await text('.bad')).toMatch(/^stale local on vicare:64: /);
    await page.getByRole('button', { name: /^sbcl/ }).click();
    expect([await texts('.good'), await texts('.bad')]).toEqual([
      [],
      ['the script fails on vicare:64, though not on sbcl:64'],
    ]);
  });

  it('has no faint text in a finding, or in the middle and at the end of a pass', async () => {
    await open(['run', 'examples/hazards/12-missed-barrier.scm', '--scheme', 'all'], { status: 1 });
    expect(await faintTexts(page)).toEqual([]);
    await open(['gc', '(1 "a")', '--scheme', 'sbcl']);
    for (const key of ['ArrowRight', 'End']) {
      await press(key);
      expect(await faintTexts(page)).toEqual([]);
    }
  });

  it.each([
    ['show', '</script><img src=x onerror=alert(1)>'],
    ['diff', '<!--<script></title>'],
    ['gc', '</script><img src=x> &lt;'],
  ])('keeps a string as text in %s: %s', async (command, hostile) => {
    await open([command, `"${hostile}"`]);
    expect(await text('h1')).toContain(hostile);
    expect(await page.title()).toContain(hostile);
    expect([await page.locator('img').count(), await page.locator('script').count()]).toEqual([0, 2]);
  });
});
