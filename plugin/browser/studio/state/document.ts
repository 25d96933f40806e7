// The track that Make is previewing, as the one document that every tool edits, with its history.
import { batch, computed, effect, signal } from '@preact/signals';
import { NO_HISTORY, record, travel, type History } from '../../../core/subtitles/edit/history.ts';
import { readLines, type ScriptLine } from '../../../core/subtitles/edit/lines.ts';
import type { LyricsDocument } from '../../../core/subtitles/edit/lyrics.ts';
import { styleRanges } from '../../../core/subtitles/style-ranges.ts';
import type { MediaTrack } from '../jobs/types.ts';
import { stable } from './derived.ts';
import { project, updateTrack } from './make.ts';
import { previewTrack } from './preview.ts';

const NO_ROWS: LyricsDocument['untimed'] = [];

export const documentOf = (track: MediaTrack | undefined): LyricsDocument => ({
  script: track?.script ?? '',
  untimed: track?.untimed ?? NO_ROWS,
});

const keyOf = ({ script, untimed }: LyricsDocument) => [script, JSON.stringify(untimed)];
export const isSameDocument = (a: LyricsDocument, b: LyricsDocument | undefined) =>
  a.script === b?.script && keyOf(a)[1] === keyOf(b)[1];

export const edited = stable(() => documentOf(previewTrack.value), keyOf);

/** The lines of a script that was just made, where the edit knew them without reading it. */
let known: { script: string; lines?: ScriptLine[] } | undefined;
const script = computed(() => edited.value.script);
export const allLines = computed(() => (known?.script === script.value && known.lines) || readLines(script.value));

/** The chosen line, by its line number in the script. */
export const chosenLine = signal<number | undefined>(undefined);

/** The chosen line is in the history too, so that an undo shows what it undid. */
type Step = LyricsDocument & { chosen: number | undefined };
const histories = signal<Record<string, { history: History<Step>; last: Step } | undefined>>({});
const historyKey = computed(() => `${project.value?.id} ${previewTrack.value?.id}`);

/** A change from elsewhere, by another tab or by a file that is dropped in again, is a step too. */
export const history = computed((): History<Step> => {
  const own = histories.value[historyKey.value];
  if (!own) return NO_HISTORY;
  return isSameDocument(edited.value, own.last) ? own.history : record(own.history, own.last);
});

effect(() => {
  const [key, present] = [historyKey.value, edited.value];
  // Its number may be another line's now.
  if (!isSameDocument(present, histories.peek()[key]?.last)) chosenLine.value = undefined;
});
effect(() => {
  void historyKey.value;
  chosenLine.value = undefined;
});

/** `retyped` is the script's lines, if only their text has changed. */
function show(next: Step, nextHistory: History<Step>, retyped?: ScriptLine[]): void {
  const track = previewTrack.value;
  if (!track) return;
  const { script, untimed } = next;
  known = { script, lines: retyped };
  batch(() => {
    histories.value = { ...histories.value, [historyKey.value]: { history: nextHistory, last: next } };
    updateTrack(track.id, { script, untimed, styles: retyped ? track.styles : styleRanges(script), isEdited: true });
    chosenLine.value = next.chosen;
  });
}

const present = (): Step => ({ ...edited.value, chosen: chosenLine.value });

/** Changes the document, as a step that can be undone. Changes in a row with the same `gesture` are one step. */
export function rewrite(
  change: Partial<LyricsDocument>,
  { chosen = chosenLine.value, gesture, retyped }: { chosen?: number; gesture?: unknown; retyped?: ScriptLine[] } = {},
): void {
  const next = { ...edited.value, ...change, chosen };
  if (!isSameDocument(edited.value, next)) show(next, record(history.value, present(), gesture), retyped);
}

export function step(direction: 'undo' | 'redo'): void {
  const next = travel(history.value, present(), direction);
  if (next) show(next.state, next.history);
}
