// Pages that drive Media Source Extensions by themselves.
import { CLEAR_KEY } from './facts.js';
import { download, once } from './tools.js';

const VIDEO = 'video/mp4; codecs="avc1.4d400b"';
const AAC = 'audio/mp4; codecs="mp4a.40.2"';
const OPUS = 'audio/webm; codecs="opus"';

const range = (from, to) => Array.from({ length: to - from }, (_, i) => from + i);
const dashInit = (track) => download(`/media/dash/init-stream${track}.m4s`);
const dashSegment = (track, i) => download(`/media/dash/chunk-stream${track}-${String(i + 1).padStart(5, '0')}.m4s`);

export async function append(buffer, bytes) {
  buffer.appendBuffer(await bytes);
  await once(buffer, 'updateend');
}

async function appendDash(buffer, track, numbers) {
  await append(buffer, dashInit(track));
  for (const i of numbers) await append(buffer, dashSegment(track, i));
}

/** The episode's video, and a buffer for `feed` to put its audio in. */
const withVideo = (feed) => async (source) => {
  const [video, audio] = [VIDEO, AAC].map((type) => source.addSourceBuffer(type));
  await Promise.all([appendDash(video, 0, range(0, 14)), feed(audio)]);
};

export const FEEDS = {
  whole: (source, { src, type }) => append(source.addSourceBuffer(type), download(src)),

  // One scratch buffer serves for every piece, so a tap that did not copy would read the next one.
  async pieces(source, { src, type, timestampOffset = 0 }) {
    const [buffer, bytes, scratch] = [source.addSourceBuffer(type), await download(src), new Uint8Array(30_000)];
    buffer.timestampOffset = timestampOffset;
    for (let at = 0, i = 0; at < bytes.length; i++) {
      const piece = bytes.subarray(at, (at += [3, 1, 700, 20_011, 5, 9973][i % 6]));
      scratch.set(piece, 7);
      const appended = append(buffer, new DataView(scratch.buffer, 7, piece.length));
      await Promise.resolve();
      scratch.fill(0);
      await appended;
    }
  },

  // The whole episode goes in twice, 28 s apart, and only the second time is inside the append window.
  async offset(source, { src, type }, video) {
    const buffer = source.addSourceBuffer(type);
    buffer.appendWindowStart = 7200;
    for (const offset of [7172, 7200]) {
      buffer.timestampOffset = offset;
      await append(buffer, download(src));
    }
    video.currentTime = 7202;
  },

  abort: withVideo(async (audio) => {
    await appendDash(audio, 1, range(0, 5));
    await append(audio, (await dashSegment(1, 12)).subarray(0, 5000));
    audio.abort();
    for (const i of range(5, 14)) await append(audio, dashSegment(1, i));
    audio.remove(10, 18);
    await once(audio, 'updateend');
    for (const i of range(4, 10)) await append(audio, dashSegment(1, i));
  }),

  changeType: withVideo(async (audio) => {
    await appendDash(audio, 1, range(0, 6));
    audio.changeType(OPUS);
    audio.appendWindowStart = 11.9;
    await append(audio, download('/media/webm/audio.webm'));
  }),

  // Segments are left out and repeated, so that their own timestamps say nothing of where they play.
  async sequence(source) {
    const buffer = source.addSourceBuffer(AAC);
    buffer.mode = 'sequence';
    await appendDash(buffer, 1, [12, 13, 0]);
    const songAt = buffer.buffered.end(0);
    for (const i of range(3, 11)) await append(buffer, dashSegment(1, i));
    // Segment 3 starts with the 279th frame of 1024 samples, the first being priming.
    window.songAt = songAt + 8 - (278 * 1024) / 48000;
  },
};

/** Gives `video` MediaKeys that hold the key of the encrypted streams. */
export async function setClearKey(video) {
  const capabilities = [{ initDataTypes: ['webm'], audioCapabilities: [{ contentType: OPUS }] }];
  const keys = await (await navigator.requestMediaKeySystemAccess('org.w3.clearkey', capabilities)).createMediaKeys();
  await video.setMediaKeys(keys);
  const session = keys.createSession();
  await Promise.all([once(session, 'message'), session.generateRequest('webm', CLEAR_KEY)]);
  const key = btoa(String.fromCharCode(...CLEAR_KEY)).replace(/=+$/, '');
  await session.update(new TextEncoder().encode(JSON.stringify({ keys: [{ kty: 'oct', kid: key, k: key }] })));
}
