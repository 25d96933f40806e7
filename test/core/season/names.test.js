import assert from 'node:assert/strict';
import { test } from 'node:test';
import { episodeNumbers } from '../../../plugin/core/season/names/episode-numbers.ts';
import { tagsInName } from '../../../plugin/core/season/names/name-tags.ts';
import { episodesOf, sameEpisodes } from '../../../plugin/core/season/names/pair-episodes.ts';
import { endingsOf, outputPaths } from '../../../plugin/core/season/outputs.ts';

test('the episode is found among the other numbers of a release name', () => {
  for (const [name, episode, season] of [
    ['Show.2019.S01E03.1080p.WEB-DL.DDP5.1.H.264-GRP.mkv', 3, 1],
    ['show s2 e13v2.en.srt', 13, 2],
    ['Show 1x03 1920x1080.avi', 3, 1],
    ['[Group] Show 100 - 03v2 (BD 1080p x265 10bit FLAC 2.0) [12345678].mkv', 3],
    ['[Group]_Show_-_03_[720p][E1234567].mkv', 3],
    ['[Group][Show][03][1280x720].mp4', 3],
    ['Show 2nd Season - 03 - 7 Keys.ass', 3, 2],
    ['Show S2 - 12.5.mkv', 12.5, 2],
    ['Show OVA - 01.mkv', 1, 0],
    ['Show - 1071 [1080p].mkv', 1071],
    ['ep3.srt', 3],
    ['Season 4 Episode 3 of 12.srt', 3, 4],
    ['番組 第０３話.srt', 3],
    ['Show.03.720p.AAC5.1.x264.mkv', 3],
    ['03.pt-BR.srt', 3],
    ['Film (1999) 1080p x264 5.1.mkv'],
  ]) {
    const [found] = episodeNumbers([name]);
    assert.deepEqual([found?.episode, found?.season], [episode, season], name);
  }
});

test("a folder's names show which number is the title's", () => {
  const episodes = (...names) => episodeNumbers(names).map(({ episode }) => episode);
  assert.deepEqual(episodes('Unit 9 11 The 39 Steps.srt', 'Unit 9 12 Room 101.srt'), [11, 12]);
  assert.deepEqual(episodes('01 - 7 Keys.srt', '02 - Home.srt'), [1, 2]);
  assert.deepEqual(episodes('86 - 03.en.srt', '86 - 03.fr.srt'), [3, 3]);
});

test('files pair by name, then by season and number, and a doubt gives every candidate', () => {
  const videos = ['A S01E01.mkv', 'A S02E01.mkv', 'A S01E02.mkv', 'A S00E02.mkv', 'Pilot.mkv'];
  assert.deepEqual(sameEpisodes(['2x01.srt', 'b - 02.srt', 'b - 01.srt', 'pilot.en.srt', '3x02.srt'], videos), [
    ['A S02E01.mkv'],
    ['A S01E02.mkv'],
    ['A S01E01.mkv', 'A S02E01.mkv'],
    ['Pilot.mkv'],
    [],
  ]);
});

test('of two videos with one name, a file goes to the one in whose folder it is', () => {
  const videos = ['01.mkv', 'a/01.mkv', 'b/01.mkv'];
  assert.deepEqual(episodesOf(['01.srt', 'b/Subs/01.srt'], videos), [['01.mkv'], ['b/01.mkv']]);
  assert.deepEqual(episodesOf(['c/01.srt'], videos.slice(1)), [videos.slice(1)]);
});

test('a video of two episodes is paired with the files of both, whose outputs differ', () => {
  const names = [
    'Show S01E01-E02',
    'Show.S01E01E02.720p',
    'Show 1x01-1x02',
    'Show - 01-02 [720p]',
    'Show S01E01-S01E02',
    'ep01+02',
  ];
  const files = ['Show S01E01.en.srt', 'Show S01E02.en.srt', 'Show S01E03.en.srt'];
  for (const video of names.map((name) => `${name}.mkv`)) {
    assert.deepEqual(sameEpisodes(files, [video]), [[video], [video], []], video);
    assert.deepEqual(
      endingsOf(video, files.slice(0, 2), () => 'srt'),
      ['E01.en.srt', 'E02.en.srt'],
    );
  }
  for (const name of ['Show S01E01-720p', 'Show S01E01 - 2 Keys', 'Show S01E01-24', 'Show S01E01x264']) {
    assert.equal(episodeNumbers([`${name}.mkv`])[0].last, undefined, name);
  }
  const videos = ['S01E01.mkv', 'S01E01-E02.mkv'];
  assert.deepEqual(sameEpisodes(['a 1x01.srt', 'a 1x01-1x02.srt'], videos), [[videos[0]], [videos[1]]]);
});

test("a name's tags give its language and kind, and its output keeps them", () => {
  for (const [name, language, flags, ending] of [
    ['Show S01E01.en.hi.srt', 'en', ['hearing-impaired'], 'en.hi.srt'],
    ['Show S01E01.de.sdh.srt', 'de', ['hearing-impaired'], 'de.sdh.srt'],
    ['Show S01E01.forced.fre.srt', 'fr', ['forced'], 'forced.fr.srt'],
    ['Show S01E01.es-419.cc.srt', 'es-419', ['hearing-impaired'], 'es-419.cc.srt'],
    ['Show S01E01.hi.srt', 'hi', [], 'hi.srt'],
    ['Show S01E01.hi.sdh.srt', 'hi', ['hearing-impaired'], 'hi.sdh.srt'],
    ['Show S01E01.sdh.srt', undefined, ['hearing-impaired'], 'sdh.srt'],
    ['Subs/2_English.srt', 'en', [], 'en.srt'],
    ['Let.It.Be.720p.srt', undefined, [], 'srt'],
    ['forced.srt', undefined, [], 'srt'],
  ]) {
    const read = tagsInName(name);
    assert.deepEqual(
      [read.language, read.flags, endingsOf('v.mkv', [name], () => 'srt')],
      [language, flags, [ending]],
      name,
    );
  }
});

test("a season's outputs keep the folders that tell them apart, or else start with them", () => {
  const videos = ['Show/S1/01.mp4', 'Show/S2/01.mp4', 'Show/S2/02.mp4', 'Show/S2/02.mkv', '03?.mkv'];
  assert.deepEqual(
    outputPaths(videos, 'srt'),
    ['S1/01', 'S2/01', 'S2/02', 'S2/02_2', '03_'].map((stem) => `${stem}.douki.srt`),
  );
  assert.deepEqual(
    outputPaths(videos.slice(0, 3), 'mkv', { isFlat: true }),
    ['S1 - 01', 'S2 - 01', '02'].map((stem) => `${stem}.douki.mkv`),
  );
});
