import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { describe, it } from 'node:test';
import { Settings } from '../../../plugin/browser/player/settings.ts';

function storageWith(text = null) {
  return { getItem: () => text, setItem: (key, value) => (text = value) };
}

describe('Remembered choices', () => {
  it('are read as the first release stored them', () => {
    // All of localStorage after a viewer used the video.js menu of commit 3828485. Never make it again.
    const golden = JSON.parse(readFileSync(new URL('fixtures/golden-local-storage.json', import.meta.url)));
    const storage = { getItem: (key) => golden[key] ?? null };
    assert.deepEqual(new Settings(storage).choices, { enabled: false, language: 'ja-Latn', delay: 0.3 });
  });

  it('of two players add up', () => {
    const storage = storageWith();
    const [first, second] = [new Settings(storage), new Settings(storage)];
    first.choose({ language: 'ja' });
    second.choose({ delay: 0.2 });
    assert.deepEqual(new Settings(storage).choices, { language: 'ja', delay: 0.2 });
  });

  it('are ignored when garbled or of another version', () => {
    for (const text of ['{', 'null', '{"version":2,"delay":1}', '{"version":1,"delay":"1","enabled":0,"language":5}']) {
      assert.deepEqual(new Settings(storageWith(text)).choices, {}, text);
    }
  });
});
