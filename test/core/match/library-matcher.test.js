import assert from 'node:assert/strict';
import { mock, test } from 'node:test';
import { Fingerprinter } from '../../../plugin/core/fingerprint/fingerprinter.ts';
import { importOriginalSection } from '../../../plugin/core/format/original-douki.ts';
import { LibraryMatcher } from '../../../plugin/core/match/library-matcher.ts';
import { originalLandmarks } from '../format/samples.js';
import { music } from '../../support/music.js';

const load = () => import('../../../plugin/core/match/landmarks/landmark-matcher.ts');
const [oldTune, newTune] = [31, 32].map((seed, i) => ({
  channels: [music(seed, 7, 16000)],
  sampleRate: 16000,
  time: 7 * i,
}));

const old = importOriginalSection({ name: 'old', landmarks: JSON.stringify(originalLandmarks(31, 7)) });
const fingerprinter = new Fingerprinter();
fingerprinter.push({ ...newTune, time: 0 });
const current = { name: 'new', ...fingerprinter.finish() };

function hearBoth(matcher) {
  matcher.push(oldTune);
  matcher.push(newTune);
  matcher.flush();
}

const found = (matcher) => matcher.matches().map(({ section, start }) => `${section} at ${Math.round(start)}`);

test("the original's fingerprinter is loaded once, and only when a section needs it", async () => {
  const loadLandmarks = mock.fn(load);
  const matcher = new LibraryMatcher({ loadLandmarks });
  await matcher.add(current);
  hearBoth(matcher);
  assert.deepEqual(found(matcher), ['new at 7']);
  assert.equal(loadLandmarks.mock.callCount(), 0);

  await Promise.all([matcher.add(old), matcher.add({ ...old, name: 'twin' })]);
  while (matcher.work());
  assert.deepEqual(found(matcher), ['old at 0', 'twin at 0', 'new at 7']);
  assert.equal(loadLandmarks.mock.callCount(), 1);
});

test('the backlog holds only the latest audio, and none that was forgotten', async () => {
  const short = new LibraryMatcher({ loadLandmarks: load, backlog: 7 });
  const forgetful = new LibraryMatcher({ loadLandmarks: load });
  for (const matcher of [short, forgetful]) hearBoth(matcher);
  forgetful.forget({ start: -Infinity, end: 3.1 });
  for (const matcher of [short, forgetful]) await matcher.add(old);
  assert.deepEqual(found(short), []);
  assert.deepEqual(found(forgetful), ['old at 3']);
});

test('a section replaces one of the other kind that has its name', async () => {
  const matcher = new LibraryMatcher({ loadLandmarks: load });
  hearBoth(matcher);
  await matcher.add({ ...current, name: 'old' });
  await matcher.add(old);
  assert.deepEqual(found(matcher), ['old at 0']);
  await matcher.add({ ...current, name: 'old' });
  assert.deepEqual(found(matcher), ['old at 7']);
});

test('a section removed while the fingerprinter loads stays removed', async () => {
  const matcher = new LibraryMatcher({ loadLandmarks: load });
  const adding = matcher.add(old);
  matcher.remove('old');
  await adding;
  hearBoth(matcher);
  assert.deepEqual(found(matcher), []);
});

test('a failed load is reported, spares the other sections, and is tried again', async () => {
  const loadLandmarks = mock.fn(load, () => Promise.reject(new Error('offline')), { times: 1 });
  const matcher = new LibraryMatcher({ loadLandmarks });
  await matcher.add(current);
  await assert.rejects(matcher.add(old), { code: 'network', message: /offline/ });
  hearBoth(matcher);
  assert.deepEqual(found(matcher), ['new at 7']);
  await matcher.add(old);
  assert.deepEqual(found(matcher), ['old at 0', 'new at 7']);
});
