import { expect } from 'chai';
import { attach } from '/dist/attach.js';
import { CUES, SONG } from '../../support/episode-facts.js';
import {
  addPlayer,
  addVideo,
  cleanUpStage,
  defer,
  inkOf,
  loadVideojs,
  playWithHls,
  seek,
  SONG_URL,
  songStartInPicture,
  until,
  watched,
} from './stage.js';

/** Each starts a stream and stays paused at its beginning. `shortBuffer` keeps the song from being loaded. */
const PLAYERS = {
  async 'video.js'(url, shortBuffer) {
    const { Vhs } = await loadVideojs();
    if (shortBuffer) {
      const goals = { GOAL_BUFFER_LENGTH: Vhs.GOAL_BUFFER_LENGTH, MAX_GOAL_BUFFER_LENGTH: Vhs.MAX_GOAL_BUFFER_LENGTH };
      Object.assign(Vhs, { GOAL_BUFFER_LENGTH: 3, MAX_GOAL_BUFFER_LENGTH: 3 });
      defer(() => Object.assign(Vhs, goals));
    }
    const { player, video } = await addPlayer();
    const instance = watched(player.douki({ syncUrl: SONG_URL }));
    player.src(url);
    // video.js buffers one segment only until it has played.
    await player.play();
    player.pause();
    return { ...instance, video };
  },
  async 'hls.js'(url, shortBuffer) {
    const video = addVideo();
    const hls = await playWithHls(video, url, shortBuffer ? { maxBufferLength: 3, maxMaxBufferLength: 3 } : {});
    return { ...watched(attach(video, { syncUrl: SONG_URL, hls })), video };
  },
};

for (const [name, start] of Object.entries(PLAYERS)) {
  describe(`A muted stream in ${name}`, () => {
    afterEach(cleanUpStage);

    for (const packaging of ['ts', 'fmp4']) {
      it(`shows the right line at the right time from HLS with ${packaging} segments`, async () => {
        const { douki, errors, video } = await start(`/episode/${packaging}/index.m3u8`);
        await until(() => douki.matches[0]?.end > SONG.start + SONG.duration - 0.5);
        await until(() => douki.state.renderer === 'overlay');
        expect(video.currentTime, 'all is ready before playback nears the song').to.be.below(SONG.start - 2);
        expect(douki.state).to.include({ hearing: 'mse', reason: null, sections: 1, loading: false, language: 'en' });
        expect(douki.matches).to.have.length(1);
        expect(douki.heard[0].end).to.be.above(SONG.start + SONG.duration - 0.5);

        const [match] = douki.matches;
        const songStart = match.start - match.sectionStart;
        expect(match).to.include({ section: SONG.name, rate: 1 });
        expect(songStart).to.be.closeTo(await songStartInPicture(video), 0.021);

        // Drawing is done in order, so no frame of the seeks above can still be on its way once this one has shown.
        await seek(video, songStart + CUES[1].start + 0.5);
        await until(() => inkOf(video));
        await seek(video, songStart - 0.3);
        await until(() => !inkOf(video));
        await video.play();
        await until(() => inkOf(video));
        video.pause();
        expect(video.currentTime, 'the first line').to.be.within(songStart - 0.05, songStart + CUES[0].end);

        await seek(video, songStart + CUES[1].end + 0.5);
        await until(() => !inkOf(video), 'nothing between cues');
        await seek(video, songStart + CUES[2].start + 1);
        await until(() => inkOf(video), 'a line after a seek while paused');
        expect(errors).to.eql([]);
      });
    }

    it('shows the line after a seek into the middle of a song that was not buffered', async () => {
      const { douki, errors, video } = await start('/episode/fmp4/index.m3u8', true);
      await until(() => douki.heard.length > 0 && douki.state.sections === 1);
      expect(douki.matches).to.eql([]);
      expect(video.buffered.end(0)).to.be.below(SONG.start);

      await seek(video, SONG.start + CUES[2].start + 0.5);
      await until(() => inkOf(video));
      const [match] = douki.matches;
      expect(match.sectionStart).to.be.above(2);
      expect(match.start - match.sectionStart).to.be.closeTo(SONG.start, 0.1);
      expect(errors).to.eql([]);
    });
  });
}
