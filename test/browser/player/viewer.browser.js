import { expect } from 'chai';
import { attach } from '/dist/attach.js';
import { assetsIn } from '../../../plugin/browser/render/assets.ts';
import { Overlay } from '../../../plugin/browser/render/overlay.ts';
import { SONG } from '../../support/episode-facts.js';
import {
  addPlayer,
  addVideo,
  canvasOf,
  cleanUpStage,
  defer,
  GREEN,
  inkOf,
  pixelsOf,
  plainLines,
  playWithHls,
  scriptOf,
  seek,
  SONG_URL,
  songWith,
  until,
  watched,
} from './stage.js';

const STREAM = '/episode/fmp4/index.m3u8';

/** An instance that has found the whole song, paused `sectionTime` into it. */
async function pausedAt(sectionTime, options) {
  const video = addVideo();
  await playWithHls(video, STREAM);
  const instance = watched(attach(video, options));
  await until(() => instance.douki.heard[0]?.end > 27 && instance.douki.matches.length > 0);
  await seek(video, SONG.start + sectionTime);
  return { ...instance, video };
}

describe('The viewer’s choices', () => {
  afterEach(cleanUpStage);

  it('switch, nudge and hide the lines while paused, and are remembered', async () => {
    const syncUrl = songWith({
      ja: scriptOf([1, 2, 'Uta']),
      'pt-BR': scriptOf([1, 2, String.raw`{\c&H00FF00&}Canto`]),
    });
    const { douki, video } = await pausedAt(1.5, { syncUrl, language: ['de', 'pt'] });
    expect(douki.state.languages).to.eql([{ language: 'ja' }, { language: 'pt-BR' }]);
    expect(douki.state.language).to.equal('pt-BR');
    await until(() => inkOf(video, GREEN));

    const changes = [];
    douki.on('statechanged', (event) => changes.push(event.changes));
    douki.setLanguage('ja');
    expect(changes).to.eql([{ language: { from: 'pt-BR', to: 'ja' } }]);
    await until(() => inkOf(video) && !inkOf(video, GREEN));
    douki.nudge(0.8);
    await until(() => !inkOf(video));
    douki.nudge(-0.7);
    await until(() => inkOf(video));
    douki.setEnabled(false);
    await until(() => !inkOf(video));

    const next = watched(attach(addVideo(), { syncUrl, language: 'pt', enabled: true })).douki;
    await until(() => next.state.sections);
    expect(next.state).to.include({ enabled: false, language: 'ja', delay: 0.1 });
    expect(watched(attach(addVideo(), { storage: null })).douki.state).to.include({ enabled: true, delay: 0 });
  });

  it('export a script that draws the same picture as the live overlay', async () => {
    const script = scriptOf(
      [1, 5, String.raw`{\kf100}Ka{\kf100}ra{\k100}o{\kf100}ke`],
      [2, 6, String.raw`{\move(100,100,500,140)\fad(1500,0)\t(\fscx200)}Moving`],
    );
    const { douki, video } = await pausedAt(0, { syncUrl: songWith({ en: script }) });
    douki.nudge(0.4);
    const exported = await douki.exportSubtitles();

    const other = addVideo();
    await playWithHls(other, STREAM);
    const overlay = new Overlay(other, { assets: assetsIn(new URL('/dist/', location.href)) });
    defer(() => overlay.dispose());
    const whole = { section: 'export', start: 0, end: 60, sectionStart: 0, rate: 1 };
    overlay.show([whole], new Map([['export', { script: exported, fonts: [] }]]));

    await until(() => douki.state.renderer === 'overlay');
    await Promise.all([video, other].map((each) => seek(each, SONG.start + 3.1)));

    // ASS times are in hundredths, so moving edges may differ a little.
    const difference = () => {
      const [live, drawn] = [pixelsOf(video)?.data, pixelsOf(other)?.data];
      if (!live || !drawn || !inkOf(video, GREEN)) return Infinity;
      let [ink, unlike] = [0, 0];
      for (let i = 0; i < live.length; i += 4) {
        if (live[i + 3] > 40) ink++;
        if (Math.abs(live[i + 3] - drawn[i + 3]) > 80 || (live[i + 3] > 200 && Math.abs(live[i] - drawn[i]) > 80))
          unlike++;
      }
      return unlike / ink;
    };
    await until(() => difference() < 0.02);
    douki.nudge(-0.2);
    await until(() => difference() > 0.1, 'a picture 0.2 s off is told apart');
  });

  it('cannot export before anything has matched, and say so', async () => {
    const { douki } = watched(attach(addVideo(), SONG_URL));
    expect(await douki.exportSubtitles().catch((error) => error.code)).to.equal('not-found');
  });
});

