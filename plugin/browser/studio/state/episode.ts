import { computed, signal } from '@preact/signals';
import { offersOf, type OwnTrack } from '../../../core/season/dialogue.ts';
import type { Recording } from '../jobs/hearing.ts';
import type { JobResult } from '../jobs/run-job.ts';
import type { MediaTrack } from '../jobs/types.ts';
import type { Outcome } from './derived.ts';
import { folderOf, pathOf } from './dropped-files.ts';
import type { Media } from './media.ts';

/** A subtitle track whose script is left to the browser to keep. `file` is where it came from, if not from the video. */
export type TrackSummary = Omit<MediaTrack, 'script' | 'styles'> & OwnTrack & { text: Blob; file?: File };

function summarise({
  id,
  language,
  label,
  isDefault,
  flags,
  lineCount,
  fileName,
  songs,
  script,
}: MediaTrack): TrackSummary {
  return { id, language, label, isDefault, flags, lineCount, fileName, songs, text: new Blob([script]) };
}

export interface Found extends Omit<JobResult<'match'>, 'warnings' | 'files' | 'recording'> {
  /** Seconds. */
  duration: number;
  /** The audio track that the matches were found in. */
  audioTrack: number;
  /** What could not be read of the file. */
  warnings: string[];
}

/**
 * One video of a season. Its fonts and sound are read again whenever they are needed and never kept here,
 * and its subtitles and peaks are Blobs, which the browser may keep on disk.
 */
export class Episode {
  /** The subtitle files that were dropped for it. */
  readonly subtitles = signal<TrackSummary[]>([]);
  /** Its own tracks, once it has been opened. */
  private readonly embedded = signal<TrackSummary[]>([]);
  /** All of those, the likeliest to be the dialogue first. */
  readonly offers = computed(() => offersOf(this.file.name, [...this.embedded.value, ...this.subtitles.value]));
  /** The id of the track to merge with, or empty for none, where a choice was made for this episode alone. */
  readonly mergeWith = signal<string | undefined>(undefined);
  /** `idle` is waiting for its turn. */
  readonly search = signal<Outcome<Found>>({ status: 'idle' });
  /** How far the search is. */
  readonly progress = signal<{ stage: 'Reading' | 'Listening'; fraction?: number }>({ stage: 'Reading' });
  /** Where one was chosen. */
  audioTrack?: number;
  /** What was learnt when it was first opened. `audioTrack` is its main one. */
  facts?: Pick<Media, 'duration' | 'audioTracks' | 'audioTrack' | 'warnings'>;
  /** By audio track. */
  readonly recordings = new Map<number, Recording>();
  private searching?: AbortController;

  constructor(readonly file: File) {}

  get found(): Found | undefined {
    const { status, value } = this.search.value;
    return status === 'done' ? value : undefined;
  }

  get isPending(): boolean {
    return ['idle', 'working'].includes(this.search.value.status);
  }

  /** Marks the search as begun. The signal aborts if it is cancelled or has to begin again. */
  begin(): AbortSignal {
    this.searching = new AbortController();
    this.progress.value = { stage: 'Reading' };
    this.search.value = { status: 'working', value: this.search.peek().value };
    return this.searching.signal;
  }

  /** Puts it back in the queue. */
  requeue(): void {
    this.searching?.abort();
    this.search.value = { status: 'idle', value: this.search.peek().value };
  }

  cancel(): void {
    if (!this.isPending) return;
    this.searching?.abort();
    this.search.value = { status: 'cancelled' };
  }

  noteOpened({ tracks, duration, audioTracks, audioTrack, warnings }: Media) {
    if (!this.facts) this.embedded.value = tracks.map(summarise);
    return (this.facts ??= { duration, audioTracks, audioTrack, warnings });
  }

  /** Adds a subtitle file, in place of an earlier one of its path. One in the video's own folder was only found there. */
  addSubtitles(track: MediaTrack, file: File, isChosen = false): void {
    const [root, ownRoot] = [file, this.file].map((each) => folderOf(each).split('/')[0]);
    const added = {
      ...summarise(track),
      id: pathOf(file),
      file,
      path: pathOf(file),
      isGiven: !root || root !== ownRoot,
    };
    this.subtitles.value = [...this.subtitles.value.filter(({ id }) => id !== added.id), added];
    this.mergeWith.value = isChosen ? added.id : undefined;
  }
}
