import type { Manifest } from '../format/catalogue/manifest.ts';
import type { LibraryContent } from '../format/library.ts';
import type { Section } from '../format/types.ts';
import type { MatchableSection } from '../match/types.ts';

// A location is a URL, or whatever else the host's reader can open: a path, or the name of a dropped file.

/** What a reader found at a location. */
export interface Opened {
  /** Where redirects ended; without any, the location itself. */
  url: string;
  /** One file, or those of an archive. */
  contents: LibraryContent[];
}

/** All that a host has to supply. It chooses how bytes are fetched, and on which thread they are unpacked. */
export interface LibraryReader {
  open(location: string, signal?: AbortSignal): Promise<Opened>;
  /** Reads a part of a catalogue. */
  read(location: string, signal?: AbortSignal): Promise<Uint8Array>;
  /** Where the relative `url` of an entry leads from the index at `base`. Default: as URLs resolve. */
  locate?(url: string, base: string): string;
  /** Whether a section that an index names stays in memory once it has been read. Default true. */
  keep?: boolean;
}

/** A catalogue whose manifest has been read. It is plain data, so that it can be sent to a worker. */
export interface CatalogueSource {
  location: string;
  /** Where redirects ended. */
  url: string;
  manifest: Manifest;
}

/** One `.douki` file of a library. If an index listed it, it has not been read yet. */
export interface SectionFile extends MatchableSection {
  location: string;
  /** The language of each subtitle track. */
  languages: string[];
  /** Its content, where that is in memory. */
  section?: Section;
  read(signal?: AbortSignal): Promise<Section>;
}

/** A section of a library: all the files that have one fingerprint. Its name is unique in the library. */
export interface GroupedSection extends MatchableSection {
  /** The name that a file gave it, before that was made unique. */
  givenName: string;
  languages: string[];
  /** In the library's order, which is also that of their tracks. */
  files: SectionFile[];
}
