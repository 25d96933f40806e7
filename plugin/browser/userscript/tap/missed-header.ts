// A manager often runs us after the player has appended its initialisation segment, which it never sends again. For
// AAC in MP4, as nearly all HLS and DASH is, a media segment and the place where the browser put it tell enough to
// write that segment anew. Only its edit list is lost, which is what TOLERANCE allows for.
import generator from 'mux.js/lib/mp4/mp4-generator.js';
import parseTfdt from 'mux.js/lib/tools/parse-tfdt.js';
import parseTfhd from 'mux.js/lib/tools/parse-tfhd.js';
import parseTrun from 'mux.js/lib/tools/parse-trun.js';
import { findBox, findBoxes, readBoxHeader } from '../../../core/containers/mp4/boxes.ts';
import { AAC_RATES } from '../../../core/containers/mpeg-audio/aac-config.ts';

const AAC_FRAME = 1024;
const AAC_LC = 2;
/** An audio track counts time at its sample rate, or else as MPEG-TS or Smooth Streaming does. */
const TIMESCALES = [...AAC_RATES, 90_000, 10_000_000];
/** Seconds by which a segment may end off the buffered range: an edit list, or video that ends sooner. */
const TOLERANCE = 0.15;
/** Mono and 5.1 both begin with a single channel. Their frames are about 200 and 1,000 bytes at usual bit rates. */
const SURROUND_FRAME_BYTES = 520;

/** One track's part of a media segment. Times are in ticks of a timescale that is not known. */
export interface Run {
  trackId: number;
  end: number;
  frameTicks: number;
  channels: number;
}

/** By the first syntactic element of a frame (ISO/IEC 14496-3); 0 if it does not begin as AAC does. */
function channelsOf([first, second]: Uint8Array, meanSize: number): number {
  if (first >> 1 === 0x10) return 2;
  // Video begins with a length, whose first two bytes are nearly always 0.
  if (first >> 1 !== 0 || first + second === 0) return 0;
  return meanSize > SURROUND_FRAME_BYTES ? 6 : 1;
}

function runOf(traf: Uint8Array, fromMoof: Uint8Array): Run[] {
  const [tfhd] = findBoxes(traf, 'tfhd').map(parseTfhd);
  const [tfdt] = findBoxes(traf, 'tfdt').map(parseTfdt);
  const truns = findBoxes(traf, 'trun').map(parseTrun);
  const samples = truns.flatMap((trun) => trun.samples);
  if (!tfhd || !tfdt || samples.length === 0 || findBoxes(traf, 'saiz').length > 0) return [];
  const bytesOf = (some: typeof samples) => some.reduce((sum, { size = 0 }) => sum + size, 0);
  const durations = samples.map(({ duration }) => duration ?? tfhd.defaultSampleDuration ?? AAC_FRAME);
  // The middle frame, since an encoder may begin with its own name and a muxer may stretch the last.
  const [{ dataOffset = 0, samples: first }] = truns;
  const middle = first.length >> 1;
  const frame = fromMoof.subarray(dataOffset + bytesOf(first.slice(0, middle)));
  const channels = frame.length > 1 && channelsOf(frame, bytesOf(samples) / samples.length);
  const end = durations.reduce((sum, ticks) => sum + ticks, Number(tfdt.baseMediaDecodeTime));
  return channels ? [{ trackId: tfhd.trackId, end, frameTicks: durations[middle], channels }] : [];
}

/** The runs that look like AAC, in the last fragment of an append. */
export function aacRuns(bytes: Uint8Array): Run[] {
  let fromMoof: Uint8Array = new Uint8Array();
  for (let at = 0, box; (box = readBoxHeader(bytes, at)) && box.size >= box.length; at += box.size) {
    if (box.type === 'moof' && at + box.size <= bytes.length) fromMoof = bytes.subarray(at);
  }
  return findBoxes(findBox(fromMoof, 'moof'), 'traf').flatMap((traf) => runOf(traf, fromMoof));
}

/** The initialisation segment by which one of `runs` ends at one of `ends`, in seconds, if just one does. */
export function inferHeader(runs: Run[], ends: number[]): Uint8Array | undefined {
  const fitting = runs.flatMap((run) =>
    TIMESCALES.flatMap((timescale) => {
      const rate = (AAC_FRAME * timescale) / run.frameTicks;
      const rateIndex = AAC_RATES.findIndex((known) => Math.abs(rate / known - 1) < 0.002);
      const fits = rateIndex >= 0 && ends.some((end) => Math.abs(run.end / timescale - end) < TOLERANCE);
      return fits ? [{ ...run, timescale, rateIndex }] : [];
    }),
  );
  if (fitting.length !== 1) return undefined;
  const [{ trackId, timescale, rateIndex, channels, frameTicks }] = fitting;
  const header = generator.initSegment([
    {
      type: 'audio',
      id: trackId,
      // mux.js writes this as the timescale. The decoder goes by the index.
      samplerate: timescale,
      samplingfrequencyindex: rateIndex,
      audioobjecttype: AAC_LC,
      channelcount: channels,
    },
  ]);
  // The default duration of a sample, which mux.js leaves at 0.
  new DataView(header.buffer).setUint32(findBox(header, 'moov/mvex/trex').byteOffset + 12, frameTicks);
  return header;
}
