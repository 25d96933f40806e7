// Reads the audio track out of an initialisation segment.
import { concat, readText, readUint, textBytes } from '../../util/bytes.ts';
import { readAacConfig } from '../mpeg-audio/aac-config.ts';
import type { AudioConfig } from '../types.ts';
import { findBox, findBoxes } from './boxes.ts';
import { handlerOf, readEditList, sampleEntryOf, timescaleOf, trackIdOf } from './track.ts';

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
  /** Whether the audio is. The video may be encrypted beside clear audio. */
  encrypted: boolean;
  /** What a track's samples are like where a fragment does not say, by track id. */
  defaults: Map<number, { duration: number; size: number }>;
}

export function readMovie(moov: Uint8Array, ignoresAllEdits = false): Mp4Movie {
  const traks = findBoxes(moov, 'trak');
  const [sound, video] = ['soun', 'vide'].map((kind) => traks.find((trak) => handlerOf(trak) === kind));
  const defaults = findBoxes(moov, 'mvex/trex').map(
    (trex) => [readUint(trex, 4, 4), { duration: readUint(trex, 12, 4), size: readUint(trex, 16, 4) }] as const,
  );
  const encrypted = !!sound && readText(sampleEntryOf(sound), 4, 3) === 'enc';
  const audio = sound && !encrypted ? readTrack(moov, sound, ignoresAllEdits) : undefined;
  const videoIgnored = video && readTrack(moov, video, ignoresAllEdits)?.ignored;
  return { audio, videoIgnored, encrypted, defaults: new Map(defaults) };
}

/** The movie that a fragment of one audio track belongs to, if its ticks are samples and it has no edit list. */
export function assumeMovie(moof: Uint8Array, config: AudioConfig): Mp4Movie {
  const id = readUint(findBox(moof, 'traf/tfhd'), 4, 4);
  const audio = { id, timescale: config.sampleRate, shift: 0, ignored: 0, config };
  return { audio, encrypted: false, defaults: new Map() };
}

function readTrack(moov: Uint8Array, trak: Uint8Array, ignoresAllEdits: boolean): Mp4Track | undefined {
  const timescale = timescaleOf(trak);
  if (!timescale) return undefined;
  const { shift, hasEmptyEdit } = readEditList(moov, trak);
  // Chromium reads only the first edit, and passes over it if it is empty.
  const ignored = hasEmptyEdit || ignoresAllEdits ? shift : 0;
  return { id: trackIdOf(trak), timescale, shift, ignored, config: readConfig(sampleEntryOf(trak), timescale) };
}

function readConfig(entry: Uint8Array, timescale: number): AudioConfig {
  const format = readText(entry, 4, 4);
  const basics = { numberOfChannels: readUint(entry, 24, 2) || 2, sampleRate: readUint(entry, 32, 2) || timescale };
  // QuickTime's later versions of the entry are longer.
  const children = entry.subarray([36, 52, 72][readUint(entry, 16, 2)] ?? 36, readUint(entry, 0, 4));

  if (format === 'Opus') {
    return { ...basics, codec: 'opus', sampleRate: 48000, description: opusHead(findBox(children, 'dOps')) };
  }
  if (format === 'fLaC') {
    const description = concat([textBytes('fLaC'), findBox(children, 'dfLa').subarray(4)]);
    return { ...basics, codec: 'flac', sampleRate: readUint(description, 18, 3) >> 4, description };
  }
  if (format !== 'mp4a') return { ...basics, codec: format === '.mp3' ? 'mp3' : format };

  const { objectTypeIndication, description } = readEsds(findBox(children, 'esds'));
  if (objectTypeIndication === 0x69 || objectTypeIndication === 0x6b) return { ...basics, codec: 'mp3' };
  const { objectType, sampleRate, channelLayout } = readAacConfig(description);
  return {
    codec: `mp4a.40.${objectType}`,
    sampleRate: sampleRate || basics.sampleRate,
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
  return { objectTypeIndication, description: new Uint8Array() };
}

/** dOps is Ogg's identification header without its name, and with the bytes of each number the other way round. */
function opusHead(dOps: Uint8Array): Uint8Array {
  const reversed = (at: number, size: number) => dOps.slice(at, at + size).reverse();
  return concat([textBytes('OpusHead'), [1, dOps[1]], reversed(2, 2), reversed(4, 4), reversed(8, 2), dOps.slice(10)]);
}
