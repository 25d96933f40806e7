// Editing the lines of the track that Make is previewing.
import { batch, computed, effect, signal } from '@preact/signals';
import { overlaps, type TimeRange } from '../../../core/time/ranges.ts';
import { halvesOf, MIN_LINE_DURATION } from '../../../core/subtitles/edit/halves.ts';
import { NO_HISTORY, record, travel, type History } from '../../../core/subtitles/edit/history.ts';
import { groupLayers, layersOf } from '../../../core/subtitles/edit/layers.ts';
import * as edit from '../../../core/subtitles/edit/lines.ts';
import { emptyLyrics, lyricText, withTranslationsMoved } from '../../../core/subtitles/edit/lyrics.ts';
import { LYRICS_STYLE, presetOf, PRESETS } from '../../../core/subtitles/edit/presets.ts';
import { withVisibleText } from '../../../core/subtitles/edit/visible-text.ts';
import { styleRanges } from '../../../core/subtitles/style-ranges.ts';
import type { MediaTrack } from '../jobs/types.ts';
import { draft, project, updateDraft, updateProject, updateTrack } from './make.ts';
import { chosenTrack, draftId, previewTrack } from './preview.ts';
import { clamp, lyricsTrackId, stylesIn } from './project.ts';

/** Seconds that a new line lasts. A judgement: a usual line. */
const NEW_LINE_DURATION = 3;

/** What the side of the Make view is showing. */
export const tool = signal<'sections' | 'lines' | 'lyrics'>('sections');
/** The chosen line, by its line number in the script. */
export const chosenLine = signal<number | undefined>(undefined);

/** Whether every event is listed, and edited alone with its tags. */
export const showsTags = signal(false);

/** The chosen line is in the history too, so that an undo shows what it undid. */
type Step = { script: string; chosen: number | undefined };
const histories = signal<Record<string, History<Step> | undefined>>({});
const historyKey = computed(() => `${project.value?.id} ${previewTrack.value?.id}`);
export const history = computed(() => histories.value[historyKey.value] ?? NO_HISTORY);

export const script = computed(() => previewTrack.value?.script ?? '');
const allLines = computed(() => edit.readLines(script.value));
const omitted = computed(() => draft.value?.omitted[previewTrack.value?.id ?? '']);

/** The lines that the section keeps, in order of time. */
const kept = computed(() => {
  const range = draft.value;
  const isKept = (line: edit.ScriptLine) => range && overlaps(line, range) && !omitted.value?.includes(line.style);
  return allLines.value.filter(isKept).sort((a, b) => a.start - b.start);
});
/** The same without shapes, and with a line that is drawn in several layers once. */
export const wordedLines = computed(() => groupLayers(kept.value).map(([first]) => first));
export const lines = computed(() => (showsTags.value ? kept.value : wordedLines.value));
export const line = computed(() => kept.value.find(({ source }) => source.number === chosenLine.value));
/** What an edit of the chosen line changes. */
export const layers = computed(() => {
  if (!line.value) return [];
  return showsTags.value ? [line.value] : layersOf(line.value, allLines.value);
});

effect(() => {
  void draftId.value;
  tool.value = 'sections';
});
effect(() => {
  void historyKey.value;
  chosenLine.value = undefined;
});

export function editLines(): void {
  batch(() => {
    // Or else deleting its last line would bring up another track.
    chosenTrack.value = previewTrack.value?.id;
    tool.value = 'lines';
  });
}

function show(next: Step, nextHistory: History<Step>): void {
  const id = previewTrack.value?.id;
  if (id === undefined) return;
  batch(() => {
    histories.value = { ...histories.value, [historyKey.value]: nextHistory };
    updateTrack(id, { script: next.script, styles: styleRanges(next.script), isEdited: true });
    chosenLine.value = next.chosen;
  });
}

const present = (): Step => ({ script: script.value, chosen: chosenLine.value });

/** Replaces the script, as a step that can be undone. Changes in a row with the same `gesture` are one step. */
export function rewrite(
  next: string,
  { chosen = chosenLine.value, gesture }: { chosen?: number; gesture?: unknown } = {},
) {
  if (next !== script.value) show({ script: next, chosen }, record(history.value, present(), gesture));
}

export function step(direction: 'undo' | 'redo'): void {
  const next = travel(history.value, present(), direction);
  if (next) show(next.state, next.history);
}

export function retimeLine({ start, end }: TimeRange): void {
  const changes = layers.value.map((layer): [edit.ScriptLine, TimeRange] => [layer, { start, end }]);
  rewrite(edit.changeLines(script.value, withTranslationsMoved(allLines.value, changes)));
}

/** One spell of typing: the texts that it began with, by line number, and the script that it has made. */
let typing: { texts: Map<number, string>; made?: string } | undefined;

