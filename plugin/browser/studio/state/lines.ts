// Editing the document as a list of lines.
import { batch, computed, effect, signal } from '@preact/signals';
import { overlaps, type TimeRange } from '../../../core/time/ranges.ts';
import { halvesOf, MIN_LINE_DURATION } from '../../../core/subtitles/edit/halves.ts';
import { groupLayers, layersOf } from '../../../core/subtitles/edit/layers.ts';
import * as edit from '../../../core/subtitles/edit/lines.ts';
import { lyricText, translationsOf, withTranslationsMoved } from '../../../core/subtitles/edit/lyrics.ts';
import { LYRICS_STYLE } from '../../../core/subtitles/edit/presets.ts';
import { withVisibleText } from '../../../core/subtitles/edit/visible-text.ts';
import { shiftScript } from '../../../core/subtitles/formats/ass.ts';
import { stable } from './derived.ts';
import { allLines, chosenLine, edited, rewrite } from './document.ts';
import { draft, project, updateDraft, updateProject } from './make.ts';
import { chosenTrack, draftId, previewTrack } from './preview.ts';
import { clamp, lyricsTrackOf, newLyricsTrack, stylesIn, toCentiseconds, withLyricsTrack } from './project.ts';

/** Seconds that a new line lasts. A judgement: a usual line. */
const NEW_LINE_DURATION = 3;

/** What the side of the Make view is showing. */
export const tool = signal<'sections' | 'lines' | 'lyrics'>('sections');

/** Whether every event is listed, and edited alone with its tags. */
export const showsTags = signal(false);

const omitted = computed(() => draft.value?.omitted[previewTrack.value?.id ?? '']);
const section = stable(
  (): TimeRange => draft.value ?? { start: 0, end: 0 },
  ({ start, end }) => [start, end],
);

/** The lines that the section keeps, in order of time. */
const kept = computed(() => {
  const [range, others] = [section.value, omitted.value];
  const isKept = (line: edit.ScriptLine) => overlaps(line, range) && !others?.includes(line.style);
  return allLines.value.filter(isKept).sort((a, b) => a.start - b.start);
});
/** The same without shapes, and with a line that is drawn in several layers once. */
export const wordedLines = computed(() => groupLayers(kept.value).map(([first]) => first));
export const lines = computed(() => (showsTags.value ? kept.value : wordedLines.value));
export const line = computed(() => {
  const chosen = chosenLine.value;
  return kept.value.find(({ source }) => source.number === chosen);
});
/** What an edit of the chosen line changes. */
export const layers = computed(() => {
  if (!line.value) return [];
  return showsTags.value ? [line.value] : layersOf(line.value, allLines.value);
});

effect(() => {
  void draftId.value;
  tool.value = 'sections';
});

export function editLines(): void {
  batch(() => {
    // Or else deleting its last line would bring up another track.
    chosenTrack.value = previewTrack.value?.id;
    tool.value = 'lines';
  });
}

export function retimeLine({ start, end }: TimeRange): void {
  const edits = layers.value.map((layer): edit.LineEdit => [layer, { start, end }]);
  rewrite({ script: edit.changeLines(edited.value.script, withTranslationsMoved(allLines.value, edits)) });
}

/** The lines that a shift moves: the whole track's, or only the section's. */
export const linesToShift = (isWholeTrack: boolean) => (isWholeTrack ? allLines.value : kept.value);

/** Moves those lines. It says why if it cannot, or what the section has lost by it. Shifts in a row are one step. */
export function shiftLines(seconds: number, isWholeTrack: boolean): string | undefined {
  const { script, untimed } = edited.value;
  const [by, moving] = [toCentiseconds(seconds), linesToShift(isWholeTrack)];
  if (moving.some(({ start, end }) => end > 0 && end > start && end + by <= 0)) {
    return 'That would put a whole line before 0:00, where it cannot be kept.';
  }
  const edits = moving.map((each): edit.LineEdit => [each, { start: each.start + by, end: each.end + by }]);
  rewrite(
    {
      // Comments go too, as a karaoke template's source lines must.
      script: isWholeTrack ? shiftScript(script, by, () => {}) : edit.changeLines(script, edits),
      untimed: untimed.map((row) => (row.near === undefined ? row : { ...row, near: row.near + by })),
    },
    { gesture: shiftLines },
  );
  const isWithin = ({ start, end }: TimeRange, shift: number) =>
    toCentiseconds(start + shift) >= section.value.start && toCentiseconds(end + shift) <= section.value.end;
  const cut = groupLayers(moving.filter((each) => isWithin(each, 0) && !isWithin(each, by))).length;
  return cut
    ? `That took ${cut === 1 ? 'a line' : `${cut} lines`} past the section’s edge. What lies outside is not kept.`
    : undefined;
}

/** One spell of typing: the texts that it began with, by line number, and the script that it has made. */
let typing: { texts: [number, string][]; made?: string } | undefined;

