import assert from 'node:assert/strict';
import axe from 'axe-core';

/** Checks a page in Chromium: light on a desktop and dark on a phone, with no axe finding and nothing off the side. */
export async function assertAccessible(page) {
  if (!(await page.evaluate(() => 'axe' in window))) await page.evaluate(axe.source);
  for (const [scheme, width] of [
    ['dark', 340],
    ['light', 1280],
  ]) {
    await page.emulateMediaFeatures([{ name: 'prefers-color-scheme', value: scheme }]);
    await page.setViewport({ width, height: 900 });
    const findings = await page.evaluate(async () => {
      const { violations } = await window.axe.run({ preload: false, resultTypes: ['violations'] });
      const { scrollWidth, clientWidth } = document.documentElement;
      const found = violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
      return scrollWidth > clientWidth ? [...found, `the page is ${scrollWidth} pixels wide`] : found;
    });
    assert.deepEqual(findings, [], `${scheme}, ${width} pixels: ${findings.join('\n')}`);
  }
}
