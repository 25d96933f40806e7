import { DoukiError } from '../../../core/errors.ts';
import { readLibraryFile } from '../../../core/format/library.ts';
import { openingOf } from '../../../core/format/sniff.ts';
import type { Section } from '../../../core/format/types.ts';
import { sameFingerprint } from '../../../core/library/fingerprint-map.ts';
import { groupSections } from '../../../core/library/group-sections.ts';
import { readSection, sectionAtHand } from '../../../core/library/read-section.ts';
import { sectionFilesOf } from '../../../core/library/section-files.ts';
import type { GroupedSection, LibraryReader, Opened, SectionFile } from '../../../core/library/types.ts';
import type { LibraryMatcher } from '../../../core/match/library-matcher.ts';
import { toFailure, type Content, type Download, type Failure, type LibraryUpdate } from './protocol.ts';
import { timeSlices } from './slices.ts';

/** Unpacks a player's library files, and keeps its matcher in step with their sections. */
export class Files {
  readonly #matcher: LibraryMatcher;
  readonly #reader: LibraryReader;
  readonly #onChange: () => void;
  /** What each library file holds or lists, in the order of the `syncUrl`. */
  #sources = new Map<string, SectionFile[]>();
  #sections = new Map<string, GroupedSection>();
  /** Changes are made one at a time, so that a file removed while it is being added stays removed. */
  #queue: Promise<unknown> = Promise.resolve();
  #changes = 0;

  constructor(matcher: LibraryMatcher, download: (url: string) => Promise<Download>, onChange: () => void) {
    this.#matcher = matcher;
    this.#reader = { open: async (location) => unpack(location, await download(location)) };
    this.#onChange = onChange;
  }

  /** Whether sections are being added or removed. `onChange` follows. */
  get busy(): boolean {
    return this.#changes > 0;
  }

  set(sources: readonly string[]): Promise<LibraryUpdate> {
    return this.#enqueue(() => {
      this.#sources = new Map(sources.map((source) => [source, this.#sources.get(source) ?? []]));
      return this.#regroup([]);
    });
  }

  add(source: string, download: Download): Promise<LibraryUpdate> {
    return this.#enqueue(() => {
      const { files, errors } = sectionFilesOf(source, unpack(source, download), this.#reader);
      if (this.#sources.has(source)) this.#sources.set(source, files);
      return this.#regroup(errors.map((error) => toFailure(error)));
    });
  }

  async read(name: string): Promise<{ content?: Content; failures: Failure[] }> {
    const grouped = this.#sections.get(name);
    if (!grouped) return { failures: [] };
    const { section, errors } = await readSection(grouped);
    return { content: section && contentOf(section), failures: errors.map((error) => toFailure(error)) };
  }

  async #regroup(failures: Failure[]): Promise<LibraryUpdate> {
    const origins = new Map([...this.#sources].flatMap(([source, files]) => files.map((file) => [file, source])));
    const before = this.#sections;
    const after = new Map<string, GroupedSection>();
    const refused = new Set<SectionFile>();
    const listings: LibraryUpdate['listings'] = [];
    const pause = timeSlices();
    for (const section of groupSections(origins.keys(), before.values())) {
      await pause();
      const { name, duration, fingerprint, languages, files } = section;
      const old = before.get(name);
      const sources = files.flatMap((file) => origins.get(file) ?? []);
      try {
        const isKnown = old?.duration === duration && sameFingerprint(old.fingerprint, fingerprint);
        if (!isKnown) await this.#matcher.add({ name, duration, fingerprint });
      } catch (error) {
        failures.push(toFailure(error, 'corrupt', sources[0]));
        for (const file of files) refused.add(file);
        continue;
      }
      after.set(name, section);
      if (old?.files.length === files.length && old.files.every((file, i) => file === files[i])) continue;
      const held = sectionAtHand(section);
      const complete = files.every((file) => file.section);
      listings.push({ name, languages, sources, complete, content: held && contentOf(held) });
    }
    // Else they would be reported again with each change.
    for (const [source, files] of this.#sources) {
      const usable = files.filter((file) => !refused.has(file));
      this.#sources.set(source, usable);
    }
    const removed = [...before.keys()].filter((name) => !after.has(name));
    for (const name of removed) {
      this.#matcher.remove(name);
      await pause();
    }
    this.#sections = after;
    return { listings, removed, failures };
  }

  #enqueue<Result>(change: () => Promise<Result>): Promise<Result> {
    this.#changes++;
    const result = this.#queue.then(change);
    const done = () => {
      this.#changes--;
      this.#onChange();
    };
    this.#queue = result.then(done, done);
    return result;
  }
}

/** How ASS, WebVTT, SRT and TTML files open. */
const SUBTITLES = /^(\[Script Info\]|WEBVTT|(\d+\s+)?[\d:,.]+ *-->|(<\?xml[^>]*>\s*)?<tt[\s:>])/;

function unpack(name: string, { bytes, url }: Download): Opened {
  if (SUBTITLES.test(openingOf(bytes))) {
    const advice = 'give it as the subtitles option, or to addSubtitles(), to have it synced by speech';
    throw new DoukiError('not-douki', `this is a subtitle file, not a .douki file: ${advice}`, { url: name });
  }
  return { url, contents: [readLibraryFile(bytes, { name })] };
}

function contentOf({ source, tracks, fonts }: Section): Content {
  return {
    source: source && { file: source.file, start: source.start },
    tracks: tracks.map(({ language, label, script }) => ({ language, label, script })),
    // A font may be a view of the whole unpacked file, all of which would be copied with each message.
    fonts: fonts.map(({ name, data }) => ({ name, data: data.slice() })),
  };
}
