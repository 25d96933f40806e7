// Reads the audio packets of a whole file. With the HLS reader, it is a bundle of its own, loaded when a `src` plays.
import {
  ADTS,
  type EncodedPacket,
  EncodedPacketSink,
  FLAC,
  Input,
  MATROSKA,
  MP3,
  MP4,
  OGG,
  QTFF,
  WAVE,
  WEBM,
} from 'mediabunny';
import type { Frame } from '../../../core/containers/types.ts';
import { configOf, playingTrack } from './audio-track.ts';
import { FrugalSource } from './frugal-source.ts';
import { openFile } from './remote-file.ts';
import type { Request } from './request.ts';

/**
 * Bytes that finding and reading one stretch may download. Without an index, a seek has to read all that it skips.
 * Chosen, not measured: about 100 s of video at 5 Mbit/s. More spends the viewer's data, and less leaves more seeks to
 * WebAudio.
 */
const READ_ALLOWANCE = 64 << 20;

/** The audio track of a file, on the file's own clock. */
export interface AudioFile {
  isMp4?: boolean;
  /** Whether the element's clock moves against the file's at each seek, by a few frames. */
  movesAtSeeks?: boolean;
  /** Seconds: the earliest timestamp of any track. */
  startTime: number;
  /** Seconds: the first timestamp of an MP4's video, if that is later than its audio's. */
  lateVideoTime?: number;
  /** The packets from `start` to at least `end`. `last` says that the track ends with them. */
  read(start: number, end: number): Promise<{ frames: Frame[]; last: boolean }>;
}

/**
 * Opens the file of which `first` holds the first bytes, until `signal` aborts.
 * Gives 'no-audio' if it has none, and undefined if its format or codec is not one that can be read ahead.
 */
export async function openAudio(
  first: Response,
  request: Request,
  signal: AbortSignal,
  isLocal: boolean,
  media: HTMLMediaElement,
): Promise<AudioFile | 'no-audio' | undefined> {
  const file = await openFile(first, request, signal);
  const source = new FrugalSource(file);
  const input = new Input({ source, formats: [MP4, QTFF, WEBM, MATROSKA, MP3, OGG, FLAC, WAVE, ADTS] });
  signal.addEventListener('abort', () => input.dispose(), { once: true });
  const renewAllowance = () => (source.allowance = isLocal ? Infinity : READ_ALLOWANCE);
  renewAllowance();

  if (!(await input.canRead())) return undefined;
  const format = await input.getFormat();
  const isMp4 = format === MP4 || format === QTFF;
  const track = await playingTrack(await input.getAudioTracks(), isMp4, media);
  if (!track) return 'no-audio';
  const config = await configOf(track);
  if (!config) return undefined;
  const isIndexed = file.ranges && isMp4;
  const sink = new EncodedPacketSink(track);
  const startTime = await input.getFirstTimestamp();
  const videoTime = isMp4 ? await (await input.getPrimaryVideoTrack())?.getFirstTimestamp() : undefined;
  const lateVideoTime = videoTime && videoTime > startTime ? videoTime : undefined;

  /** The first packet that the previous read left, so that reads which follow on need no search. */
  let resume: { time: number; packet: EncodedPacket } | undefined;
  const read = async (start: number, end: number) => {
    renewAllowance();
    // An MP4's index lists the packets without any download, so they can then be fetched together.
    const options = { metadataOnly: isIndexed };
    let packet = resume?.time === start ? resume.packet : await sink.getPacket(start, options);
    packet ??= await sink.getFirstPacket(options);
    let found: (EncodedPacket | null)[] = [];
    for (; packet && packet.timestamp < end; packet = await sink.getNextPacket(packet, options)) found.push(packet);
    resume = packet ? { time: end, packet } : undefined;

    if (isIndexed) {
      source.exact = true;
      // The middle of a packet, since its edge may round to its neighbour.
      found = await Promise.all(found.map((entry) => entry && sink.getPacket(entry.timestamp + entry.duration / 2)));
      source.exact = false;
    }
    const frames = found.flatMap((entry) =>
      entry ? { config, time: entry.timestamp, duration: entry.duration, data: entry.data.slice() } : [],
    );
    return { frames, last: !packet };
  };
  return { isMp4, startTime, lateVideoTime, read };
}
