// The two ways to use Douki. index.html loads all three libraries by script tag, as any site could.
import type HlsClass from 'hls.js';
import type videojsFunction from 'video.js';
import type {} from '../../plugin/entries/index.ts';
import type * as ScriptTag from '../../plugin/entries/script-tag.ts';
import type { Douki as DoukiInstance } from '../../plugin/entries/attach.ts';

declare const videojs: typeof videojsFunction;
declare const Hls: typeof HlsClass;
declare const Douki: typeof ScriptTag;

export interface Source {
  stream: string;
  /** Douki's options: a library, or a plain subtitle file. */
  options: { syncUrl: string } | { subtitles: string };
  poster?: string;
  /** Seconds to buffer, where the player is not to have its usual half minute or more. */
  buffer?: number;
}

export interface Playback {
  douki: DoukiInstance;
  /** The code that a site would write to get the same. */
  snippet: string;
  dispose(): void;
}

type Start = (video: HTMLVideoElement, source: Source, onError: (message: string) => void) => Playback;

const HLS = 'application/x-mpegURL';

/** A stream whose address tells nothing is taken for HLS. */
function typeOf(stream: string): string {
  const path = stream.split(/[?#]/)[0];
  if (/\.mpd$/i.test(path)) return 'application/dash+xml';
  if (/\.(webm|mkv)$/i.test(path)) return 'video/webm';
  return /\.(mp4|m4[av]|mov|mp3|og[agv]|flac|wav)$/i.test(path) ? 'video/mp4' : HLS;
}

const quote = (text: string) => `'${text.replace(/['\\]/g, '\\$&')}'`;

const written = (options: Source['options']) =>
  `{\n${Object.entries(options)
    .map(([name, url]) => `  ${name}: ${quote(url)},\n`)
    .join('')}}`;

/** A file's sync is not remembered, so that each playing shows it being found. */
const forgetful = (options: Source['options']) => ('subtitles' in options ? { ...options, storage: null } : options);

/** video.js has one buffer length for the whole page. Gives a function that puts it back. */
function limitBuffer(seconds: number): () => void {
  const { Vhs } = videojs as unknown as { Vhs: Record<'GOAL_BUFFER_LENGTH' | 'MAX_GOAL_BUFFER_LENGTH', number> };
  const { GOAL_BUFFER_LENGTH, MAX_GOAL_BUFFER_LENGTH } = Vhs;
  Object.assign(Vhs, { GOAL_BUFFER_LENGTH: seconds, MAX_GOAL_BUFFER_LENGTH: seconds });
  return () => Object.assign(Vhs, { GOAL_BUFFER_LENGTH, MAX_GOAL_BUFFER_LENGTH });
}

const withVideojs: Start = (video, { stream, options, buffer }, onError) => {
  const restoreBuffer = buffer ? limitBuffer(buffer) : undefined;
  video.className = 'video-js';
  const player = videojs(video, { playbackRates: [0.5, 1, 1.5, 2] });
  player.on('error', () => onError(player.error()?.message ?? 'it cannot be played'));
  const douki = player.douki(forgetful(options));
  player.src({ src: stream, type: typeOf(stream) });
  const snippet = `import videojs from 'video.js';
import 'videojs-douki';

const player = videojs('video');
player.src(${quote(stream)});
player.douki(${written(options)});`;
  const dispose = () => {
    player.dispose();
    restoreBuffer?.();
  };
  return { douki, snippet, dispose };
};

const withHlsjs: Start = (video, { stream, options, buffer }, onError) => {
  const config = buffer ? { maxBufferLength: buffer, maxMaxBufferLength: buffer } : {};
  const hls = typeOf(stream) === HLS && Hls.isSupported() ? new Hls(config) : undefined;
  const douki = Douki.attach(video, { ...forgetful(options), hls });
  if (hls) {
    hls.on(Hls.Events.ERROR, (_, { fatal, error }) => fatal && onError(error.message));
    hls.loadSource(stream);
    hls.attachMedia(video);
  } else {
    video.onerror = () => onError(video.error?.message || 'the browser cannot play it');
    video.src = stream;
  }
  const setUp = hls
    ? `const hls = new Hls();\nhls.loadSource(${quote(stream)});\nhls.attachMedia(video);`
    : `video.src = ${quote(stream)};`;
  const snippet = `${hls ? "import Hls from 'hls.js';\n" : ''}import { attach }
  from 'videojs-douki/attach';

${setUp}
attach(video, ${written(options)});`;
  const dispose = () => {
    douki.dispose();
    hls?.destroy();
    video.onerror = null;
    video.remove();
  };
  return { douki, snippet, dispose };
};

export const PLAYERS: Record<string, Start> = { 'video.js': withVideojs, 'hls.js': withHlsjs };
