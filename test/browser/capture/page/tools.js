import { EPISODE, frameNumber, SONG } from '../../../support/episode-facts.js';

export const isWebKit = navigator.vendor.startsWith('Apple');

export const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
export const once = (target, type) => new Promise((resolve) => target.addEventListener(type, resolve, { once: true }));
export const download = async (url) => new Uint8Array(await (await fetch(url)).arrayBuffer());

/** Waits for `condition` to give something, and gives that. `describe` says what was there instead. */
export async function until(condition, describe = () => '') {
  for (const deadline = performance.now() + 25_000; performance.now() < deadline; await sleep(10)) {
    const result = condition();
    if (result) return result;
  }
  throw new Error(`Never true: ${condition} ${describe()}`);
}

export async function seek(video, time) {
  let seeked = false;
  void once(video, 'seeked').then(() => (seeked = true));
  video.currentTime = time;
  // WebKitGTK loses a seek now and then.
  const again = isWebKit && setInterval(() => (video.currentTime = time), 2000);
  await until(
    () => seeked && !video.seeking && video.readyState >= 2,
    () => `at ${time}`,
  ).finally(() => clearInterval(again));
}

/** The text that our track shows. */
export function line(video) {
  const track = [...video.textTracks].find(({ label }) => label === 'Douki');
  return [...(track?.activeCues ?? [])].map(({ text }) => text).join('\n');
}

/** The media time at which the matches have this section time, if they cover it. */
export function mediaTimeOf(matches, sectionTime) {
  return matches
    .map((match) => ({ ...match, time: match.start + (sectionTime - match.sectionStart) / match.rate }))
    .find(({ start, end, time }) => start <= time && time < end)?.time;
}

/** WebKit calls back with the frame from before a seek, so only a change of picture shows that the new one is there. */
async function frameInWebKit(video, time) {
  for (const target of [time - 0.2, time]) {
    const before = frameNumber(video);
    await seek(video, target);
    for (let i = 0; i < 100 && frameNumber(video) === before; i++) await sleep(10);
  }
  return frameNumber(video);
}

/** The media time at which the paused picture gets to this section time, to 3 ms. It must be about `near`. */
export async function pictureTimeOf(video, sectionTime, near) {
  const measure = () => measurePicture(video, sectionTime, near);
  const first = await measure();
  // WebKitGTK now and then stops a frame late, so a time that is not the expected one is the median of three.
  if (!isWebKit || Math.abs(first - near) < 0.005) return first;
  return [first, await measure(), await measure()].sort((a, b) => a - b)[1];
}

async function measurePicture(video, sectionTime, near) {
  const frame = 1 / EPISODE.frameRate;
  const shownAt = async (time) => {
    if (isWebKit) return frameInWebKit(video, time);
    // `seeked` can come before the frame does.
    const painted = new Promise((resolve) => video.requestVideoFrameCallback(resolve));
    await seek(video, time);
    await Promise.race([painted, sleep(500)]);
    return frameNumber(video);
  };
  await seek(video, near);
  const shown = await shownAt(near);
  // That frame began within one frame's time of here.
  let [before, after] = [near - frame, near];
  for (let i = 0; i < 3; i++) {
    const middle = (before + after) / 2;
    if ((await shownAt(middle)) < shown) before = middle;
    else after = middle;
  }
  return (before + after) / 2 + (SONG.start + sectionTime - shown * frame);
}
