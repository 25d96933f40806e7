import assert from 'node:assert/strict';
import { it } from 'node:test';
import { seasonName, showName } from '../../../plugin/browser/studio/state/show-name.ts';

it('finds the show in the ways that episodes are named', () => {
  const shows = {
    '[Group] Night Ferry - 03 (1080p) [1A2B3C4D].mkv': 'Night Ferry',
    '[Group]_Night_Ferry_-_03v2_[BD].mkv': 'Night Ferry',
    '[Group][Night Ferry][03][1080p].mp4': 'Night Ferry',
    'Night.Ferry.S01E03.The.Crossing.1080p.WEB-DL.x264-GROUP.mkv': 'Night Ferry',
    'Night Ferry (2021) - 1x03 - The Crossing.mkv': 'Night Ferry',
    'Night Ferry Episode 3.mp4': 'Night Ferry',
    'Night Ferry 03 - The Crossing.mkv': 'Night Ferry',
    'Night Ferry NCOP.mkv': 'Night Ferry',
    'night-ferry-03.webm': 'night-ferry',
    'Dr. Ferry 100 - 03.mkv': 'Dr. Ferry 100',
    '86 - 03.mkv': '86',
    '夜の渡し船 第3話.mp4': '夜の渡し船',
    'Night Ferry/Season 1/03.mkv': 'Night Ferry',
    '03.mkv': undefined,
    'episode-2.mp4': undefined,
    'ep02.mkv': undefined,
  };
  assert.deepEqual(Object.fromEntries(Object.keys(shows).map((path) => [path, showName(path)])), shows);
});

it('names a season after most of its files, and not after one of them', () => {
  assert.equal(seasonName(['Extras.mkv', 'Night Ferry 01.mkv', 'Night Ferry 02.mkv']), 'Night Ferry');
  assert.equal(seasonName(['first.mkv', 'second.mkv']), undefined);
});
