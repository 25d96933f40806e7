// Timing lyrics by tapping. Each tap is written to the track at once, and a whole pass is one step to undo.
import { batch, computed, effect, signal } from '@preact/signals';
import { syllablesOf } from '../../../core/subtitles/edit/karaoke.ts';
import { sheetOf, withTranslation, withWords, type Sheet } from '../../../core/subtitles/edit/lyric-sheet.ts';
import { rowsOf, withRows, type LyricsDocument, type Row } from '../../../core/subtitles/edit/lyrics.ts';
import { TRANSLATION_STYLE, withPreset, type Preset } from '../../../core/subtitles/edit/presets.ts';
import {
  startedBy,
  timeRows,
  timeSyllables,
  untimedRun,
  withTap,
  type Tap,
} from '../../../core/subtitles/edit/taps.ts';
import { visibleText } from '../../../core/subtitles/edit/visible-text.ts';
import type { TimeRange } from '../../../core/time/ranges.ts';
import { notify } from './activity.ts';
import { chosenLine, documentOf, edited, isSameDocument, rewrite } from './document.ts';
import { editLines, line, lyricsTrack, openLyricsTrack, tool, wordedLines } from './lines.ts';
import { draft } from './make.ts';
import { chosenTrack, previewTrack, provisionalScript } from './preview.ts';
import { clamp } from './project.ts';

/** Seconds played before the place where a tap is due. A judgement: about a bar, to find the beat. */
export const RUN_UP = 2;

/** One run through a song. */
export interface Pass {
  unit: 'line' | 'syllable';
  trackId: string | undefined;
  /** What is tapped for, line by line. */
  rows: string[][];
  /** The line that is sung before those, and is timed already. */
  lead?: string;
  /** Where the singing can start. */
  from: number;
  /** Where taps can be taken, if lines that are timed already limit that. */
  room?: TimeRange;
  /** The document that some taps make. */
  documentFor(taps: readonly Tap[]): LyricsDocument;
}

export const pass = signal<Pass | undefined>(undefined);
export const taps = signal<readonly Tap[]>([]);
/** The document as the pass last left it. */
let tapped: LyricsDocument | undefined;

effect(() => {
  const [isShown, trackId, present] = [tool.value === 'lyrics', previewTrack.value?.id, edited.value];
  if (!pass.value) return;
  // Its taps must not be written over another track, as when its own is removed, nor over another tab's edits.
  if (!isShown || trackId !== pass.value.trackId) pass.value = undefined;
  else if (!isSameDocument(present, tapped)) {
    notify('warning', 'These lines were changed elsewhere, so the tapping has stopped. What you timed is kept.');
    pass.value = undefined;
  }
});

/** The rows of the section's lyrics, timed or not. */
export const rows = computed(() => rowsOf(documentOf(lyricsTrack.value)));
/** The rows that are to be tapped next. */
export const due = computed(() => untimedRun(rows.value));

export function timeLyrics(): void {
  batch(() => {
    chosenTrack.value = lyricsTrack.value?.id ?? chosenTrack.value;
    tool.value = 'lyrics';
  });
}

export function leaveLyrics(): void {
  if (rows.value.some(({ time }) => time)) return editLines();
  batch(() => {
    chosenTrack.value = undefined;
    tool.value = 'sections';
  });
}

/** One spell of typing in a box: the document that it began with, what is typed, and the document that it has made. */
const typing = signal<{ box: keyof Sheet; base: LyricsDocument; text: string; made: LyricsDocument } | undefined>(
  undefined,
);
const spell = computed(() =>
  isSameDocument(documentOf(lyricsTrack.value), typing.value?.made) ? typing.value : undefined,
);
effect(() => {
  if (tool.value !== 'lyrics') typing.value = undefined;
});

/** What the two boxes show. The one that is being typed in keeps its blank rows and spaces. */
export const sheet = computed((): Sheet => ({
  ...sheetOf(rows.value),
  ...(spell.value && { [spell.value.box]: spell.value.text }),
}));

/** Each change is made to the rows as they were, so that one which is cut and pasted back keeps its times. */
export function typeInSheet(box: keyof Sheet, text: string): void {
  batch(() => {
    openLyricsTrack();
    const base = spell.value?.box === box ? spell.value.base : edited.value;
    const made = (box === 'words' ? withWords : withTranslation)(base, text);
    rewrite(made, { gesture: base, chosen: 0 });
    typing.value = { box, base, text, made: edited.value };
  });
}

