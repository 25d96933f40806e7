import { expect } from 'chai';
import { CueTrack } from '../../../plugin/browser/render/cue-track.ts';
import { addVideo, cleanUpStage, defer, plainLines, seek, until } from '../player/stage.js';

const CUES = [
  { start: 0, end: 2, text: 'First', top: false },
  { start: 2, end: 4, text: 'Second', top: false },
];

describe('A text track whose match is revised', () => {
  afterEach(cleanUpStage);

  for (const [way, from, to, before, after] of [
    ['earlier', 3.2, 2.8, 'First', 'Second'],
    ['later', 2.8, 3.2, 'Second', 'First'],
  ]) {
    it(`drops the line that moves ${way}, off the playhead`, async () => {
      const video = addVideo('/episode/episode.mp4');
      await seek(video, 5);
      const errors = [];
      const track = new CueTrack(video, (error) => errors.push(error));
      defer(() => track.dispose());
      const showAt = (start) =>
        track.show([{ section: 'Song', start, end: 20, sectionStart: 0, rate: 1 }], new Map([['Song', CUES]]), 'en');

      await until(() => video.querySelector('track').readyState === HTMLTrackElement.LOADED);
      showAt(from);
      await until(() => plainLines(video).includes(before));
      showAt(to);
      await until(() => plainLines(video).includes(after));
      expect(plainLines(video)).to.eql([after]);
      expect(errors).to.eql([]);
    });
  }
});
