import axe from 'axe-core';
import { expect } from 'vitest';
import { photograph } from '../browser.js';

/** Checks what is on the screen, wide and narrow, light and dark. */
export async function inspect(page, name) {
  await page.evaluate(`window.axe ?? ${`void function () {${axe.source}}()`}, 0`);
  for (const [width, height] of [
    [390, 844],
    [1440, 900],
  ]) {
    await page.setViewportSize({ width, height });
    for (const colorScheme of ['light', 'dark']) {
      const view = `page-${name}-${width}-${colorScheme}`;
      await page.emulateMedia({ colorScheme });
      await photograph(page, view);
      // Only contrast depends on the colours.
      const { violations } = await page.evaluate(
        `axe.run(${colorScheme === 'dark' ? "{ runOnly: ['color-contrast'] }" : '{}'})`,
      );
      expect
        .soft(
          violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`),
          view,
        )
        .toEqual([]);
    }
    const tooWide = (all) =>
      all.filter((each) => each.scrollWidth > each.clientWidth).map(({ tagName }) => tagName);
    expect
      .soft(await page.locator('html, dialog, .scroller').evaluateAll(tooWide), `${name} at ${width}`)
      .toEqual([]);
  }
}
