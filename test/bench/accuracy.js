// Every episode of a corpus against its eleven songs, through `douki create` and `douki match`.
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { score } from './corpus/score.js';
import { douki, figure, inPairs } from './tools.js';

export async function accuracy({ name, folder, truth, library, sections }) {
  const match = async ({ file }) => [file, JSON.parse(await douki('match', join(folder, file), library, '--json'))];
  const rows = score(truth, Object.fromEntries(await inPairs(truth, match)));
  console.table(rows);
  const everyday = Object.entries(rows).filter(
    ([condition, row]) => !/^hard|^[A-Z]/.test(condition) && row.placedPercent >= 0,
  );
  return [
    figure('EVERYDAY placed', rows.EVERYDAY.placedPercent, '%', { least: 99.7 }),
    figure('EVERYDAY wrong', rows.EVERYDAY.wrongSeconds, 's', { most: 0 }),
    figure('EVERYDAY median error', rows.EVERYDAY.medianMs, 'ms', { most: 2 }),
    figure('worst everyday condition', Math.min(...everyday.map(([, row]) => row.placedPercent)), '%', { least: 95 }),
    figure('HARD placed', rows.HARD.placedPercent, '%', { least: 80 }),
    figure('HARD wrong', rows.HARD.wrongSeconds, 's', { most: 0 }),
    figure('hard-any-rate placed', rows['hard-any-rate'].placedPercent, '%', { least: 95 }),
    figure('hard-speech-24db placed', rows['hard-speech-24db'].placedPercent, '%', { least: 50 }),
    figure('largest 90 s section', Math.max(...sections.map((path) => statSync(path).size)) / 1000, 'KB', { most: 10 }),
  ].map((row) => ({ ...row, name: `${name}: ${row.name}` }));
}
