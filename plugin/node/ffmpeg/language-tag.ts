// ffmpeg gives a Matroska track three letters of language, and no BCP 47 tag. Room for one is kept at the end of the
// track's title, and the list of tracks is then written over in place.
import { open } from 'node:fs/promises';
import { concat } from '../../core/util/bytes.ts';
import { element, uint } from '../../core/containers/matroska/ebml-writer.ts';
import { textOf } from '../../core/containers/matroska/ebml.ts';
import { MatroskaFile } from '../../core/containers/matroska/file.ts';
import { ID } from '../../core/containers/matroska/schema.ts';
import { withFileSource } from '../files/file-source.ts';

/** A Void element's ID and an eight-byte size. */
const VOID_HEADER_SIZE = 9;

/** What to end the title with. A bare language needs no tag. */
export const roomForTag = (language: string): string =>
  language.includes('-') ? '_'.repeat(element(ID.LanguageBCP47, language).length + VOID_HEADER_SIZE) : '';

export async function writeLanguageTag(path: string, { title, language }: { title: string; language: string }) {
  const room = roomForTag(language);
  if (!room) return;
  const { tracks, spans } = await withFileSource(path, undefined, (source) => MatroskaFile.open(source));
  const entries = tracks.map((entry) => {
    const isOurs = textOf(entry, ID.Name).endsWith(room);
    const children = entry.map(({ id, data }) => element(id, isOurs && id === ID.Name ? title : data));
    return element(ID.TrackEntry, isOurs ? [...children, element(ID.LanguageBCP47, language)] : children);
  });
  const { dataStart, end } = spans.get(ID.Tracks) as { dataStart: number; end: number };
  const used = concat(entries);
  const spare = end - dataStart - used.length - VOID_HEADER_SIZE;
  const bytes = concat([used, [ID.Void, 1], uint(spare, 7), new Uint8Array(spare)]);
  const handle = await open(path, 'r+');
  await handle.write(bytes, 0, bytes.length, dataStart).finally(() => handle.close());
}
