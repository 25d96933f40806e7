import assert from 'node:assert/strict';
import { it } from 'node:test';
import { videosSharing } from '../../../plugin/core/season/names/split-videos.ts';

const DISCS = ['Film.1999.CD1.avi', 'Film.1999.CD2.avi'];
const SEASON = ['Show S01E01.mkv', 'Show S01E02.mkv', 'Show S01E03.mkv', 'Show S02E01.mkv'];

for (const [file, videos, expected] of [
  ['anything.srt', DISCS, DISCS],
  ['Film (1999).en.srt', [...DISCS, 'Other cd1.avi', 'Other cd2.avi'], DISCS],
  ['Film.1999.CD2.srt', DISCS],
  ['Third.srt', [...DISCS, 'Third.avi']],
  ['Show S01E01-E02.srt', SEASON, SEASON.slice(0, 2)],
  ['Show S01E01-E02.srt', ['Show S01E01-E02.mkv', 'Show S01E03.mkv']],
  ['Show S01E01.srt', SEASON],
]) {
  it(`${file} is for ${expected?.join(' and ') ?? `at most one of ${videos.length} videos`}`, () =>
    assert.deepEqual(videosSharing(file, videos), expected));
}
