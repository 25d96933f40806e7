import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { download } from '../../../plugin/browser/player/library/download.ts';

const FILE = 'https://library.test/song.douki';
const never = () => new Promise(() => {});
const status = (code, headers) => () => new Response('', { status: code, headers });
const body = (source) => () => new Response(new ReadableStream(source));

/** Downloads on a mocked clock from a fetch that gives `answers` in turn, and then the last for ever. */
async function run(context, answers, onTick = () => {}) {
  context.mock.timers.enable({ apis: ['setTimeout', 'Date'] });
  const times = [];
  const life = new AbortController();
  let outcome;
  const fetch = async () => answers[Math.min(times.push(Date.now()), answers.length) - 1]();
  download(FILE, life.signal, fetch).then(
    ({ bytes }) => (outcome = { bytes: [...bytes] }),
    (error) => (outcome = { error }),
  );
  while (!outcome && Date.now() < 120_000) {
    await new Promise(setImmediate);
    context.mock.timers.tick(50);
    onTick(life);
  }
  return { ...outcome, times, elapsed: Date.now() };
}

describe('Downloading a library file', () => {
  it('retries server errors and lost connections after ever longer pauses', async (context) => {
    const lost = body({ pull: (stream) => stream.error(new Error('reset')) });
    const offline = () => Promise.reject(new TypeError('Failed to fetch'));
    const chunks = body({
      start(stream) {
        for (const chunk of [[1, 2], [3]]) stream.enqueue(Uint8Array.from(chunk));
        stream.close();
      },
    });
    const { bytes, times } = await run(context, [status(503), lost, offline, chunks]);
    assert.deepEqual(bytes, [1, 2, 3]);
    const pauses = times.slice(1).map((time, i) => time - times[i]);
    assert.ok(pauses[0] >= 300 && pauses[1] > pauses[0] && pauses[2] > pauses[1], String(pauses));
  });

  it('waits as long as Retry-After asks', async (context) => {
    const { times } = await run(context, [status(429, { 'retry-after': '5' }), status(200)]);
    assert.ok(times[1] >= 5000);
  });

  it('does not retry what will not change', async (context) => {
    const { error, times } = await run(context, [status(404)]);
    assert.deepEqual([error.code, error.url, times.length], ['not-found', FILE, 1]);
  });

  for (const [name, answer] of Object.entries({ 'never answers': never, 'stops sending': body({ pull: never }) })) {
    it(`gives up in half a minute on a server that ${name}, though fetch ignores its signal`, async (context) => {
      const { error, elapsed } = await run(context, [answer]);
      assert.match(error.message, /song\.douki: timed out/);
      assert.ok(elapsed < 30_000, String(elapsed));
    });
  }

  it('waits for a slow download for as long as it moves', async (context) => {
    let sent = 0;
    async function pull(stream) {
      await new Promise((resolve) => setTimeout(resolve, 8000));
      if (sent++ < 5) stream.enqueue(Uint8Array.of(sent));
      else stream.close();
    }
    assert.deepEqual((await run(context, [body({ pull })])).bytes, [1, 2, 3, 4, 5]);
  });

  it('refuses a body without end', async (context) => {
    const megabyte = new Uint8Array(2 ** 20);
    const { error } = await run(context, [body({ pull: (stream) => stream.enqueue(megabyte) })]);
    assert.equal(error.code, 'too-large');
  });

  it('stops retrying when it is aborted', async (context) => {
    const { error, times } = await run(context, [status(500)], (life) => Date.now() > 100 && life.abort());
    assert.ok(error);
    assert.equal(times.length, 1);
  });
});
