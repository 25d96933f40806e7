// The episode in every packaging that the test streams need. Each is made when it is first asked for.
import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { uintBytes } from '../../../plugin/core/util/bytes.ts';
import { cached, copyOfMasters, episode, episodeAudio, ffmpeg, HLS, masters } from '../../support/episode.js';
import { encryptWebm, opusTrack, vp8Track } from './encrypt-webm.js';
import { BEFORE_WRAP, CLEAR_KEY, OTHER_SONG_START } from './page/facts.js';

const FMP4 = '-hls_segment_type fmp4';
const AAC = '-c:a aac -aac_coder fast -b:a 64k';
const OPUS = '-c:a libopus -b:a 48k -compression_level 0';
const DASH = '-f dash -seg_duration 2 -use_timeline 1';
const FRAGMENTS = '-movflags empty_moov+default_base_moof -frag_duration 2000000';

const input = async (name) => ['-i', (await masters())[name]];
const inputFrom = async (name, file) => ['-i', join(await mediaFolder(name), file)];
const write = (folder, file, lines) => writeFile(join(folder, file), `${lines.flat().join('\n')}\n`);
const segments = (names) => names.flatMap((name) => ['#EXTINF:2,', name]);
const range = (from, to) => Array.from({ length: to - from }, (_, i) => from + i);

const CODECS = 'CODECS="avc1.4d400b,mp4a.40.2",RESOLUTION=160x90';
const withAudioTracks = (names) => [
  '#EXTM3U',
  names.map(
    (name, i) => `#EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID="a",NAME="${name}",DEFAULT=${i ? 'NO' : 'YES'},URI="${name}.m3u8"`,
  ),
  `#EXT-X-STREAM-INF:BANDWIDTH=200000,${CODECS},AUDIO="a"`,
  'video.m3u8',
];

/** Both keep the episode's clock, moved on by 10 s, but the audio's first 0.7 s are missing. */
async function separateAudio(folder, type) {
  const clock = '-c copy -output_ts_offset 10 -avoid_negative_ts disabled';
  const hls = (name) => `${HLS} ${type} -hls_fmp4_init_filename ${name}.mp4 ${name}.m3u8`;
  await ffmpeg(folder, await input('video'), clock, hls('video'));
  await ffmpeg(folder, await input('aac'), '-ss 0.7', clock.replace('10', '10.7'), hls('audio'));
  await write(folder, 'index.m3u8', withAudioTracks(['audio']));
}

/** HLS's "packed audio": bare frames, each segment behind an ID3 tag that gives its time. */
async function packedAudio(folder, extension, ...encoding) {
  await ffmpeg(folder, ...encoding, `-f segment -segment_time 2 -segment_list list.csv %d.${extension}`);
  const list = (await readFile(join(folder, 'list.csv'), 'utf8')).trim().split('\n');
  const lines = ['#EXTM3U', '#EXT-X-TARGETDURATION:3'];
  for (const [name, start, end] of list.map((line) => line.split(','))) {
    const owner = Buffer.from('com.apple.streaming.transportStreamTimestamp\0');
    const time = [0, 0, 0, 0, ...uintBytes(Math.round(start * 90000), 4)];
    const frame = [...Buffer.from('PRIV'), ...uintBytes(owner.length + 8, 4), 0, 0, ...owner, ...time];
    const tag = Buffer.from([...Buffer.from('ID3'), 4, 0, 0, ...uintBytes(frame.length, 4), ...frame]);
    await writeFile(join(folder, name), Buffer.concat([tag, await readFile(join(folder, name))]));
    lines.push(`#EXTINF:${(end - start).toFixed(3)},`, name);
  }
  await write(folder, 'index.m3u8', [...lines, '#EXT-X-ENDLIST']);
}

