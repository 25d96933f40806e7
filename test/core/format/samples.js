// Sections for tests, and a second reader and writer of the layout that follow docs/format.md and share no code with ours.
import assert from 'node:assert/strict';
import { fileURLToPath } from 'node:url';
import { crc32 } from 'node:zlib';
import { decode, encode } from '@msgpack/msgpack';
import Codegen from '@qgustavor/stream-audio-fingerprint';
import lzma from 'lzma-web/dist/lzma_worker.js';
import { music, seededRandom, wav } from '../../support/music.js';

export const fixturePath = (name) => fileURLToPath(new URL(`fixtures/${name}`, import.meta.url));

const scriptOf = (text) =>
  `[Script Info]\nScriptType: v4.00+\n\n[Events]\nFormat: Start, End, Text\nDialogue: 0:00:01.00,0:00:04.00,${text}\n`;

export const GOLDEN = {
  seed: 71,
  seconds: 12,
  content: {
    name: 'golden 金',
    source: { file: 'episode 01.mkv', start: 61.5 },
    tracks: [
      { language: 'en', label: 'English', script: scriptOf('The tide comes in') },
      { language: 'ja', script: scriptOf('潮が満ちる') },
    ],
    fonts: [{ name: 'stand-in.ttf', data: Uint8Array.of(0, 1, 0, 0, 255, 128) }],
  },
};

/** A small section with made-up peaks. */
export function sampleSection(name = 'opening', seed = 1) {
  const random = seededRandom(seed);
  const codes = Uint32Array.from({ length: 120 }, (_, i) => (i % 2 ? 8 + random() * 480 : i));
  const parameters = { sampleRate: 8000, fftSize: 512, hop: 128, stepsPerBin: 2 };
  return {
    ...structuredClone(GOLDEN.content),
    name,
    duration: 2.5,
    fingerprint: { name: 'douki-peaks', parameters, codes },
  };
}

/** The `[tcode, hcode]` pairs of a tune as the original Douki makes them: from a WAV file, header and all. */
export function originalLandmarks(seed, seconds) {
  const { tcodes, hcodes } = new Codegen().process(wav([music(seed, seconds, 22050)], 22050));
  return tcodes.map((tcode, i) => [tcode, hcodes[i]]);
}

const uint32s = (values) => Buffer.from(Uint32Array.from(values).buffer);

/** `metadata` is a value to encode, or bytes that are encoded already. */
export function payloadOf(metadata, codes = []) {
  const packed = metadata === undefined ? [] : metadata instanceof Uint8Array ? metadata : encode(metadata);
  return Buffer.concat([uint32s([packed.length]), Buffer.from(packed), uint32s(codes)]);
}

export const withMagic = (stream) => Buffer.concat([Buffer.from('DOUKI'), Buffer.from(stream)]);

export const fileOf = (payload) => withMagic(lzma.compress(payload, 1));

export function takeApart(file) {
  assert.equal(Buffer.from(file).toString('latin1', 0, 5), 'DOUKI');
  const payload = Buffer.from(lzma.decompress(file.subarray(5)));
  const end = 4 + payload.readUInt32LE();
  const codes = Array.from({ length: (payload.length - end) / 4 }, (_, i) => payload.readUInt32LE(end + 4 * i));
  return { payload, metadata: decode(new Uint8Array(payload.subarray(4, end))), codes };
}

export function checksumOf({ name, duration, source, fingerprinter, tracks, fonts }, codes) {
  const keys = Object.keys(fingerprinter.parameters).sort();
  const fields = [
    [name, duration, source?.file ?? '', source?.start ?? 0, fingerprinter.name],
    [keys.length, ...keys.flatMap((key) => [key, fingerprinter.parameters[key]])],
    [tracks.length, ...tracks.flatMap((track) => [track.language, track.label ?? '', track.script])],
    [fonts.length, ...fonts.flatMap((font) => [font.name, font.data])],
    [uint32s(codes)],
  ].flat();
  const parts = fields.map((field) => Buffer.from(typeof field === 'number' ? Float64Array.of(field).buffer : field));
  return crc32(Buffer.concat(parts.flatMap((part) => [uint32s([part.length]), part])));
}

export function assertRefused(action, code, message) {
  assert.throws(action, (error) => {
    assert.equal(error.name, 'DoukiError', error.stack);
    assert.equal(error.code, code, error.message);
    assert.match(error.message, message);
    return true;
  });
}
