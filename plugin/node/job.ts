/** How far a long step has come. */
export interface Progress {
  /** What is being done, in words for a person. */
  label: string;
  /** From 0 to 1, where it is known. */
  fraction?: number;
}

/** A track of a video that a job took. */
export interface TrackUse {
  media: string;
  kind: 'audio' | 'subtitles';
  /** Its number among the tracks of its kind, counting from 0. */
  track: number;
  /** How many of that kind there are. */
  of: number;
  /** These may be left out for an only track. */
  language?: string;
  title?: string;
}

/** What every long job takes. */
export interface JobOptions {
  /** Stops the job, which then rejects with the signal's reason and leaves no file behind. */
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
  /** Receives one line for each thing that was skipped or found lacking while the job went on. */
  onWarning?: (message: string) => void;
  /** Is told of each audio or subtitle track that the job takes. */
  onTrack?: (use: TrackUse) => void;
}

/** Returns a function that reports the progress of a step from the seconds of media that it has covered. */
export function stepProgress({ onProgress }: JobOptions, label: string): (seconds: number, total?: number) => void {
  return (seconds, total) => onProgress?.({ label, fraction: total ? Math.min(1, seconds / total) : undefined });
}

/** Passes on the warnings about one input. */
export function warnAbout(
  input: string,
  warnings: readonly { message: string; line?: number }[],
  { onWarning }: JobOptions,
): void {
  for (const { message, line } of warnings) onWarning?.(`${input}${line ? `, line ${line}` : ''}: ${message}`);
}
