import { statSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { layoutCommand, median, runCommand } from './measure.mjs';

const BUDGET_KILOBYTES = 1500;
const FRAME_MILLISECONDS = 1000 / 60;
const KEYS = 61;

/** In the page: the time from each change of the datum until its drawing is in the document and laid out. */
async function redraws(count) {
  const [field, result] = ['.subject textarea', '.result'].map((selector) => document.querySelector(selector));
  const times = [];
  for (let i = 0; i < count; i++) {
    await new Promise((resolve) => setTimeout(resolve, 50));
    const start = performance.now();
    field.value = `(${i} "two" #(3.5 x))`;
    field.dispatchEvent(new Event('input'));
    await new Promise((resolve) => {
      const observer = new MutationObserver(() => resolve(observer.disconnect()));
      observer.observe(result.querySelector('.body'), { childList: true });
    });
    result.getBoundingClientRect();
    times.push(performance.now() - start);
    if (!result.textContent.includes(field.value)) throw new Error(`${field.value} was not drawn`);
  }
  return times;
}

export async function rows(scratch) {
  const file = join(scratch, 'playground.html');
  runCommand(layoutCommand('playground', '-o', file));
  const executablePath = runCommand(['which', 'chromium']).stdout.trim();
  const browser = await chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
  try {
    const page = await browser.newPage({ offline: true });
    await page.goto(`${pathToFileURL(file)}#show%201%20--scheme%20chicken`);
    await page.locator('.word').waitFor();
    return [
      {
        work: "the playground's file",
        ours: statSync(file).size / 1000,
        peerName: 'its budget',
        peer: BUDGET_KILOBYTES,
        unit: 'kB',
      },
      {
        work: 'the playground redrawing (1 "two" #(3.5 x)) after a key',
        ours: median(await page.evaluate(redraws, KEYS)),
        peerName: 'one frame at 60 Hz',
        peer: FRAME_MILLISECONDS,
        unit: 'ms',
      },
    ];
  } finally {
    await browser.close();
  }
}