describe('The site’s own captions', () => {
  afterEach(cleanUpStage);

  it('push our line up while a native cue shows, at the bottom or on a CEA-608 row', async () => {
    const { video } = await pausedAt(1, { syncUrl: SONG_URL });
    const home = await until(() => inkOf(video));
    const { bottom, height } = video.getBoundingClientRect();
    const track = video.addTextTrack('captions', 'Site');
    track.mode = 'showing';

    const twoRows = new VTTCue(0, 60, 'Two\nrows');
    track.addCue(twoRows);
    await seek(video, video.currentTime);
    await until(() => inkOf(video)?.bottom < bottom - 0.14 * height);
    track.removeCue(twoRows);
    await until(() => Math.abs(inkOf(video)?.bottom - home.bottom) < 1);

    track.addCue(Object.assign(new VTTCue(0, 60, 'ROW 14'), { snapToLines: false, line: 84 }));
    await seek(video, video.currentTime);
    await until(() => inkOf(video)?.bottom < bottom - 0.16 * height);
    track.mode = 'hidden';
    await until(() => Math.abs(inkOf(video)?.bottom - home.bottom) < 1);
  });

  it('push our line up where video.js draws them itself', async () => {
    const { player, video } = await addPlayer({ width: 480, height: 270 });
    watched(player.douki(SONG_URL));
    player.src(STREAM);
    await player.play();
    player.pause();
    await seek(video, SONG.start + 1);
    const home = await until(() => inkOf(video));

    const track = player.addTextTrack('captions', 'Site', 'en');
    track.addCue(new VTTCue(0, 60, 'The site’s own\ntwo rows'));
    track.mode = 'showing';
    const caption = await until(() => {
      player.trigger('texttrackchange');
      return player.el().querySelector('.vjs-text-track-cue')?.getBoundingClientRect();
    });
    expect(home.bottom, 'they would have collided').to.be.above(caption.top);
    await until(() => inkOf(video)?.bottom <= caption.top);
  });
});

describe('The text track', () => {
  afterEach(cleanUpStage);

  it('has each line once, as text, without drawings, and leaves the site’s track showing', async () => {
    const line = 'Tom & <b>Jerry';
    const script = scriptOf(
      [1, 2, line],
      [1, 2, String.raw`{\blur5}${line}`],
      [1, 2, String.raw`{\p1}m 0 0 l 9 0 9 9`],
    );
    const { douki, video } = await pausedAt(1.5, { syncUrl: songWith({ en: script }), renderer: 'text-track' });
    await until(() => plainLines(video).length > 0);
    expect(plainLines(video)).to.eql(['Tom &amp; &lt;b&gt;Jerry']);
    expect(douki.state.renderer).to.equal('text-track');
    expect(canvasOf(video)).to.equal(null);

    douki.setEnabled(false);
    expect(video.textTracks).to.have.length(0);
    const theirs = Object.assign(document.createElement('track'), { src: 'data:text/vtt,WEBVTT' });
    video.append(theirs);
    theirs.track.mode = 'showing';
    await until(() => theirs.readyState === HTMLTrackElement.LOADED);
    douki.setEnabled(true);
    await until(() => video.lastChild.readyState === HTMLTrackElement.LOADED && plainLines(video).length > 0);
    expect(theirs.track.mode).to.equal('showing');

    await seek(video, SONG.start + 2.5);
    await until(() => plainLines(video).length === 0);
  });
});
