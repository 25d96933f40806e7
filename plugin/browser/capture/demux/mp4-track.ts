// Reads the audio track out of an initialisation segment.
import findBox from 'mux.js/lib/mp4/find-box.js';
import type { AudioConfig } from '../types.ts';
import { concat, readText, readUint, textBytes } from './byte-queue.ts';
import { AAC_RATES, readAacConfig } from './codecs.ts';

export interface Mp4Track {
  id: number;
  timescale: number;
  /** Seconds that the edit list adds to each timestamp. */
  shift: number;
  /** The part of `shift` that Chromium leaves out. */
  ignored: number;
  config: AudioConfig;
}

export interface Mp4Movie {
  audio?: Mp4Track;
  /** Like `audio.ignored`, for the video track if there is one. */
  videoIgnored?: number;
  encrypted: boolean;
  /** What a track's samples are like where a fragment does not say, by track id. */
  defaults: Map<number, { duration: number; size: number }>;
}

const NOTHING = new Uint8Array();
const first = (bytes: Uint8Array, path: string) => findBox(bytes, path.split('/'))[0] ?? NOTHING;
/** In mvhd, tkhd and mdhd, the field after the two dates, whose width depends on the version. */
const afterDates = (box: Uint8Array) => readUint(box, box[0] ? 20 : 12, 4);
const sampleEntry = (trak: Uint8Array) => first(trak, 'mdia/minf/stbl/stsd').subarray(8);

export function readMovie(moov: Uint8Array): Mp4Movie {
  const traks = findBox(moov, ['trak']);
  const [sound, video] = ['soun', 'vide'].map((kind) =>
    traks.find((trak) => readText(first(trak, 'mdia/hdlr'), 8, 4) === kind),
  );
  const defaults = findBox(moov, ['mvex', 'trex']).map(
    (trex) => [readUint(trex, 4, 4), { duration: readUint(trex, 12, 4), size: readUint(trex, 16, 4) }] as const,
  );
  const encrypted = traks.some((trak) => readText(sampleEntry(trak), 4, 3) === 'enc');
  const movieTimescale = afterDates(first(moov, 'mvhd'));
  const audio = sound && !encrypted ? readTrack(sound, movieTimescale) : undefined;
  const videoIgnored = video && readTrack(video, movieTimescale)?.ignored;
  return { audio, videoIgnored, encrypted, defaults: new Map(defaults) };
}

function readTrack(trak: Uint8Array, movieTimescale: number): Mp4Track | undefined {
  const timescale = afterDates(first(trak, 'mdia/mdhd'));
  if (!timescale) return undefined;
  const { delay, skipped } = readEdits(first(trak, 'edts/elst'));
  const shift = (delay / movieTimescale || 0) - skipped / timescale;
  // Chromium reads only the first edit, and passes over it if it is empty.
  const ignored = delay ? shift : 0;
  return {
    id: afterDates(first(trak, 'tkhd')),
    timescale,
    shift,
    ignored,
    config: readConfig(sampleEntry(trak), timescale),
  };
}

/** An empty edit delays the track (in movie ticks), and the first real one skips its start (in track ticks). */
function readEdits(elst: Uint8Array): { delay: number; skipped: number } {
  const width = elst[0] ? 8 : 4;
  let delay = 0;
  for (let at = 8; at + 2 * width <= elst.length; at += 2 * width + 4) {
    const isEmpty = elst[at + width] === 0xff;
    if (!isEmpty) return { delay, skipped: readUint(elst, at + width, width) };
    delay += readUint(elst, at, width);
  }
  return { delay, skipped: 0 };
}

function readConfig(entry: Uint8Array, timescale: number): AudioConfig {
  const format = readText(entry, 4, 4);
  const basics = { numberOfChannels: readUint(entry, 24, 2) || 2, sampleRate: readUint(entry, 32, 2) || timescale };
  // QuickTime's later versions of the entry are longer.
  const children = entry.subarray([36, 52, 72][readUint(entry, 16, 2)] ?? 36, readUint(entry, 0, 4));

  if (format === 'Opus') {
    return { ...basics, codec: 'opus', sampleRate: 48000, description: opusHead(first(children, 'dOps')) };
  }
  if (format === 'fLaC') {
    const description = concat([textBytes('fLaC'), first(children, 'dfLa').subarray(4)]);
    return { ...basics, codec: 'flac', sampleRate: readUint(description, 18, 3) >> 4, description };
  }
  if (format !== 'mp4a') return { ...basics, codec: format === '.mp3' ? 'mp3' : format };

  const { objectTypeIndication, description } = readEsds(first(children, 'esds'));
  if (objectTypeIndication === 0x69 || objectTypeIndication === 0x6b) return { ...basics, codec: 'mp3' };
  const { objectType, rateIndex, channelLayout } = readAacConfig(description);
  return {
    codec: `mp4a.40.${objectType}`,
    sampleRate: AAC_RATES[rateIndex] ?? basics.sampleRate,
    numberOfChannels: channelLayout > 0 && channelLayout < 7 ? channelLayout : basics.numberOfChannels,
    description,
  };
}

/** ISO 14496-1: an ES descriptor (tag 3) holds a decoder descriptor (4), which holds the codec's own bytes (5). */
function readEsds(esds: Uint8Array): { objectTypeIndication: number; description: Uint8Array } {
  let objectTypeIndication = 0;
  for (let at = 4; at < esds.length;) {
    const tag = esds[at++];
    let size = 0;
    for (let more = true, i = 0; more && i < 4; i++) {
      size = (size << 7) | (esds[at] & 0x7f);
      more = esds[at++] > 0x7f;
    }
    if (tag === 5) return { objectTypeIndication, description: esds.slice(at, at + size) };
    if (tag === 3) {
      const flags = esds[at + 2];
      at += flags & 0x80 ? 5 : 3;
      if (flags & 0x40) at += 1 + esds[at];
      if (flags & 0x20) at += 2;
    } else if (tag === 4) {
      objectTypeIndication = esds[at];
      at += 13;
    } else at += size;
  }
  return { objectTypeIndication, description: NOTHING };
}

/** dOps is Ogg's identification header without its name, and with the bytes of each number the other way round. */
function opusHead(dOps: Uint8Array): Uint8Array {
  const reversed = (at: number, size: number) => dOps.slice(at, at + size).reverse();
  return concat([textBytes('OpusHead'), [1, dOps[1]], reversed(2, 2), reversed(4, 4), reversed(8, 2), dOps.slice(10)]);
}
