import assert from 'node:assert/strict';
import { beforeEach, describe, it, mock } from 'node:test';

const values = new Map();
const requests = [];
Object.assign(globalThis, {
  window: { top: { location: { origin: 'https://site.example' } } },
  GM_info: { scriptHandler: 'Tampermonkey', sandboxMode: 'raw' },
  GM_getValue: (key, fallback) => values.get(key) ?? fallback,
  GM_setValue: (key, value) => values.set(key, value),
  GM_deleteValue: (key) => values.delete(key),
  GM_xmlhttpRequest(details) {
    requests.push(details);
    return { abort: () => (details.aborted = true) };
  },
});
mock.timers.enable({ apis: ['setTimeout'] });
const settings = await import('../../../plugin/browser/userscript/guarded/settings.ts');
const { aliasOf, request } = await import('../../../plugin/browser/userscript/guarded/requests.ts');

const INDEX = 'https://library.example/anime/douki.json?token=1';

function libraries() {
  const list = [];
  settings.eachLibrary((library) => list.push(library));
  return list;
}

/** The URL that the manager is asked for, or else the status that is answered at once. */
function outcomeOf(alias) {
  let status;
  requests.length = 0;
  request(alias, true, (answered) => (status = answered));
  return requests[0]?.url ?? status;
}

beforeEach(() => values.clear());

describe('the door to the manager’s requests', () => {
  let alias;
  beforeEach(() => {
    settings.setOn(true);
    settings.addLibrary(INDEX, null);
    alias = aliasOf(libraries()[0].id);
  });

  it('opens on a library and on the .douki files under it', () => {
    assert.equal(outcomeOf(alias), INDEX);
    assert.equal(outcomeOf(`${alias}op/one%20two.douki?v=2`), 'https://library.example/anime/op/one%20two.douki?v=2');
  });

  it("opens on a catalogue's pieces and pages", () => {
    for (const part of ['douki-catalogue/0123abcd/pieces/0/7.bin?3', 'douki-catalogue/0123abcd/pages/0/0.json?3']) {
      assert.equal(outcomeOf(alias + part), `https://library.example/anime/${part}`);
    }
  });

  it('opens on nothing else', () => {
    const paths = [
      '../x.douki',
      '%2e%2e/x.douki',
      '/x.douki',
      '//other.example/anime/x.douki',
      '\\\\other.example/x.douki',
    ];
    for (const path of [
      ...paths,
      'https://other.example/x.douki',
      'file:///x.douki',
      'admin',
      'keys.json',
      'douki-catalogue/../keys.json',
      'douki-catalogue/..%2fkeys.json',
      'admin?.douki',
      'a#.douki',
    ]) {
      assert.equal(outcomeOf(alias + path), 403, path);
    }
    for (const other of [INDEX, aliasOf(7), { toString: () => alias }]) assert.equal(outcomeOf(other), 403);
  });

  it('looks beside the URL that a library redirects to, then beside its own, and tells neither', () => {
    const answers = [];
    const ask = (path) => request(alias + path, true, (...answer) => answers.push(answer));
    const reply = (status, finalUrl) => requests.at(-1).onload({ status, response: null, finalUrl });
    ask('');
    reply(200, 'https://library.example/v2/douki.json');
    ask('one.douki');
    assert.equal(requests.at(-1).url, 'https://library.example/v2/one.douki');
    reply(404);
    assert.equal(requests.at(-1).url, 'https://library.example/anime/one.douki');
    reply(200);
    assert.deepEqual(answers, [
      [200, null],
      [200, null],
    ]);
    assert.equal(outcomeOf(`${alias}../v2/one.douki`), 403);

    ask('');
    reply(200, INDEX);
    assert.equal(outcomeOf(`${alias}one.douki`), 'https://library.example/anime/one.douki');
  });

  it('stays shut on a site that is off', () => {
    settings.setOn(false);
    assert.equal(outcomeOf(alias), 403);
  });

  it('gives up on a download that grows past the largest .douki', () => {
    const statuses = [];
    request(alias, true, (status) => statuses.push(status));
    requests.at(-1).onprogress({ loaded: 2 ** 20 });
    requests.at(-1).onprogress({ loaded: 2 ** 27 });
    assert.deepEqual(statuses, [413]);
    assert.ok(requests.at(-1).aborted);
  });

  it('holds to that size where the manager tells no progress: by the headers, or else by the body', () => {
    const statuses = [];
    request(alias, true, (status) => statuses.push(status));
    requests.at(-1).onreadystatechange?.({ responseHeaders: `etag: "1"\r\nContent-Length: ${2 ** 27}\r\n` });
    assert.ok(requests.at(-1).aborted);
    request(alias, true, (status) => statuses.push(status));
    requests.at(-1).onreadystatechange({ responseHeaders: 'x-content-length: 999999999\r\ncontent-length: 9\r\n' });
    assert.ok(!requests.at(-1).aborted);
    requests.at(-1).onload({ status: 200, response: new ArrayBuffer(2 ** 26 + 1) });
    assert.deepEqual(statuses, [413, 413]);
  });

  it('ends a download that never finishes, where the manager has no timeout, and answers once', () => {
    const statuses = [];
    request(alias, true, (status) => statuses.push(status));
    mock.timers.tick(60_000);
    assert.ok(requests.at(-1).aborted);
    requests.at(-1).onerror();
    assert.deepEqual(statuses, [0]);
  });
});

describe('the stored settings', () => {
  it('list a URL or a file once, but keep two files that share only their name', () => {
    for (const base64 of ['AAAA', 'BBBB', 'AAAA']) settings.addLibrary('op "1"\\.douki', base64);
    for (const url of [INDEX, INDEX]) settings.addLibrary(url, null);
    assert.deepEqual(
      libraries().map(({ id, name }) => [name, settings.fileOf(id)]),
      [
        ['op "1"\\.douki', 'BBBB'],
        ['op "1"\\.douki', 'AAAA'],
        [INDEX, ''],
      ],
    );
    for (const { id } of libraries()) settings.removeLibrary(id);
    assert.deepEqual([...values], [['libraries', '{"version":1,"libraries":[]}']]);
  });

  it('read as empty where they are garbled, and tell when they are of a newer release', () => {
    for (const garbled of ['{', 'null', 5, '{"version":1,"libraries":[null,{"id":"1"}]}']) {
      values.set('libraries', garbled);
      assert.deepEqual(libraries(), []);
      assert.equal(settings.librariesAreNewer(), false);
    }
    values.set('libraries', '{"version":2}');
    assert.equal(settings.librariesAreNewer(), true);
  });
});