export function choosePreset(preset: Preset): void {
  batch(() => {
    openLyricsTrack();
    rewrite({ script: withPreset(edited.value.script, preset) });
  });
}

function begin(next: Omit<Pass, 'trackId'>): void {
  batch(() => {
    tapped = edited.value;
    tool.value = 'lyrics';
    pass.value = { ...next, trackId: previewTrack.value?.id };
    taps.value = [];
    chosenLine.value = undefined;
  });
}

/** Taps for the rows of lyrics: all of them anew, or the first run of those that have no times. */
export function tapLines(which: 'all' | 'rest'): void {
  openLyricsTrack();
  const base = edited.value;
  const all = rowsOf(base).map((row): Row => (which === 'all' ? { ...row, time: undefined } : row));
  const run = untimedRun(all);
  if (!draft.value || !run) return;
  const { first, end, room } = run;
  const before: Row | undefined = all[first - 1];
  begin({
    unit: 'line',
    rows: all.slice(first, end).map(({ text = '' }) => [visibleText(text)]),
    lead: before?.text && visibleText(before.text),
    // From within the line before, whose end may be later than the next one's start.
    from: Math.max(draft.value.start, before?.time ? Math.min(before.time.end, before.time.start + RUN_UP) : 0),
    room,
    documentFor: (taps) => (taps.length ? withRows(base, timeRows(all, first, taps)) : base),
  });
}

/** The lines that a pass for syllables would go through: those of one style, from the chosen line on. */
export const singable = computed(() => {
  const sung = wordedLines.value.filter(({ style }) => style !== TRANSLATION_STYLE);
  const first = sung.find((other) => other === line.value) ?? sung.find(({ end }) => end > (line.value?.start ?? 0));
  return first ? sung.slice(sung.indexOf(first)).filter(({ style }) => style === first.style) : [];
});

/** False if those lines have nothing to sing. */
export function tapSyllables(): boolean {
  const [base, sung] = [edited.value, singable.value.filter(({ text }) => syllablesOf(text).length)];
  if (!sung.length) return false;
  begin({
    unit: 'syllable',
    rows: sung.map(({ text }) => syllablesOf(text)),
    from: sung[0].start,
    documentFor: (taps) => ({ ...base, script: timeSyllables(base.script, sung, taps) }),
  });
  return true;
}

export const total = computed(() => pass.value?.rows.flat().length ?? 0);
export const started = computed(() => startedBy(taps.value));
/** Whether the last line or syllable that was tapped is still being sung. */
export const isOpen = computed(() => taps.value.at(-1)?.kind === 'start');
export const isComplete = computed(() => started.value === total.value && !isOpen.value);

// The line that is being sung is drawn, but is not timed until a tap ends it: a reload leaves no end that is a guess.
effect(() => {
  const { unit, room, documentFor } = pass.value ?? {};
  const time = Math.min(draft.value?.end ?? 0, room?.end ?? Infinity);
  provisionalScript.value =
    unit === 'line' && isOpen.value ? documentFor?.([...taps.value, { kind: 'end', time }]).script : undefined;
});

function write(next: readonly Tap[]): void {
  batch(() => {
    taps.value = next;
    if (pass.value) rewrite(pass.value.documentFor(next), { gesture: pass.value });
    tapped = edited.value;
  });
}

/** Takes a tap, or says why not. */
export function tap(kind: Tap['kind'], heardAt: number): string | undefined {
  const time = clamp(heardAt, draft.value?.start ?? 0, draft.value?.end ?? 0);
  const { start = -Infinity, end = Infinity } = pass.value?.room ?? {};
  if (time < start) return 'the line before has not started yet';
  if (time > end) return 'the next line that is timed is over already';
  const next = withTap(taps.value, { kind, time }, total.value);
  if (!next) return 'the song has not got past your last tap yet';
  write(next);
  return undefined;
}

/** Gives the tap that was taken back. */
export function takeBack(): Tap | undefined {
  const last = taps.value.at(-1);
  write(taps.value.slice(0, -1));
  return last;
}
