// Reads what the viewer really sees, for lines that no canvas holds. It runs in Node.
/* global stage */
import { until } from '../player/stage.js';

/** The rows of text in `color` on a screenshot, from the top, each as `{ left, top, right, bottom }`. */
export async function rowsOnScreen(page, color) {
  return page.evaluate(
    async (png, color) => {
      const image = await createImageBitmap(new Blob([Uint8Array.from(atob(png), (byte) => byte.charCodeAt(0))]));
      const context = new OffscreenCanvas(image.width, image.height).getContext('2d');
      context.drawImage(image, 0, 0);
      const { data, width } = context.getImageData(0, 0, image.width, image.height);
      const rows = [];
      for (let at = 0; at < data.length; at += 4) {
        if (!stage.isColor(data, at, color)) continue;
        const [x, y] = [(at / 4) % width, Math.floor(at / 4 / width)];
        if (!(y <= rows.at(-1)?.bottom + 2)) rows.push({ left: x, top: y, right: x });
        const row = rows.at(-1);
        Object.assign(row, { left: Math.min(row.left, x), right: Math.max(row.right, x + 1), bottom: y + 1 });
      }
      return rows;
    },
    await page.screenshot({ encoding: 'base64' }),
    color,
  );
}

/** Waits until the rows that the browser's own caption display shows meet `condition`. */
export async function captionRows(page, condition) {
  await page.addStyleTag({ content: '::cue { color: #f0f; background: none; font-weight: bold }' });
  let rows;
  await until(async () => condition((rows = await rowsOnScreen(page, [255, 0, 255])))).catch((error) => {
    throw new Error(`${error.message}. The rows: ${JSON.stringify(rows)}`);
  });
}
