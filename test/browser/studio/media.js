// Two small episodes that share a song, and the second one in every container that the studio reads.
import { execFile } from 'node:child_process';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { cached, ffmpeg } from '../../support/episode.js';
import { music, wav } from '../../support/music.js';

export const FONT = fileURLToPath(import.meta.resolve('dejavu-fonts-ttf/ttf/DejaVuSerif.ttf'));
export const DURATION = 44;
/** Where the song is in each episode, in seconds. */
export const SONG = { duration: 24, inFirst: 6, inSecond: 15.5 };
/** In section time. The markup is there to be shown as text. */
export const LYRICS = ['One <b>bold</b> line', 'Two', 'Three', 'Four', 'Five', 'Six'].map((text, i) => ({
  start: 4 * i,
  end: 4 * i + (i < 5 ? 3 : 4),
  text,
}));
/** The second episode's own subtitles. One line collides with the song's first. */
export const DIALOGUE = [
  { start: 1, end: 3, text: 'Before the song' },
  { start: 16, end: 18, text: 'Über the song' },
  { start: 41, end: 43, text: 'After the song' },
];

const stamp = (seconds) => new Date(1000 * seconds).toISOString().slice(12, 22);
const style = (name, font, colour) =>
  `Style: ${name},${font},40,${colour},&H000000FF,&H00000000,&H00000000,0,0,0,0,100,100,0,0,1,2,0,2,10,10,20,1`;

/** A script of `{ start, end, text, style? }` cues. The style `OP` is yellow. */
export const script = (cues) => `[Script Info]
ScriptType: v4.00+
PlayResX: 640
PlayResY: 360

[V4+ Styles]
Format: Name, Fontname, Fontsize, PrimaryColour, SecondaryColour, OutlineColour, BackColour, Bold, Italic, Underline, StrikeOut, ScaleX, ScaleY, Spacing, Angle, BorderStyle, Outline, Shadow, Alignment, MarginL, MarginR, MarginV, Encoding
${style('Default', 'Arial', '&H00FFFFFF')}
${style('OP', 'DejaVu Serif', '&H0000FFFF')}

[Events]
Format: Layer, Start, End, Style, Name, MarginL, MarginR, MarginV, Effect, Text
${cues.map((cue) => `Dialogue: 0,${stamp(cue.start)},${stamp(cue.end)},${cue.style ?? 'Default'},,0,0,0,,${cue.text}`).join('\n')}
`;

export const lyricsAt = (time) =>
  LYRICS.map(({ start, end, text }) => ({ start: start + time, end: end + time, text, style: 'OP' }));

function audio(seed, songStart) {
  const samples = music(seed, DURATION, 48000);
  samples.set(music(51, SONG.duration, 48000), songStart * 48000);
  return wav([samples], 48000);
}

/** Gives a function from a file's name to its path. */
export async function episodes() {
  const folder = await cached('studio', async (folder) => {
    const write = (name, content) => writeFile(join(folder, name), content);
    const run = (...args) => ffmpeg(folder, ...args);
    const talk = [1, 8, 33, 40].map((start) => ({ start, end: start + 2, text: `Talk at ${start}` }));
    await write('first.wav', audio(52, SONG.inFirst));
    await write('second.wav', audio(53, SONG.inSecond));
    await write('first.ass', script([...talk, ...lyricsAt(SONG.inFirst)]));
    await write('second.ass', script(DIALOGUE));
    await write('chapters.txt', ';FFMETADATA1\n[CHAPTER]\nTIMEBASE=1/1\nSTART=0\nEND=20\ntitle=Part A\n');

    const aac = '-c:a aac -aac_coder fast -b:a 64k';
    await run(
      `-f lavfi -i color=0x203040:160x90:10:${DURATION}`,
      // Green while the second episode's first line of song is half over.
      `-vf drawbox=c=0x00ff00:t=fill:enable='between(t,16.5,17.5)'`,
      '-c:v libx264 -preset ultrafast -bf 2 -g 20 video.mp4',
    );
    const attach = ['-attach', FONT, '-metadata:s:t', 'mimetype=application/x-truetype-font'];
    await run(
      '-i video.mp4 -i first.wav -i first.ass -c copy -c:a flac',
      attach,
      '-metadata:s:s language=jpn first.mkv',
    );
    await run('-i video.mp4 -i second.wav -i second.ass -c:v copy -c:s mov_text', aac, 'second.mp4');
    await run(
      '-i second.mp4 -i second.ass -i chapters.txt -map 0:v -map 0:a -map 1 -map_chapters 2 -c copy',
      '-metadata:s:s language=ger -disposition:s default second.mkv',
    );
    await run('-i second.mkv -c copy -output_ts_offset 10 late-start.mkv');
    await run('-i video.mp4 -itsoffset 2 -i second.wav -c:v copy -c:a flac late-audio.mkv');
    await run('-i second.wav -af', ["aselect='not(between(t,5,7))'"], aac, 'gap.mkv');
    await run('-i video.mp4 -i first.wav -i first.ass -c copy -c:a ac3 ac3.mkv');
    await run('-i second.wav -i second.ass -c:a libopus -compression_level 0 -c:s webvtt second.webm');
    await run('-i second.wav -ar 44100 second.mp3 second.flac -ar 44100 -c:a libvorbis second.ogg');
    await run('-i second.mp4 -c copy -sn second.ts');
  });
  return (name) => join(folder, name);
}

async function output(program, args) {
  return (await promisify(execFile)(program, ['-v', 'error', ...args], { maxBuffer: 1 << 26 })).stdout;
}

/** What ffprobe says of a file, with a hash of each packet and of each codec's set-up data. */
export async function probe(path, ...args) {
  const show = '-show_streams -show_chapters -show_format -show_packets -show_data_hash md5 -of json';
  const facts = JSON.parse(await output('ffprobe', [...show.split(' '), ...args, path]));
  const streamsOf = (type) => facts.streams.filter((stream) => stream.codec_type === type);
  const packetsOf = ({ index }) => facts.packets.filter((packet) => packet.stream_index === index);
  return { ...facts, streamsOf, packetsOf };
}

/** Some versions of ffmpeg start a Matroska file's picture late, to make room for the audio's priming samples. */
export const pictureStart = async (path) => Number((await probe(path)).streamsOf('video')[0].start_time);

/** The cues of a file's nth subtitle track, as ffmpeg reads them, timed from `origin` on the container's clock. */
export async function cuesOf(path, track = 0, origin = 0) {
  const text = await output('ffmpeg', ['-copyts', '-i', path, '-map', `0:s:${track}`, '-f', 'ass', '-']);
  const seconds = (time) => time.split(':').reduce((sum, part) => sum * 60 + Number(part), 0) - origin;
  return [...text.matchAll(/^Dialogue: \d+,(.*?),(.*?),(?:.*?,){6}(.*)/gm)]
    .map(([, start, end, text]) => ({ start: seconds(start), end: seconds(end), text: text.replace(/\{.*?\}/g, '') }))
    .sort((a, b) => a.start - b.start);
}
