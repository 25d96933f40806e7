import { readFileSync } from 'node:fs';
import { gzipSync, zipSync } from 'fflate';
import * as core from '../../plugin/entries/core.ts';
import { readFaces } from '../../plugin/core/subtitles/fonts/font-file.ts';
import { retimeFile } from '../../plugin/core/subtitles/retime-file.ts';
import { MERGE_MODES } from '../../plugin/core/subtitles/types.ts';
import { mutateBytes, mutateText } from './mutate.js';
import { ASS, SUBTITLES } from './subtitle-seeds.js';

const readPackageFile = (path) => readFileSync(new URL(import.meta.resolve(path)));
const subsetter = await core.createSubsetter(readPackageFile('harfbuzzjs/dist/harfbuzz-subset.wasm'));

const MATCH = { section: 'song', start: 10, end: 13, sectionStart: 0.75, rate: 1.04, confidence: 1 };
const SMALLER = ASS.replace('PlayResX: 640', 'PlayResX: 384').replace('PlayResY: 360', 'PlayResY: 288');

/** Reading a script does not parse its tags, so the input goes through every job that does. */
function useSubtitles(bytes) {
  const { script, format } = core.readSubtitles(bytes);
  const tracks = [{ language: 'und', script }];
  const mode = MERGE_MODES[bytes.length % MERGE_MODES.length];
  core.convertSubtitles(bytes, { to: ['srt', 'vtt', 'lrc'].includes(format) ? format : 'ass', shift: -1 });
  retimeFile(bytes, [MATCH]);
  core.writeSubtitles(script, bytes.length % 2 ? 'srt' : 'vtt');
  core.detectSongs(script);
  core.sectionSubtitles(tracks, { range: { start: 1, end: 3 } });
  core.exportScript([MATCH], [{ name: 'song', tracks, fonts: [] }]);
  core.mergeScripts(script, SMALLER, { mode });
  core.mergeScripts(SMALLER, script, { mode });
}

const formatTarget = (text) => ({
  seeds: () => [text],
  mutate: (seed, random) => (random() < 0.8 ? mutateText : mutateBytes)(seed, random),
  run: useSubtitles,
});

/** A collection of two faces that share one font's tables. */
function collectionOf(font) {
  const header = Buffer.from('ttcf\0\x01\0\0\0\0\0\x02\0\0\0\x14\0\0\0\x14', 'latin1');
  const moved = Buffer.from(font);
  for (let i = 0, at = 20; i < moved.readUInt16BE(4); i++, at += 16) {
    moved.writeUInt32BE(moved.readUInt32BE(at) + header.length, at);
  }
  return Buffer.concat([header, moved]);
}

export default {
  ...Object.fromEntries(Object.entries(SUBTITLES).map(([format, text]) => [format, formatTarget(text)])),

  encodings: {
    seeds() {
      const utf16 = Buffer.from(SUBTITLES.srt, 'utf16le');
      const cue = (hex) =>
        Buffer.concat([Buffer.from('1\r\n0:00:01,000 --> 0:00:02,000\r\n'), Buffer.from(hex, 'hex')]);
      const shiftJis = '82b182f182c982bf82cd81418da1937a82cd82a282a293568b4382c582b782cb8142';
      const windows1251 = 'd1e2e5f220e220eeeaede520e3eef0e8f220e2f1fe20edeef7fc';
      return [utf16, Buffer.from(`\ufeff${ASS}`, 'utf16le').swap16(), cue(shiftJis), cue(windows1251)];
    },
    mutate: mutateBytes,
    run: useSubtitles,
  },

  archives: {
    seeds() {
      const [srt, lrc] = [SUBTITLES.srt, SUBTITLES.lrc].map((text) => Buffer.from(text));
      const options = { mtime: '2020-01-01T12:00' };
      return [
        gzipSync(srt, options),
        zipSync({ 'a.en.srt': srt, 'b/a.lrc': lrc }, options),
        zipSync({ 'a.txt': lrc }, { ...options, level: 0 }),
      ];
    },
    mutate: mutateBytes,
    run: useSubtitles,
  },

  font: {
    seeds() {
      const letters = Array.from('Light the lamp, on home😀', (letter) => letter.codePointAt(0));
      const font = subsetter.subset(readPackageFile('dejavu-fonts-ttf/ttf/DejaVuSans.ttf'), letters);
      return [font, collectionOf(font)];
    },
    mutate: mutateBytes,
    run(data) {
      const font = { name: 'font.ttf', data };
      core.sectionSubtitles([{ language: 'und', script: ASS }], { fonts: [font], subsetter });
      readFaces(font);
    },
  },
};
