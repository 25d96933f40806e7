import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { mergeProjects } from '../../../plugin/browser/studio/state/merge-projects.ts';
import { tracksOf } from '../../../plugin/browser/studio/state/project.ts';
import { styleRanges } from '../../../plugin/core/subtitles/style-ranges.ts';

const script = 'Dialogue: 0,0:00:01.00,0:00:02.00,A,,0,0,0,,one\nDialogue: 0,0:00:03.00,0:00:04.00,A,,0,0,0,,two\n';
const base = {
  id: 'p',
  tracks: [{ id: 't', label: 'Lyrics', script, styles: styleRanges(script), untimed: [{ text: 'three' }] }],
  fonts: [{ name: 'a.ttf', data: Uint8Array.of(1) }],
  drafts: ['opening', 'ending'].map((name) => ({ id: name, name, start: 0, end: 9, omitted: {} })),
};

/** Each side changes a copy, as if it were read from storage. */
function merge(...changes) {
  const sides = changes.map((change) => {
    const copy = structuredClone(base);
    change(copy, copy.tracks[0]);
    return copy;
  });
  return mergeProjects(base, ...sides);
}

describe('a project that two tabs have changed', () => {
  it('has the changes of both', () => {
    const { project, setAside } = merge(
      ({ drafts, fonts }, track) => {
        [drafts[0].name, track.script] = ['OP', script.replace('one', 'uno')];
        fonts.pop();
      },
      ({ drafts, fonts }, track) => {
        [drafts[0].end, track.script, track.untimed] = [8, script.replace('04.00', '05.00'), []];
        drafts.pop();
        fonts.push({ name: 'b.ttf', data: Uint8Array.of(2) });
      },
    );
    const both = script.replace('one', 'uno').replace('04.00', '05.00');
    assert.deepEqual(project.tracks, [{ ...base.tracks[0], script: both, styles: styleRanges(both), untimed: [] }]);
    assert.deepEqual(project.drafts, [{ ...base.drafts[0], name: 'OP', end: 8 }]);
    assert.deepEqual([project.fonts.map(({ name }) => name), setAside], [['b.ttf'], []]);
  });

  it('keeps a track that one removed and the other edited', () => {
    const { project } = merge(
      ({ tracks }) => tracks.pop(),
      (_, track) => (track.script += '; more'),
    );
    assert.match(project.tracks[0].script, /more/);
  });

  for (const [what, change] of [
    ['line', (word) => (_, track) => (track.script = script.replace('one', word))],
    ['untimed row', (word) => (_, track) => (track.untimed = [{ text: word }])],
  ]) {
    it(`keeps both versions of one ${what}, and puts only ours in a section`, () => {
      const { project, setAside } = merge(change('uno'), change('eins'));
      const [ours, theirs] = project.tracks;
      assert.match(JSON.stringify(ours), /uno/);
      assert.match(JSON.stringify(theirs), /eins/);
      assert.deepEqual([setAside, tracksOf(project.drafts[0], project)], [[theirs], [ours]]);
    });
  }
});
