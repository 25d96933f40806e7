import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { PeakStream } from '../../../plugin/core/fingerprint/analyser.ts';
import { CLEAR, STRONG_RADIUS } from '../../../plugin/core/fingerprint/peaks.ts';
import { Block, BLOCK } from '../../../plugin/core/match/block.ts';
import { finderFor, findHits } from '../../../plugin/core/match/hits/peak-hits.ts';
import { fillIndex, planIndex, SLICE } from '../../../plugin/core/match/pair-index.ts';
import { toReference } from '../../../plugin/core/match/reference.ts';
import { PlainVoter } from '../../../plugin/core/match/votes/plain-voter.ts';
import { createSimdVoter } from '../../../plugin/core/match/votes/simd-voter.ts';
import { assertMatches, chunk, hear, library, mix, noise, part, RATE, song } from './audio.js';

const references = library.map(toReference);
const heard = mix(part(song, 0, 12), noise(1, 12, 0.05));

function batchesOf(samples, options) {
  const batches = [];
  const stream = new PeakStream(options, ({ from, to, count, frames, bins, grades, energies }) => {
    const [peaks, levels] = [[frames, bins, grades].map((list) => list.slice(0, count)), energies.slice()];
    batches.push({ from, to, count, frames: peaks[0], bins: peaks[1], grades: peaks[2], energies: levels });
  });
  stream.push(chunk(samples));
  stream.drain();
  return batches;
}

const batches = batchesOf(heard, { radius: STRONG_RADIUS, wasm: true });

function blocksOf(wasm) {
  const blocks = new Map();
  for (const batch of batches) {
    for (let number = Math.floor(batch.from / BLOCK); number * BLOCK < batch.to; number++) {
      const shift = batch.from - number * BLOCK;
      if (!blocks.has(number)) blocks.set(number, new Block(wasm));
      blocks.get(number).write(Math.max(0, shift), Math.min(BLOCK, batch.to - number * BLOCK), batch, shift);
    }
  }
  return blocks;
}

function hitsIn(blocks, rate = 1) {
  const alignment = { reference: references[0], rate, pitch: rate, mediaFrame: 0, sectionFrame: 0.3 };
  return [...blocks.keys()].map((number) => {
    const { count, ratios, frameErrors, binErrors, likelihoods } = findHits(alignment, blocks, number);
    const peaks = [...ratios.subarray(0, count)].map((ratio, i) => ratio && [ratio, frameErrors[i], binErrors[i]]);
    return { peaks, likelihoods: [...likelihoods] };
  });
}

describe('the SIMD kernels', () => {
  it('grade peaks as plain JavaScript does, at any radius', () => {
    for (const [frames, bins] of [
      [3, 4],
      [4, 9],
      [5, 7],
      [8, 12],
      [10, 5],
      [12, 24],
    ]) {
      const [simd, plain] = [true, false].map((wasm) =>
        batchesOf(part(heard, 0, 2), { radius: { frames, bins }, wasm }).flatMap(({ grades }) => [...grades]),
      );
      assert.ok(simd.length > 100);
      assert.deepEqual(simd, plain, `radius ${frames}, ${bins}`);
    }
  });

  it('index a section of several slices as plain JavaScript does', () => {
    const codes = Uint32Array.from({ length: 5 * SLICE }, (_, i) => (i % 2 ? (i * 7919) % 509 : i));
    const plan = planIndex([...references, { name: 'long', length: codes.length, codes }]);
    const voters = [createSimdVoter(plan), new PlainVoter(plan)];
    for (const { index, filer } of voters) Array.from(fillIndex(index, filer));
    const [simd, plain] = voters.map(({ index }) => index);
    assert.ok(simd.firsts.at(-1) > codes.length);
    for (const table of ['present', 'firsts', 'positions']) assert.deepEqual(simd[table], plain[table], table);
  });

  it('vote as plain JavaScript does', () => {
    const blocks = blocksOf(true);
    const [simd, plain] = [createSimdVoter(planIndex(references)), new PlainVoter(planIndex(references))].map(
      (voter) => {
        Array.from(fillIndex(voter.index, voter.filer));
        const count = [2, 3, 4, 5, 6].reduce((sum, n, i) => voter.gather(blocks.get(n), i * BLOCK, CLEAR, sum), 0);
        voter.pair(count, 4 * BLOCK, 12);
        return [1, 1.004, 0.96].map((rate) => [...voter.leaders.subarray(0, 4 * voter.vote(rate, rate, 0))]);
      },
    );
    assert.ok(simd[0].length > 0);
    assert.deepEqual(simd, plain);
  });

  it('find the hits that plain JavaScript does, also once blocks and their neighbours have changed', () => {
    assert.notEqual(finderFor(true), finderFor(false));
    const [simd, plain] = [blocksOf(true), blocksOf(false)];
    assert.ok(
      hitsIn(simd)
        .flatMap(({ peaks }) => peaks)
        .filter(Boolean).length > 100,
    );
    for (const rate of [1, 1.001, 0.93]) assert.deepEqual(hitsIn(simd, rate), hitsIn(plain, rate));
    for (const blocks of [simd, plain]) {
      for (const number of [2, 4, 6]) blocks.get(number).write(0, BLOCK / 2);
      for (const number of [8, 10]) blocks.delete(number);
    }
    assert.deepEqual(hitsIn(simd), hitsIn(plain));
  });

  it('find the same hits after more blocks than their memory holds', () => {
    const blocks = blocksOf(true);
    const before = hitsIn(blocks);
    for (let round = 0; round < 150; round++) hitsIn(blocksOf(true));
    assert.deepEqual(hitsIn(blocks), before);
  });

  it('match around samples that are huge or not numbers', () => {
    const damaged = part(song, 0, 20).slice();
    [NaN, Infinity, 1e18, -1e30].forEach((value, i) => (damaged[(4 + 3 * i) * RATE] = value));
    assertMatches(hear(chunk(damaged)), [[0, 20, 0]]);
  });
});
