import assert from 'node:assert/strict';
import { test } from 'node:test';
import { scriptFromCues } from '../../../../plugin/core/subtitles/script-from-cues.ts';
import { rankAudio } from '../../../../plugin/core/season/audio-tracks.ts';
import { likeliestReferences } from '../../../../plugin/core/sync/by-cues.ts';
import { newTrack } from '../../../../plugin/core/season/outputs.ts';
import { chooseSubtitles, rankSubtitles } from '../../../../plugin/core/subtitles/tracks/subtitles.ts';
import { roleInTitle } from '../../../../plugin/core/subtitles/tracks/titles.ts';

const lines = (count, spacing = 4) =>
  scriptFromCues(
    Array.from({ length: count }, (_, i) => ({ start: spacing * i, end: spacing * (i + 1), text: `Line ${i}` })),
  );
const track = (count, traits) => ({ language: 'en', isDefault: false, script: lines(count), ...traits });
const chosen = (tracks, language) => tracks.indexOf(chooseSubtitles(tracks, language));

const TITLES = {
  partial:
    'Signs & Songs|Signs/Songs|Signs + Songs|English (Signs+Songs)|English [S&S]|SignsSongs|signs_only|FORCED|Français (Forcés)|Forzados|' +
    'Forçada|Schilder & Lieder|Carteles|Надписи|Форсированные|強制字幕|Foreign Dialogue Only|OP/ED|Songs (no dialogue)',
  full: 'Full Subtitles|Dialogue + Signs|Full (with songs)|Complets|Completi|Vollständig|Полные|Pełne',
  'hearing-impaired': 'English SDH|English [CC]|Hearing-Impaired|Sourds et malentendants|Für Hörgeschädigte|Full SDH',
  commentary:
    "Director's Commentary|Audiokommentar|Commentaire audio|Comentários|Commento del regista|Комментарии|オーディオコメンタリー|导演评论",
  description: 'Audio Description|Audiodescripción|English (AD)|Descriptive Video Service|Hörfilm|音声ガイド',
  undefined:
    'English|Non-Forced|English + Songs|English with signs|Design team|Honorifics|Comedy Central|No SDH|简体中文',
};

test('a title says what a track holds, in many spellings and languages', () => {
  for (const [role, titles] of Object.entries(TITLES)) {
    for (const title of titles.split('|')) assert.equal(`${roleInTitle(title, 'subtitles')}`, role, title);
  }
});

test('the dialogue is taken over a default track that is flagged, titled or sized as something else', () => {
  const flagged = ['forced', 'commentary', 'hearing-impaired', 'visual-impaired'].map((flag) => ({ flags: [flag] }));
  for (const traits of [...flagged, { label: 'Signs' }, { label: 'SDH' }, { label: 'Commentary' }]) {
    assert.equal(chosen([track(30, { ...traits, isDefault: true }), track(20)]), 1, JSON.stringify(traits));
  }
  assert.equal(chosen([track(3, { isDefault: true }), track(20)]), 1);
  assert.equal(chosen([track(20), track(15, { isDefault: true })]), 1);
});

test('a full track that is flagged as forced is still taken over a few lines', () => {
  assert.equal(chosen([track(3), track(40, { flags: ['forced'] })]), 1);
});

test('a sign that is typeset frame by frame does not outweigh the dialogue', () => {
  const signs = lines(500, 0.04).replaceAll('Line', '{\\pos(1,2)}Line');
  assert.equal(chosen([track(1, { script: signs, isDefault: true }), track(20)]), 1);
});

test('the language asked for comes first, then its dialogue, then its region', () => {
  const tracks = [
    track(2, { language: 'pt', label: 'Placas', isDefault: true }),
    ...['de', 'pt-PT', 'pt-BR', 'zh-Hans', 'zh-Hant'].map((language) => track(20, { language })),
    track(20, { language: 'fr', flags: ['commentary'] }),
  ];
  const choices = ['por', 'pt-BR', 'zh-TW', ['fr', 'de']].map((language) => chosen(tracks, language));
  assert.deepEqual(choices, [2, 3, 5, 1]);
});

test("with no language asked for, the default track's is preferred", () => {
  assert.equal(chosen([track(20, { language: 'de' }), track(2, { isDefault: true }), track(20)]), 2);
});

test('a commentary comes last, and is never a reference', () => {
  const tracks = [track(20, { label: 'Commentary' }), track(2), track(25, { label: 'SDH' }), track(20)];
  assert.deepEqual(rankSubtitles(tracks), tracks.toReversed());
  assert.deepEqual(likeliestReferences(tracks.slice(0, 2)), [tracks[1]]);
});

test('audio is heard from the default track on, and commentaries and descriptions last', () => {
  const tracks = [
    { label: 'Cast commentary', isDefault: true },
    { flags: ['visual-impaired'], isDefault: false },
    { label: 'Dub', isDefault: false },
    { isDefault: true },
  ];
  assert.deepEqual(
    rankAudio(tracks).map((each) => tracks.indexOf(each)),
    [3, 2, 0, 1],
  );
});

test("our track's title names what it holds, and is not then taken for signs", () => {
  const newTrackTitle = (names, merged) =>
    newTrack(
      names.map((section) => ({ section })),
      'en',
      merged,
    ).label;
  assert.equal(newTrackTitle(['opening', 'ending', 'opening']), 'opening, ending (Douki)');
  assert.equal(newTrackTitle([...'abcde'], {}), 'Dialogue + 5 sections (Douki)');
  const title = newTrackTitle(['insert song'], { label: 'English' });
  assert.deepEqual([title, roleInTitle(title, 'subtitles')], ['English + insert song (Douki)', undefined]);
});
