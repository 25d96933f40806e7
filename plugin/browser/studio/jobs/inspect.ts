import { isLyricsFormat } from '../../../core/subtitles/edit/lyrics-offset.ts';
import { canonicalLanguage } from '../../../core/util/language-tags.ts';
import { isMatroska } from '../../../core/containers/matroska/file.ts';
import { isMp4 } from '../../../core/containers/mp4/subtitles.ts';
import { shortfallOf } from '../../../core/containers/shortfall.ts';
import type { TrackFlag } from '../../../core/containers/types.ts';
import { crc32 } from '../../../core/util/crc32.ts';
import { DoukiError } from '../../../core/util/errors.ts';
import type { Font } from '../../../core/format/types.ts';
import { type DetectOptions, separateSongs } from '../../../core/subtitles/detect-songs.ts';
import {
  type Embedded,
  type EmbeddedOptions,
  type EmbeddedTrack,
  readMatroskaSubtitles,
  readMp4Subtitles,
} from '../../../core/subtitles/embedded/read.ts';
import { embeddedFonts } from '../../../core/subtitles/fonts/embedded-fonts.ts';
import { openSubtitles } from '../../../core/subtitles/open.ts';
import { styleRanges } from '../../../core/subtitles/style-ranges.ts';
import { rankSubtitles, linesIn } from '../../../core/subtitles/tracks/subtitles.ts';
import type { SubtitleWarning } from '../../../core/subtitles/types.ts';
import { BlobReader, unbufferedSource } from '../containers/blob-reader.ts';
import { codecName, openInput, originOf } from '../containers/media-input.ts';
import { canDecode } from './decode.ts';
import type { AudioTrackFacts, MediaFacts, MediaTrack, OnProgress } from './types.ts';

const MAX_SUBTITLE_FILE_SIZE = 64 << 20;
/** Frames that the frame rate is measured over. Matroska rounds times to milliseconds, so fewer are less exact. */
const RATE_PACKETS = 500;
/** By mediabunny's name for the disposition. */
const FLAGS: ['commentary' | 'visuallyImpaired', TrackFlag][] = [
  ['commentary', 'commentary'],
  ['visuallyImpaired', 'visual-impaired'],
];

export const describeWarning = ({ message, line }: SubtitleWarning) =>
  line ? `Line ${line}: ${message}` : message[0].toUpperCase() + message.slice(1);

/** A media file's tracks, with its embedded subtitles and fonts. */
export async function inspect(file: Blob, onProgress: OnProgress): Promise<MediaFacts> {
  const shortfall = await shortfallOf(unbufferedSource(file));
  if (!shortfall) return factsOf(file, onProgress);
  const facts = await factsOf(file, onProgress).catch((cause: unknown) => {
    throw new DoukiError('truncated', shortfall, { cause });
  });
  return { ...facts, shortfall, warnings: [describeWarning({ message: shortfall }), ...facts.warnings] };
}

async function factsOf(file: Blob, onProgress: OnProgress): Promise<MediaFacts> {
  const input = await openInput(file);
  const audio = await input.getAudioTracks();
  if (!audio.length) throw new DoukiError('no-audio', 'this file has no audio, and sections are found by their sound');
  const video = await input.getPrimaryVideoTrack();
  const origin = await originOf(input);
  const duration = (await input.computeDuration()) - origin;
  if (!(duration > 0)) throw new DoukiError('no-audio', 'this file ends before its audio begins');
  const audioTracks: AudioTrackFacts[] = [];
  // In turn, because the page decodes one batch at a time.
  for (const track of audio) {
    const disposition = await track.getDisposition();
    audioTracks.push({
      codec: await codecName(track),
      language: canonicalLanguage(await track.getLanguageCode()) ?? 'und',
      label: (await track.getName()) ?? undefined,
      isDefault: disposition.default,
      flags: FLAGS.filter(([name]) => disposition[name]).map(([, flag]) => flag),
      isDecodable: await canDecode(track),
    });
  }

  const { tracks, ...embedded } = await readEmbedded(file, { origin, onProgress });
  const described = tracks.map((track, i) => describeTrack(track, `embedded-${i}`, embedded));
  return {
    duration,
    origin,
    videoCodec: video ? await codecName(video) : undefined,
    frameRate: (await video?.computePacketStats(RATE_PACKETS))?.averagePacketRate || undefined,
    audioTracks,
    tracks: described,
    likeliest: rankSubtitles(described).map(({ id }) => id),
    ...embedded,
  };
}

/** The CRC-32 of a file or, if it is large, of blocks from all along it. Stored projects depend on these sizes. */
export async function fileChecksum(file: Blob): Promise<number> {
  const [blocks, blockSize] = [256, 256 << 10];
  const stride = Math.max(blockSize, Math.floor((file.size - blockSize) / (blocks - 1)));
  let crc = 0;
  for (let at = 0; at < file.size; at += stride) {
    crc = crc32(new Uint8Array(await file.slice(at, at + blockSize).arrayBuffer()), crc);
  }
  return crc;
}

async function readEmbedded(file: Blob, options: EmbeddedOptions): Promise<Embedded> {
  const source = unbufferedSource(file);
  if (await isMatroska(source)) return readMatroskaSubtitles(new BlobReader(file), options);
  if (await isMp4(source)) return readMp4Subtitles(source, options);
  return { tracks: [], fonts: [], chapters: [], warnings: [] };
}

/** A subtitle file in any format and encoding that the CLI reads. */
export async function readSubtitleFile(file: File): Promise<{ track: MediaTrack; fonts: Font[]; warnings: string[] }> {
  if (file.size > MAX_SUBTITLE_FILE_SIZE) throw new DoukiError('too-large', 'a subtitle file may be 64 MiB at most');
  const bytes = new Uint8Array(await file.arrayBuffer());
  const { script, format, language, fonts, warnings } = await openSubtitles(bytes, { fileName: file.name });
  const track = describeTrack({ script, language, isDefault: false }, `file-${file.name}`);
  return {
    track: { ...track, fileName: file.name, isLyricsFile: isLyricsFormat(format) },
    fonts: [...fonts, ...embeddedFonts(script)],
    warnings: warnings.map(describeWarning),
  };
}

export function describeTrack(track: EmbeddedTrack, id: string, options?: DetectOptions): MediaTrack {
  const { songs, separated } = separateSongs(track.script, options);
  return {
    ...track,
    id,
    language: canonicalLanguage(track.language) ?? 'und',
    lineCount: linesIn(track.script),
    styles: styleRanges(track.script),
    songs,
    separated: separated === undefined ? undefined : { script: separated, styles: styleRanges(separated) },
  };
}

/** A subtitle file's track, with the songs that its video's chapters help to find. */
export const withChapters = ({ track, chapters }: { track: MediaTrack } & DetectOptions): MediaTrack =>
  describeTrack(track, track.id, { chapters });
