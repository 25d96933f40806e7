// What the panel knows of a document's videos and can ask of them: plain data, since they may be in another frame.
import type { Controller } from '../player/controller.ts';
import type { DoukiState, SubtitleLine } from '../player/types.ts';

export interface VideoStatus extends DoukiState {
  playing: boolean;
  /** The names of the sections that have matched. */
  found: string[];
  hasHeard: boolean;
  /** Why the latest subtitle file could not be added, or ''. */
  fileProblem: string;
}

export interface DocumentStatus {
  /** The one that the viewer most likely means. */
  video?: VideoStatus;
  /** The latest failure of each library by its alias, and any other under ''. */
  problems: [alias: string, cause: string][];
}

export type Choice = { enabled: boolean } | { language: string } | { nudge: number };

/** The lines of a subtitle file, and the index of the one on screen or nearest to it. */
export interface Lines {
  all: readonly SubtitleLine[];
  current: number;
}

/** With matches or a subtitle file if any has, and playing if any is. */
export function likeliest<Item>(items: Item[], videoOf: (item: Item) => VideoStatus | undefined): Item | undefined {
  const rank = (video?: VideoStatus) =>
    video ? (video.found.length + video.subtitles.length > 0 ? 2 : 0) + (video.playing ? 1 : 0) : -1;
  return [...items].sort((a, b) => rank(videoOf(b)) - rank(videoOf(a)))[0];
}

export const statusOf = (video: HTMLVideoElement, { state, matches, heard, fileProblem }: Controller): VideoStatus => ({
  ...state,
  playing: !video.paused,
  found: [...new Set(matches.map(({ section }) => section))].filter(
    (name) => !state.subtitles.some((file) => file.name === name),
  ),
  hasHeard: heard.length > 0,
  fileProblem,
});

export function applyChoice(controller: Controller, choice: Choice): void {
  if ('enabled' in choice) controller.setEnabled(choice.enabled);
  else if ('language' in choice) controller.setLanguage(choice.language);
  else controller.nudge(choice.nudge);
}
