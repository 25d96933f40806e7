import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { DoukiError } from '../../../plugin/core/util/errors.ts';
import { indexEntryOf } from '../../../plugin/core/format/library-index.ts';
import { groupSections } from '../../../plugin/core/library/group-sections.ts';
import { readSection, sectionAtHand } from '../../../plugin/core/library/read-section.ts';
import { heldFile, sectionFilesOf } from '../../../plugin/core/library/section-files.ts';
import { sampleSection } from '../format/samples.js';

const SITE = 'https://library.test/';
const original = sampleSection('opening');
const translation = {
  ...sampleSection('générique'),
  tracks: [original.tracks[0], { language: 'fr', script: 'La marée' }],
  fonts: [original.fonts[0], { name: original.fonts[0].name, data: Uint8Array.of(7) }],
};

const file = (section) => ({ kind: 'section', section });
function index(sections) {
  const entries = Object.entries(sections).map(([path, section]) => indexEntryOf(section, path));
  return { kind: 'index', entries, errors: [] };
}

/** Loads `paths` from a site of library files, on which a string is a redirect. */
async function load(site, ...paths) {
  const asked = [];
  const reader = {
    async open(location) {
      const path = location.slice(SITE.length);
      asked.push(path);
      const final = typeof site[path] === 'string' ? site[path] : path;
      if (!site[final]) throw new DoukiError('not-found', 'no such file');
      return { url: SITE + final, contents: [site[final]] };
    },
  };
  const files = [];
  for (const path of paths) files.push(...sectionFilesOf(SITE + path, await reader.open(SITE + path), reader).files);
  asked.length = 0;
  return { sections: groupSections(files), asked };
}

const problems = ({ errors }) => errors.map(({ code, url }) => [code, url.slice(SITE.length)]);

describe('Files with one fingerprint', () => {
  const site = {
    'a.douki': file(original),
    'b.douki': file(translation),
    'a.json': index({ 'a.douki': original }),
    'b.json': index({ 'b.douki': translation }),
    'both.json': index({ 'a.douki': original, 'b.douki': translation }),
  };
  for (const paths of [
    'a.douki b.douki',
    'both.json',
    'a.json b.douki',
    'a.douki b.json',
    'a.json both.json b.douki',
  ]) {
    it(`are one section with each track and font once, from ${paths}`, async () => {
      const { sections, asked } = await load(site, ...paths.split(' '));
      assert.deepEqual(asked, []);
      assert.equal(sections.length, 1);
      assert.deepEqual(sections[0].languages, ['en', 'ja', 'fr']);
      const tracks = [...original.tracks, translation.tracks[1]];
      const whole = { ...original, tracks, fonts: translation.fonts };
      assert.deepEqual(await readSection(sections[0]), { section: whole, errors: [] });
      assert.deepEqual(sectionAtHand(sections[0]), whole);
      await readSection(sections[0]);
      assert.equal(new Set(asked).size, asked.length);
    });
  }

  it('give what the others hold when one is missing, and name it', async () => {
    const { sections } = await load({ ...site, 'a.douki': undefined }, 'both.json');
    const read = await readSection(sections[0]);
    assert.deepEqual(read.section.tracks, translation.tracks);
    assert.deepEqual(problems(read), [['not-found', 'a.douki']]);
  });
});

describe('Names', () => {
  const names = (sections) => sections.map(({ name }) => name);
  const [first, twin, namesake] = [original, translation, sampleSection('opening', 2)].map((each) =>
    heldFile(each, ''),
  );

  it('keep apart fingerprints that differ in one code or one parameter', () => {
    const { codes, parameters } = original.fingerprint;
    const others = [{ codes: codes.with(1, codes[1] + 1) }, { parameters: { ...parameters, hop: 64 } }];
    const files = others.map((change) => ({ ...first, fingerprint: { ...original.fingerprint, ...change } }));
    assert.deepEqual(names(groupSections([first, ...files])), ['opening', 'opening (2)', 'opening (3)']);
  });

  it('stay as files are added, and go with the file that gave them', () => {
    const later = groupSections([twin, first, namesake], groupSections([namesake, first]));
    assert.deepEqual(names(later), ['opening (2)', 'opening']);
    assert.deepEqual(names(groupSections([twin, namesake], later)), ['générique', 'opening']);
  });
});

describe('A section that an index names', () => {
  const moved = { 'latest/douki.json': 'v2/douki.json', 'v2/douki.json': index({ 'a.douki': original }) };
  async function read(files) {
    const { sections, asked } = await load({ ...moved, ...files }, 'latest/douki.json');
    return { ...(await readSection(sections[0])), asked };
  }

  it('is looked for beside the final URL, and then beside the one given', async () => {
    assert.deepEqual((await read({ 'v2/a.douki': file(original) })).asked, ['v2/a.douki']);
    assert.deepEqual((await read({ 'latest/a.douki': file(original) })).section, original);
    assert.deepEqual(problems(await read({})), [['not-found', 'v2/a.douki']]);
  });

  it('is refused if it is of other audio, or is an index', async () => {
    const stale = await read({ 'v2/a.douki': file(sampleSection('opening', 2)) });
    assert.equal(stale.section, undefined);
    assert.deepEqual(problems(stale), [['invalid-index', 'v2/a.douki']]);
    assert.deepEqual(problems(await read({ 'v2/a.douki': index({}) })), [['not-douki', 'v2/a.douki']]);
  });
});
