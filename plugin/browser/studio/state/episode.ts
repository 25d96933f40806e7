import { signal } from '@preact/signals';
import type { JobResult } from '../jobs/run-job.ts';
import type { MediaFacts, MediaTrack } from '../jobs/types.ts';
import type { Outcome } from './derived.ts';

/** A subtitle track without its text. `file` is where to read that, unless it is inside the video. */
export type TrackSummary = Pick<MediaTrack, 'id' | 'language' | 'label' | 'fileName' | 'songs'> & { file?: File };

export function summarise({ id, language, label, fileName, songs }: MediaTrack, file?: File): TrackSummary {
  return { id, language, label, fileName, songs, file };
}

/** A video's own tracks, the likeliest to be the dialogue first. */
export const embeddedIn = ({ tracks, likeliest }: MediaFacts): TrackSummary[] =>
  tracks.toSorted((a, b) => likeliest.indexOf(a.id) - likeliest.indexOf(b.id)).map((track) => summarise(track));

export interface Found extends Omit<JobResult<'match'>, 'warnings' | 'files'> {
  /** Seconds. */
  duration: number;
  embedded: TrackSummary[];
  /** The audio track that the matches were found in. */
  audioTrack: number;
  /** What could not be read of the file. */
  warnings: string[];
}

/**
 * One video of a season. Its subtitles, fonts and sound are read again whenever they are needed and never kept here,
 * so that a long season takes no more memory than a short one.
 */
export class Episode {
  /** The subtitle files that were dropped for it. */
  readonly subtitles = signal<TrackSummary[]>([]);
  /** The id of the track to merge with, or empty for none, where a choice was made for this episode alone. */
  readonly mergeWith = signal<string | undefined>(undefined);
  /** `idle` is waiting for its turn. */
  readonly search = signal<Outcome<Found>>({ status: 'idle' });
  /** How far the search is. */
  readonly progress = signal<{ stage: 'Reading' | 'Listening'; fraction?: number }>({ stage: 'Reading' });
  /** How the last saving of the season went for it. */
  readonly saved = signal<{ error?: string; warnings: string[] } | undefined>(undefined);
  /** Where one was chosen. */
  audioTrack?: number;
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
    this.saved.value = undefined;
    this.search.value = { status: 'idle', value: this.search.peek().value };
  }

  cancel(): void {
    if (!this.isPending) return;
    this.searching?.abort();
    this.search.value = { status: 'cancelled' };
  }

  /** Adds a subtitle file, in place of an earlier one of its name. It becomes the one to merge with. */
  addSubtitles(added: TrackSummary): void {
    this.subtitles.value = [...this.subtitles.value.filter(({ id }) => id !== added.id), added];
    this.mergeWith.value = undefined;
  }
}
