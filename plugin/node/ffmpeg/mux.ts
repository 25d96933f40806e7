import { open, writeFile } from 'node:fs/promises';
import { basename, extname, join } from 'node:path';
import { element, uint } from '../../core/containers/matroska/ebml-writer.ts';
import { textOf } from '../../core/containers/matroska/ebml.ts';
import { MatroskaFile } from '../../core/containers/matroska/file.ts';
import { ID } from '../../core/containers/matroska/schema.ts';
import { concat } from '../../core/util/bytes.ts';
import { stemOf } from '../../core/util/file-names.ts';
import type { Font } from '../../core/format/types.ts';
import type { EmbeddedTrack } from '../../core/subtitles/embedded/read.ts';
import { fontMimeType } from '../../core/subtitles/fonts/font-file.ts';
import { withFileSource } from '../files/file-source.ts';
import { nameDispenser } from '../files/names.ts';
import { withScratchFolder } from '../files/scratch.ts';
import { type JobOptions, stepProgress } from '../job.ts';
import { matroskaLanguage } from '../../core/util/language-tags.ts';
import { inputArguments, type MediaInfo, type MediaStream } from './probe.ts';
import { fileUrl, runFfmpeg } from './process.ts';

/** The subtitle track to add. */
/** The default track goes before the media's own subtitle tracks, and any other after them. */
export type NewTrack = EmbeddedTrack & { label: string; fonts: readonly Font[] };

interface Attachment {
  path: string;
  name: string;
  mimeType: string;
}

/** Subtitle codecs that Matroska can hold as they are. */
const MATROSKA_SUBTITLES = ['ass', 'ssa', 'subrip', 'webvtt', 'hdmv_pgs_subtitle', 'dvd_subtitle', 'dvb_subtitle'];

// ffmpeg gives a Matroska track three letters of language, and no BCP 47 tag. Room for one is kept at the end of the
// track's title, and the list of tracks is then written over in place.

/** A Void element's ID and an eight-byte size. */
const VOID_HEADER_SIZE = 9;

/** What to end the title with. A bare language needs no tag. */
const roomForTag = (language: string): string =>
  language.includes('-') ? '_'.repeat(element(ID.LanguageBCP47, language).length + VOID_HEADER_SIZE) : '';

async function writeLanguageTag(path: string, { label, language }: { label: string; language: string }) {
  const room = roomForTag(language);
  if (!room) return;
  const { tracks, spans } = await withFileSource(path, undefined, (source) => MatroskaFile.open(source));
  const entries = tracks.map((entry) => {
    const isOurs = textOf(entry, ID.Name).endsWith(room);
    const children = entry.map(({ id, data }) => element(id, isOurs && id === ID.Name ? label : data));
    return element(ID.TrackEntry, isOurs ? [...children, element(ID.LanguageBCP47, language)] : children);
  });
  const { dataStart, end } = spans.get(ID.Tracks) as { dataStart: number; end: number };
  const used = concat(entries);
  const spare = end - dataStart - used.length - VOID_HEADER_SIZE;
  const bytes = concat([used, [ID.Void, 1], uint(spare, 7), new Uint8Array(spare)]);
  const handle = await open(path, 'r+');
  await handle.write(bytes, 0, bytes.length, dataStart).finally(() => handle.close());
}

const canCarry = ({ codec, matroska }: MediaStream) =>
  matroska?.isKnownToFfmpeg !== false && (MATROSKA_SUBTITLES.includes(codec) || codec === 'mov_text');

/**
 * Copies each subtitle track and cover into a file of its own.
 *
 * ffmpeg always reads the input whose track is furthest behind. A dialogue track falls silent during a song, so left
 * among the picture it would keep ffmpeg there, and our lines would be stored after the frames that they belong to,
 * too late for a player. A cover would become a video track.
 */
async function setAside(info: MediaInfo, subtitles: MediaStream[], folder: string, options: JobOptions): Promise<void> {
  const output = ({ index }: MediaStream, codec: string, ...format: string[]) =>
    ['-map', `0:${index}`, '-c', codec, '-f', ...format].concat(fileUrl(join(folder, `${index}`)));
  const bare = ['-map_chapters', '-1', '-default_mode', 'passthrough'];
  const outputs = [
    ...subtitles.flatMap((stream) => output(stream, stream.codec === 'mov_text' ? 'ass' : 'copy', 'matroska', ...bare)),
    ...info.covers.flatMap((stream) => output(stream, 'copy', 'rawvideo')),
  ];
  if (outputs.length === 0) return;
  await runFfmpeg([...inputArguments(info), ...outputs], { media: info.path, signal: options.signal });
}

