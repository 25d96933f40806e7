// The song files of UltraStar and its kin: `#KEY:value` headers, then a note for each syllable, timed in beats.
import { DoukiError } from '../../util/errors.ts';
import { sungCue, type Syllable } from '../karaoke.ts';
import type { CueInput, Warn } from '../types.ts';
import { quote } from '../warnings.ts';
import { checkPlainLimits, filledLines, MAX_SINGER_LENGTH, type Format } from './reader.ts';

const HEADER = /^\s*#([^:]{1,64}):(.*)/;
/** Type, start, length, pitch and text. One space ends the pitch: a second is the text's, and starts a word. */
const NOTE = /^\s*[:*FRG][ \t]*(-?\d{1,9})[ \t]+(-?\d{1,9})[ \t]+-?\d{1,9}(?:[ \t](.*))?$/;
const END_OF_PHRASE = /^\s*-(?:[ \t]*(-?\d{1,9})(?:[ \t]+(-?\d{1,9}))?)?(?:\s|$)/;
const VOICE_CHANGE = /^\s*P[ \t]*(\d)\s*$/;
const TEMPO_CHANGE = /^\s*B[ \t]+(\d{1,9})[ \t]+([\d.,]{1,16})\s*$/;
/** Real songs have a few at most, and each costs time for every note. */
const MAX_TEMPO_CHANGES = 256;

interface Voice {
  /** In relative mode, the beat that the current phrase counts from. */
  origin: number;
  /** Timed in beats. */
  phrases: Syllable[][];
}

interface Tempo {
  beat: number;
  bpm: number;
}

const decimal = (text = '') => parseFloat(text.replace(',', '.'));

export const ultrastar: Format = {
  name: 'ultrastar',
  extensions: [],
  detect: (text) =>
    /^[ \t]{0,16}# ?(?:BPM|TITLE) ?:/im.test(text) && /^[ \t]{0,16}[:*FRG](?:[ \t]{1,16}-?\d+){3}/m.test(text),
  read(text, warn) {
    checkPlainLimits(text);
    const { headers, voices, changes } = readSong(text, warn);
    const secondsAt = clockOf(headers, changes);
    const cues = new Map<string, CueInput>();
    for (const [number, { phrases }] of voices) {
      const name = headers.get(`P${number}`) ?? headers.get(`DUETSINGERP${number}`) ?? `P${number}`;
      const speaker = number ? name.slice(0, MAX_SINGER_LENGTH) : '';
      for (const phrase of phrases.filter(({ length }) => length)) {
        const cue = sungCue(
          phrase.map(({ text, start, end }) => ({ text, start: secondsAt(start), end: secondsAt(end) })),
        );
        // What both voices sing together is one line.
        const key = `${cue.start} ${cue.end} ${cue.text}`;
        const other = cues.get(key)?.speaker;
        cues.set(key, { ...cue, speaker: other && !other.endsWith(speaker) ? `${other} & ${speaker}` : speaker });
      }
    }
    return [...cues.values()].sort((a, b) => a.start - b.start);
  },
};

function readSong(text: string, warn: Warn) {
  const headers = new Map<string, string>();
  const changes: Tempo[] = [];
  let voice: Voice = { origin: 0, phrases: [[]] };
  const voices = new Map([[0, voice]]);

  for (const { text: line, number } of filledLines(text)) {
    let found: RegExpExecArray | null;
    if (/^\s*E(?:ND)?\s*$/.test(line)) break;
    if ((found = NOTE.exec(line))) {
      const start = voice.origin + +found[1];
      addNote(voice.phrases[voice.phrases.length - 1], found[3] ?? '', start, start + Math.max(0, +found[2]));
    } else if ((found = END_OF_PHRASE.exec(line))) {
      voice.phrases.push([]);
      if (headers.get('RELATIVE')?.toLowerCase() === 'yes') voice.origin += +(found[2] ?? found[1] ?? 0);
    } else if ((found = VOICE_CHANGE.exec(line))) {
      voice = voices.get(+found[1]) ?? { origin: 0, phrases: [[]] };
      voices.set(+found[1], voice);
    } else if ((found = TEMPO_CHANGE.exec(line)) && decimal(found[2]) > 0 && changes.length < MAX_TEMPO_CHANGES) {
      changes.push({ beat: voice.origin + +found[1], bpm: decimal(found[2]) });
    } else if ((found = HEADER.exec(line))) {
      if (found[2].trim()) headers.set(found[1].trim().toUpperCase(), found[2].trim());
    } else if (!line.startsWith('#')) warn(`skipped a line that is no note: ${quote(line.trim())}`, number);
  }
  return { headers, voices, changes };
}

/** A tilde holds the last syllable on another pitch, so a note that has no other text only lengthens it. */
function addNote(phrase: Syllable[], spelling: string, start: number, end: number): void {
  const last = phrase.at(-1);
  const bare = spelling.replaceAll('~', '').replace(/ +/g, ' ');
  // A space between words may be on either note, or on both.
  const text = last?.text.endsWith(' ') ? bare.trimStart() : bare;
  if (text.trim()) phrase.push({ text, start, end });
  else if (last)
    Object.assign(last, { text: last.text + (spelling.endsWith(' ') ? text : ''), end: Math.max(last.end, end) });
}

/** Gives the time of a beat, to the millisecond. */
function clockOf(headers: ReadonlyMap<string, string>, changes: readonly Tempo[]): (beat: number) => number {
  const [bpm, gap] = [decimal(headers.get('BPM')), decimal(headers.get('GAP') ?? '0')];
  if (!(bpm > 0) || Number.isNaN(gap)) {
    throw new DoukiError('invalid-subtitles', `this UltraStar song has no valid #${bpm > 0 ? 'GAP' : 'BPM'}`);
  }
  // Before version 2 of the format, #BPM is a quarter of the beats in a minute.
  const perMinute = decimal(headers.get('VERSION')) >= 2 ? 60_000 : 15_000;
  const ordered = changes.toSorted((a, b) => a.beat - b.beat);
  return (beat) => {
    let [milliseconds, tempo] = [gap, { beat: 0, bpm }];
    for (const change of ordered) {
      if (change.beat > beat) break;
      milliseconds += ((change.beat - tempo.beat) * perMinute) / tempo.bpm;
      tempo = change;
    }
    return Math.round(milliseconds + ((beat - tempo.beat) * perMinute) / tempo.bpm) / 1000;
  };
}
