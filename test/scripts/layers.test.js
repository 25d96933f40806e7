import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { ESLint } from 'eslint';

const eslint = new ESLint({ cwd: join(import.meta.dirname, '../..') });

/** What ESLint would say if a file of the source held `code`. */
async function complaints(filePath, code) {
  const [{ messages }] = await eslint.lintText(code, { filePath });
  return messages.map(({ message }) => message);
}

test('the linter refuses an import that closes a cycle, of any kind and length', async () => {
  const file = 'plugin/core/subtitles/ass/model.ts';
  for (const code of [
    "import './parse.ts';",
    "export type { Script } from './parse.ts';",
    "export const load = () => import('./parse.ts');",
  ]) {
    assert.match(
      (await complaints(file, code)).join(),
      /^These imports form a cycle: model.ts → parse.ts → .*model.ts/,
    );
  }
  const [far] = await complaints(file, "import '../section-subtitles.ts';");
  assert.match(far, /model.ts → \.\.\/section-subtitles.ts → .+ → model.ts/);
  assert.deepEqual(await complaints('plugin/core/subtitles/unused.ts', "import './ass/parse.ts';"), []);
});

test('the linter refuses an import from a higher folder', async () => {
  assert.deepEqual(await complaints('plugin/core/util/bytes.ts', "import '../subtitles/read.ts';"), [
    'plugin/core/util may not import plugin/core/subtitles.',
  ]);
});
