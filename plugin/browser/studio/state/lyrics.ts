// Timing lyrics by tapping. Each tap is written to the track at once, and a whole pass is one step to undo.
import { batch, computed, effect, signal } from '@preact/signals';
import { syllablesOf } from '../../../core/subtitles/edit/karaoke.ts';
import { readLines, removeLines } from '../../../core/subtitles/edit/lines.ts';
import {
  lyricLines,
  lyricText,
  pastedLines,
  UNTRANSLATED,
  withTranslation,
} from '../../../core/subtitles/edit/lyrics.ts';
import * as presets from '../../../core/subtitles/edit/presets.ts';
import { addTappedLines, startedBy, timeSyllables, withTap, type Tap } from '../../../core/subtitles/edit/taps.ts';
import { visibleText } from '../../../core/subtitles/edit/visible-text.ts';
import {
  chosenLine,
  editLines,
  line,
  lyricsTrack,
  openLyricsTrack,
  rewrite,
  script,
  tool,
  wordedLines,
} from './lines.ts';
import { draft, updateDraft } from './make.ts';
import { previewTrack } from './preview.ts';
import type { LyricSheet } from './project.ts';

/** One run through a song. */
export interface Pass {
  unit: 'line' | 'syllable';
  trackId: string | undefined;
  /** What is tapped for, line by line. */
  rows: string[][];
  /** Where the singing can start. */
  from: number;
  /** The script that some taps make. */
  scriptFor(taps: readonly Tap[]): string;
}

export const pass = signal<Pass | undefined>(undefined);
export const taps = signal<readonly Tap[]>([]);

effect(() => {
  // Its taps must not be written over another track, as when its own is removed.
  if (tool.value !== 'lyrics' || previewTrack.value?.id !== pass.peek()?.trackId) pass.value = undefined;
});

const lyricsScript = computed(() => lyricsTrack.value?.script ?? '');
/** The sung lines that the section has so far. */
export const timedLyrics = computed(() => lyricLines(lyricsScript.value));

/** What was pasted or, in a reopened section, what its lines say. */
export const sheet = computed((): LyricSheet => {
  if (draft.value?.lyrics) return draft.value.lyrics;
  const said = (text: string) => visibleText(text).replaceAll('\n', ' ');
  const all = readLines(lyricsScript.value).filter(({ style }) => style === presets.TRANSLATION_STYLE);
  const translated = timedLyrics.value.map(
    ({ start }) => all.find((other) => other.start === start)?.text ?? UNTRANSLATED,
  );
  return {
    words: timedLyrics.value.map(({ text }) => said(text)).join('\n'),
    translation: all.length ? translated.map(said).join('\n') : '',
    preset: (presets.presetOf(lyricsScript.value) ?? presets.PRESETS[0]).name,
  };
});

export function updateSheet(change: Partial<LyricSheet>): void {
  if (draft.value) updateDraft(draft.value.id, { lyrics: { ...sheet.value, ...change } });
}

export function choosePreset(preset: presets.Preset): void {
  if (draft.value?.lyrics || !lyricsTrack.value) updateSheet({ preset: preset.name });
  if (!lyricsTrack.value) return;
  openLyricsTrack();
  rewrite(presets.withPreset(script.value, preset));
}

export function applyTranslation(): void {
  openLyricsTrack();
  rewrite(withTranslation(script.value, pastedLines(sheet.value.translation)), { chosen: 0 });
  editLines();
}

function begin(next: Omit<Pass, 'trackId'>): void {
  batch(() => {
    tool.value = 'lyrics';
    pass.value = { ...next, trackId: previewTrack.value?.id };
    taps.value = [];
    chosenLine.value = undefined;
  });
}

/** Taps for the pasted lines: all of them anew, or those after the ones that are timed. */
export function tapLines(which: 'all' | 'rest'): void {
  if (!draft.value) return;
  const { start, end } = draft.value;
  const done = which === 'rest' ? timedLyrics.value : [];
  const [words, translation] = [sheet.value.words, sheet.value.translation].map((text) =>
    pastedLines(text).slice(done.length),
  );
  // The lines are about to go, so the sheet can no longer be read from them.
  updateSheet({});
  openLyricsTrack();
  const before = script.value;
  const earlier = readLines(before).filter(({ style }) =>
    [presets.LYRICS_STYLE, presets.TRANSLATION_STYLE].includes(style),
  );
  const base = done.length ? before : removeLines(before, earlier);
  begin({
    unit: 'line',
    rows: words.map((text) => [visibleText(lyricText(text))]),
    from: done.at(-1)?.end ?? start,
    scriptFor: (taps) => (taps.length ? addTappedLines(base, { words, translation }, taps, end) : before),
  });
}

/** The lines that a pass for syllables would go through: those of one style, from the chosen line on. */
export const singable = computed(() => {
  const sung = wordedLines.value.filter(({ style }) => style !== presets.TRANSLATION_STYLE);
  const first = sung.find((other) => other === line.value) ?? sung.find(({ end }) => end > (line.value?.start ?? 0));
  return first ? sung.slice(sung.indexOf(first)).filter(({ style }) => style === first.style) : [];
});

/** False if those lines have nothing to sing. */
export function tapSyllables(): boolean {
  const [base, sung] = [script.value, singable.value.filter(({ text }) => syllablesOf(text).length)];
  if (!sung.length) return false;
  begin({
    unit: 'syllable',
    rows: sung.map(({ text }) => syllablesOf(text)),
    from: sung[0].start,
    scriptFor: (taps) => timeSyllables(base, sung, taps),
  });
  return true;
}

export const total = computed(() => pass.value?.rows.flat().length ?? 0);
export const started = computed(() => startedBy(taps.value));
/** Whether the last line or syllable that was tapped is still being sung. */
export const isOpen = computed(() => taps.value.at(-1)?.kind === 'start');
export const isComplete = computed(() => started.value === total.value && !isOpen.value);

function write(next: readonly Tap[]): void {
  batch(() => {
    taps.value = next;
    if (pass.value) rewrite(pass.value.scriptFor(next), { gesture: pass.value });
  });
}

/** False if it was not taken, since it comes before the last one or has nothing to start or end. */
export function tap(kind: Tap['kind'], time: number): boolean {
  const { start = 0, end = 0 } = draft.value ?? {};
  const next = withTap(taps.value, { kind, time: Math.max(start, Math.min(end, time)) }, total.value);
  if (next) write(next);
  return Boolean(next);
}

/** Gives the tap that was taken back. */
export function takeBack(): Tap | undefined {
  const last = taps.value.at(-1);
  write(taps.value.slice(0, -1));
  return last;
}
