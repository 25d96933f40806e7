// An episode of dialogue as a stream and as a file, with subtitle files that are out of time. It runs in Node.
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { cached, ffmpeg } from '../../support/episode.js';
import { music, wav } from '../../support/music.js';
import { speechEpisode, toSrt } from '../../support/speech.js';

/** Seconds by which `/late.srt` is late. */
export const LATE = 7.3;
export const DIALOGUE_STREAM = '/dialogue/index.m3u8';

/** Gives the episode's `cues`, which are in time, the `routes` to serve, and the path of the `lateFile`. */
export async function dialogue() {
  const { cues, wav: audio, duration } = await speechEpisode({ lines: 40 });
  const other = await speechEpisode({ seed: 2, lines: 40 });
  const folder = await cached(`dialogue-${audio.length}`, async (folder) => {
    await writeFile(join(folder, 'audio.wav'), audio);
    await writeFile(join(folder, 'music.wav'), wav([music(5, 20, 22050)], 22050));
    const picture = '-f lavfi -i color=0x2b4a6b:s=160x90:r=4';
    const codecs = '-c:v libx264 -preset ultrafast -g 8 -c:a aac -aac_coder fast -ar 48000 -movflags faststart';
    await ffmpeg(folder, picture, `-i audio.wav -t ${duration}`, codecs, 'episode.mp4');
    await ffmpeg(folder, picture, '-i music.wav -t 20', codecs, 'music.mp4');
    await ffmpeg(
      folder,
      '-i episode.mp4 -c copy -hls_time 10 -hls_playlist_type vod -hls_segment_type fmp4 index.m3u8',
    );
  });
  const translated = cues.filter((_, i) => i % 7).map((cue, i) => ({ ...cue, text: `Fala ${i}` }));
  const routes = {
    '/dialogue/': folder,
    '/late.srt': toSrt(cues, LATE),
    '/other.srt': other.srt,
    '/site.vtt': `WEBVTT\n\n${toSrt(translated).replaceAll(',', '.')}`,
  };
  const lateFile = join(
    await cached(`late-${audio.length}`, (into) => writeFile(join(into, 'late.srt'), routes['/late.srt'])),
    'late.srt',
  );
  return { cues, routes, lateFile };
}
