import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, before, describe, it } from 'node:test';
import { readDouki } from '../../../plugin/core/format/douki-reader.ts';
import { plainCues } from '../../../plugin/core/subtitles/plain-cues.ts';
import { reasonToSkip } from '../../support/browsers.js';
import { ffmpeg } from '../../support/episode.js';
import { douki, startBrowser, staticHost } from './driver.js';
import { cuesOf, DIALOGUE, episodes, LYRICS, lyricsAt, probe, script, SONG } from './media.js';

describe("the studio's choice of tracks", { skip: reasonToSkip('chromium') }, () => {
  let site, session, studio, file;
  const at = (name) => join(session.folder, name);
  before(async () => {
    file = await episodes();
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

  it("makes a song's section of its lyrics alone, from the video's tracks and from a file with notes", async () => {
    const talk = [1, 8, 33, 40].map((start) => ({ start, end: start + 2, text: `Talk at ${start}` }));
    const noted = lyricsAt(SONG.inFirst).map(({ start, end }, i) => ({ start, end, text: `♪ Vers ${i}` }));
    writeFileSync(at('talk.ass'), script(talk));
    writeFileSync(at('songs.ass'), script(lyricsAt(SONG.inFirst)));
    writeFileSync(at('release.de.ass'), script([...talk, ...noted]));
    await ffmpeg(
      session.folder,
      ['-i', file('first.mkv')],
      '-i talk.ass -i songs.ass -map 0:v -map 0:a -map 1 -map 1 -map 2 -c copy -c:s:1 srt',
      '-metadata:s:s language=eng -metadata:s:s:1 language=spa -metadata:s:s:0 title=Dialogue',
      ['-metadata:s:s:2', 'title=Signs & Songs', 'release.mkv'],
    );
    await studio.show('Make');
    await studio.openMedia(at('release.mkv'));
    await studio.drop(at('release.de.ass'));
    await studio.says('12 lines');
    const { tracks } = readDouki(readFileSync(await studio.download('Download .douki')));
    assert.deepEqual(
      tracks.map(({ language, script }) => [language, plainCues(script).map(({ text }) => text)]),
      [
        ['en', LYRICS.map(({ text }) => text)],
        ['de', noted.map(({ text }) => text)],
      ],
    );
    await studio.click('Default (spoken)');
    await studio.says('13 lines');
  });
});