async function attachmentsFor(info: MediaInfo, fonts: readonly Font[], folder: string): Promise<Attachment[]> {
  const dispense = nameDispenser();
  const freeName = (name: string) => dispense(stemOf(basename(name)), extname(name));
  for (const { fileName } of info.attachments) if (fileName) freeName(fileName);
  const attachments = info.covers.map(({ index, codec, fileName, mimeType }) => {
    const type = codec === 'mjpeg' ? 'jpeg' : codec;
    const name = freeName(fileName ?? `cover.${type.replace('jpeg', 'jpg')}`);
    return { path: join(folder, `${index}`), name, mimeType: mimeType ?? `image/${type}` };
  });
  for (const [i, { name, data }] of fonts.entries()) {
    const path = join(folder, `font-${i}`);
    await writeFile(path, data);
    attachments.push({ path, name: freeName(name), mimeType: fontMimeType(data) });
  }
  return attachments;
}

/** Maps the subtitle tracks. Input 1 is ours, and the media's own follow it. */
function subtitleArguments(theirs: readonly MediaStream[], track: NewTrack | undefined): string[] {
  if (!track) return theirs.flatMap((_, i) => ['-map', `${i + 1}:s`]);
  const inputs = theirs.map((_, i) => i + 2);
  const order = track.isDefault ? [1, ...inputs] : [...inputs, 1];
  const ours = order.indexOf(1);
  const disposition = [...(track.isDefault ? ['default'] : []), ...(track.flags ?? [])];
  return [
    ...order.flatMap((input) => ['-map', `${input}:s`]),
    ...(track.isDefault ? theirs.flatMap((_, i) => [`-disposition:s:${i + 1}`, '-default']) : []),
    ...[`-disposition:s:${ours}`, disposition.join('+').replaceAll('-', '_') || '0'],
    ...[`-metadata:s:s:${ours}`, `language=${matroskaLanguage(track.language)}`],
    ...[`-metadata:s:s:${ours}`, `title=${track.label}${roomForTag(track.language)}`],
  ];
}

/** Writes the media to `destination` as Matroska, with any new subtitle track and its fonts. Nothing is re-encoded. */
export function muxSubtitles(
  info: MediaInfo,
  track: NewTrack | undefined,
  { output, destination }: { output: string; destination: string },
  options: JobOptions,
): Promise<void> {
  const theirs = info.subtitles.filter(canCarry);
  for (const { codec } of info.subtitles.filter((stream) => !canCarry(stream))) {
    options.onWarning?.(`${info.path}: its ${codec} subtitle track cannot be copied into an MKV, and is left out`);
  }
  if (info.data.length > 0) options.onWarning?.(`${info.path}: its data tracks, such as timecodes, are left out`);
  const report = stepProgress(options, `Writing ${basename(output)}`);
  report(0, info.duration);
  return withScratchFolder(async (folder) => {
    const script = join(folder, 'script');
    if (track) await writeFile(script, track.script);
    await setAside(info, theirs, folder, options);
    const attachments = await attachmentsFor(info, track?.fonts ?? [], folder);
    const args = [
      // AVI and MPEG-PS leave out timestamps that Matroska needs.
      ['-fflags', '+genpts', ...inputArguments(info)],
      track ? ['-f', 'ass', '-i', fileUrl(script)] : [],
      // Without -seek_timestamp, ffmpeg would move each track's first line to 0.
      ...theirs.map(({ index }) => ['-seek_timestamp', '1', '-i', fileUrl(join(folder, `${index}`))]),
      ['-map', '0:V?', '-map', '0:a', ...subtitleArguments(theirs, track), '-map', '0:t?'],
      ...attachments.map(({ path, name, mimeType }, i) => {
        const metadata = `-metadata:s:t:${info.attachments.length + i}`;
        return ['-attach', fileUrl(path), metadata, `filename=${name}`, metadata, `mimetype=${mimeType}`];
      }),
      ['-c', 'copy', '-default_mode', 'passthrough', '-f', 'matroska', fileUrl(destination)],
    ];
    const onTime = (seconds: number) => report(seconds, info.duration);
    await runFfmpeg(args.flat(), { media: info.path, output, signal: options.signal, onTime });
    if (track) await writeLanguageTag(destination, track);
  });
}
