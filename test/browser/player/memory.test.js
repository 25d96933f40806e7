import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { MAX_MEMORY_LENGTH, Memory, MEMORY_KEY } from '../../../plugin/browser/player/subtitle-files/memory.ts';
import { SubtitleFile } from '../../../plugin/browser/player/subtitle-files/subtitle-file.ts';

const VIDEO = { address: 'https://example.com/ep1.mp4', duration: 1400 };
const match = (start, end, sectionStart) => ({ section: '', start, end, sectionStart, rate: 1, confidence: 1 });
const synced = (...matches) => ({ status: 'synced', by: 'speech', matches });
const WITH_BREAK = synced(match(2, 600, 0), match(660, 1400, 598));

function storageWith(text) {
  const items = new Map([[MEMORY_KEY, text]]);
  return { getItem: (key) => items.get(key) ?? null, setItem: (key, value) => items.set(key, value) };
}

describe('what is remembered of a synced file', () => {
  it('is for that file in that video, and names neither', () => {
    const storage = storageWith();
    new Memory(storage).keep(VIDEO, 'file', WITH_BREAK);
    const memory = new Memory(storage);
    assert.deepEqual(memory.recall({ ...VIDEO, duration: 1400.4 }, 'file'), WITH_BREAK);
    assert.equal(memory.recall({ ...VIDEO, duration: 1430 }, 'file'), undefined);
    assert.equal(memory.recall({ ...VIDEO, address: 'https://example.com/ep2.mp4' }, 'file'), undefined);
    assert.equal(memory.recall(VIDEO, 'other'), undefined);
    assert.doesNotMatch(storage.getItem(MEMORY_KEY), /example/);
  });

  it('is bounded, and the oldest gives way', () => {
    const storage = storageWith();
    const memory = new Memory(storage);
    const long = synced(...Array.from({ length: 100 }, (_, i) => match(10 * i, 10 * i + 9, 9 * i)));
    for (let i = 0; i < 50; i++) memory.keep(VIDEO, `file ${i}`, long);
    assert.ok(storage.getItem(MEMORY_KEY).length <= MAX_MEMORY_LENGTH);
    assert.deepEqual([memory.recall(VIDEO, 'file 0'), memory.recall(VIDEO, 'file 49')], [undefined, long]);
  });

  it('replaces what is garbled, and leaves a later release’s alone', () => {
    for (const text of ['{', 'null', '{"version":1,"videos":[null,{"matches":7}]}', '{"version":2}']) {
      const memory = new Memory(storageWith(text));
      memory.keep(VIDEO, 'file', WITH_BREAK);
      assert.deepEqual(memory.recall(VIDEO, 'file'), text.includes('2') ? undefined : WITH_BREAK);
    }
  });

  it('stands until the search finds something that it lacks', () => {
    const memory = new Memory(storageWith());
    const lines = [{ start: 1, end: 2, text: 'a' }];
    const file = new SubtitleFile(0, 'a.srt', { script: '', lines, language: 'und', lift: 0, warnings: [] });
    file.restart(WITH_BREAK);
    file.place(synced(match(2.1, 1340, 0)), memory, VIDEO);
    assert.deepEqual([file.state.remembered, file.matches.length], [true, 2]);
    file.place(synced(match(9, 1347, 0)), memory, VIDEO);
    assert.deepEqual([file.state.remembered, file.state.offset], [false, 9]);
    assert.equal(memory.recall(VIDEO, file.hash).matches[0].start, 9);
  });
});
