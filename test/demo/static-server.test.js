import assert from 'node:assert/strict';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { after, before, it } from 'node:test';
import { serveFolder } from '../../scripts/static-server.mjs';

let site;
before(async () => (site = await serveFolder('demo/media')));
after(() => site.close());

it('serves a range of a file, which single-file HLS needs', async () => {
  const response = await fetch(`${site.url}episode-2.mp4`, { headers: { range: 'bytes=100-199' } });
  assert.equal(response.status, 206);
  assert.deepEqual(
    Buffer.from(await response.arrayBuffer()),
    readFileSync('demo/media/episode-2.mp4').subarray(100, 200),
  );
});

it('serves nothing from outside its folder, and survives a malformed path', async () => {
  const statusOf = async (path) => (await fetch(site.url + path)).status;
  assert.equal(await statusOf('..%2f..%2fpackage.json'), 403);
  assert.equal(await statusOf('%E0%A4%A'), 400);
  assert.equal(await statusOf('missing.douki'), 404);
});

it('moves to a later port of loopback when the one asked for is taken', async (t) => {
  const port = Number(new URL(site.url).port);
  const second = await serveFolder('demo/media', { port });
  t.after(second.close);
  assert.match(second.url, /^http:\/\/127\.0\.0\.1:/);
  assert.ok(Number(new URL(second.url).port) > port);
  assert.equal((await fetch(`${second.url}douki.json`)).status, 200);
});

it('has under 4 MB of media to serve', () => {
  const bytes = readdirSync('demo/media').reduce((sum, file) => sum + statSync(`demo/media/${file}`).size, 0);
  assert.ok(bytes < 4e6, `${bytes} bytes`);
});
