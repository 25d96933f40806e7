/* global videojs, Hls, dashjs, mpegts, flvjs, Douki */
// Each way of playing a stream, as a site would write it.
import { FEEDS, setClearKey } from './feeds.js';
import { download, once } from './tools.js';

const TYPES = { m3u8: 'application/x-mpegURL', mpd: 'application/dash+xml', mp4: 'video/mp4', webm: 'video/webm' };

/** mpegts.js grew out of flv.js, and is used in the same way. */
const transmuxing = (library, video) => ({
  load({ src }) {
    const player = library.createPlayer({ type: src.endsWith('.flv') ? 'flv' : 'mpegts', url: location.origin + src });
    player.attachMediaElement(video);
    player.load();
    return once(video, 'loadedmetadata');
  },
});

const PLAYERS = {
  'video.js'(video) {
    const player = videojs(video);
    return {
      attach: (options) => player.douki(options),
      load: ({ src }) => player.src({ src, type: TYPES[src.split('.').at(-1)] }),
      play: () => new Promise((resolve) => player.ready(() => resolve(player.play()))),
      switchAudio: () => (player.audioTracks()[1].enabled = true),
    };
  },

  'hls.js'(video, { hlsConfig, switchQualityAfter, hlsOption = true }) {
    const hls = new Hls(hlsConfig);
    if (switchQualityAfter) {
      hls.on(Hls.Events.MANIFEST_PARSED, () => (hls.loadLevel = 1));
      hls.on(Hls.Events.FRAG_LOADED, (_, { frag }) => frag.sn === switchQualityAfter && (hls.loadLevel = 0));
    }
    return {
      attach: (options) => Douki.attach(video, { ...options, hls: hlsOption ? hls : undefined }),
      load({ src }) {
        hls.loadSource(src);
        if (!hls.media) hls.attachMedia(video);
      },
      switchAudio: () => (hls.audioTrack = 1),
      hls,
    };
  },

  'dash.js': (video) => ({
    load({ src }) {
      const player = dashjs.MediaPlayer().create();
      player.updateSettings({ debug: { logLevel: 0 }, streaming: { buffer: { bufferTimeDefault: 30 } } });
      player.initialize(video, src, false);
      return once(video, 'loadedmetadata');
    },
  }),

  'mpegts.js': (video) => transmuxing(mpegts, video),

  'flv.js': (video) => transmuxing(flvjs, video),

  'own MSE': (video) => ({
    load(row) {
      const source = new (row.managed ? globalThis.ManagedMediaSource : MediaSource)();
      video.disableRemotePlayback = true;
      video.src = URL.createObjectURL(source);
      void once(source, 'sourceopen').then(async () => {
        URL.revokeObjectURL(video.src);
        if (row.mediaKeys) await setClearKey(video);
        await FEEDS[row.feed ?? 'whole'](source, row, video);
        source.endOfStream();
      });
    },
  }),

  src: (video) => ({
    async load({ src, mediaKeys }) {
      if (mediaKeys) await setClearKey(video);
      video.src = src;
    },
    switchAudio: () => [...video.audioTracks].forEach((track, i) => (track.enabled = i === 1)),
  }),

  'local file': (video) => ({
    async load({ src }) {
      video.src = URL.createObjectURL(new File([await download(src)], 'episode'));
    },
  }),
};

/** A muted video in the player that `row` names. Lines go to a text track, where they can be read back. */
export function createPlayer(row) {
  const video = document.body.appendChild(document.createElement('video'));
  video.muted = !row.audible;
  video.preload = row.preload ?? 'auto';
  const player = {
    attach: (options) => Douki.attach(video, options),
    play: () => video.play(),
    ...PLAYERS[row.player.replace('-oldest', '')](video, row),
  };
  return {
    ...player,
    video,
    errors: [],
    attach(options) {
      const douki = player.attach({ syncUrl: '/song.douki', renderer: 'text-track', storage: null, ...options });
      douki.on('error', ({ message }) => this.errors.push(message));
      this.describe = () =>
        JSON.stringify([douki.state, douki.matches, douki.heard, this.errors, video.currentTime, video.error?.message]);
      return douki;
    },
  };
}
