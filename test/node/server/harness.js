// Starts the built `douki serve` on loopback, and talks to it.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { request as httpRequest } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { writeDouki } from '../../../plugin/core/format/douki-writer.ts';
import { sampleSection } from '../../core/format/samples.js';
import { CLI, start } from '../cli/run.js';

export const TOKEN = 'a-token-for-these-tests';
export const COMMUNITY = ['--host', '127.0.0.1', '--token', TOKEN];
export const AUTHORIZED = { authorization: `Bearer ${TOKEN}` };

export const sectionFile = (name, seed) => Buffer.from(writeDouki(sampleSection(name, seed)));

/** Resolves once the server answers. The caller ends it with `stop`. */
export async function startServe(folder, args = [], options = {}) {
  const { child, output, result } = start(
    process.execPath,
    [CLI, 'serve', folder, '--port', '0', '--json', ...args],
    options,
  );
  const failed = result.then(() => assert.fail(`douki serve ended: ${output.stderr}`));
  failed.catch(() => undefined);
  while (!output.stdout.endsWith('}\n')) await Promise.race([once(child.stdout, 'data'), failed]);
  const facts = JSON.parse(output.stdout);
  const { hostname, port } = new URL(facts.url);

  /** Unlike fetch, this sends the path and the headers just as they are given. */
  async function ask(path, { body, ...init } = {}) {
    const request = httpRequest({ hostname, port, path: `/${path}`, agent: false, ...init });
    const [response] = await once(request.on('error', () => undefined).end(body), 'response');
    const bytes = await buffer(response);
    return { status: response.statusCode, headers: response.headers, bytes, json: () => JSON.parse(bytes) };
  }

  return {
    ...facts,
    port,
    output,
    ask,
    publish: (body, query = '') => ask(`api/sections${query}`, { method: 'POST', headers: AUTHORIZED, body }),
    remove: (name) => ask(`api/sections/${encodeURIComponent(name)}`, { method: 'DELETE', headers: AUTHORIZED }),
    names: async (query = '?limit=1000') => (await ask(`api/sections${query}`)).json().sections.map(({ name }) => name),
    stop: (signal) => (child.kill(signal), result),
  };
}

export function assertError(answer, status, code, message = /./) {
  assert.deepEqual({ status: answer.status, code: answer.json().code }, { status, code }, answer.bytes.toString());
  assert.match(answer.json().message, message);
}
