// What `npm run fit` runs. The mixed series that the benchmark tunes on is counted too, since real films are few.
import { writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { format, resolveConfig } from 'prettier';
import { SpeechDetector } from '../../../plugin/core/speech/detector.ts';
import { openSeries } from '../corpus.js';
import { ROOT } from '../tools.js';
import { fitStyles, sourceOf } from './fit.js';
import { hear, readPairs } from './pairs.js';

const OUTPUT = join(ROOT, 'plugin/core/speech/timing-styles.ts');

const folders = process.argv.slice(2).map((folder) => resolve(process.env.INIT_CWD ?? '.', folder));
if (!folders.length) {
  console.error('Name the folders of pairs to count on: npm run fit -- FOLDER...');
  process.exit(2);
}
const real = folders.flatMap(readPairs);
const series = openSeries('series-dev');
const mixed = series.truth
  .filter(({ condition }) => condition === 'shifted' || condition === 'dub')
  .map(({ file, lines }) => ({
    id: file,
    kind: 'film',
    work: series.name,
    cues: lines,
    audio: join(series.folder, file),
  }));

const pairs = [];
for (const pair of [...real, ...mixed]) {
  if (pair.audio) console.error(`Listening to ${pair.id}…`);
  pairs.push({ ...pair, activity: pair.audio && (await hear(SpeechDetector, pair.audio)) });
}
const source = sourceOf(fitStyles(pairs, console.log));
writeFileSync(OUTPUT, await format(source, { ...(await resolveConfig(OUTPUT)), filepath: OUTPUT }));
