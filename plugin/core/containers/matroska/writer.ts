import type { Bytes } from '../../util/bytes.ts';
import { type Piece, sizeOf, Splice } from '../splice.ts';
import type { Chapter, TextBlock, TrackTraits } from '../types.ts';
import { chaptersElement } from './chapters.ts';
import { ClusterWriter, type CuePoint } from './cluster-writer.ts';
import { element, float, header, randomUid, uint } from './ebml-writer.ts';
import { dataOf, type Element, uintOf } from './ebml.ts';
import type { MatroskaFile } from './file.ts';
import { ID, TRACK_TYPE } from './schema.ts';
import { flagElements } from './tracks.ts';

/** `language` is a BCP 47 tag. A default track takes that flag from the subtitle tracks that the file already has. */
export interface NewTextTrack extends TrackTraits {
  codec: string;
  codecPrivate: string;
  blocks: readonly TextBlock[];
  /** Whether it is listed before the file's own subtitle tracks, for players that take the first. */
  isFirst?: boolean;
  /** The ISO 639-2 code, for players that do not read BCP 47. */
  legacyLanguage: string;
}

export interface NewAttachment {
  name: string;
  mediaType: string;
  data: Uint8Array;
}

const EBML_HEADER = element(ID.EBML, [
  element(ID.EBMLVersion, 1),
  element(ID.EBMLReadVersion, 1),
  element(ID.EBMLMaxIDLength, 4),
  element(ID.EBMLMaxSizeLength, 8),
  element(ID.DocType, 'matroska'),
  element(ID.DocTypeVersion, 4),
  element(ID.DocTypeReadVersion, 2),
]);

const encode = (elements: Element[]) => elements.map(({ id, data }) => element(id, data));

/**
 * An MKV or WebM file with text tracks and attachments added, and a fresh seek index. Everything else is kept byte for byte.
 * The result refers to the file rather than copying it, so it takes little memory however large it is.
 * `chapters` are for a file that has none.
 */
export async function addTextTracks(
  file: MatroskaFile,
  { tracks, attachments, chapters }: { tracks: NewTextTrack[]; attachments: NewAttachment[]; chapters: Chapter[] },
  onProgress?: (fraction: number) => void,
): Promise<Splice> {
  const firstNumber = 1 + Math.max(...file.tracks.map((entry) => uintOf(entry, ID.TrackNumber, 0)));
  const ticks = (seconds: number) => Math.max(0, Math.round(seconds / file.tick));
  const added = tracks.map((track, i) => ({ ...track, number: firstNumber + i }));
  const blocks = added.flatMap(({ blocks, number }) =>
    blocks.map(({ start, end, data }) => ({
      track: number,
      time: ticks(start),
      duration: ticks(end) - ticks(start),
      data: new TextEncoder().encode(data),
    })),
  );

  const clusters = new ClusterWriter(
    file,
    blocks.filter(({ duration }) => duration > 0).sort((a, b) => a.time - b.time),
  );
  await clusters.write(file.clusters(onProgress));

  const takesDefault = tracks.some(({ isDefault }) => isDefault);
  const entries = file.tracks.map((entry) => keptTrackEntry(entry, takesDefault));
  const firstSubtitles = file.tracks.findIndex((entry) => uintOf(entry, ID.TrackType, 0) === TRACK_TYPE.subtitle);
  const early = added.filter(({ isFirst }) => isFirst && firstSubtitles >= 0);
  entries.splice(firstSubtitles, 0, ...early.map(newTrackEntry));
  entries.push(...added.filter((track) => !early.includes(track)).map(newTrackEntry));
  const head = new Map<number, Piece[]>([
    [ID.Info, [info(file, clusters.lastTime)]],
    [ID.Tracks, [element(ID.Tracks, entries)]],
  ]);
  const files = await attachedFiles(file, attachments);
  if (files.length) head.set(ID.Attachments, [header(ID.Attachments, totalSize(files)), ...files]);
  const ownChapters = file.spans.get(ID.Chapters);
  if (ownChapters || chapters.length) head.set(ID.Chapters, [ownChapters ?? chaptersElement(chapters)]);
  for (const span of file.extras.values()) {
    const pieces = head.get(span.id) ?? [];
    pieces.push(span);
    head.set(span.id, pieces);
  }
  return assemble(head, clusters);
}

