import { expect } from 'chai';
import { followReplacements } from '../../../plugin/browser/player/follow-replacements.ts';
import { addVideo, cleanUpStage, defer } from './stage.js';

const make = (tag, ...children) => {
  const element = document.createElement(tag);
  element.append(...children);
  return element;
};

describe('Following a replaced element', () => {
  let video;
  let box;
  let offers;

  /** Makes a change to the page, and lets observers hear of it. */
  const change = async (action) => void action();

  beforeEach(() => {
    video = addVideo();
    box = video.parentNode;
    offers = [];
    defer(followReplacements(video, (successor) => offers.push(successor) > 0));
  });
  afterEach(cleanUpStage);

  it('goes from each element to the next, even one that comes later', async () => {
    const [second, third] = [make('video'), make('video')];
    await change(() => video.replaceWith(second));
    await change(() => second.remove());
    await change(() => box.append(make('div', third)));
    expect(offers).to.have.ordered.members([second, third]);
  });

  it('stays with a video that is only moved', async () => {
    await change(() => box.append(make('div', video), make('video')));
    expect(offers).to.eql([]);
  });

  it('takes neither a neighbour that was there before, nor one of several', async () => {
    await change(() => box.append(make('video')));
    await change(() => video.remove());
    await change(() => box.append(make('video')));
    expect(offers).to.eql([]);
  });
});
