import { unzipSync, zipSync } from 'fflate';
import { safeName } from '../../../core/util/file-names.ts';
import { DoukiError, toDoukiError } from '../../../core/util/errors.ts';
import { writeDouki } from '../../../core/format/douki-writer.ts';
import { INDEX_FILE, indexEntryOf, writeIndex } from '../../../core/format/library-index.ts';
import { readLibraryContent, type LibraryContent } from '../../../core/format/library.ts';
import type { Font, Section, SubtitleTrack } from '../../../core/format/types.ts';
import type { TimeRange } from '../../../core/time/ranges.ts';
import { parseScript } from '../../../core/subtitles/ass/parse.ts';
import { renewFonts, withReadableFonts } from '../../../core/subtitles/edit/revise-section.ts';
import { readCandidates } from '../../../core/subtitles/fonts/choose-fonts.ts';
import { splitByCoverage } from '../../../core/subtitles/fonts/split-by-coverage.ts';
import { createSubsetter } from '../../../core/subtitles/fonts/subsetter.ts';
import { plainCues } from '../../../core/subtitles/plain-cues.ts';
import { cutScript } from '../../../core/subtitles/retime.ts';
import { sectionSubtitles } from '../../../core/subtitles/section-subtitles.ts';
import type { SubtitleWarning } from '../../../core/subtitles/types.ts';
import { collectWarnings } from '../../../core/subtitles/warnings.ts';
import type { Subtitles } from '../../render/types.ts';
import { describeWarning } from './inspect.ts';
import type { OnProgress } from './types.ts';

/** The most that a library file, or all that is in a ZIP of them, may weigh. */
const MAX_LIBRARY_SIZE = 128 << 20;

/** A whole script as a section would draw it. What is wrong with its fonts is for `cutSubtitles` to say. */
export function previewScript({ script, styles, fonts }: { script: string; styles?: string[]; fonts: Font[] }): string {
  const kept = styles ? cutScript(script, { start: 0, end: Infinity }, { styles }) : script;
  const quiet = () => {};
  return fonts.length ? withReadableFonts(kept, readCandidates(fonts, quiet), quiet) : kept;
}

/** The characters of a script that the preview has no font for. */
export const missingGlyphs = ({ script, fonts }: Subtitles): string[] => splitByCoverage(script, fonts).missing ?? [];

async function loadSubsetter() {
  const response = await fetch(new URL('harfbuzz-subset.wasm', import.meta.url));
  if (!response.ok) throw new DoukiError('network', `the font subsetter could not be loaded: HTTP ${response.status}`);
  return createSubsetter(await response.arrayBuffer());
}

/** A section's subtitles and fonts, as `douki create` makes them, and its lines as plain text. */
export async function cutSubtitles(input: {
  tracks: (SubtitleTrack & { styles?: string[] })[];
  fonts: Font[];
  range: TimeRange;
}) {
  const { range, fonts } = input;
  const tracks = input.tracks.map(({ styles, script, ...rest }) => ({
    ...rest,
    script: cutScript(script, range, { styles }),
  }));
  const cut = sectionSubtitles(tracks, { fonts, subsetter: fonts.length ? await loadSubsetter() : undefined });
  return describeContents(cut, range.start);
}

/** The same for a reopened section, of which nothing changes that need not. `supplied` fonts have not been in it. */
export async function reviseSubtitles(input: {
  tracks: (SubtitleTrack & { isAsItWas: boolean })[];
  own: Font[];
  supplied: Font[];
  /** The part that is kept, if it has been trimmed. */
  range?: TimeRange;
}) {
  const { range } = input;
  const { warnings, warn } = collectWarnings();
  const faces = readCandidates([...input.own, ...input.supplied], () => {});
  const tracks = input.tracks.map(({ isAsItWas, ...track }) => {
    const script = range && track.script ? cutScript(track.script, range) : track.script;
    return { ...track, script: isAsItWas ? script : withReadableFonts(script, faces, warn) };
  });
  const scripts = tracks.map(({ script }) => parseScript(script));
  const fonts = renewFonts(scripts, input, input.supplied.length ? await loadSubsetter() : undefined, warn);
  return describeContents({ tracks, fonts, warnings }, range?.start ?? 0);
}

function describeContents(
  contents: Pick<Section, 'tracks' | 'fonts'> & { warnings: SubtitleWarning[] },
  origin: number,
) {
  const { tracks, fonts, warnings } = contents;
  const cues = tracks.flatMap(({ script }) => plainCues(script)).sort((a, b) => a.start - b.start);
  return {
    tracks,
    fonts,
    warnings: warnings.map(describeWarning),
    cues: cues.map(({ start, text }) => ({ mediaTime: origin + start, text })),
  };
}

export const toBlob = (bytes: Uint8Array, type: string) => new Blob([bytes as Uint8Array<ArrayBuffer>], { type });

export const pack = (section: Section) => toBlob(writeDouki(section), 'application/octet-stream');

/** A ZIP of each section's `.douki` and their index. */
export function packLibrary(sections: Section[], onProgress: OnProgress): Blob {
  const files = new Map<string, Uint8Array>();
  const taken = new Set<string>();
  const entries = sections.map((section, i) => {
    const stem = safeName(section.name, 'section');
    let path = `${stem}.douki`;
    for (let copy = 2; taken.has(path.normalize().toLowerCase()); copy++) path = `${stem}-${copy}.douki`;
    taken.add(path.normalize().toLowerCase());
    files.set(path, writeDouki(section));
    onProgress((i + 1) / sections.length);
    return indexEntryOf(section, path);
  });
  files.set(INDEX_FILE, new TextEncoder().encode(writeIndex(entries)));
  return toBlob(zipSync(Object.fromEntries(files), { level: 0 }), 'application/zip');
}

/** What a `.douki` file, an index or a ZIP of them holds. A bad file in a ZIP is a warning, and the rest are read. */
export async function unpack({ file, name }: { file: Blob; name: string }) {
  if (file.size > MAX_LIBRARY_SIZE) throw new DoukiError('too-large', 'it is over 128 MiB', { url: name });
  const bytes = new Uint8Array(await file.arrayBuffer());
  const found = { contents: [] as LibraryContent[], warnings: [] as string[] };
  const read = (bytes: Uint8Array, name: string) => {
    const content = readLibraryContent(bytes, { name });
    // A DoukiError does not leave a worker whole.
    if (content.kind !== 'section') found.warnings.push(...content.errors.splice(0).map(({ message }) => message));
    found.contents.push(content);
  };

  if ((await file.slice(0, 2).text()) !== 'PK') {
    read(bytes, name);
    return found;
  }
  for (const [path, content] of unzipSections(bytes, name)) {
    try {
      read(content, path);
    } catch (error) {
      found.warnings.push(toDoukiError(error).message);
    }
  }
  return found;
}

function unzipSections(bytes: Uint8Array, url: string): [string, Uint8Array][] {
  let total = 0;
  try {
    const files = unzipSync(bytes, {
      filter({ name, size, originalSize }) {
        if (!/(^|\/)[^./][^/]*\.douki$/i.test(name)) return false;
        total += Math.max(size, originalSize);
        if (total > MAX_LIBRARY_SIZE) throw new DoukiError('too-large', 'it unpacks to over 128 MiB');
        return true;
      },
    });
    if (!total) throw new DoukiError('not-douki', 'this ZIP holds no .douki file');
    return Object.entries(files);
  } catch (error) {
    throw toDoukiError(error, 'corrupt', url);
  }
}
