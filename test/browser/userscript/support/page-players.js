// The test site's own script: its players, and what a test looks at.
/* global Hls, videojs */
window.uncaught = [];
addEventListener('error', (event) => window.uncaught.push(event.message));
addEventListener('unhandledrejection', (event) => window.uncaught.push(String(event.reason)));

const PLAYERS = {
  plain: (video) => (video.src = '/episode/episode.mp4'),
  'hls.js'(video) {
    const hls = new Hls({ enableWorker: false });
    hls.loadSource('/episode/ts/index.m3u8');
    hls.attachMedia(video);
  },
  dialogue(video) {
    const hls = new Hls({ enableWorker: false, maxBufferLength: 600 });
    hls.loadSource('/dialogue/index.m3u8');
    hls.attachMedia(video);
  },
  'video.js'(video) {
    video.className = 'video-js';
    videojs(video).src({ src: '/episode/fmp4/index.m3u8', type: 'application/x-mpegURL' });
  },
};

const inject = () => document.dispatchEvent(new CustomEvent('ask-manager', { detail: '{"action":"inject"}' }));

/** Has a late manager run the userscript at the first `event` of hls.js, for a segment from second `from` on. */
const hlsInjectingAt =
  (event, stream, from = 0) =>
  (video) => {
    // The manager answers in its own time. With a full buffer by then, the song would have gone by unheard.
    const hls = new Hls({ enableWorker: false, maxBufferLength: 4, maxMaxBufferLength: 4 });
    hls.on(Hls.Events[event], function once(_, { frag }) {
      if (frag?.start < from) return;
      hls.off(Hls.Events[event], once);
      inject();
    });
    hls.loadSource(`/episode/${stream}/index.m3u8`);
    hls.attachMedia(video);
  };

Object.assign(PLAYERS, {
  'hls.js has opened its source': hlsInjectingAt('MEDIA_ATTACHED', 'ts'),
  'hls.js has made its buffers': hlsInjectingAt('BUFFER_CREATED', 'ts'),
  'hls.js has appended a segment': hlsInjectingAt('FRAG_BUFFERED', 'ts'),
  'hls.js has appended a segment of muxed fMP4': hlsInjectingAt('FRAG_BUFFERED', 'fmp4'),
  'hls.js has filled its buffer with muxed fMP4': hlsInjectingAt('FRAG_BUFFERED', 'fmp4', 3),
  'video.js has appended a segment'(video) {
    video.addEventListener('loadedmetadata', inject, { once: true });
    PLAYERS['video.js'](video);
  },
});

window.addPlayer = async (name, parent = document.body) => {
  const video = Object.assign(document.createElement('video'), { width: 480, height: 270, muted: true });
  parent.append(video);
  window.video = video;
  PLAYERS[name](video);
  await new Promise((resolve) => video.addEventListener('loadedmetadata', resolve));
  await video.play();
};

window.pauseAt = (time) => {
  window.video.pause();
  window.video.currentTime = time;
};

window.overlay = () => window.video.getRootNode().querySelector('canvas.douki-overlay');

window.yellowPixels = () => {
  const overlay = window.overlay();
  if (!overlay?.width) return 0;
  const context = new OffscreenCanvas(overlay.width, overlay.height).getContext('2d');
  context.drawImage(overlay, 0, 0);
  const { data } = context.getImageData(0, 0, overlay.width, overlay.height);
  return data.filter((red, at) => at % 4 === 0 && red > 200 && data[at + 1] > 200 && data[at + 2] < 80).length;
};

window.captions = () => {
  const lines = window.video.getRootNode().querySelector('.douki-lines')?.shadowRoot?.children ?? [];
  return [...lines].map((line) => line.lastChild.textContent).join();
};

window.describeVideo = () => {
  const { buffered, currentTime, readyState, seeking } = window.video;
  const spans = Array.from({ length: buffered.length }, (_, i) => [buffered.start(i), buffered.end(i)]);
  return JSON.stringify({
    currentTime,
    readyState,
    seeking,
    spans,
    overlay: window.overlay()?.width,
    captions: window.captions(),
  });
};

/** The browser's methods that something has replaced. */
window.patched = () =>
  [
    URL,
    ...[MediaSource, SourceBuffer, Element, HTMLMediaElement, History, EventTarget].map((kind) => kind.prototype),
  ].flatMap((owner) =>
    Object.entries(Object.getOwnPropertyDescriptors(owner))
      .filter(
        ([name, { value, get = value }]) =>
          name !== 'constructor' && typeof get === 'function' && !String(get).includes(`${name}() {`),
      )
      .map(([name]) => name),
  );
