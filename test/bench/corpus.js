import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { douki, inPairs } from './tools.js';

export const HOME = process.env.DOUKI_CORPUS ?? join(homedir(), '.cache/douki-corpus');

const recipeOf = (name, kind) => join(import.meta.dirname, kind, `${name}.json`);

/** Has the builder in the folder `kind` make the recipe `name`, unless that is done. Gives the folder that it is in. */
export function buildOnce(name, kind) {
  const folder = join(HOME, name);
  if (existsSync(join(folder, 'truth.json'))) return folder;
  console.error(`Building ${name} in ${folder}, which takes some minutes, once…`);
  const builder = join(import.meta.dirname, kind, 'build.js');
  if (spawnSync(process.execPath, [builder, folder, recipeOf(name, kind)], { stdio: 'inherit' }).status !== 0) {
    throw new Error(`${name} could not be built. It needs apt-get, after \`apt-get update\`, and dpkg-deb.`);
  }
  return folder;
}

/** Builds the corpus of a recipe unless it is there, and makes its sections into a library under `scratch`. */
export async function openCorpus(name, scratch) {
  const folder = buildOnce(name, 'corpus');
  const library = join(scratch, name);
  mkdirSync(library);
  const songs = readdirSync(join(folder, 'sections')).filter((file) => file.endsWith('.flac'));
  const sections = await inPairs(songs, async (file) => {
    const song = file.replace('.flac', '');
    const [source, output] = [join(folder, 'sections', song), join(library, `${song}.douki`)];
    await douki('create', `${source}.flac`, '--subtitles', `${source}.ass`, '--name', song, '-o', output);
    return output;
  });
  const read = (path) => JSON.parse(readFileSync(path, 'utf8'));
  const [recipe, truth] = [read(recipeOf(name, 'corpus')), read(join(folder, 'truth.json'))];
  return { name, folder, recipe, truth, library, sections, episode: join(folder, 'episodes/full.m4a') };
}

/** Builds the series of a recipe in series/ unless it is there. */
export function openSeries(name) {
  const folder = buildOnce(name, 'series');
  return { name, folder, truth: JSON.parse(readFileSync(join(folder, 'truth.json'), 'utf8')) };
}