/** Each change is made to the text as it was, so that a syllable which is deleted and typed again keeps its tags. */
export function typeText(typed: string): void {
  if (typing?.made !== script.value) {
    typing = { texts: new Map(layers.value.map(({ source, text }) => [source.number, text])) };
  }
  const { texts } = typing;
  const changes = allLines.value.flatMap((each): [edit.ScriptLine, edit.LineChange][] => {
    const before = texts.get(each.source.number);
    return before === undefined ? [] : [[each, { text: showsTags.value ? typed : withVisibleText(before, typed) }]];
  });
  typing.made = edit.changeLines(script.value, changes);
  rewrite(typing.made, { gesture: typing });
}

export const stopTyping = () => (typing = undefined);

/** `range` with one edge, or the whole of it, moved to `time`: as far as leaves some of it in the section. */
export function moved({ start, end }: TimeRange, part: keyof TimeRange | 'whole', time: number): TimeRange {
  const section = draft.value ?? { start, end };
  const [earliestEnd, latestStart] = [section.start + MIN_LINE_DURATION, section.end - MIN_LINE_DURATION];
  const round = (seconds: number) => Math.round(seconds * 100) / 100;
  if (part === 'start') return { start: round(clamp(time, 0, Math.min(latestStart, end - MIN_LINE_DURATION))), end };
  if (part === 'end') {
    const least = Math.max(earliestEnd, start + MIN_LINE_DURATION);
    return { start, end: round(clamp(time, least, project.value?.source.duration ?? end)) };
  }
  const to = round(clamp(time, Math.max(0, earliestEnd - (end - start)), latestStart));
  return { start: to, end: round(to + end - start) };
}

/** Deletes the chosen line, and chooses its neighbour. */
export function deleteLine(): void {
  if (!line.value) return;
  const place = lines.value.indexOf(line.value);
  const neighbour = (lines.value[place + 1] ?? lines.value[place - 1])?.source.number ?? 0;
  const goneAbove = layers.value.filter(({ source }) => source.number < neighbour).length;
  rewrite(edit.removeLines(script.value, layers.value), { chosen: neighbour - goneAbove });
}

/** False if the chosen line is too short to split. */
export function splitLine(at: { caret?: number; time?: number }): boolean {
  const time = line.value && halvesOf(line.value, at)?.[0].end;
  if (time === undefined) return false;
  // From the last, so that the others are still where they were read.
  const split = layers.value.reduceRight((text, layer) => {
    const halves = halvesOf(layer, { ...at, time });
    return halves ? edit.splitLine(text, layer, ...halves) : text;
  }, script.value);
  rewrite(split);
  return true;
}

/** Adds a line in the style of the chosen one, or of the section's others, or else of lyrics. */
export function addLine(time: number, length = NEW_LINE_DURATION): void {
  const section = draft.value;
  if (!section) return;
  const inSection = previewTrack.value && stylesIn(section, previewTrack.value);
  let style = line.value?.style ?? inSection?.find((name) => !omitted.value?.includes(name));
  if (style === undefined) {
    openLyricsTrack();
    style = LYRICS_STYLE;
  }
  const start = clamp(time, section.start, section.end - Math.min(1, length));
  const end = Math.min(section.end, start + Math.max(length, MIN_LINE_DURATION));
  const text = style === LYRICS_STYLE ? lyricText('New line') : 'New line';
  const next = edit.addLines(script.value, [{ start, end, style, text }]);
  rewrite(next, { chosen: edit.readLines(next).at(-1)?.source.number });
}

/** The track that holds the lyrics timed for the chosen section, here or before it was saved and reopened. */
export const lyricsTrack = computed(() => {
  const { tracks = [], original } = project.value ?? {};
  const isReopenedLyrics = ({ script, styles }: MediaTrack) =>
    original && styles.some(({ name }) => name === LYRICS_STYLE) && presetOf(script);
  return tracks.find(({ id }) => draft.value && id === lyricsTrackId(draft.value)) ?? tracks.find(isReopenedLyrics);
});

/** Turns to that track, which is made if there is none. */
export function openLyricsTrack(): void {
  if (!project.value || !draft.value) return;
  const { id, lyrics, omitted } = draft.value;
  const track = lyricsTrack.value ?? {
    id: lyricsTrackId(draft.value),
    language: 'und',
    label: 'Lyrics',
    script: emptyLyrics(PRESETS.find(({ name }) => name === lyrics?.preset) ?? PRESETS[0]),
    isDefault: false,
    styles: [],
    songs: [],
  };
  // A section's first track is its default, and a reopened one keeps that.
  const { tracks, original } = project.value;
  const withLyrics = original ? [...tracks, track] : [track, ...tracks];
  if (!lyricsTrack.value) updateProject(project.value.id, () => ({ tracks: withLyrics }));
  if (omitted[track.id]?.length) updateDraft(id, { omitted: { ...omitted, [track.id]: [] } });
  chosenTrack.value = track.id;
}
