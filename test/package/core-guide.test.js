import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { describe, it } from 'node:test';
import * as core from 'videojs-douki/core';
import { music } from '../support/music.js';

const read = (path) => readFileSync(new URL(`../../${path}`, import.meta.url), 'utf8');
const guide = read('docs/core.md');

describe('docs/core.md', () => {
  it('has an example that finds its song', async () => {
    const example = /```js\n(.*?)```/s.exec(guide)[1].replace(/^import (.*) from .*/, 'const $1 = core;');
    const { constructor: AsyncFunction } = async () => {};
    const runExample = new AsyncFunction('core', 'song', 'episode', 'srt', `${example}\nreturn script;`);
    const [song, episode] = [music(1, 10, 8000), music(2, 30, 8000)];
    episode.set(song, 12 * 8000);
    const audio = (samples) => ({ channels: [samples], sampleRate: 8000 });
    const srt = Buffer.from('1\n00:00:03,000 --> 00:00:05,000\nLa la\n');

    const script = await runExample(core, audio(song), audio(episode), srt);
    assert.match(script, /^Dialogue: 0,0:00:15\.00,0:00:17\.00,.*La la$/m);
  });

  it('names every export', () => {
    assert.deepEqual(
      Object.keys(core).filter((name) => !guide.includes(name)),
      [],
    );
  });
});

describe('docs/errors.md', () => {
  it('has a row for every error code', () => {
    const codes = [...read('plugin/core/util/errors.ts').matchAll(/^ +\| '(.*)'/gm)].map(([, code]) => code);
    const table = read('docs/errors.md');
    assert.ok(codes.length > 0);
    assert.deepEqual(
      codes.filter((code) => !table.includes(`\n| \`${code}\``)),
      [],
    );
  });
});
