// Steps for timing lyrics in the Make view. Each takes a studio from driver.js, with a section chosen and its video open.

/** Replaces what a text area holds, as a paste does. */
export async function paste(studio, label, text) {
  const find = (label) =>
    [...document.querySelectorAll('textarea')].find((area) => area.labels[0].textContent === label);
  await (await studio.until(find, label)).evaluate((area) => (area.focus(), area.select()));
  // Puppeteer's own way takes only one character in Firefox.
  await studio.page.evaluate((text) => document.execCommand('insertText', false, text), text);
}

/** Opens **Time lyrics** and fills it in. `words` and `translation` are lists of lines. */
export async function pasteLyrics(studio, { words, translation, style }) {
  await studio.click('Time lyrics');
  await paste(studio, 'Lyrics', words.join('\n'));
  if (translation) await paste(studio, 'Translation', translation.join('\n'));
  if (style) await studio.click(style);
}

/** Keeps the video playing, but standing at `time` on its own clock, so that a busy machine cannot make a tap late. */
export async function holdAt(studio, time) {
  await studio.until(() => document.querySelector('video').readyState >= 2);
  await studio.page.$eval('video', (video) => (video.playbackRate = 0));
  if (await studio.page.$eval('video', (video) => video.paused)) await studio.page.keyboard.press(' ');
  await studio.until(() => document.querySelector('.pad').innerText.trim().startsWith('Tap'));
  await studio.page.$eval('video', (video, time) => (video.currentTime = time), time);
  await studio.until(() => !document.querySelector('video').seeking);
}

/** Taps for each `{ start, end? }`, in the video's time. An `end` that is not the next start gets a tap of its own. */
export async function tapAlong(studio, spans) {
  await studio.page.waitForSelector('.pad');
  for (const [i, { start, end }] of spans.entries()) {
    await holdAt(studio, start);
    await studio.page.keyboard.press(' ');
    if (end === undefined || end === spans[i + 1]?.start) continue;
    await holdAt(studio, end);
    await studio.page.keyboard.press('e');
  }
}

/** Gives the chosen section these `{ start, end, text }` lines, in the video's time, and goes back to the sections. */
export async function timeLyrics(studio, lines, { translation, style } = {}) {
  await pasteLyrics(studio, { words: lines.map(({ text }) => text), translation, style });
  await studio.click('Start tapping');
  await tapAlong(studio, lines);
  await studio.says('Every line is timed');
  await studio.click('Done');
  await studio.control('Add line');
  await studio.click('Done');
  await studio.control('Edit lines');
}
