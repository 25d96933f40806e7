import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, before, describe, it } from 'node:test';
import { reasonToSkip } from '../../support/browsers.js';
import { ffmpeg } from '../../support/episode.js';
import { douki, startBrowser, staticHost } from './driver.js';
import { cuesOf, DIALOGUE, episodes, LYRICS, probe, script } from './media.js';

describe("the studio's choice of tracks", { skip: reasonToSkip('chromium') }, () => {
  let site, session, studio;
  const at = (name) => join(session.folder, name);
  before(async () => {
    const file = await episodes();
    [site, session] = await Promise.all([staticHost(), startBrowser('chromium')]);
    writeFileSync(at('signs.ass'), script([{ start: 1, end: 2, text: 'A sign' }]));
    // A commentary that would match, a track that does not, and one that does but whose channels cancel.
    await ffmpeg(
      session.folder,
      ['-i', file('second.mkv')],
      '-i signs.ass -f lavfi -i anoisesrc=r=8000:d=5',
      '-map 0:v -map 0:a -map 2 -map 0:a -map 1 -map 0:s -c copy -c:a flac -filter:a:2 pan=stereo|c0=c0|c1=-1*c0',
      '-disposition:a:0 comment+default -disposition:a:1 0 -disposition:a:2 0 -disposition:s:0 default -disposition:s:1 0',
      '-metadata:s:s:0 title=Signs -metadata:s:s:1 title=Full tracks.mkv',
      '-c copy -sn chapters.mp4',
    );
    await douki('create', file('first.mkv'), '--detect', '-o', at('songs'));
    studio = await session.open(site.studio);
    await studio.show('Apply');
    await studio.give('Add files', at('songs/opening.douki'));
  });
  after(async () => {
    await Promise.all([session?.close(), site?.close()]);
    assert.deepEqual(studio.errors, []);
  });

  it('hears another audio track when the main one matches nothing, and merges with the dialogue', async () => {
    await studio.openMedia(at('tracks.mkv'));
    await studio.until(() => document.body.textContent.includes('6 lines placed'));
    assert.equal(await studio.valueOf('Audio track'), '2');
    const mkv = await studio.download('Download MKV');
    assert.equal((await probe(mkv)).streamsOf('subtitle')[2].tags.title, 'Full + opening (Douki)');
    assert.equal((await cuesOf(mkv, 2)).length, DIALOGUE.length + LYRICS.length);
  });

  it("keeps an MP4's chapters in the MKV", async () => {
    await studio.openMedia(at('chapters.mp4'));
    await studio.until(() => document.body.textContent.includes('6 lines placed'));
    const { chapters } = await probe(await studio.download('Download MKV'));
    assert.deepEqual(
      chapters.map(({ tags }) => tags.title),
      ['Part A'],
    );
  });
});
