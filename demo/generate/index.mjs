// Makes demo/media from nothing: `node demo/generate/index.mjs [library] [episodes] [episode-N]`. Needs ffmpeg.
import { copyFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { song } from './arrangement.mjs';
import { encodeEpisode, RAW_AUDIO } from './encode.mjs';
import { episodes } from './episodes.mjs';
import { karaokeScript, TRACKS } from './karaoke.mjs';
import { TITLE } from './score.mjs';
import { interleave } from './signal.mjs';
import { ffmpeg, FONT, ROOT, run, WORK } from './tools.mjs';

const MEDIA = join(ROOT, 'demo/media');
const wanted = (step) => process.argv.length === 2 || process.argv.includes(step);
const douki = (...args) => process.stdout.write(run(process.execPath, join(ROOT, 'dist/node/cli.js'), ...args));

/** The section is made from the song alone: it knows nothing of any episode. */
function makeLibrary(audio) {
  writeFileSync(join(WORK, 'song.f32'), interleave(audio));
  ffmpeg(...RAW_AUDIO, '-i', 'song.f32', 'akari-no-kawa.flac');
  const subtitles = TRACKS.flatMap((track) => {
    const { language, label } = track;
    writeFileSync(join(WORK, `${language}.ass`), karaokeScript(track));
    return ['--subtitles', `${language}=${language}.ass`, '--label', `${language}=${label}`];
  });
  const output = ['-o', join(MEDIA, 'lantern.douki'), '--force'];
  douki('create', 'akari-no-kawa.flac', ...subtitles, '--font', FONT.file, '--name', TITLE.romaji, ...output);
  douki('index', MEDIA, '--force');
  copyFileSync(FONT.licence, join(MEDIA, 'font-licence.txt'));
}

mkdirSync(MEDIA, { recursive: true });
const audio = song();
if (wanted('library')) makeLibrary(audio);
for (const episode of (await episodes(audio)).filter(({ name }) => wanted('episodes') || wanted(name))) {
  console.log(`Encoding ${episode.name}`);
  await encodeEpisode(episode, MEDIA);
}
