import { readFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { wrapPackets } from '../../plugin/browser/capture/decode/page-decoder.ts';
import { AppendStream } from '../../plugin/browser/capture/append-stream.ts';
import { readMatroskaSubtitles, readMp4Subtitles } from '../../plugin/core/subtitles/embedded/read.ts';
import { addSubtitles } from '../../plugin/core/subtitles/embedded/write.ts';
import { sourceOf } from '../support/byte-source.js';
import { cached, ffmpeg } from '../support/episode.js';
import { mutateBytes } from './mutate.js';
import { ASS, SUBTITLES } from './subtitle-seeds.js';

const TONE = '-f lavfi -i sine=r=16000:d=0.6';
const PICTURE = '-f lavfi -i color=s=16x16:r=5:d=0.6';
const FRAGMENTS = '-frag_duration 200000 -movflags empty_moov+default_base_moof+delay_moov';

/** ffmpeg's arguments for each seed. They are tiny, so that most edits land in a header. */
const RECIPES = {
  'aac.mp4': `${TONE} -c:a aac -b:a 8k ${FRAGMENTS}`,
  'muxed.mp4': `${PICTURE} ${TONE} -c:v mpeg4 -c:a aac -b:a 8k ${FRAGMENTS}`,
  'opus.mp4': `${TONE} -c:a libopus -b:a 6k ${FRAGMENTS}`,
  'flac.mp4': `${TONE} -c:a flac -strict -2 ${FRAGMENTS}`,
  'opus.webm': `${TONE} -c:a libopus -b:a 6k -cluster_time_limit 200`,
  'vorbis.webm': `${TONE} -c:a libvorbis -live 1`,
  'adts.aac': `${TONE} -c:a aac -b:a 8k -write_id3v2 1`,
  'aac.ts': `${PICTURE} ${TONE} -c:v mpeg2video -c:a aac -b:a 8k`,
  'mp3.ts': `${TONE} -c:a libmp3lame -b:a 8k`,
  'plain.mp3': `${TONE} -b:a 8k`,
  'subtitled.mkv': `${TONE} -i a.ass -i a.srt -map 0 -map 1 -map 2 -c:a libopus -b:a 6k -c:s copy -attach a.ttf -metadata:s:t mimetype=font/ttf`,
  'subtitled.webm': `${TONE} -i a.vtt -c:a libopus -b:a 6k -c:s webvtt`,
  'subtitled.mp4': `${TONE} -i a.srt -c:a aac -b:a 8k -c:s mov_text -movflags faststart`,
};

async function makeSeeds(folder) {
  for (const format of ['ass', 'srt', 'vtt']) await writeFile(join(folder, `a.${format}`), SUBTITLES[format]);
  await writeFile(join(folder, 'a.ttf'), '\0\x01\0\0 stands for a font');
  // Without `bitexact`, files get random identifiers, and a seed would not give the same inputs twice.
  for (const [name, recipe] of Object.entries(RECIPES)) await ffmpeg(folder, recipe, '-fflags +bitexact', name);
}

const target = (names, run) => ({
  async seeds() {
    const folder = await cached('fuzz', makeSeeds, import.meta.filename);
    return names.map((name) => readFileSync(join(folder, name)));
  },
  mutate: mutateBytes,
  run,
});

/** Appends the bytes in two parts, as a player may. */
function demux(bytes) {
  const stream = new AppendStream();
  const settings = { timestampOffset: 0, windowStart: 0, windowEnd: Infinity };
  const cut = (bytes.length * 7919) % 1009;
  const frames = [bytes.subarray(0, cut), bytes.subarray(cut)].flatMap((part) => stream.append(part, settings));
  if (frames.length) wrapPackets(frames[0].config, frames);
}

export default {
  'mp4-stream': target(['aac.mp4', 'muxed.mp4', 'opus.mp4', 'flac.mp4'], demux),
  'webm-stream': target(['opus.webm', 'vorbis.webm'], demux),
  'mpeg-audio-stream': target(['adts.aac', 'plain.mp3'], demux),
  'mpeg-ts-stream': target(['aac.ts', 'mp3.ts'], demux),
  'mp4-subtitles': target(['subtitled.mp4'], (bytes) => readMp4Subtitles(sourceOf(bytes))),
  'matroska-subtitles': target(['subtitled.mkv', 'subtitled.webm'], (bytes) => readMatroskaSubtitles(sourceOf(bytes))),
  'matroska-muxing': target(['subtitled.mkv', 'vorbis.webm'], (bytes) =>
    addSubtitles(sourceOf(bytes), [{ script: ASS, language: 'en', isDefault: true }], []),
  ),
};
