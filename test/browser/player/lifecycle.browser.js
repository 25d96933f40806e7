import { expect } from 'chai';
import { attach, DoukiError } from '/dist/attach.js';
import { SONG } from '../../support/episode-facts.js';
import {
  addPlayer,
  addVideo,
  cleanUpStage,
  defer,
  inkOf,
  loadVideojs,
  plainLines,
  playWithHls,
  seek,
  SONG_URL,
  until,
  watched,
} from './stage.js';

const STREAM = '/episode/fmp4/index.m3u8';
const PLAIN = { syncUrl: SONG_URL, renderer: 'text-track' };

const foundSong = (douki) =>
  until(() => douki.matches.some((match) => Math.abs(match.start - match.sectionStart - SONG.start) < 0.15));

function replace(owner, name, wrap) {
  const original = owner[name];
  owner[name] = wrap(original);
  defer(() => (owner[name] = original));
}

/** The workers of ours that are running. */
function trackWorkers() {
  const running = new Set();
  replace(
    globalThis,
    'Worker',
    (Native) =>
      class extends Native {
        constructor(url, options) {
          super(url, options);
          if (options?.name === 'douki') running.add(this);
        }
        terminate() {
          running.delete(this);
          super.terminate();
        }
      },
  );
  return running;
}

/** A function that lists the listeners which our files have added and not removed, on the window or on nodes of the page. */
function trackListeners() {
  const added = new Set();
  replace(
    EventTarget.prototype,
    'addEventListener',
    (add) =>
      function (type, listener, options) {
        const ours = /\/dist\/(douki-player|videojs-douki)/.test(
          new Error().stack.replace(/^Error\n/, '').split('\n')[1],
        );
        if (ours) added.add({ target: this ?? globalThis, type, listener, signal: options?.signal });
        return add.call(this, type, listener, options);
      },
  );
  replace(
    EventTarget.prototype,
    'removeEventListener',
    (remove) =>
      function (type, listener, options) {
        for (const each of added) {
          if (each.target === (this ?? globalThis) && each.type === type && each.listener === listener)
            added.delete(each);
        }
        return remove.call(this, type, listener, options);
      },
  );
  const lasting = ({ target, signal }) => !signal?.aborted && (target === globalThis || target.isConnected);
  return () => [...added].filter(lasting).map(({ type }) => type);
}

function prototypes() {
  const owners = [URL, MediaSource.prototype, SourceBuffer.prototype, HTMLMediaElement.prototype];
  return owners.flatMap((owner) =>
    Object.values(Object.getOwnPropertyDescriptors(owner)).flatMap(({ value, get, set }) => [value, get, set]),
  );
}

