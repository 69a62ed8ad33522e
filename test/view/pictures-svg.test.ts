import { type Browser, chromium, type Page } from 'playwright-core';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { layout, layoutJson } from '../helpers/cli.js';
import { describeWith, which } from '../helpers/installed.js';

const EVERY_TARGET = ['--scheme', 'vicare,vicare:32,chicken,chicken:32,cmucl,sbcl,sbcl:32'];
const AWKWARD = '"</script> ]]> &amp; a|b `{x}`  \\\\N \\n \\x1B; \\xFFFF;"';

/** Runs in the browser: parses a picture as XML, lays it out, and lists what is wrong with it. */
function examine(source) {
  const parsed = new DOMParser().parseFromString(source, 'image/svg+xml');
  if (parsed.querySelector('parsererror')) return { faults: [parsed.querySelector('parsererror').textContent] };
  const svg = document.importNode(parsed.documentElement, true);
  document.body.replaceChildren(svg);
  const all = (selector) => [...svg.querySelectorAll(selector)];
  const texts = all('text').map((node) => ({ text: node.textContent, box: node.getBoundingClientRect() }));
  // A line's box is taller than its letters.
  const meet = (a, b) => a.left < b.right - 1 && b.left < a.right - 1 && a.top < b.bottom - 3 && b.top < a.bottom - 3;
  const paper = svg.getBoundingClientRect();
  const faults = all(':not(title, g, rect, path, circle, text)').map(({ tagName }) => `has a ${tagName}`);
  for (const [i, { text, box }] of texts.entries()) {
    if (box.left < paper.left || box.right > paper.right || box.bottom > paper.bottom)
      faults.push(`${text} is cut off`);
    for (const other of texts.slice(0, i)) if (meet(box, other.box)) faults.push(`${text} overlaps ${other.text}`);
  }
  for (const head of all('.reference, .forwarding')) {
    const line = head.previousElementSibling.previousElementSibling;
    const matrix = line.getScreenCTM();
    for (let at = 0, length = line.getTotalLength(); at < length; at += 8) {
      const { x, y } = line.getPointAtLength(at).matrixTransform(matrix);
      const hit = texts.find(({ box }) => x > box.left && x < box.right && y > box.top && y < box.bottom);
      if (hit) faults.push(`an arrow crosses ${hit.text}`);
    }
  }
  return {
    faults,
    title: svg.querySelector('title').textContent,
    texts: texts.map(({ text }) => text),
    references: all('.reference').length,
    forwardings: all('.forwarding').length,
  };
}

