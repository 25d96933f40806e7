import assert from 'node:assert/strict';
import { mkdirSync, readFileSync, rmdirSync, rmSync } from 'node:fs';
import { test } from 'node:test';
import { readDouki } from '../../../plugin/core/format/douki-reader.ts';
import { readIndex } from '../../../plugin/core/format/library-index.ts';
import { enterWorkspace, list, read, write } from '../cli/run.js';
import { assertError, COMMUNITY, sectionFile, startServe } from './harness.js';

enterWorkspace();
const uploads = Array.from({ length: 50 }, (_, i) => ({ name: `song ${i}`, bytes: sectionFile(`song ${i}`, i) }));

/** Requires the index on disk to be whole, with a good file for every entry, and returns its names. */
function namesOnDisk(folder) {
  const { entries, errors } = readIndex(read(`${folder}/douki.json`));
  assert.deepEqual(errors, []);
  for (const { name, url } of entries) assert.equal(readDouki(readFileSync(`${folder}/${url}`)).name, name);
  return entries.map(({ name }) => name);
}

test('fifty uploads at once are all stored, each before it is acknowledged', async (t) => {
  const server = await startServe('fifty', COMMUNITY);
  t.after(() => server.stop());
  await Promise.all(
    uploads.map(async ({ name, bytes }) => {
      assert.equal((await server.publish(bytes)).status, 201);
      assert.ok(read('fifty/douki.json').includes(`"${name}"`));
    }),
  );
  assert.deepEqual(
    namesOnDisk('fifty'),
    uploads.map(({ name }) => name),
  );
});

test('of several uploads that race for one name, one wins', async (t) => {
  const server = await startServe('race', COMMUNITY);
  t.after(() => server.stop());
  const answers = await Promise.all(
    [1, 2, 3, 4].map((seed) => sectionFile('same', seed)).map((bytes) => server.publish(bytes)),
  );
  assert.deepEqual(answers.map(({ status }) => status).sort(), [201, 409, 409, 409]);
  assert.equal(list('race').length, 2);
});

test('kill -9 among uploads loses none that was acknowledged, and leaves the index whole', async (t) => {
  const acknowledged = new Set();
  let cutShort = 0;
  for (const killAfter of [1, 7]) {
    const server = await startServe('killed', COMMUNITY);
    t.after(() => server.stop());
    const target = acknowledged.size + killAfter;
    const results = await Promise.allSettled(
      uploads
        .filter(({ name }) => !acknowledged.has(name))
        .map(async ({ name, bytes }) => {
          if ((await server.publish(bytes)).status < 300) acknowledged.add(name);
          if (acknowledged.size === target) server.stop('SIGKILL');
        }),
    );
    await server.stop('SIGKILL');
    cutShort += results.filter(({ status }) => status === 'rejected').length;
    const names = namesOnDisk('killed');
    assert.deepEqual(
      [...acknowledged].filter((name) => !names.includes(name)),
      [],
    );
  }
  assert.ok(cutShort > 0 && acknowledged.size >= 8);

  write('killed/.douki-0123456789ab.tmp', 'half');
  const server = await startServe('killed', COMMUNITY);
  t.after(() => server.stop());
  assert.deepEqual(await server.names(), namesOnDisk('killed'));
  assert.equal(list('killed').length, server.sections + 1);
});

test('an upload whose index cannot be written is not acknowledged or kept, and no path is told', async (t) => {
  write('faulty/douki.json', '{"format":"douki-in');
  write('faulty/by-hand.douki', uploads[0].bytes);
  const server = await startServe('faulty', COMMUNITY);
  t.after(() => server.stop());
  assert.deepEqual(namesOnDisk('faulty'), ['song 0']);

  rmSync('faulty/douki.json');
  mkdirSync('faulty/douki.json');
  assertError(await server.publish(uploads[1].bytes), 500, 'io', /^the server failed/);
  assert.deepEqual(list('faulty'), ['by-hand.douki', 'douki.json']);
  rmdirSync('faulty/douki.json');
  assert.equal((await server.publish(uploads[1].bytes)).status, 201);
  assert.deepEqual(namesOnDisk('faulty'), ['song 0', 'song 1']);
});
