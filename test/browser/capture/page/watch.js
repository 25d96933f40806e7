// Plays one of the test streams and reports what a viewer would have seen.
import { CUES, SONG } from '../../../support/episode-facts.js';
import { OTHER_SONG_START } from './facts.js';
import { createPlayer } from './players.js';
import { isWebKit, line, mediaTimeOf, pictureTimeOf, seek, sleep, until } from './tools.js';

/** A section time in the middle of the third line. */
const PROBE = CUES[2].start + 1;

const FEATURES = {
  audioTracks: () => 'audioTracks' in HTMLMediaElement.prototype,
  'changeType()': () => 'changeType' in SourceBuffer.prototype,
  'disregard for empty edits': () => isWebKit || navigator.userAgent.includes('Chrome/'),
  'disregard for disabled tracks': () => navigator.userAgent.includes('Firefox/'),
  'regard for disabled tracks': () => navigator.userAgent.includes('Chrome/'),
  'lack of AC-3': () => !document.createElement('video').canPlayType('audio/mp4; codecs="ac-3"'),
  'lack of captureStream()': () => !HTMLMediaElement.prototype.captureStream,
  'list of audio tracks': () => 'audioTracks' in HTMLMediaElement.prototype,
  'native HLS that video.js prefers': () => isWebKit,
  'steady clock for muxed native HLS': () => isWebKit,
  ManagedMediaSource: () => 'ManagedMediaSource' in window,
  'MPEG-TS in MSE': () => MediaSource.isTypeSupported('video/mp2t; codecs="avc1.4d400b,mp4a.40.2"'),
  'native HLS': () => document.createElement('video').canPlayType('application/vnd.apple.mpegurl'),
};

async function start(row) {
  const player = createPlayer(row);
  const { video } = player;
  let douki = row.attach ? undefined : player.attach();
  await player.load(row);
  if (row.attach === 'just after') douki = player.attach();
  await Promise.race([
    player.play(),
    until(
      () => video.currentTime > 0,
      () => video.error?.message ?? player.describe?.(),
    ),
  ]);
  if (row.attach === 'after a seek') {
    await seek(video, SONG.start + 3);
    douki = player.attach();
  }
  if (row.attach === 'in mid-playback') {
    const limit = row.hlsConfig?.maxMaxBufferLength;
    await until(() => video.buffered.length && video.buffered.end(0) > (limit ?? 22));
    douki = player.attach();
    // So that the song's start was buffered before, and its end is buffered after.
    if (limit) player.hls.config.maxMaxBufferLength = 30;
  }
  return { ...player, douki };
}

/** Pauses, and gives the lines shown at and after the third, and the match's error against the picture. */
async function inspect({ video, douki, describe, errors }, row, matches = douki.matches) {
  video.pause();
  const matchTime = mediaTimeOf(matches, PROBE);
  const songAt = row.songAt ?? window.songAt;
  const trueTime = songAt ? songAt + PROBE : await pictureTimeOf(video, PROBE, matchTime);
  await seek(video, matchTime);
  const during = await until(() => line(video), describe);
  await seek(video, matchTime + 1.5);
  await until(() => line(video) !== during, describe);
  const { length } = douki.matches;
  return { during, between: line(video), error: matchTime - trueTime, matches: length, errors };
}