describe('An instance', () => {
  afterEach(cleanUpStage);

  it('works when made just after the source is set, and loses nothing heard before its library comes', async () => {
    const { player } = await addPlayer();
    player.src(STREAM);
    const { douki, errors } = watched(player.douki({ renderer: 'text-track' }));
    await player.play();
    player.pause();
    await until(() => douki.heard[0]?.end > 27);
    expect(douki.matches).to.eql([]);

    await douki.load(SONG_URL);
    await foundSong(douki);
    await douki.load([]);
    await until(() => douki.matches.length === 0);
    expect(douki.state).to.include({ sections: 0, renderer: 'none' });
    expect(errors).to.eql([]);
  });

  it('works when made in mid-playback', async () => {
    const video = addVideo();
    await playWithHls(video, STREAM);
    await seek(video, SONG.start);
    await until(() => video.buffered.end(video.buffered.length - 1) > 27);
    await video.play();
    const { douki } = watched(attach(video, PLAIN));
    await until(() => {
      if (video.currentTime > SONG.start + SONG.duration) video.currentTime = SONG.start;
      return plainLines(video).length > 0;
    });
    expect(douki.state.hearing).to.equal('webaudio');
  });

  it('works from video.js’s `plugins` option, and after `player.reset()` has replaced the element', async () => {
    const { player } = await addPlayer({ plugins: { douki: PLAIN }, sources: [{ src: STREAM }] });
    const { douki } = watched(player.douki());
    await until(() => player.readyState() > 0);
    await player.play();
    await foundSong(douki);
    expect(player.el().querySelectorAll('.vjs-douki, .vjs-douki-mark')).to.have.length(2);

    player.pause();
    player.reset();
    await until(() => douki.matches.length === 0);
    player.muted(true);
    player.src(STREAM);
    await player.play();
    await foundSong(douki);
  });

  it('shares one worker with another player without mixing, and clears its matches for a new source', async () => {
    const workers = trackWorkers();
    const [first, second] = [addVideo(), addVideo()];
    const [a, b] = [first, second].map((video) => watched(attach(video, PLAIN)).douki);
    const hls = await playWithHls(first, STREAM);
    await playWithHls(second, STREAM, { maxBufferLength: 3, maxMaxBufferLength: 3 });
    await until(() => a.heard[0]?.end > 27 && a.matches.length > 0 && b.heard.length > 0 && b.state.sections);
    expect(b.matches).to.eql([]);
    expect(workers.size).to.equal(1);

    const events = [];
    a.on('match', ({ matches }) => events.push(matches));
    hls.detachMedia();
    await until(() => events.length > 0);
    expect(events).to.eql([[]]);
    expect(a.heard).to.eql([]);

    a.dispose();
    await seek(second, SONG.start + 1);
    await foundSong(b);
  });

  it('leaves no worker, listener, canvas or patched prototype after twenty cycles', async () => {
    await loadVideojs();
    const before = prototypes();
    const [workers, listeners] = [trackWorkers(), trackListeners()];
    const sheets = document.adoptedStyleSheets.length;
    const { player } = await addPlayer();
    const video = addVideo('/episode/episode.mp4');
    await seek(video, SONG.start + 1);

    // Each cycle is cut short at one of these stages. The slow ones are reached once.
    const early = [() => true, (douki) => workers.size > 0 && douki, (douki) => douki.state.sections];
    const stages = { 0: (douki) => douki.matches.length, 2: () => workers.size === 2, 4: () => inkOf(video) };
    for (let cycle = 0; cycle < 20; cycle++) {
      const douki = cycle % 2 ? player.douki(SONG_URL) : attach(video, SONG_URL);
      await until(() => (stages[cycle] ?? early[cycle % 3])(douki));
      if (cycle === 4) expect(listeners(), 'the count sees our listeners').to.include('timeupdate');
      douki.dispose();
      douki.dispose();
    }
    expect(workers.size).to.equal(0);
    expect(listeners()).to.eql([]);
    expect(document.querySelectorAll('canvas, track, [class*=douki]')).to.have.length(0);
    expect(document.adoptedStyleSheets).to.have.length(sheets);
    expect(prototypes()).to.have.ordered.members(before);
  });

  it('is a video.js plugin that goes with its player, even in mid-load', async () => {
    const workers = trackWorkers();
    const { player } = await addPlayer();
    const douki = player.douki(SONG_URL);
    expect(player.douki('/another.douki')).to.equal(douki);
    expect(douki.version()).to.match(/^\d+\.\d+\.\d+/);
    expect(douki.state.loading).to.equal(true);

    let disposals = 0;
    douki.on('dispose', () => disposals++);
    await until(() => workers.size > 0);
    const loading = douki.load(SONG_URL);
    player.dispose();
    await loading;
    expect([disposals, workers.size]).to.eql([1, 0]);
  });

  it('refuses arguments of the wrong form, naming them', async () => {
    const video = addVideo();
    expect(() => attach('#video', SONG_URL)).to.throw(DoukiError, '<video>');
    expect(() => attach(video, { syncUrl: 5 })).to.throw(DoukiError, 'syncUrl');
    expect(() => attach(video, { fetch: {} })).to.throw(DoukiError, 'fetch');
    expect(() => watched(attach(video)).douki.nudge('1')).to.throw(DoukiError, 'seconds');

    const { player } = await addPlayer();
    expect(() => player.douki({ renderer: 'svg' })).to.throw('renderer');
    expect(player.usingPlugin('douki')).to.equal(false);
  });
});
