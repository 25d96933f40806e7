// What happens around a stream: sources change, players come and go, and things fail.
import { CUES, SONG } from '../../../support/episode-facts.js';
import { append } from './feeds.js';
import { createPlayer } from './players.js';
import { download, line, once, seek, sleep, until } from './tools.js';

const TS = '/media/episode/ts/index.m3u8';
/** Its song is 6 s earlier. */
const OTHER = '/media/tracks/index.m3u8';

const isWhole = ({ matches }) => matches.some(({ start, end }) => end - start > SONG.duration - 1);
const starts = ({ matches }) => matches.map(({ start }) => Math.round(start));

export async function severalPlayers({ attach }) {
  const players = [TS, OTHER, '/media/ads/index.m3u8'].map((src) => ({ ...createPlayer({ player: 'hls.js' }), src }));
  // The third has no douki() of its own, and must not be taken for one that has.
  const attachBoth = () => players.slice(0, 2).map((player) => player.attach());
  let doukis = attach === 'before' ? attachBoth() : undefined;
  for (const player of players) player.load(player);
  doukis ??= attachBoth();
  await until(() => doukis.every(isWhole), players[0].describe);
  return doukis.map(starts);
}

export async function newSource(row) {
  const player = createPlayer(row);
  const douki = player.attach();
  const seen = [];
  douki.on('match', () => seen.at(-1) !== 'cleared' && !douki.matches.length && seen.push('cleared'));
  for (const src of row.sources) {
    player.load({ src });
    if (seen.length) await until(() => seen.at(-1) === 'cleared', player.describe);
    await player.play();
    await until(() => isWhole(douki), player.describe);
    seen.push(`${douki.state.hearing} ${starts(douki)}`);
  }
  return seen;
}

/** Attaches when the player has buffered a little, and has it start a new rendition. */
export async function takeOver() {
  const player = createPlayer({
    player: 'hls.js',
    hlsOption: false,
    hlsConfig: { maxMaxBufferLength: 4, startLevel: 1 },
  });
  const { video } = player;
  player.load({ src: '/media/qualities/index.m3u8' });
  await player.play();
  const douki = player.attach();
  await until(() => douki.state.hearing === 'webaudio', player.describe);
  player.hls.loadLevel = player.hls.currentLevel === 0 ? 1 : 0;
  player.hls.config.maxMaxBufferLength = 30;
  await until(() => douki.heard.at(-1)?.end > 22, player.describe);
  await seek(video, SONG.start + CUES[2].start);
  await until(() => douki.state.hearing === 'mse', player.describe);
  return until(() => line(video), player.describe);
}

function patchable() {
  return [URL, MediaSource.prototype, SourceBuffer.prototype].flatMap((target) =>
    Object.values(Object.getOwnPropertyDescriptors(target)).flatMap(({ value, get, set }) => [value, get, set]),
  );
}

export async function cycles() {
  const contexts = [];
  window.AudioContext = class extends AudioContext {
    constructor() {
      super();
      contexts.push(this);
    }
  };
  const before = patchable();
  const player = createPlayer({ player: 'hls.js', hlsOption: false });
  player.video.loop = true;
  player.load({ src: TS });
  await player.play();
  await until(() => player.video.buffered.end(0) > 27);

  const listeners = new Set();
  for (const target of [player.video, document]) {
    const { addEventListener, removeEventListener } = EventTarget.prototype;
    target.addEventListener = (type, listener, options) => {
      const entry = { target, type, listener };
      listeners.add(entry);
      options?.signal?.addEventListener('abort', () => listeners.delete(entry));
      addEventListener.call(target, type, listener, options);
    };
    target.removeEventListener = (type, listener, options) => {
      for (const entry of listeners) {
        if (entry.target === target && entry.type === type && entry.listener === listener) listeners.delete(entry);
      }
      removeEventListener.call(target, type, listener, options);
    };
  }
  let patched = 0;
  for (let i = 0; i < 20; i++) {
    const douki = player.attach();
    if (i % 4 === 0) await until(() => douki.state.hearing === 'webaudio', player.describe);
    if (patchable().some((member, k) => member !== before[k])) patched++;
    douki.dispose();
  }
  await until(() => contexts.every(({ state }) => state === 'closed'));
  return {
    patched,
    restored: patchable().every((member, k) => member === before[k]),
    hadContexts: contexts.length >= 5,
    listeners: [...listeners].map(({ type }) => type),
    playing: !player.video.paused,
  };
}

