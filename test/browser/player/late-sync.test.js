import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { LateSync } from '../../../plugin/browser/player/engine/sync/late-sync.ts';
import { RecentAudio } from '../../../plugin/browser/player/engine/sync/recent-audio.ts';
import { nextTask } from '../../../plugin/browser/player/engine/slices.ts';
import { readDouki } from '../../../plugin/core/format/douki-reader.ts';
import { Matcher } from '../../../plugin/core/match/matcher.ts';
import { plainCues } from '../../../plugin/core/subtitles/plain-cues.ts';
import { speechEpisode, toSrt } from '../../support/speech.js';

const { samples, sampleRate, cues, duration } = await speechEpisode({ lines: 30 });
const importModule = (name) => import(`../../../plugin/entries/${name}.ts`);
const chunkOf = (start, end) => ({
  channels: [samples.subarray(start * sampleRate, end * sampleRate)],
  sampleRate,
  time: start,
});

describe('the engine’s side of a subtitle file', () => {
  it('keeps recent audio on its own clock, however it was cut into chunks', () => {
    const tone = (time) => 0.5 * Math.sin(2 * Math.PI * 200 * time);
    const recent = new RecentAudio();
    for (let first = 0; first < 48000; first += 1001) {
      const channel = Float32Array.from({ length: 1001 }, (_, i) => tone((first + i) / 48000));
      recent.push({ channels: [channel, channel], sampleRate: 48000, time: first / 48000 });
    }
    const errors = [...recent.drain()].flatMap(({ channels, sampleRate, time }) =>
      Array.from(channels[0], (sample, i) => Math.abs(sample - tone(time + i / sampleRate))),
    );
    assert.equal(errors.length, 8008);
    assert.ok(Math.max(...errors) < 0.002);
  });

  it('syncs and exports audio from before and after the file came, without what was forgotten', async () => {
    const sync = new LateSync(importModule, assert.ifError);
    sync.push(chunkOf(20, 50));
    const { script } = await sync.calls.addSubtitles(0, Buffer.from(toSrt(cues, 5)), 'a.srt');
    sync.push(chunkOf(50, 90));
    let alignment;
    while (!alignment?.by) {
      [[, alignment]] = await sync.calls.placeSubtitles({ playhead: 70, duration });
      await nextTask();
    }
    const { matches } = alignment;
    assert.ok(Math.abs(matches[0].sectionStart - matches[0].start - 5) < 0.25);

    sync.forget({ start: 80, end: 90 });
    const section = readDouki(
      await sync.calls.exportSection({ name: 'a', language: 'en', script, matches, file: 'a' }),
    );
    assert.deepEqual([section.source.start, section.duration].map(Math.round), [20, 60]);
    const line = plainCues(section.tracks[0].script).find(({ text }) => text === cues[12].text);
    assert.ok(Math.abs(section.source.start + line.start - cues[12].start) < 0.25);
    const matcher = new Matcher([section]);
    matcher.push(chunkOf(0, duration));
    // The episode repeats its sentences, which match by themselves elsewhere.
    const { start, end, sectionStart } = matcher.matches().find(({ start, end }) => start < 50 && end > 50);
    assert.ok(Math.abs(start - sectionStart - section.source.start) < 0.01, `${sectionStart} is at ${start}`);
    assert.ok(start < 24 && end > 76, `from ${start} to ${end}`);
  });
});
