// What a season's sync remembers of each episode, so that a rerun can tell a finished output from an outdated one, and
// both from somebody's own file. Records lie in the data folder, so that the outputs' folder holds nothing else.
import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { DoukiError } from '../../core/util/errors.ts';
import { type FileStamp, stampOf, stateOf } from '../files/file-stamp.ts';
import { defaultLibrary } from '../files/library/default-library.ts';
import type { Library } from '../files/library/load-library.ts';
import { statOf } from '../files/read.ts';
import { containerOf } from '../files/season-zip.ts';
import { writeWhole } from '../files/write.ts';
import { sidecarsOf } from './find-subtitles.ts';
import type { SyncOptions, SyncResult } from './sync-media.ts';

const VERSION = 1;
/** The options that change what is written. */
const SETTINGS = [
  ...['format', 'language', 'audioTrack', 'embedFonts', 'merge', 'subtitleTrack', 'subtitles', 'tolerance'],
  ...['encoding', 'segmentDuration', 'mpegTs'],
] as (keyof SyncOptions)[];

interface Stored {
  version: number;
  media: string;
  /** A hash of all that the output was made from. */
  inputs: string;
  stamps: Record<string, FileStamp>;
  result: SyncResult;
}

/** What a run is to do with an episode. `redo` says why its output may be replaced. */
export type Standing = { finished?: SyncResult; redo?: string };

const digest = (data: string | Uint8Array) => createHash('sha256').update(data).digest('hex');

async function versionOf(path: string | undefined) {
  const stats = path === undefined ? undefined : await statOf(await containerOf(path));
  return stats && [stats.size, stats.mtimeMs];
}

/** One episode's record. */
export class SyncRecord {
  constructor(
    private readonly plan: { media: string; output: string },
    private readonly library: Library,
    private readonly options: SyncOptions & { dataDir?: string },
  ) {}

  /** With no record, or another episode's, there is nothing to go by: an output that exists is then not ours. */
  async standing(): Promise<Standing> {
    const stored = await this.read();
    if (stored?.version !== VERSION || stored.media !== resolve(this.plan.media)) return {};
    const files = Object.entries(stored.stamps);
    const states = await Promise.all(files.map(([path, stamp]) => stateOf(path, stamp)));
    if (states.includes('changed')) {
      const message = 'this file was changed after it was written; use --force to replace it';
      throw new DoukiError('exists', message, { url: files[states.indexOf('changed')][0] });
    }
    const isPresent = states.some((state) => state !== 'missing');
    if (states.some((state) => state !== 'whole')) return isPresent ? { redo: 'was not whole' } : {};
    if (stored.inputs === (await this.inputs(stored.result))) return { finished: stored.result };
    return isPresent ? { redo: 'was out of date' } : {};
  }

  /** A record that cannot be written costs only a warning, since the episode itself is done. */
  async save(result: SyncResult): Promise<void> {
    const { media, output } = this.plan;
    try {
      const stamps: Stored['stamps'] = {};
      for (const file of result.files) stamps[resolve(file)] = await stampOf(file);
      const stored: Stored = {
        version: VERSION,
        media: resolve(media),
        inputs: await this.inputs(result),
        stamps,
        result,
      };
      await writeWhole(await this.path(), JSON.stringify(stored), { force: true });
    } catch (error) {
      if (!(error instanceof DoukiError)) throw error;
      this.options.onWarning?.(`${error.message}, so a rerun will not know that ${output} is finished`);
    }
  }

  private async path(): Promise<string> {
    const name = digest(resolve(this.plan.output)).slice(0, 32);
    return join(dirname(await defaultLibrary(this.options.dataDir)), 'synced', `${name}.json`);
  }

  /** A record that is missing or damaged is no record. */
  private async read(): Promise<Stored | undefined> {
    const text = readFile(await this.path(), 'utf8');
    return text.then((json) => JSON.parse(json) as Stored).catch(() => undefined);
  }

  /** Any section's audio could change the matches, but only the subtitles of those that matched change the output. */
  private async inputs({ matches }: SyncResult): Promise<string> {
    const { plan, library, options } = this;
    const sections = [];
    // A catalogue's sections are not known until they are heard, so its revision stands for them.
    const catalogues = library.catalogues?.sources.map(({ manifest }) => manifest);
    for (const listed of library.sections.filter(({ name }) => !library.catalogues?.found.has(name))) {
      const { buffer, byteOffset, byteLength } = listed.fingerprint.codes;
      const isMatched = matches.some(({ section }) => section === listed.name);
      const { tracks = [], fonts = [] } = isMatched ? await listed.read(options.signal) : {};
      const audio = digest(new Uint8Array(buffer, byteOffset, byteLength));
      sections.push([listed.name, audio, tracks, fonts.map(({ data }) => digest(data))]);
    }
    const sidecars = options.merge ? [options.subtitles ?? (await sidecarsOf(plan.media))].flat() : [];
    const files = await Promise.all([plan.media, sidecars.at(0), ...sidecars.slice(1)].map(versionOf));
    return digest(JSON.stringify([files, SETTINGS.map((name) => options[name]), sections, catalogues]));
  }
}
