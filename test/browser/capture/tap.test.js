import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { observe } from '../../../plugin/browser/capture/mse/patch.ts';
import { TappedSource } from '../../../plugin/browser/capture/mse/tapped-source.ts';

describe('a patch', () => {
  const original = (value) => value.toFixed(1);

  it('changes neither results nor exceptions, whatever its observer does', () => {
    const target = { method: original };
    observe(target, 'method', () => assert.fail('ours'));
    assert.equal(target.method(1), '1.0');
    assert.throws(() => target.method(), TypeError);
  });

  it("stays under someone else's later patch, but observes no more", () => {
    const target = { method: original };
    let calls = 0;
    const undo = observe(target, 'method', () => calls++);
    const ours = target.method;
    const theirs = (target.method = (value) => `${ours(value)}!`);
    target.method(1);
    undo();
    assert.deepEqual([target.method, target.method(2), calls], [theirs, '2.0!', 1]);
  });

  it('comes off with that of another copy of the package, in either order', async () => {
    const copy = await import('../../../plugin/browser/capture/mse/patch.ts?copy');
    assert.notEqual(copy.observe, observe);
    for (const order of ['slice', 'toReversed']) {
      const target = { method: original };
      for (const undo of [observe, copy.observe].map((patch) => patch(target, 'method', () => {}))[order]()) undo();
      assert.equal(target.method, original);
    }
  });
});

describe('a tapped source', () => {
  const MUXED = 'video/mp4; codecs="avc1.64001f, mp4a.40.2"';
  const header = Buffer.from('\0\0\0\x08ftyp');

  function tapped(type) {
    const source = new TappedSource({});
    const buffer = { mode: 'segments', timestampOffset: 0, appendWindowStart: 0, appendWindowEnd: Infinity };
    if (type) source.setType(buffer, type);
    const received = [];
    const listen = () => source.listen((message) => message.bytes && received.push(message.bytes));
    const size = () => received.reduce((sum, { length }) => sum + length, 0);
    return { append: (bytes) => source.append(buffer, bytes), listen, received, size, source };
  }

  it('copies only the header of a video buffer', () => {
    const { append, listen, size } = tapped('video/mp4;codecs=avc1.64001f');
    listen();
    append(header);
    append(new Uint8Array(1e6));
    assert.equal(size(), header.length);
  });

  it('hands on MPEG-TS, which needs no header, from a buffer that was made before the tap', () => {
    const { append, listen, size } = tapped();
    listen();
    append(new Uint8Array(2 * 188).map((_, i) => (i % 188 ? 0 : 0x47)));
    assert.equal(size(), 2 * 188);
  });

  it('spreads the copying of a huge append over several tasks', async () => {
    const { append, listen, size, source } = tapped(MUXED);
    listen();
    append(new Uint8Array(20e6));
    assert.ok(size() < 2e6);
    while (source.busy) await new Promise((resolve) => setTimeout(resolve));
    assert.equal(size(), 20e6);
  });

  it('keeps the header and a bounded backlog for a listener that comes late', async () => {
    const { append, listen, size, received, source } = tapped(MUXED);
    append(header);
    for (let i = 1; i <= 60; i++) append(new Uint8Array(1e6).fill(i));
    while (source.busy) await new Promise((resolve) => setTimeout(resolve));
    listen();
    assert.deepEqual([[...received[0]], received.at(-1)[0]], [[...header], 60]);
    assert.ok(size() > 10e6 && size() < 30e6);
  });
});
