// What the player's browser tests share. It runs in the page.
import { EPISODE, frameNumber, SONG } from '../../support/episode-facts.js';

export const SONG_URL = '/episode/song.douki';

const cleanUps = [];

/** Runs `cleanUp` when the test ends. A suite opts in with `afterEach(cleanUpStage)`. */
export const defer = (cleanUp) => cleanUps.push(cleanUp);

export async function cleanUpStage() {
  for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
  localStorage.clear();
}

/** Resolves with the first truthy result of `condition`. */
export async function until(condition, what = String(condition)) {
  for (const deadline = Date.now() + 40_000; Date.now() < deadline;) {
    const result = await condition();
    if (result) return result;
    await new Promise((resolve) => setTimeout(resolve, 15));
  }
  throw new Error(`Never happened: ${what}`);
}

export const nextEvent = (target, type) =>
  new Promise((resolve) => target.addEventListener(type, resolve, { once: true }));

/** A muted video in a box of its own. */
export function addVideo(src) {
  const box = document.body.appendChild(document.createElement('div'));
  const video = box.appendChild(document.createElement('video'));
  Object.assign(video, { muted: true, width: 320, height: 180, preload: 'auto' }, src && { src });
  defer(() => {
    video.removeAttribute('src');
    video.load();
    box.remove();
  });
  return video;
}

export async function seek(video, time) {
  await until(() => video.readyState > 0);
  const seeked = nextEvent(video, 'seeked');
  video.currentTime = time;
  await seeked;
}

/** Disposes of an instance when the test ends, and collects its error events in `errors`. */
export function watched(douki) {
  const errors = [];
  douki.on('error', (event) => errors.push(event));
  defer(() => douki.dispose());
  return { douki, errors };
}

export async function playWithHls(video, url, config = {}) {
  const { default: Hls } = await import('hls.js');
  const hls = new Hls({ enableWorker: false, ...config });
  defer(() => hls.destroy());
  hls.loadSource(url);
  hls.attachMedia(video);
  return hls;
}

function addToHead(tag, properties) {
  const element = Object.assign(document.createElement(tag), properties);
  return nextEvent(document.head.appendChild(element), 'load');
}

let loadingVideojs;

/** video.js with its style sheet, and the script-tag build registered in it. */
export function loadVideojs() {
  return (loadingVideojs ??= (async () => {
    await addToHead('link', { rel: 'stylesheet', href: '/node_modules/video.js/dist/video-js.min.css' });
    globalThis.videojs = (await import('video.js')).default;
    await addToHead('script', { src: '/dist/videojs-douki.js' });
    return globalThis.videojs;
  })());
}

export async function addPlayer(options) {
  const videojs = await loadVideojs();
  const video = addVideo();
  video.className = 'video-js';
  const player = videojs(video, options);
  defer(() => player.isDisposed() || player.dispose());
  return { player, video };
}

export const canvasOf = (video) => video.parentNode.querySelector('canvas.douki-overlay');

/** The overlay's pixels, or null while it is not displayed. */
export function pixelsOf(video) {
  const canvas = canvasOf(video);
  if (!canvas?.offsetWidth) return null;
  const context = new OffscreenCanvas(canvas.width, canvas.height).getContext('2d', { willReadFrequently: true });
  context.drawImage(canvas, 0, 0);
  return context.getImageData(0, 0, canvas.width, canvas.height);
}

export const YELLOW = [255, 255, 0];
export const GREEN = [0, 255, 0];

/** Whether the RGBA pixel that starts at `at` is near enough to `color`. */
export const isColor = (data, at, color) =>
  data[at + 3] >= 128 && color.every((value, channel) => Math.abs(data[at + channel] - value) <= 60);

/** The viewport bounds of what the overlay has drawn in `color`, or null if that is nothing. */
export function inkOf(video, color = YELLOW) {
  const image = pixelsOf(video);
  if (!image) return null;
  const { data, width, height } = image;
  let [left, top, right, bottom] = [width, height, 0, 0];
  for (let i = 0; i < data.length; i += 4) {
    if (!isColor(data, i, color)) continue;
    const [x, y] = [(i / 4) % width, Math.floor(i / 4 / width)];
    [left, top, right, bottom] = [Math.min(left, x), Math.min(top, y), Math.max(right, x + 1), Math.max(bottom, y + 1)];
  }
  if (!right) return null;
  const box = canvasOf(video).getBoundingClientRect();
  const [scaleX, scaleY] = [box.width / width, box.height / height];
  return new DOMRect(box.x + left * scaleX, box.y + top * scaleY, (right - left) * scaleX, (bottom - top) * scaleY);
}

/** The lines that the DOM renderer is showing, from the top, each as its `text`, its `box` and its `element`. */
export function domLines(video) {
  const host = video.parentNode.querySelector('.douki-lines');
  return [...((host?.offsetWidth && host.shadowRoot?.children) || [])]
    .map((element) => ({ text: element.lastChild.textContent, box: element.getBoundingClientRect(), element }))
    .sort((a, b) => a.box.top - b.box.top);
}

/** The texts that our text track is showing. */
export function plainLines(video) {
  const track = [...video.textTracks].find(({ label, mode }) => label === 'Douki' && mode === 'showing');
  return [...(track?.activeCues ?? [])].map((cue) => cue.text);
}

/**
 * The media time at which the picture has the song start. A seek shows the last frame that starts by then, so
 * halving the interval finds a frame's start without trusting any timestamp.
 */
export async function songStartInPicture(video) {
  const first = SONG.start * EPISODE.frameRate;
  let [before, after] = [SONG.start - 0.1, SONG.start + 0.156];
  while (after - before > 0.005) {
    const middle = (before + after) / 2;
    await seek(video, middle);
    await new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve)));
    if (frameNumber(video) < first) before = middle;
    else after = middle;
  }
  return (before + after) / 2;
}

/** An ASS script on a 640x360 stage. Each event is `[start, end, text]`, in seconds below a minute. */
export function scriptOf(...events) {
  const time = (seconds) => `0:00:${seconds.toFixed(2).padStart(5, '0')}`;
  return [
    '[Script Info]\nScriptType: v4.00+\nPlayResX: 640\nPlayResY: 360\nScaledBorderAndShadow: yes\n',
    '[V4+ Styles]\nFormat: Name, Fontname, Fontsize, PrimaryColour, SecondaryColour, Outline, Alignment, MarginV',
    'Style: Default,Arial,40,&H0000FFFF,&H0000FF00,0,2,12\n',
    '[Events]\nFormat: Layer, Start, End, Style, Name, MarginL, MarginR, MarginV, Effect, Text',
    ...events.map(([start, end, text]) => `Dialogue: 0,${time(start)},${time(end)},Default,,0,0,0,,${text}`),
  ].join('\n');
}

/** The URL of the episode's song with these scripts, by language. */
export function songWith(scripts) {
  const tracks = Object.entries(scripts).map(([language, script]) => ({ language, script }));
  return `/player/song.douki?changes=${encodeURIComponent(JSON.stringify({ tracks }))}`;
}