const totalSize = (pieces: Piece[]) => pieces.reduce((size, piece) => size + sizeOf(piece), 0);

function assemble(head: Map<number, Piece[]>, clusters: ClusterWriter): Splice {
  // Positions take a fixed 8 bytes, so that the seek head's size does not depend on what it says.
  const seek = (id: number, position: number) =>
    element(ID.Seek, [element(ID.SeekID, id), element(ID.SeekPosition, uint(position, 8))]);
  const ids = [...head.keys(), ID.Cues];
  let position = element(
    ID.SeekHead,
    ids.map((id) => seek(id, 0)),
  ).length;

  const seeks: Bytes[] = [];
  for (const [id, pieces] of head) {
    seeks.push(seek(id, position));
    position += totalSize(pieces);
  }
  const cues = seekIndex(clusters.cuePoints, position);
  position += clusters.output.size;
  seeks.push(seek(ID.Cues, position));

  const output = new Splice();
  const start = [EBML_HEADER, header(ID.Segment, position + cues.length), element(ID.SeekHead, seeks)];
  for (const piece of [...start, ...[...head.values()].flat()]) output.add(piece);
  output.addAll(clusters.output);
  output.add(cues);
  return output;
}

function info(file: MatroskaFile, lastTime: number): Bytes {
  // A recording does not state its length, and without one a player has no seek bar.
  const duration = dataOf(file.info, ID.Duration) ?? float(lastTime);
  const rest = file.info.filter(({ id }) => id !== ID.Duration);
  return element(ID.Info, [...encode(rest), element(ID.Duration, duration)]);
}

function keptTrackEntry(entry: Element[], yieldsDefault: boolean): Bytes {
  if (!yieldsDefault || uintOf(entry, ID.TrackType, 0) !== TRACK_TYPE.subtitle) {
    return element(ID.TrackEntry, encode(entry));
  }
  const rest = entry.filter(({ id }) => id !== ID.FlagDefault);
  return element(ID.TrackEntry, [...encode(rest), element(ID.FlagDefault, 0)]);
}

function newTrackEntry(track: NewTextTrack & { number: number }): Bytes {
  return element(ID.TrackEntry, [
    element(ID.TrackNumber, track.number),
    element(ID.TrackUID, randomUid()),
    element(ID.TrackType, TRACK_TYPE.subtitle),
    element(ID.FlagDefault, Number(track.isDefault)),
    ...flagElements(track),
    element(ID.FlagLacing, 0),
    ...(track.label ? [element(ID.Name, track.label)] : []),
    element(ID.Language, track.legacyLanguage),
    element(ID.LanguageBCP47, track.language),
    element(ID.CodecID, track.codec),
    element(ID.CodecPrivate, track.codecPrivate),
  ]);
}

/** The file's own attachments, then those that it does not have yet, under names that are free. */
async function attachedFiles(file: MatroskaFile, attachments: NewAttachment[]): Promise<Piece[]> {
  const existing = await file.attachments();
  const pieces: Piece[] = existing.map(({ span }) => span);
  const names = new Set(existing.map(({ name }) => name));
  for (const added of attachments) {
    let isAttached = false;
    for (const { data } of existing.filter(({ data }) => sizeOf(data) === added.data.length)) {
      isAttached ||= (await file.read(data.start, data.end)).every((byte, i) => byte === added.data[i]);
    }
    if (isAttached) continue;
    let { name } = added;
    for (let copy = 2; names.has(name); copy++) name = `${copy}-${added.name}`;
    names.add(name);
    pieces.push(
      element(ID.AttachedFile, [
        element(ID.FileName, name),
        element(ID.FileMediaType, added.mediaType),
        element(ID.FileData, added.data),
        element(ID.FileUID, randomUid()),
      ]),
    );
  }
  return pieces;
}

function seekIndex(points: CuePoint[], clustersStart: number): Bytes {
  const encodePoint = ({ time, duration, track, cluster, offset }: CuePoint) =>
    element(ID.CuePoint, [
      element(ID.CueTime, time),
      element(ID.CueTrackPositions, [
        element(ID.CueTrack, track),
        element(ID.CueClusterPosition, clustersStart + cluster),
        element(ID.CueRelativePosition, offset),
        ...(duration ? [element(ID.CueDuration, duration)] : []),
      ]),
    ]);
  return element(ID.Cues, points.toSorted((a, b) => a.time - b.time).map(encodePoint));
}
