// Runs each of the cases through the command's jobs and through the studio, and holds both to its one result.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { basename, join, relative, resolve } from 'node:path';
import { after, before, describe, it } from 'node:test';
import { unzipSync } from 'fflate';
import { loadLibrary } from '../../plugin/node/files/library/load-library.ts';
import { createSections } from '../../plugin/node/jobs/create-sections.ts';
import { planOutputs, splitInputs } from '../../plugin/node/jobs/plan-season.ts';
import { syncSeason } from '../../plugin/node/jobs/sync-season.ts';
import { startBrowser, staticHost } from '../browser/studio/driver.js';
import { ffmpeg, ffprobe, linesOf } from '../node/cli/media.js';
import { write } from '../node/cli/run.js';
import { BROWSERS } from '../support/browsers.js';
import { APPLY, MAKE } from './cases.js';
import { enterFolder, writeInput, writeLibrary } from './inputs.js';

enterFolder();

const isVideo = (path) => path.endsWith('.mkv');
const mapValues = (object, map) => Object.fromEntries(Object.entries(object).map(([key, value]) => [key, map(value)]));

/** Writes a case's files into a folder of their own. */
function folderOf(name, files) {
  for (const [path, content] of Object.entries(files)) writeInput(join(name, path), content);
  return resolve(name);
}

/** Each line's start, to a tenth of a second, and its text. */
const listed = (lines) => lines.map(([start, , , text]) => `${start.toFixed(1)} ${text}`).sort();
const expected = (output) => (output.lines ? { ...output, lines: listed(output.lines) } : listed(output));

/** An output, as ffmpeg reads it. Of an MKV, that is its default track. */
function contentOf(path) {
  const { streams } = isVideo(path) ? ffprobe('-show_streams -select_streams s', [path]) : { streams: [] };
  const { index = 0, tags } = streams.find(({ disposition }) => disposition.default) ?? {};
  const script = path.endsWith('.ass') ? readFileSync(path) : ffmpeg('-i', [path], `-map 0:${index} -f ass -`);
  const lines = listed(linesOf(script.toString()).map(({ start, text }) => [start, 0, '', text.trim()]));
  return tags ? { language: tags.language ?? 'und', title: tags.title, lines } : lines;
}

/** Writes a ZIP's files into `folder`, and gives their paths by their names. */
function unzip(zip, folder) {
  const files = Object.entries(unzipSync(readFileSync(zip)));
  return Object.fromEntries(files.map(([name, bytes]) => [name, write(join(folder, name), bytes)]));
}

const trackOf = ({ language, script }) => ({ language, texts: linesOf(script).map(({ text }) => text) });
const tracksOf = (sections) => Object.fromEntries(sections.map(({ name, tracks }) => [name, tracks.map(trackOf)]));

const command = {
  async apply(folder, { format = 'ass' }) {
    const plans = await planOutputs(await splitInputs([folder]), { format });
    const options = { merge: 'move', onEpisode: ({ error }) => assert.ifError(error) };
    const outcomes = await syncSeason(plans, await loadLibrary('songs'), options);
    return Object.fromEntries(outcomes.flatMap(({ files }) => files).map((path) => [relative(folder, path), path]));
  },
  make(paths) {
    const subtitles = paths.filter((path) => !isVideo(path)).map((file) => ({ file }));
    return createSections(paths.find(isVideo), { detect: true, ...(subtitles.length > 0 && { subtitles }) });
  },
};

const inStudio = {
  async apply(studio, folder, { files, format = 'ass' }) {
    const count = Object.keys(files).filter(isVideo).length;
    await studio.drop(folder);
    await studio.says(count > 1 ? `${count} of ${count} ready` : 'lines placed');
    await studio.idle();
    const byName = (paths) => Object.fromEntries(paths.map((path) => [basename(path), path]));
    if (count === 1) return byName([await studio.download(format === 'mkv' ? 'Download MKV' : format.toUpperCase())]);
    if (format !== 'mkv') await studio.choose('Subtitle format', format);
    const saved =
      format === 'mkv'
        ? byName(await studio.downloadAll('Download MKVs', count))
        : unzip(await studio.download('Download subtitles'), `${folder}-saved`);
    await studio.click('Clear the list');
    return saved;
  },
  async make(studio, folder, paths) {
    await studio.drop(...paths);
    await studio.until(() => document.querySelector('.section-form[aria-busy=false]'));
    await studio.idle();
    unzip(await studio.download('Download library'), `${folder}-saved`);
    const { sections } = await loadLibrary(`${folder}-saved`);
    return Promise.all(sections.map((section) => section.read()));
  },
};

before(writeLibrary);

for (const browser of BROWSERS) {
  describe(`the command and the studio, in ${browser}`, () => {
    let site, session, studio;
    before(async () => {
      [site, session] = await Promise.all([staticHost(), startBrowser(browser)]);
      studio = await session.open(site.studio);
      await studio.show('Apply');
      await studio.give('Add files', resolve('songs/opening.douki'));
    });
    after(async () => {
      await Promise.all([session?.close(), site?.close()]);
      assert.deepEqual(studio.errors, []);
    });

    for (const [i, row] of APPLY.entries()) {
      it(row.name, async () => {
        const folder = folderOf(`${browser}-apply-${i}`, row.files);
        const gives = mapValues(row.gives, expected);
        const saved = await inStudio.apply(studio, folder, row);
        const results = { studio: saved, command: await command.apply(folder, row) };
        assert.deepEqual(
          mapValues(results, (paths) => mapValues(paths, contentOf)),
          { studio: gives, command: gives },
        );
      });
    }

    for (const [i, row] of MAKE.entries()) {
      it(row.name, async () => {
        const folder = folderOf(`${browser}-make-${i}`, row.files);
        const paths = Object.keys(row.files).map((path) => join(folder, path));
        // Another origin has storage of its own, so that the library holds this case's sections alone.
        const fresh = await staticHost();
        const maker = await session.open(fresh.studio);
        const made = await inStudio.make(maker, folder, paths).finally(() => maker.close().finally(fresh.close));
        const results = { studio: made, command: await command.make(paths) };
        assert.deepEqual(mapValues(results, tracksOf), { studio: row.gives, command: row.gives });
      });
    }
  });
}