describeWith('chromium')('svg in a browser', () => {
  let browser: Browser;
  let page: Page;
  beforeAll(async () => {
    const args = ['--no-sandbox', '--disable-gpu', '--disable-background-networking'];
    browser = await chromium.launch({ executablePath: which('chromium'), args });
    page = await browser.newPage();
  }, 120_000);
  afterAll(() => browser?.close());

  async function picture(...args) {
    const { stdout, stderr } = layout([...args, '--format', 'svg']);
    expect(stderr).toBe('');
    const seen = await page.evaluate(examine, stdout);
    expect(seen.faults).toEqual([]);
    return seen;
  }

  it.each([
    ['alloc', 'struct', 'point', 'x=1', 'a-field-with-a-name-that-is-far-too-long=2.5', ...EVERY_TARGET],
    ['show', `("${'日本語😀﷽'.repeat(30)}" ${'long-'.repeat(40)})`, '--scheme', 'vicare,sbcl:32'],
    ['decode', '0x54', '0x839', '--all', '--scheme', 'all'],
    ['gc', '--workload', 'tree:5', '--scheme', 'chicken,cmucl'],
  ])('has no clipped, overlapping or crossed text for %s', async (...args) => {
    expect((await picture(...args)).texts.length).toBeGreaterThan(100);
  });

  it('draws every word, and an arrow for the root and for each reference', async () => {
    const args = ['show', '#1=#(#1# "a" (1 . #1#))', ...EVERY_TARGET];
    const { texts, references } = await picture(...args);
    expect(references).toBe(5 * 7);
    for (const { bits, objects } of layoutJson(args)) {
      for (const { value } of objects.flatMap(({ words }) => words))
        expect(texts).toContain(`0x${value.slice(2).padStart(bits / 4, '0')}`);
    }
  });

  it("keeps a user's text as text", async () => {
    const args = ['show', AWKWARD, '--scheme', 'vicare'];
    const { title, texts } = await picture(...args);
    expect(title).toBe(`vicare, 64-bit: ${layoutJson(args)[0].datum.replace('\uffff', '\\xFFFF;')}`);
    expect(texts).toContain(title);
    expect((await picture('diff', AWKWARD)).title).toContain('</script> ]]>');
    expect((await picture('gc', AWKWARD)).title).toContain('</script> ]]>');
  });

  it('shows a refusal beside the layouts', async () => {
    for (const command of ['show', 'diff', 'gc']) {
      const { texts } = await picture(command, '1/3', '--scheme', 'chicken@manual,sbcl');
      expect(texts.join(' ')).toMatch(/has no ratio.*numerator/);
    }
  });

  it("draws the middle of Cheney's pass over a list", async () => {
    const { texts, forwardings } = await picture('gc', '("a" "b" "c")', '--scheme', 'cmucl', '--collector', 'cheney');
    // The spine is copied first and then the strings, so the middle of the scan has moved three pairs and two strings.
    expect(texts.filter((text) => text.startsWith('moved '))).toEqual([
      ...Array(3).fill('moved pair'),
      'moved string "a"',
      'moved string "b"',
    ]);
    expect(forwardings).toBe(5 + 1); // One is in the legend.
    expect(texts).toEqual(expect.arrayContaining(['roots', 'old space', 'new space', 'scan', 'free', 'string "c"']));
  });

  it('has arrows into folded objects', async () => {
    const { texts, references } = await picture('gc', `(${'"s" '.repeat(20)})`, '--scheme', 'chicken');
    const count = (wanted) => texts.filter((text) => text === wanted).length;
    expect(texts.join()).toContain('more objects');
    // Both slots of every drawn pair that has not moved, but for one that ends the list; the root; the legend.
    const ends = texts.filter((text, i) => text === '0x000000000000000e' && texts[i + 1] === 'pair').length;
    expect(references).toBe(2 * count('pair') - ends + 2);
  });

  it('draws a big heap by its pages', async () => {
    const { texts } = await picture('gc', '--workload', 'tree:12', '--scheme', 'all');
    expect(texts.filter((text) => text.startsWith('after: '))).toHaveLength(4);
  });

  it.each(['mark-sweep', 'mark-compact', 'refcount'])('draws a frame of %s, and says whose it is', async (name) => {
    const { texts } = await picture('gc', '("a" #(1.5))', '--scheme', 'chez,guile,sbcl:32', '--collector', name);
    expect(texts.join(' ')).toContain(`${name} is a textbook collector`);
    expect(texts.some((text) => text.startsWith('mark stack'))).toBe(name !== 'refcount');
  });

  it('plots work against memory, and marks where a collector runs out', async () => {
    // 24,000 bytes are live, and semispace needs twice that.
    const args = ['--workload', 'steady:1000,9000', '--collector', 'semispace,mark-sweep', '--budget', '32k,64k,1m'];
    const { texts } = await picture('gc', ...args);
    const labels = ['work per byte allocated', '32k', '1m', 'semispace', 'mark-sweep', 'ran out of memory'];
    expect(texts).toEqual(expect.arrayContaining(labels));
    expect(await page.locator('.ran-out').count()).toBe(1 + 1); // One is in the legend.
    expect(await page.locator('circle').count()).toBe(5);
  });

  it('draws the words of each other representation', async () => {
    const targets = 'chez,guile,luajit,study@nan-boxing,study@self-tagging';
    expect((await picture('show', '#(1.5 "two" #(3))', '--scheme', targets)).texts).toContain('0x3ff8000000000000');
  });

  it('gives the same bytes for the same input', () => {
    const drawn = () => layout(['gc', '--scheme', 'all', '--format', 'svg']).stdout;
    expect(drawn()).toMatch(/^<svg /);
    expect(drawn()).toBe(drawn());
  });
});
