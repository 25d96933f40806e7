// ffmpeg cannot write WebM's encryption: AES-CTR on each frame, behind a flag and its counter.
import { createCipheriv } from 'node:crypto';
import { uintBytes } from '../../../plugin/core/util/bytes.ts';
import { encodeBlock, KEYFRAME } from '../../../plugin/core/containers/matroska/block.ts';
import { WebmDemuxer } from '../../../plugin/core/containers/matroska/demuxer.ts';
import { element, float } from '../../../plugin/core/containers/matroska/ebml-writer.ts';
import { ID, TRACK_TYPE } from '../../../plugin/core/containers/matroska/schema.ts';
import { EPISODE } from '../../support/episode-facts.js';
import { CLEAR_KEY } from './page/facts.js';

const ENCRYPTED = element(
  ID.ContentEncodings,
  element(ID.ContentEncoding, [
    element(0x5031, 0),
    element(ID.ContentEncodingScope, 1),
    element(0x5033, 1),
    element(ID.ContentEncryption, [
      element(0x47e1, 5),
      element(0x47e2, Buffer.from(CLEAR_KEY)),
      element(0x47e7, element(0x47e8, 1)),
    ]),
  ]),
);

function encrypt(data, number) {
  const counter = Buffer.from([0, 0, 0, 0, ...uintBytes(number, 4)]);
  const cipher = createCipheriv('aes-128-ctr', CLEAR_KEY, Buffer.concat([counter, Buffer.alloc(8)]));
  return Buffer.concat([Buffer.of(1), counter, cipher.update(data)]);
}

/** The Opus track of a WebM file. */
export function opusTrack(webm) {
  const frames = new WebmDemuxer().push(webm);
  const entry = [
    element(ID.TrackType, TRACK_TYPE.audio),
    element(ID.CodecID, 'A_OPUS'),
    element(ID.CodecPrivate, frames[0].config.description),
    element(ID.CodecDelay, 6_500_000),
    element(ID.Audio, [element(ID.SamplingFrequency, float(48000)), element(ID.Channels, 2)]),
  ];
  return { entry, frames: frames.map(({ data }, i) => ({ data, ms: 20 * i, flags: KEYFRAME })) };
}

/** The episode's VP8, from an IVF file: a header of 32 bytes, and 12 before each frame. */
export function vp8Track(ivf) {
  const frames = [];
  for (let at = 32; at < ivf.length; at += 12 + frames.at(-1).data.length) {
    const data = ivf.subarray(at + 12, at + 12 + ivf.readUInt32LE(at));
    frames.push({ data, ms: (1000 * frames.length) / EPISODE.frameRate, flags: data[0] & 1 ? 0 : KEYFRAME });
  }
  const size = element(0xe0, [element(0xb0, EPISODE.width), element(0xba, EPISODE.height)]);
  return { entry: [element(ID.TrackType, 1), element(ID.CodecID, 'V_VP8'), size], frames };
}

/** A WebM file of these tracks, in which the first is encrypted and any others are clear. */
export function encryptWebm(...tracks) {
  const entries = tracks.map(({ entry }, i) =>
    element(ID.TrackEntry, [element(ID.TrackNumber, i + 1), ...entry, ...(i ? [] : [ENCRYPTED])]),
  );
  const blocks = tracks
    .flatMap(({ frames }, i) => frames.map((frame) => ({ ...frame, track: i + 1 })))
    .sort((a, b) => a.ms - b.ms)
    .map(({ track, ms, flags, data }, i) =>
      element(ID.SimpleBlock, encodeBlock(track, ms, flags, track === 1 ? encrypt(data, i) : data)),
    );
  const duration = element(ID.Duration, float(EPISODE.duration * 1000));
  const info = element(ID.Info, [element(ID.TimestampScale, 1e6), duration]);
  const cluster = element(ID.Cluster, [element(ID.Timestamp, 0), ...blocks]);
  const header = element(ID.EBML, element(ID.DocType, 'webm'));
  return Buffer.concat([header, element(ID.Segment, [info, element(ID.Tracks, entries), cluster])]);
}
