import { readLibraryContent } from '../../core/format/library.ts';
import type { Section } from '../../core/format/types.ts';
import { type MediaStream, probeMedia } from '../ffmpeg/probe.ts';
import { countCues } from './read-tracks.ts';
import type { Library } from '../files/library/load-library.ts';
import { readLocation } from '../files/library/location.ts';

// What `douki info` reports, in the shape of its JSON.

function sectionFacts({ name, duration, source, fingerprint, tracks, fonts }: Section, bytes: number) {
  return {
    kind: 'section' as const,
    name,
    duration,
    bytes,
    source: source && { file: source.file, start: source.start },
    fingerprinter: { name: fingerprint.name, parameters: fingerprint.parameters },
    codes: fingerprint.codes.length / 2,
    tracks: tracks.map(({ language, label, script }) => ({ language, label, cues: countCues(script) })),
    fonts: fonts.map((font) => ({ name: font.name, bytes: font.data.length })),
  };
}

/** The facts of a `.douki` file, or nothing if the file is an index or a catalogue. */
export async function inspectSection(location: string) {
  const { bytes } = await readLocation(location);
  const file = readLibraryContent(bytes, { name: location });
  return file.kind === 'section' ? sectionFacts(file.section, bytes.length) : undefined;
}

export function inspectLibrary({ sections, catalogues }: Library) {
  const listed = sections.map(({ name, duration, languages, location }) => ({ name, duration, languages, location }));
  const summaries = catalogues?.sources.map(({ location, manifest: { files, seconds, revision } }) => ({
    location,
    files,
    seconds,
    revision,
  }));
  return { kind: 'library' as const, sections: listed, ...(summaries && { catalogues: summaries }) };
}

export async function inspectMedia(path: string) {
  const { duration, audio, subtitles, attachments, chapters } = await probeMedia(path);
  const facts = (stream: MediaStream, track: number) => {
    const { codec, language, label, isDefault, flags = [] } = stream;
    return { track, codec, language, title: label, default: isDefault, flags };
  };
  return {
    kind: 'media' as const,
    duration,
    audio: audio.map(facts),
    subtitles: subtitles.map(facts),
    attachments: attachments.map(({ fileName }) => fileName ?? ''),
    chapters,
  };
}
