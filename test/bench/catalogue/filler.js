// Sections of 24 minutes that fill a catalogue. The first are real audio that the series lacks: the second corpus's music
// and speech. The rest are cut from those peaks and the series' own, each minute transposed and stretched at random.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Fingerprinter, scriptFromCues } from '../../../dist/core.js';
import { quickFile } from '../../support/catalogue.js';
import { buildOnce, HOME } from '../corpus.js';
import { decode, fillerDialogue } from '../tools.js';

export const SECONDS = 24 * 60;
const [RATE, FRAMES, CLIP] = [8000, 62.5 * SECONDS, 62.5 * 60];
/** The frequency steps that the fingerprinter keeps. */
const STEPS = { least: 5, most: 486 };

function fingerprintOf(samples) {
  const fingerprinter = new Fingerprinter();
  fingerprinter.push({ channels: [samples], sampleRate: RATE, time: 0 });
  return fingerprinter.finish().fingerprint;
}

/** Fingerprints of a minute each. */
function* clipsOf(samples) {
  for (let at = 0; at + 60 * RATE <= samples.length; at += 60 * RATE)
    yield fingerprintOf(samples.subarray(at, at + 60 * RATE));
}

async function material(series, folder) {
  const packages = join(buildOnce('loops', 'corpus'), 'packages');
  const files = readdirSync(packages, { recursive: true })
    .sort()
    .map((file) => join(packages, file));
  const music = [];
  // Some packages hold a track in several folders.
  const tracks = new Map(files.filter((file) => file.endsWith('.ogg')).map((file) => [statSync(file).size, file]));
  for (const [, file] of [...tracks].filter(([size]) => size > 5e5)) {
    // ffmpeg refuses the headers of a few packaged tracks.
    music.push(...clipsOf(await decode('-i', file).catch(() => new Float32Array())));
  }
  const prompts = files.filter((file) => file.endsWith('.g722') && !/silence|beep|tone/.test(file));
  writeFileSync(join(folder, 'speech.g722'), Buffer.concat(prompts.map((file) => readFileSync(file))));
  const speech = [...clipsOf(await decode('-f', 'g722', '-i', join(folder, 'speech.g722')))];
  const drama = [];
  for (let i = 1; i <= 5; i++) drama.push(...clipsOf(await decode('-i', join(series.folder, `masters/e${i}.flac`))));
  return { music, speech, drama };
}

/** Our own encoder would take most of an hour over these. */
const xz = (input) => execFileSync('xz', ['--format=lzma', '-0'], { input });

function sectionOf(name, clips, script) {
  const codes = [];
  let start = 0;
  for (const { clip, pitch, tempo } of clips) {
    for (let i = 0; i < clip.codes.length; i += 2) {
      const [frame, step] = [Math.round(start + clip.codes[i] / tempo), Math.round(clip.codes[i + 1] * pitch)];
      if (frame < FRAMES && step >= STEPS.least && step <= STEPS.most) codes.push(frame, step);
    }
    start += CLIP / tempo;
    if (start >= FRAMES) break;
  }
  const fingerprint = { ...clips[0].clip, codes: Uint32Array.from(codes) };
  return { name, duration: SECONDS, fingerprint, tracks: [{ language: 'en', script }], fonts: [] };
}

/** Makes `count` sections, once. Gives their paths, and the hours of them that are real audio. */
export async function openFiller(series, count) {
  const folder = join(HOME, `filler-${count}`);
  const facts = join(folder, 'truth.json');
  const paths = Array.from({ length: count }, (_, i) => join(folder, `filler-${i}.douki`));
  if (existsSync(facts)) return { paths, ...JSON.parse(readFileSync(facts, 'utf8')) };
  console.error(`Building ${folder}, which takes some minutes, once…`);
  mkdirSync(folder, { recursive: true });
  const { music, speech, drama } = await material(series, folder);
  let seed = 1;
  const random = () => (seed = (seed * 48271) % 0x7fffffff) / 0x7fffffff;
  const pick = (list) => list[Math.floor(random() * list.length)];
  // Never so near the series' own pitch that a release of it at some speed would be the same audio.
  const changed = () => ({
    clip: pick(pick([music, speech, drama, drama])),
    pitch: (1.17 + 0.3 * random()) ** pick([1, -1]),
    tempo: 0.85 + 0.3 * random(),
  });
  const real = [...music, ...speech].map((clip) => ({ clip, pitch: 1, tempo: 1 }));
  const realHours = real.length / 60;
  const script = scriptFromCues(fillerDialogue(SECONDS));
  for (const [i, path] of paths.entries()) {
    const clips = [...real.splice(0, SECONDS / 60), ...Array.from({ length: 30 }, changed)];
    writeFileSync(path, quickFile(sectionOf(`filler-${i}`, clips, script), xz));
  }
  writeFileSync(`${facts}.part`, JSON.stringify({ realHours }));
  renameSync(`${facts}.part`, facts);
  return { paths, realHours };
}
