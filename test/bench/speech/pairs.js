// Folders of real recordings with subtitles that are in time, for measuring and for fitting.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, parse } from 'node:path';
import { decode } from '../tools.js';

const seconds = (stamp) =>
  stamp
    .replace(',', '.')
    .split(':')
    .reduce((sum, part) => 60 * sum + Number(part), 0);

export const readSrt = (path) =>
  [
    ...readFileSync(path, 'utf8')
      .replaceAll('\r', '')
      .matchAll(/^([\d:,.]+) --> ([\d:,.]+).*\n((?:.+\n?)*)/gm),
  ].map(([, start, end, text]) => ({
    start: seconds(start),
    end: seconds(end),
    text: text.replace(/<[^>]*>/g, '').trim(),
  }));

/** Without a manifest, `KIND/NAME.srt` goes with the other file of its name: a recording, or `NAME.reference.srt`. */
function listOf(folder) {
  const manifest = join(folder, 'manifest.json');
  if (existsSync(manifest)) {
    const { speech = [], reference = [] } = JSON.parse(readFileSync(manifest, 'utf8'));
    return [...speech, ...reference];
  }
  const files = readdirSync(folder, { recursive: true }).sort();
  return files
    .filter((file) => /(?<!\.reference)\.srt$/.test(file))
    .map((subtitles) => {
      const { dir: kind, name: id } = parse(subtitles);
      const other = files.find((file) => file !== subtitles && file.startsWith(join(kind, `${id}.`)));
      if (!other) throw new Error(`${join(folder, subtitles)} has no recording and no reference of its name`);
      return { id, kind: kind || 'talk', work: id, subtitles, [other.endsWith('.srt') ? 'reference' : 'audio']: other };
    });
}

/**
 * Each pair's `id`, `kind`, `work` and `cues`, and its `audio` file or its `reference` cues. Fansubs are left out: they
 * are for another cut than their reference.
 */
export const readPairs = (folder) =>
  listOf(folder)
    .filter(({ kind }) => kind !== 'fansub')
    .map(({ id, kind, work, subtitles, audio, reference }) => ({
      id,
      kind,
      work,
      cues: readSrt(join(folder, subtitles)),
      ...(audio ? { audio: join(folder, audio) } : { reference: readSrt(join(folder, reference)) }),
    }));

/** The speech activity in a file. */
export async function hear(SpeechDetector, file) {
  const detector = new SpeechDetector();
  detector.push({ channels: [await decode('-i', file)], sampleRate: 8000, time: 0 });
  return detector.drain();
}
