// A library of 1,000 sections, and three hours of audio that is not in it. The music of both corpora's packages is
// dealt into two heaps, so each heap has other pieces by the same composers, on the same instruments.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { createMatcher, Fingerprinter, indexEntryOf, readDouki, readIndex, writeIndex } from '../../dist/core.js';
import { decode, figure } from './tools.js';

const RATE = 8000;
const SECTIONS = 1000;
const SECONDS = 90;
const HOURS = 3;
/** Each excerpt is taken at several transpositions, which stay in the same tuning as the music that is heard. */
const SEMITONES = Array.from({ length: 25 }, (_, i) => (i % 2 ? (i + 1) / 2 : -i / 2));

const filesOf = ({ folder }) =>
  readdirSync(join(folder, 'packages'), { recursive: true })
    .map((file) => join(folder, 'packages', file))
    .sort();

function heapsOf(corpora) {
  const named = (key) => corpora.flatMap(({ recipe }) => recipe[key].map((entry) => `/${[entry].flat()[0]}`));
  const isAmong = (names) => (file) => names.some((name) => file.endsWith(name));
  const [isSong, isBed] = [isAmong(named('songs')), isAmong(named('beds'))];
  // A guitar.ogg is one part of the song.ogg beside it, and some packages hold a track in several folders.
  const music = corpora.flatMap(filesOf).filter((file) => file.endsWith('.ogg') && !file.endsWith('guitar.ogg'));
  const distinct = new Map(music.map((file) => [`${basename(file)} ${readFileSync(file).length}`, file]));
  const rest = [...distinct].filter(([key, file]) => key.split(' ').at(-1) > 5e5 && !isSong(file) && !isBed(file));
  const heap = (parity) => rest.filter((_, i) => i % 2 === parity).map(([, file]) => file);
  return { stored: heap(0), heard: [...[...distinct.values()].filter(isBed), ...heap(1)] };
}

/** ffmpeg refuses the headers of a few packaged tracks, and those are left out. */
const readTrack = (file) => decode('-i', file).catch(() => new Float32Array());

/** Writes an index of the first corpus's songs and enough excerpts to make 1,000 sections. */
export async function writeCrowd(corpora, scratch) {
  const sections = corpora[0].sections.map((path) => readDouki(readFileSync(path)));
  const tracks = [];
  for (const file of heapsOf(corpora).stored) tracks.push(Buffer.from((await readTrack(file)).buffer));
  const tape = new Float32Array(Buffer.concat(tracks).buffer);
  for (const semitones of SEMITONES) {
    const sampleRate = Math.round(RATE * 2 ** (semitones / 12));
    const length = SECONDS * sampleRate;
    for (let at = 0; at + length <= tape.length && sections.length < SECTIONS; at += length) {
      const fingerprinter = new Fingerprinter();
      fingerprinter.push({ channels: [tape.subarray(at, at + length)], sampleRate, time: 0 });
      const name = `${Math.round(at / RATE)} s into the tape, ${semitones} semitones up`;
      sections.push({ name, ...fingerprinter.finish(), tracks: [], fonts: [] });
    }
  }
  if (sections.length < SECTIONS) throw new Error(`The packages give only ${sections.length} sections.`);
  const path = join(scratch, 'crowd.json');
  writeFileSync(path, writeIndex(sections.map((section, i) => indexEntryOf(section, `${i}.douki`))));
  return path;
}

/** Of every three tracks, one plays alone, one under speech, and one is followed by some speech alone. */
async function* strangers(corpora, scratch) {
  const prompts = corpora.flatMap(filesOf).filter((file) => file.endsWith('.g722') && !/silence|beep|tone/.test(file));
  const joined = join(scratch, 'speech.g722');
  writeFileSync(joined, Buffer.concat(prompts.map((file) => readFileSync(file))));
  const speech = await decode('-f', 'g722', '-i', joined);
  let spoken = 0;
  const speak = () => speech[spoken++ % speech.length];
  for (const [i, file] of heapsOf(corpora).heard.entries()) {
    const samples = await readTrack(file);
    yield { file, samples: i % 3 === 1 ? samples.map((sample) => sample + speak()) : samples };
    if (i % 3 === 2) yield { file: 'speech', samples: new Float32Array(150 * RATE).map(speak) };
  }
}

export async function falseMatches(corpora, crowd) {
  const matcher = await createMatcher(readIndex(readFileSync(crowd)).entries);
  const seen = new Set();
  let time = 0;
  for await (const { file, samples } of strangers(corpora, dirname(crowd))) {
    // Asked every 4 s, as a player would, so a match that is later withdrawn counts too.
    for (let at = 0; at < samples.length; at += 4 * RATE) {
      matcher.push({ channels: [samples.subarray(at, at + 4 * RATE)], sampleRate: RATE, time: time + at / RATE });
      for (const match of matcher.matches()) {
        if (match.end < time + 1 || seen.has(match.section + file)) continue;
        seen.add(match.section + file);
        console.error(`False match in ${basename(file)}, which starts at ${time} s: ${JSON.stringify(match)}`);
      }
    }
    time += samples.length / RATE;
    if (time >= HOURS * 3600) break;
  }
  return [
    figure('music and speech that is not in the library', time / 3600, 'h', { least: HOURS }),
    figure('false matches in it, with 1,000 sections', seen.size, '', { most: 0 }),
  ];
}