/** Each change is made to the text as it was, so that a syllable which is deleted and typed again keeps its tags. */
export function typeText(typed: string): void {
  const { script } = edited.value;
  if (typing?.made !== script) typing = { texts: layers.value.map(({ source, text }) => [source.number, text]) };
  const texts = new Map(
    typing.texts.map(([number, before]) => [number, showsTags.value ? typed : withVisibleText(before, typed)]),
  );
  const next = edit.retypeLines(script, allLines.value, texts);
  typing.made = next.script;
  rewrite({ script: next.script }, { gesture: typing, retyped: next.lines });
}

export const stopTyping = () => (typing = undefined);
// A finger on the timeline chooses another line and leaves the focus where it is.
effect(() => {
  void [chosenLine.value, showsTags.value];
  stopTyping();
});

/**
 * `range` with one edge, or the whole of it, dragged to `time`. It stops at the section's edges, since what lies past
 * them is not saved. A line that crosses one already goes no further out.
 */
export function moved({ start, end }: TimeRange, part: keyof TimeRange | 'whole', time: number): TimeRange {
  const [first, last] = [Math.min(start, section.value.start), Math.max(end, section.value.end)];
  const latestStart = Math.min(section.value.end, part === 'start' ? end : Infinity) - MIN_LINE_DURATION;
  const earliestEnd = Math.max(section.value.start, part === 'end' ? start : 0) + MIN_LINE_DURATION;
  if (part === 'start') return { start: toCentiseconds(clamp(time, first, latestStart)), end };
  if (part === 'end') return { start, end: toCentiseconds(clamp(time, earliestEnd, last)) };
  const length = end - start;
  const to = toCentiseconds(clamp(time, Math.max(first, earliestEnd - length), Math.min(latestStart, last - length)));
  return { start: to, end: toCentiseconds(to + length) };
}

/** The translation that goes wherever the chosen line does. */
const translations = () => (line.value ? translationsOf(line.value, allLines.value) : []);

/** Deletes the chosen line with its translation, and chooses its neighbour. */
export function deleteLine(): void {
  if (!line.value) return;
  const gone = [...layers.value, ...translations()];
  const place = lines.value.indexOf(line.value);
  const stays = (each: edit.ScriptLine) => !gone.includes(each);
  const neighbour = (lines.value.slice(place).find(stays) ?? lines.value.findLast(stays))?.source.number ?? 0;
  const goneAbove = gone.filter(({ source }) => source.number < neighbour).length;
  rewrite({ script: edit.removeLines(edited.value.script, gone) }, { chosen: neighbour - goneAbove });
}

/** Each half has the whole translation, whose words may come in any order. False if the line is too short to split. */
export function splitLine(at: { caret?: number; time?: number }): boolean {
  const [chosen, time] = [chosenLine.value ?? 0, line.value && halvesOf(line.value, at)?.[0].end];
  if (time === undefined) return false;
  const translated = translations().filter(({ start, end }) => start < time && time < end);
  const halved = [...layers.value, ...translated].sort((a, b) => a.source.number - b.source.number);
  // From the last, so that the others are still where they were read.
  const script = halved.reduceRight((text, each) => {
    if (translated.includes(each)) return edit.splitLine(text, each, { end: time }, { start: time });
    const halves = halvesOf(each, { ...at, time });
    return halves ? edit.splitLine(text, each, ...halves) : text;
  }, edited.value.script);
  rewrite({ script }, { chosen: chosen + halved.filter(({ source }) => source.number < chosen).length });
  return true;
}

/** Adds a line in the style of the chosen one, or of the section's others, or else of lyrics. */
export function addLine(time: number, length = NEW_LINE_DURATION): void {
  const range = draft.value;
  if (!range) return;
  const inSection = previewTrack.value && stylesIn(range, previewTrack.value);
  let style = line.value?.style ?? inSection?.find((name) => !omitted.value?.includes(name));
  if (style === undefined) {
    openLyricsTrack();
    style = LYRICS_STYLE;
  }
  const start = clamp(time, range.start, range.end - Math.min(1, length));
  const end = Math.min(range.end, start + Math.max(length, MIN_LINE_DURATION));
  const text = style === LYRICS_STYLE ? lyricText('New line') : 'New line';
  const script = edit.addLines(edited.value.script, [{ start, end, style, text }]);
  rewrite({ script }, { chosen: edit.readLines(script).at(-1)?.source.number });
}

/** The track that holds the lyrics timed for the chosen section. */
export const lyricsTrack = computed(() => draft.value && project.value && lyricsTrackOf(draft.value, project.value));

/** Turns to that track, which is made if there is none. */
export function openLyricsTrack(): void {
  const section = draft.value;
  if (!project.value || !section) return;
  const { id, omitted } = section;
  const track = lyricsTrack.value ?? newLyricsTrack();
  if (!lyricsTrack.value?.isTapped)
    updateProject(project.value.id, (before) => withLyricsTrack(before, section, track));
  if (omitted[track.id]?.length) updateDraft(id, { omitted: { ...omitted, [track.id]: [] } });
  chosenTrack.value = track.id;
}
