// How a subtitle file stands, in words: for the menu, which translates them, and for the userscript's panel.
import type { DoukiState, SubtitleFileState, SyncMethod, SyncStatus } from './types.ts';

/** Translates a text, and puts the tokens in place of `{1}`, `{2}`… */
export type Say = (text: string, ...tokens: string[]) => string;

export const SYNCED: Record<SyncMethod, string> = {
  speech: 'Synced by speech: {1} s',
  track: 'Synced by the video’s own subtitles: {1} s',
  hand: 'Synced by hand: {1} s',
};

export const UNMOVED: Record<Exclude<SyncStatus, 'synced'>, string> = {
  unsynced: 'At its own times. Listening for speech…',
  'in-time': 'Already in time',
  unsure: 'Not sure where it belongs. Mark a line as it is spoken',
  'does-not-fit': 'This file does not fit this video',
  'too-few-lines': 'Too few lines to sync by speech',
  'no-speech': 'No speech has been heard',
};

/** The first phrase is the status, and any others are details. */
export function fileStatus(file: SubtitleFileState, { reason }: Pick<DoukiState, 'reason'>, say: Say): string[] {
  const { status, by, offset, rate, leftOut, warnings } = file;
  const seconds = `${offset < 0 ? '−' : '+'}${Math.abs(offset).toFixed(1)}`;
  const unmoved = status === 'unsynced' && reason ? 'At its own times' : UNMOVED[status as keyof typeof UNMOVED];
  return [
    by && status === 'synced' ? say(SYNCED[by], seconds) : say(unmoved),
    rate !== 1 && say('Speed ×{1}', rate.toFixed(3)),
    file.remembered && say('Remembered from last time'),
    leftOut > 0 && say('Lines left out: {1}', `${leftOut}`),
    warnings.length > 0 && say('Faults in the file: {1}', `${warnings.length}`),
  ].filter((phrase) => phrase !== false);
}

/** A line's own time, as `m:ss`. */
export const clockOf = (seconds: number): string =>
  `${Math.floor(seconds / 60)}:${`${Math.floor(seconds % 60)}`.padStart(2, '0')}`;