const RECIPES = {
  'separate-ts': (folder) => separateAudio(folder, '-hls_segment_type mpegts'),
  'separate-fmp4': (folder) => separateAudio(folder, `${FMP4} -hls_segment_options movflags=+frag_discont`),
  'separate-edits': (folder) => separateAudio(folder, FMP4),
  adts: async (folder) => packedAudio(folder, 'aac', await input('aac'), '-c copy -segment_format adts'),
  mp3: async (folder) =>
    packedAudio(
      folder,
      'mp3',
      await inputFrom('mp3-file', 'a.mp3'),
      '-c copy -segment_format_options id3v2_version=0:write_xing=0',
    ),
  async aes(folder) {
    await writeFile(join(folder, 'key'), CLEAR_KEY);
    await write(folder, 'key.info', ['key', 'key']);
    await ffmpeg(folder, await copyOfMasters(), HLS, '-hls_key_info_file key.info index.m3u8');
  },
  async qualities(folder) {
    await ffmpeg(folder, await copyOfMasters(), HLS, 'high.m3u8');
    await ffmpeg(folder, await input('video'), await input('wav'), `-c:v copy ${AAC} -ar 32000`, HLS, 'low.m3u8');
    const level = (bandwidth, name) => [`#EXT-X-STREAM-INF:BANDWIDTH=${bandwidth},${CODECS}`, `${name}.m3u8`];
    await write(folder, 'index.m3u8', ['#EXTM3U', level(100000, 'low'), level(200000, 'high')]);
  },
  async tracks(folder) {
    const clock = '-output_ts_offset 10 -avoid_negative_ts disabled';
    await writeFile(join(folder, 'other.wav'), episodeAudio(OTHER_SONG_START, 102));
    await ffmpeg(folder, await input('video'), '-c copy', clock, HLS, 'video.m3u8');
    await ffmpeg(folder, '-i other.wav', AAC, clock, HLS, 'first.m3u8');
    await ffmpeg(folder, await input('aac'), '-c copy', clock, HLS, 'second.m3u8');
    await write(folder, 'index.m3u8', withAudioTracks(['first', 'second']));
  },
  // The break comes 4 s into the song, and the timestamps start again at each end of it.
  async ads(folder) {
    const part = (name, cut) => ffmpeg(folder, cut, video, cut, wav, `-c:v copy ${AAC}`, HLS, `${name}.m3u8`);
    const [video, wav] = [await input('video'), await input('wav')];
    await ffmpeg(folder, await copyOfMasters(), HLS, 'before.m3u8');
    await part('ad', '-ss 22 -t 4');
    await part('after', '-ss 12');
    const run = (name, count) => segments(range(0, count).map((i) => `${name}${i}.ts`));
    const cut = '#EXT-X-DISCONTINUITY';
    const body = [run('before', 6), cut, run('ad', 2), cut, run('after', 8)];
    await write(folder, 'index.m3u8', ['#EXTM3U', '#EXT-X-TARGETDURATION:2', ...body, '#EXT-X-ENDLIST']);
  },
  async cut(folder) {
    await writeFile(join(folder, 'other.wav'), episodeAudio(null, 102));
    const splice = '-filter_complex [1]atrim=end=16[a];[2]atrim=start=16,asetpts=N/SR/TB[b];[a][b]concat=v=0:a=1';
    const inputs = [await input('video'), await input('wav'), '-i other.wav'];
    await ffmpeg(folder, ...inputs, splice, `-c:v copy ${AAC}`, HLS, 'index.m3u8');
  },
  // Padded to 3 Mbit/s, so that the video outweighs the audio as it does in real media.
  async heavy(folder) {
    const padding = '-b:v 3M -minrate 3M -maxrate 3M -bufsize 200k -x264-params nal-hrd=cbr';
    const encoding = `-c:a copy -c:v libx264 -preset ultrafast -g 25 ${padding}`;
    await ffmpeg(folder, await input('video'), await input('aac'), encoding, 'heavy.mp4');
    await ffmpeg(folder, '-i heavy.mp4 -c copy', HLS, FMP4, 'index.m3u8');
  },
  dash: async (folder) => ffmpeg(folder, await copyOfMasters(), '-map 0 -map 1', DASH, 'index.mpd'),
  async webm(folder) {
    const vp8 = '-c:v libvpx -deadline realtime -cpu-used 8 -g 25 -keyint_min 25 -b:v 60k';
    await ffmpeg(folder, await input('video'), await input('wav'), vp8, OPUS, '-cluster_time_limit 1000 opus.webm');
    await ffmpeg(folder, '-i opus.webm', await input('wav'), '-map 0:v -map 1 -c:v copy -c:a libvorbis vorbis.webm');
    await ffmpeg(folder, '-i opus.webm -map 0 -c copy', DASH, '-dash_segment_type webm index.mpd');
    await ffmpeg(folder, '-i opus.webm -vn -c copy audio.webm');
    await ffmpeg(folder, '-i opus.webm -vn -c copy audio.ogg');
  },
  async codecs(folder) {
    const video = await input('video');
    const tail = `-strict experimental ${FRAGMENTS.replace('empty_moov', 'delay_moov')}`;
    await ffmpeg(folder, video, await inputFrom('webm', 'audio.webm'), '-c copy', tail, 'opus.mp4');
    await ffmpeg(folder, video, await input('wav'), '-c:v copy -c:a flac -ac 1 -ar 16000', tail, 'flac.mp4');
    const centreOnly = `-af pan=5.1|FC=c0 ${AAC} -ar 22050`;
    await ffmpeg(folder, video, await input('wav'), '-c:v copy', centreOnly, tail, 'surround.mp4');
  },
  async files(folder) {
    await ffmpeg(folder, await copyOfMasters(), '-output_ts_offset 3 late.mp4');
    await ffmpeg(folder, await copyOfMasters(), 'index-last.mp4');
    await ffmpeg(folder, await input('video'), '-c copy silent.mp4');
    await ffmpeg(folder, await input('aac'), '-c copy audio.aac');
  },
  'mp3-file': async (folder) => ffmpeg(folder, await input('wav'), '-c:a libmp3lame -b:a 64k -q:a 9 -ac 1 a.mp3'),
  async encrypted(folder) {
    const audio = opusTrack(await readFile(join(await mediaFolder('webm'), 'audio.webm')));
    await ffmpeg(folder, await inputFrom('webm', 'opus.webm'), '-an -c copy video.ivf');
    const video = vp8Track(await readFile(join(folder, 'video.ivf')));
    await writeFile(join(folder, 'audio.webm'), encryptWebm(audio));
    await writeFile(join(folder, 'clear-audio.webm'), encryptWebm(video, audio));
  },
  async broadcast(folder) {
    await ffmpeg(folder, await copyOfMasters(), 'aac.flv');
    await ffmpeg(folder, await copyOfMasters(), 'aac.ts');
    await ffmpeg(folder, await copyOfMasters(), `-muxdelay 0 -output_ts_offset ${BEFORE_WRAP} wrap.ts`);
    await ffmpeg(folder, await input('video'), await inputFrom('mp3-file', 'a.mp3'), '-c copy mp3.ts');
  },
  // Shaka Packager writes the usual 312 with its bytes the wrong way round, which makes 14,337.
  async 'pre-skip'(folder) {
    const bytes = await readFile(join(await mediaFolder('codecs'), 'opus.mp4'));
    const preSkip = bytes.indexOf('dOps') + 6;
    bytes.subarray(preSkip, preSkip + 2).reverse();
    await writeFile(join(folder, 'opus.mp4'), bytes);
  },
  async wav(folder) {
    await ffmpeg(folder, await input('wav'), '-c:a pcm_s16le s16.wav');
    await ffmpeg(folder, await input('wav'), '-c:a pcm_s24le -ac 1 s24.wav');
  },
  // The track that browsers play, or switch to, has the song in its usual place. The other would seem the better one.
  async 'two-tracks'(folder) {
    await writeFile(join(folder, 'other.wav'), episodeAudio(OTHER_SONG_START, 102));
    await ffmpeg(folder, '-i other.wav -c:a aac -aac_coder fast -b:a 160k other.m4a');
    const [video, aac, other] = [await input('video'), await input('aac'), '-i other.m4a'];
    const mux = (name, [first, second], flags, ...encoding) => {
      const dispositions = flags.map((flag, i) => `-disposition:a:${i} ${flag}`);
      return ffmpeg(folder, video, first, second, '-map 0 -map 1 -map 2 -c copy', ...dispositions, ...encoding, name);
    };
    await mux('both-enabled.mp4', [aac, other], ['default', 'default']);
    await mux('second-enabled.mp4', [other, aac], ['0', 'default']);
    await mux('first-disabled.mp4', [aac, other], ['0', 'default']);
    await mux('switch.mp4', [other, aac], ['default', 'default']);
    await mux('ac3-first.mp4', [other, aac], ['default', 'default'], '-c:a:0 ac3');
    const webm = [await inputFrom('webm', 'opus.webm'), '-i other.wav -map 0 -map 1 -c copy -c:a:1 libopus'];
    await ffmpeg(
      folder,
      ...webm,
      '-compression_level 0 -disposition:a:0 0 -disposition:a:1 default second-default.webm',
    );
  },
};

export const RECIPE_NAMES = Object.keys(RECIPES);

const folders = new Map();

/** The folder of a recipe, or of the plain `episode`. */
export function mediaFolder(name) {
  if (!folders.has(name)) {
    folders.set(name, name === 'episode' ? episode() : cached(`capture-${name}`, RECIPES[name], import.meta.filename));
  }
  return folders.get(name);
}

/** A window on the episode's TS segments that has slid on by the second time it is asked for. */
export function livePlaylist(timesAsked) {
  const [from, to] = timesAsked ? [4, 13] : [0, 7];
  const body = segments(range(from, to).map((i) => `/media/episode/ts/index${i}.ts`));
  return ['#EXTM3U', '#EXT-X-TARGETDURATION:2', `#EXT-X-MEDIA-SEQUENCE:${from}`, ...body, ''].join('\n');
}
