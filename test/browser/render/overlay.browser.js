import { expect } from 'chai';
import { assetsIn } from '../../../plugin/browser/render/assets.ts';
import { Overlay } from '../../../plugin/browser/render/overlay.ts';
import { EPISODE, frameNumber } from '../../support/episode-facts.js';
import { addVideo, canvasOf, cleanUpStage, defer, GREEN, inkOf, scriptOf, seek, until } from '../player/stage.js';

const matchOf = (section, changes) => ({ section, start: 0, end: 28, sectionStart: 0, rate: 1, ...changes });
/** A square from 25% to 50% of the picture's width, and from 50% to 75% of its height. */
const SIGN = String.raw`{\an7\pos(160,180)\p1}m 0 0 l 160 0 160 90 0 90`;

describe('The overlay', () => {
  let video;
  let overlay;

  const show = (scripts, matches = Object.keys(scripts).map((name) => matchOf(name))) =>
    overlay.show(matches, new Map(Object.entries(scripts).map(([name, script]) => [name, { script, fonts: [] }])));

  before(async () => {
    video = addVideo('/episode/episode.mp4');
    overlay = new Overlay(video, { assets: assetsIn(new URL('/dist/', location.href)) });
    defer(() => overlay.dispose());
    expect(await overlay.ready).to.equal(true);
  });
  beforeEach(async () => {
    show({});
    video.style.cssText = video.parentNode.style.cssText = '';
    await seek(video, 1);
    await until(() => !inkOf(video) && !inkOf(video, GREEN));
  });
  after(cleanUpStage);

  it('starts and ends a cue on its very frame', async () => {
    show({ song: scriptOf([2, 3, 'Line']) }, [matchOf('song', { start: 4, sectionStart: 1 })]);
    for (const [frame, shown] of [
      [125, true],
      [124, false],
      [149, true],
      [150, false],
    ]) {
      await seek(video, (frame + 0.5) / EPISODE.frameRate);
      await until(() => frameNumber(video) === frame && Boolean(inkOf(video)) === shown, `frame ${frame}: ${shown}`);
    }
  });

  it('keeps karaoke in phase through a cut and a change of speed', async () => {
    const matches = [matchOf('song', { end: 2 }), matchOf('song', { start: 10, sectionStart: 2, rate: 2 })];
    show({ song: scriptOf([0, 8, String.raw`{\kf800}HHHHHHHHHHHHHHHH`]) }, matches);
    const sung = () => {
      const [done, ahead] = [inkOf(video), inkOf(video, GREEN)];
      return done && ahead ? done.width / (ahead.right - done.left) : NaN;
    };
    await until(() => Math.abs(sung() - 1 / 8) < 0.03);
    await seek(video, 5);
    await until(() => !inkOf(video) && !inkOf(video, GREEN), 'nothing during the break');
    await seek(video, 12);
    await until(() => Math.abs(sung() - 6 / 8) < 0.03);
  });

  // Each gives the picture's place from the top left of the element: x, y, width, height.
  const LAYOUTS = {
    'a resize': ['width:480px;height:270px', [0, 0, 480, 270]],
    letterboxing: ['width:320px;height:300px', [0, 60, 320, 180]],
    pillarboxing: ['width:500px;height:180px', [90, 0, 320, 180]],
    'object-fit: fill': ['width:200px;height:300px;object-fit:fill', [0, 0, 200, 300]],
    'object-fit: cover': ['width:400px;height:270px;object-fit:cover', [-40, 0, 480, 270]],
    'object-fit: none': ['width:400px;height:200px;object-fit:none', [120, 55, 160, 90]],
    'object-fit: scale-down': ['width:400px;height:200px;object-fit:scale-down', [120, 55, 160, 90]],
    'object-position': ['width:500px;height:180px;object-position:right 20px top 0', [160, 0, 320, 180]],
    'borders and padding': ['border:5px solid;padding:10px 0 0 30px', [35, 15, 320, 180]],
    'a transform': ['transform:translate(90px,60px) scale(1.5)', [0, 0, 480, 270]],
    'a fixed position': ['position:fixed;right:10px;top:50px', [0, 0, 320, 180]],
    'a zoomed ancestor': ['', [0, 0, 480, 270], 'zoom:1.5;margin:30px'],
    'a scaled ancestor': ['', [0, 0, 160, 90], 'scale:.5;position:relative;left:40px'],
  };
  for (const [name, [css, [x, y, width, height], parentCss = '']] of Object.entries(LAYOUTS)) {
    it(`follows ${name} while paused`, async () => {
      show({ song: scriptOf([0, 9, SIGN]) });
      await until(() => inkOf(video));
      video.style.cssText = css;
      video.parentNode.style.cssText = parentCss;
      const box = video.getBoundingClientRect();
      const expected = { x: box.x + x + width / 4, y: box.y + y + height / 2, width: width / 4, height: height / 4 };
      const inPlace = (ink) => ink && Object.entries(expected).every(([side, at]) => Math.abs(ink[side] - at) <= 2);
      await until(() => inPlace(inkOf(video)), JSON.stringify(expected));
      await until(() => Math.abs(canvasOf(video).width - canvasOf(video).getBoundingClientRect().width) <= 1);
    });
  }

  it('keeps a line in view where object-fit crops the bottom of the picture', async () => {
    show({ song: scriptOf([0, 9, 'Hgh']) });
    const whole = await until(() => inkOf(video));
    video.style.cssText = 'height:110px;object-fit:cover';
    await until(() => canvasOf(video).height === 110 && inkOf(video)?.height >= whole.height - 1);
  });

  it('shows overlapping sections together, one clear of the other', async () => {
    show({ song: scriptOf([0, 9, 'First']), other: scriptOf([0, 9, String.raw`{\c&H00FF00&}Second`]) });
    const second = await until(() => inkOf(video, GREEN));
    expect(second.bottom).to.be.at.most(inkOf(video).top);
  });

  it('leaves the page’s clicks and layout alone', async () => {
    const { height } = video.parentNode.getBoundingClientRect();
    show({ song: scriptOf([0, 9, SIGN]) });
    const { x, y } = await until(() => inkOf(video));
    expect(document.elementFromPoint(x + 5, y + 5)).to.equal(video);
    expect(video.parentNode.getBoundingClientRect().height).to.equal(height);
  });
});
