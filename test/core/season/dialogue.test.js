import assert from 'node:assert/strict';
import { test } from 'node:test';
import { chooseDialogue, chooseLike, dialogueWarning, offersOf } from '../../../plugin/core/season/dialogue.ts';

const track = (language, label, lineCount = 300) => ({ language, label, lineCount, isDefault: false });
const file = (path, more) => ({ ...track('und'), path, ...more });
const nameOf = (offer) => offer?.track.path ?? offer?.track.label;
const chosen = (video, tracks, language) => nameOf(chooseDialogue(offersOf(video, tracks), language));

test('the dialogue is the same whatever order the files were read in, and whatever the show is called', () => {
  const files = ['en.forced', 'en.sdh', 'fr', 'en'].map((tags) => file(`Signs 01.${tags}.srt`));
  for (const order of [files, files.toReversed()]) {
    assert.equal(chosen('Signs 01.mkv', order), 'Signs 01.en.srt');
    assert.equal(chosen('Signs 01.mkv', order, 'fr'), 'Signs 01.fr.srt');
  }
});

test('a file that was given comes before a track, and that before a file that was found, unless it is only a part', () => {
  const [full, given, found] = [track('en', 'Inside'), file('given.srt', { isGiven: true }), file('01.srt')];
  assert.equal(chosen('01.mkv', [full, given, found]), 'given.srt');
  assert.equal(chosen('01.mkv', [full, { ...given, lineCount: 5 }, found]), 'Inside');
  assert.equal(chosen('01.mkv', [{ ...full, lineCount: 5 }, found]), '01.srt');
  assert.match(dialogueWarning(chooseDialogue(offersOf('01.mkv', [track('en', 'Signs')]))), /not the whole dialogue/);
});

test("a video of two episodes is never merged with the second one's file, whose times start again", () => {
  const [first, second] = ['S01E01.srt', 'S01E02.srt'].map((path) => file(path));
  assert.equal(chosen('S01E01-E02.mkv', [second]), undefined);
  assert.match(dialogueWarning(chooseDialogue(offersOf('S01E01-E02.mkv', [second, first]))), /only one/);
});

test("one episode's track is found in another by its title, its language and kind, or as the untagged dialogue", () => {
  const like = (wanted, ...tracks) => nameOf(chooseLike(offersOf('02.mkv', tracks), offersOf('01.mkv', [wanted])[0]));
  const [english, signs, french] = [track('en', 'Honorifics'), track('en', 'Signs', 9), track('fr', 'Complets')];
  assert.equal(like(english, track('en', 'Full'), english), 'Honorifics');
  assert.equal(like(english, signs, french, track('en-GB', 'Full')), 'Full');
  assert.equal(like(english, track('und', 'French'), track('und', 'English')), 'English');
  assert.equal(like(english, signs, french, track('und', 'Subs')), 'Subs');
  assert.equal(like(english, signs, french, track('und', 'German')), undefined);
  assert.equal(like(signs, english, track('en', 'Forced', 9)), 'Forced');
  assert.equal(like(signs, english), undefined);
});