/** A stream that is heard ahead of the playhead. */
async function watchAhead(row) {
  const player = await start(row);
  const { video, douki, describe } = player;
  // Whatever is found from here on was read ahead of the playhead. A paused MSE player may stop buffering.
  if (row.hearing === 'file') video.pause();
  if (row.switchAudio) {
    await until(() => Math.abs(mediaTimeOf(douki.matches, PROBE) - OTHER_SONG_START - PROBE) < 1, describe);
    // A player appends the new track only from the playhead on, which on a slow machine is inside the first match.
    await seek(video, 0);
    player.switchAudio();
    await until(() => douki.matches.length === 1 && douki.matches[0].end > SONG.start + SONG.duration - 1, describe);
  }
  await until(() => mediaTimeOf(douki.matches, PROBE) && mediaTimeOf(douki.matches, PROBE + 2), describe);
  if (row.attach === 'in mid-playback') {
    await until(
      () => douki.matches.length === 1 && CUES.every((cue) => mediaTimeOf(douki.matches, cue.start + 1)),
      describe,
    );
    // WebAudio may fill in while the first downloads are under way.
    await until(() => douki.state.hearing === row.hearing, describe);
  }
  if (row.unbroken && douki.heard.length > 1) throw new Error(`Heard in pieces: ${describe()}`);
  const { hearing } = douki.state;
  const early = mediaTimeOf(douki.matches, PROBE) - video.currentTime;
  if (row.unseekable) {
    video.playbackRate = 8;
    await video.play();
    await until(() => video.currentTime > SONG.start - 1, describe);
    video.playbackRate = 2;
    await until(() => line(video) === CUES[0].text, describe);
    return {
      hearing,
      early,
      first: line(video),
      error: mediaTimeOf(douki.matches, PROBE) - SONG.start - PROBE,
      errors: player.errors,
    };
  }
  await until(() => video.seekable.end(0) > mediaTimeOf(douki.matches, PROBE + 2), describe);
  return { hearing, early, ...(await inspect(player, row)) };
}

/** A stream that is heard only as it plays. All times are the media's, so a slow machine does not change them. */
async function watchLive(row) {
  const player = await start(row);
  const { video, douki, describe } = player;
  const playTo = (time) => until(() => video.currentTime > time, describe);
  const isMatched = () => douki.matches.some(({ start, end }) => start <= video.currentTime && video.currentTime < end);
  await until(() => douki.state.hearing === 'webaudio' && douki.state.sections && douki.heard.length, describe);
  video.preservesPitch = row.preservesPitch ?? true;
  video.playbackRate = row.rate ?? 1;
  const from = row.from ?? SONG.start + PROBE - 3.5;
  await seek(video, from);
  await until(isMatched, describe);
  const lock = video.currentTime - Math.max(from, SONG.start);
  if (row.interrupt) {
    video.pause();
    await sleep(300);
    await video.play();
    await seek(video, SONG.start + PROBE - 2);
  }
  // Looked for all the way, because a busy machine may not get to look at any one moment.
  let during = '';
  await until(() => {
    const fromProbe = video.currentTime - SONG.start - PROBE;
    if (Math.abs(fromProbe) < 0.8) during = line(video) || during;
    return fromProbe > (during ? 0.3 : 0.8);
  }, describe);
  await until(() => mediaTimeOf(douki.matches, PROBE), describe);
  const { matches } = douki;
  const seen = { hearing: douki.state.hearing, lock, during, errors: player.errors };
  if (row.cutAt) {
    await playTo(row.cutAt);
    await until(() => !isMatched(), describe);
    seen.drop = video.currentTime - row.cutAt;
  }
  video.pause();
  const matchTime = mediaTimeOf(matches, PROBE);
  return { ...seen, error: matchTime - (await pictureTimeOf(video, PROBE, matchTime)) };
}

/** A stream that we cannot hear. It has to play on all the same. */
async function watchDeaf(row) {
  const { video, douki, describe, errors } = await start(row);
  await until(() => douki.state.reason && video.currentTime > 0.5, describe);
  const { hearing, reason } = douki.state;
  return { hearing, reason, heard: douki.heard, errors };
}

export function watch(row) {
  // It never gets past the first frame, with or without us.
  if (isWebKit && row.player === 'video.js' && row.hearing === 'mse') return { lacks: 'MSE that video.js can play' };
  if (row.mediaKeys && !navigator.requestMediaKeySystemAccess) return { lacks: 'Encrypted Media Extensions' };
  if (row.needs && !FEATURES[row.needs]()) return { lacks: row.needs };
  return row.reason ? watchDeaf(row) : row.hearing === 'webaudio' ? watchLive(row) : watchAhead(row);
}
