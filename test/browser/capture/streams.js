// The test streams, awkward ones above all. Each row is played in every browser, by each of its players.
//
//   src       under /media/, from a recipe of media.js, or under another route of site.js
//   hearing   the method that must hear it; or `reason`, why none can
//   songAt    where the song starts, for a stream with no picture to measure against
//   page      'insecure', 'strict' (no workers or wasm) or a staged fault of site.js
//   attach    when douki() is called, if not before the source is set
//   needs     a feature without which a browser cannot play the row at all
//   error     a pattern for the error that must be reported; there must be none otherwise
//   unbroken  all that is heard must be one stretch
//   long      played only by `npm test -- --all`
//   core      played in Firefox and WebKit in the usual run too, and not only with --all
//   webKit    why the row is skipped in WebKitGTK
//   oldest    whether the oldest declared video.js and hls.js play it too; by default they do only with --all
import { BEFORE_WRAP } from './page/facts.js';

const HLS = ['video.js', 'hls.js'];
const DASH = ['video.js', 'dash.js'];
const OWN = ['own MSE'];

const TS = '/media/episode/ts/index.m3u8';
const FMP4 = '/media/episode/fmp4/index.m3u8';
const MP4 = '/media/episode/episode.mp4';
const WEBM = { src: '/media/webm/opus.webm', type: 'video/webm; codecs="vp8,opus"' };
const VORBIS = { src: '/media/webm/vorbis.webm', type: 'video/webm; codecs="vp8,vorbis"' };
const mp4With = (file, codec) => ({
  src: `/media/codecs/${file}.mp4`,
  type: `video/mp4; codecs="avc1.4d400b,${codec}"`,
});

const MPEG_TS = { type: 'video/mp2t; codecs="avc1.4d400b,mp4a.40.2"', needs: 'MPEG-TS in MSE' };
const CLEAR_AUDIO = { ...WEBM, src: '/media/encrypted/clear-audio.webm', mediaKeys: true, songAt: 8 };
/** hls.js has buffered to 4 s into the song when douki() is called. */
const LATE = { players: ['hls.js'], attach: 'in mid-playback', hlsConfig: { maxMaxBufferLength: 11 } };

/** A bare stream has no way to say that its encoder's priming is to be skipped, so browsers play it. */
const ADTS_SONG = 8 + 1024 / 48000;
const MP3_SONG = 8 + 1105 / 48000;

const MUXED = { needs: 'steady clock for muxed native HLS' };
const PAUSED_SWITCH = { webKit: 'hangs on a switch of audio tracks and a seek while paused' };

const group = (common, rows) => rows.map((row) => ({ ...common, ...row }));

