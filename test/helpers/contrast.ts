import axe from 'axe-core';

/** The texts of a page that are under WCAG AA's contrast, in the light setting and the dark. */
export async function faintTexts(page) {
  const faint = [];
  await page.evaluate(axe.source);
  for (const colorScheme of ['dark', 'light']) {
    await page.emulateMedia({ colorScheme });
    const { violations, passes } = await page.evaluate("axe.run({ runOnly: 'color-contrast', preload: false })");
    if (passes.length === 0) throw new Error('no text was measured');
    faint.push(...violations.flatMap(({ nodes }) => nodes.map(({ html, any }) => `${html}: ${any[0].message}`)));
  }
  return faint;
}