/** Feeds an hour's worth of timestamps to a live source, and gives how much of it is still held as heard. */
export async function longLive() {
  const player = createPlayer({ player: 'src' });
  const douki = player.attach();
  const source = new MediaSource();
  player.load({ src: URL.createObjectURL(source) });
  await once(source, 'sourceopen');
  source.duration = Infinity;
  const buffer = source.addSourceBuffer('audio/mp4; codecs="mp4a.40.2"');
  const segment = await download('/media/dash/chunk-stream1-00001.m4s');
  await append(buffer, download('/media/dash/init-stream1.m4s'));
  for (let time = 100; time <= 3600; time += 100) {
    buffer.timestampOffset = time;
    await append(buffer, segment);
    buffer.remove(0, time - 1);
    await once(buffer, 'updateend');
  }
  await until(() => douki.heard.at(-1)?.end > 3600, player.describe);
  return douki.heard.at(-1).end - douki.heard[0].start;
}

/** Gives what has been heard after loading, after starting, and after a seek. */
export async function readAhead({ src, preload }) {
  const player = createPlayer({ player: 'src', preload });
  const { video } = player;
  const douki = player.attach();
  const requests = [];
  const { fetch } = window;
  window.fetch = (url, init) => (url.includes(src) && requests.push(init.headers.Range), fetch(url, init));
  player.load({ src });
  if (preload !== 'none') await once(video, 'loadedmetadata');
  await until(() => douki.state.sections);
  await sleep(200);
  const requestsBeforePlay = requests.length;
  video.currentTime = 25;
  await player.play();
  video.pause();
  await until(() => douki.heard.at(-1)?.end > 27.9, player.describe);
  const sizes = requests.map((range) => range.match(/\d+/g)).map(([from, to]) => to - from + 1);
  const bytes = sizes.reduce((sum, size) => sum + size);
  return { requestsBeforePlay, heardFrom: douki.heard[0].start, bytes, errors: player.errors };
}

export async function songOfFile({ src }) {
  const player = createPlayer({ player: 'src' });
  const douki = player.attach();
  player.load({ src });
  await until(() => isWhole(douki) || player.errors.length, player.describe);
  return { starts: starts(douki), errors: player.errors };
}

/** The test browsers allow any audio to start, so the AudioContext is held back by hand. */
export async function suspended() {
  window.AudioContext = class extends AudioContext {
    constructor() {
      super();
      void this.suspend();
    }
  };
  const player = createPlayer({ player: 'src' });
  const douki = player.attach();
  player.load({ src: '/media/episode/episode.mp4' });
  await player.play();
  const reason = await until(() => douki.state.reason, player.describe);
  document.body.dispatchEvent(new PointerEvent('pointerup', { bubbles: true }));
  await until(() => douki.heard.length, player.describe);
  return [reason, douki.state.hearing];
}

const broken = () => {
  throw new Error('injected');
};

/** Each breaks something that only we use. The page is strict, so that both halves run where they can be reached. */
const FAULTS = {
  'copying an append': () => Object.defineProperty(SourceBuffer.prototype, 'appendWindowEnd', { get: broken }),
  decoding: () => (AudioDecoder.prototype.decode = broken),
  'reading decoded audio': () => (AudioData.prototype.copyTo = broken),
  'decoding, and then WebAudio'() {
    AudioDecoder.prototype.configure = broken;
    AudioContext.prototype.createMediaStreamSource = broken;
  },
  'patching, as the prototypes are frozen': () =>
    [MediaSource, SourceBuffer].map((type) => Object.freeze(type.prototype)),
};

export async function fault(row) {
  FAULTS[row.fault]();
  const player = createPlayer({ ...row, hlsConfig: { enableWorker: false } });
  const douki = player.attach();
  player.load({ src: TS });
  await player.play();
  await until(() => douki.state.reason || (douki.state.hearing === 'webaudio' && douki.heard.length), player.describe);
  const { currentTime } = player.video;
  await until(() => player.video.currentTime > currentTime + 0.1, player.describe);
  return { outcome: douki.state.reason ?? douki.state.hearing, errors: player.errors };
}