// prettier-ignore
export const STREAMS = {
  hls: group({ hearing: 'mse', players: HLS }, [
    { name: 'HLS, TS, muxed', src: TS, oldest: true, core: true },
    { name: 'HLS, fMP4, muxed', src: FMP4 },
    { name: 'HLS, TS, separate audio that starts later', src: '/media/separate-ts/index.m3u8' },
    { name: 'HLS, fMP4, separate audio that starts later', src: '/media/separate-fmp4/index.m3u8' },
    // hls.js passes over these edits and Firefox does not, so there playback itself can stall at a hole.
    { name: 'HLS, fMP4, separate audio, with long empty edits', src: '/media/separate-edits/index.m3u8', players: ['hls.js'], needs: 'disregard for empty edits' },
    { name: 'HLS, ADTS alone', src: '/media/adts/index.m3u8', songAt: ADTS_SONG },
    { name: 'HLS, MP3 alone', src: '/media/mp3/index.m3u8', songAt: MP3_SONG, players: ['hls.js'] },
    { name: 'HLS, AES-128', src: '/media/aes/index.m3u8' },
    { name: 'HLS, a quality switch from 48 to 32 kHz', src: '/media/qualities/index.m3u8', players: ['hls.js'], switchQualityAfter: 5, fetches: ['high5.ts', 'low7.ts'] },
    { name: 'HLS, an audio-track switch', src: '/media/tracks/index.m3u8', switchAudio: true },
    { name: 'HLS, a stitched ad in mid-song', src: '/media/ads/index.m3u8', matches: 2 },
    { name: 'HLS, progressive', src: '/trickle/heavy/index.m3u8', players: ['hls.js'], hlsConfig: { progressive: true } },
    // hls.js 1.5.0 starts in the window that has slid on, after the song.
    { name: 'HLS, live with a sliding window', src: '/live.m3u8', live: true, oldest: false },
    { name: 'HLS, set just before douki()', src: TS, attach: 'just after' },
    { name: 'HLS, TS, with the hls option in mid-playback', ...LATE, src: TS, oldest: true, fetchesOnce: ['index11.ts'] },
    { name: 'HLS, fMP4, with the hls option in mid-playback', ...LATE, src: FMP4, fetchesOnce: ['index11.m4s'] },
    { name: 'HLS, separate TS audio, with the hls option in mid-playback', ...LATE, src: '/media/separate-ts/index.m3u8', long: true },
    { name: 'HLS, separate fMP4 audio, with the hls option in mid-playback', ...LATE, src: '/media/separate-fmp4/index.m3u8', long: true },
    { name: 'HLS, AES-128, with the hls option in mid-playback', ...LATE, src: '/media/aes/index.m3u8', long: true },
    { name: 'HLS, ADTS alone, with the hls option in mid-playback', ...LATE, src: '/media/adts/index.m3u8', songAt: ADTS_SONG, long: true },
    { name: 'HLS, MP3 alone, with the hls option in mid-playback', ...LATE, src: '/media/mp3/index.m3u8', songAt: MP3_SONG, long: true },
    { name: 'HLS, with a decoder that returns half the audio', src: TS, players: ['hls.js'], page: 'half-decoded', error: '^[^\n]*decoded only [^\n]*$' },
    { name: 'HLS, on an insecure page', src: TS, players: ['hls.js'], page: 'insecure' },
    { name: 'HLS, on a page that allows no workers', src: FMP4, players: ['hls.js'], page: 'strict', hlsConfig: { enableWorker: false } },
  ]),
  mse: group({ hearing: 'mse', players: OWN }, [
    { name: 'DASH, fMP4', src: '/media/dash/index.mpd', players: DASH, core: true },
    // video.js refuses WebM segments, with or without us.
    { name: 'DASH, WebM with Opus', src: '/media/webm/index.mpd', players: ['dash.js'] },
    { name: 'MPEG-TS, transmuxed', src: '/media/broadcast/aac.ts', players: ['mpegts.js'] },
    { name: 'FLV', src: '/media/broadcast/aac.flv', players: ['flv.js'] },
    { name: 'FLV', src: '/media/broadcast/aac.flv', players: ['mpegts.js'], long: true },
    { name: 'MPEG-TS as it is, cut anywhere, across the 33-bit wrap', ...MPEG_TS, src: '/media/broadcast/wrap.ts', feed: 'pieces', timestampOffset: -BEFORE_WRAP },
    { name: 'Opus with a long pre-skip', ...mp4With('opus', 'opus'), src: '/media/pre-skip/opus.mp4', unbroken: true },
    { name: 'Opus with a long pre-skip, on an insecure page', ...mp4With('opus', 'opus'), src: '/media/pre-skip/opus.mp4', unbroken: true, page: 'insecure', long: true },
    { name: 'Opus in fMP4, cut anywhere', ...mp4With('opus', 'opus'), feed: 'pieces' },
    { name: 'Vorbis in WebM, cut anywhere', ...VORBIS, feed: 'pieces' },
    { name: 'FLAC in fMP4', ...mp4With('flac', 'flac'), core: true },
    { name: '5.1 with only a centre', ...mp4With('surround', 'mp4a.40.2') },
    { name: 'An offset of two hours and an append window', ...WEBM, feed: 'offset' },
    { name: 'abort() in mid-segment, and remove()', feed: 'abort', webKit: 'loses the segments that follow an abort() in mid-segment' },
    { name: 'changeType() in mid-song', feed: 'changeType', needs: 'changeType()' },
    { name: 'Sequence mode', feed: 'sequence', webKit: 'stops buffering in sequence mode where timestamps go back' },
    { name: 'ManagedMediaSource', ...WEBM, managed: true, needs: 'ManagedMediaSource', core: true },
    { name: 'FLAC, on an insecure page', ...mp4With('flac', 'flac'), page: 'insecure' },
    { name: 'Clear Key', src: '/media/encrypted/audio.webm', type: 'audio/webm; codecs="opus"', mediaKeys: true, hearing: 'none', reason: 'encrypted' },
    { name: 'Clear audio beside encrypted video', ...CLEAR_AUDIO },
  ]),
  file: group({ hearing: 'file', players: ['src'] }, [
    { name: 'MP4', src: MP4, players: ['src', 'video.js', 'local file'], core: true },
    { name: 'MP4 with its index at the end', src: '/media/files/index-last.mp4' },
    { name: 'MP4 that starts at 3 s', src: '/media/files/late.mp4', core: true },
    { name: 'Fragmented MP4', src: '/media/codecs/opus.mp4' },
    { name: 'WebM with Opus', src: WEBM.src, players: ['src', 'local file'], core: true },
    { name: 'WebM with Vorbis', src: VORBIS.src },
    { name: 'MP3', src: '/media/mp3-file/a.mp3', songAt: 8 },
    { name: 'Ogg', src: '/media/webm/audio.ogg', songAt: 8 },
    { name: 'WAV', src: '/media/wav/s16.wav', songAt: 8, unbroken: true },
    { name: 'WAV in 24 bits, on an insecure page', src: '/media/wav/s24.wav', songAt: 8, page: 'insecure', long: true },
    { name: 'MP4 with two audio tracks, the second at a higher bit rate', src: '/media/two-tracks/both-enabled.mp4' },
    { name: 'MP4 with two audio tracks, the first disabled and passed over', src: '/media/two-tracks/second-enabled.mp4', needs: 'regard for disabled tracks', long: true },
    { name: 'MP4 with two audio tracks, the first disabled and played', src: '/media/two-tracks/first-disabled.mp4', needs: 'disregard for disabled tracks' },
    { name: 'MP4 with two audio tracks, the first in AC-3', src: '/media/two-tracks/ac3-first.mp4', needs: 'lack of AC-3', long: true },
    { name: 'MP4 with two audio tracks, and a switch', src: '/media/two-tracks/switch.mp4', switchAudio: true, needs: 'audioTracks', ...PAUSED_SWITCH },
    { name: 'WebM with two audio tracks, the second the default', src: '/media/two-tracks/second-default.webm' },
    { name: 'A clear file on an element with MediaKeys', src: MP4, mediaKeys: true, songAt: 8 },
    { name: 'A file with clear audio beside encrypted video', ...CLEAR_AUDIO, long: true },
    { name: 'An encrypted file', src: '/media/encrypted/audio.webm', mediaKeys: true, hearing: 'none', reason: 'encrypted', long: true },
    { name: 'MP4 from a server without ranges', src: '/no-ranges/episode/episode.mp4', unseekable: true },
    { name: 'MP4 from another origin, with CORS', src: 'OTHER-ORIGIN/cors/episode/episode.mp4', songAt: 8 },
    { name: 'MP4, with douki() in mid-playback', src: MP4, attach: 'in mid-playback' },
    { name: 'MP4, on an insecure page', src: MP4, page: 'insecure' },
    { name: 'WebM with Opus, on an insecure page', src: WEBM.src, page: 'insecure' },
    { name: 'WebM with Vorbis, on an insecure page', src: VORBIS.src, page: 'insecure' },
    { name: 'MP3, on an insecure page', src: '/media/mp3-file/a.mp3', songAt: 8, page: 'insecure' },
    { name: 'MP4 from another origin, without CORS', src: `OTHER-ORIGIN${MP4}`, hearing: 'none', reason: 'cross-origin' },
    { name: 'MP4 with no audio', src: '/media/files/silent.mp4', hearing: 'none', reason: 'no-audio' },
  ]),
  native: group({ hearing: 'file', players: ['src'], needs: 'native HLS' }, [
    { name: 'TS, as the README sets it up', src: TS, players: ['video.js'], needs: 'native HLS that video.js prefers', core: true },
    { name: 'TS, muxed', ...MUXED, src: TS },
    { name: 'fMP4, muxed', ...MUXED, src: FMP4, core: true },
    { name: 'TS, separate audio that starts later', src: '/media/separate-ts/index.m3u8', core: true },
    { name: 'fMP4, separate audio that starts later', src: '/media/separate-fmp4/index.m3u8', webKit: 'shows only the first frame of a segment after a paused seek', long: true },
    { name: 'ADTS alone', src: '/media/adts/index.m3u8', songAt: ADTS_SONG, long: true },
    { name: 'AES-128', ...MUXED, src: '/media/aes/index.m3u8', long: true },
    { name: 'Two qualities', ...MUXED, src: '/media/qualities/index.m3u8', long: true },
    { name: 'An audio-track switch', src: '/media/tracks/index.m3u8', switchAudio: true, needs: 'list of audio tracks', ...PAUSED_SWITCH },
    { name: 'A stitched ad in mid-song', ...MUXED, src: '/media/ads/index.m3u8', matches: 2, webKit: 'is not tested on this: the line lies beyond what a paused player reads ahead', long: true },
    { name: 'With douki() after a seek', ...MUXED, src: TS, attach: 'after a seek', core: true },
    { name: 'Live', src: '/live.m3u8', hearing: 'none', reason: 'unsupported', error: '^[^\n]*A live stream [^\n]*$', needs: 'lack of captureStream()', core: true },
  ]),
  webaudio: group({ hearing: 'webaudio', players: ['hls.js'], hlsOption: false, src: TS, attach: 'in mid-playback' }, [
    { name: 'Native HLS, muxed', players: ['src'], attach: undefined, needs: 'native HLS' },
    { name: 'A codec that WebCodecs lacks, with a pause and a seek', page: 'no-codec', attach: undefined, from: 7.8, interrupt: true },
    { name: 'douki() in mid-playback, with the song cut short', src: '/media/cut/index.m3u8', players: ['video.js'], audible: true, cutAt: 16 },
    { name: 'No AudioWorklet', page: 'insecure' },
    { name: 'Half speed', rate: 0.5, from: 13 },
    { name: 'Double speed', rate: 2 },
    { name: 'One and a half times the speed and pitch', rate: 1.5, preservesPitch: false },
  ]),
};
