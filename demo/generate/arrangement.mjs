// Who plays what, and when. Each part of the song has its own texture, so an ear can tell where a cut falls.
import { bass, cymbal, harp, kick, musicBox, piano, snare, strings } from './instruments.mjs';
import { BAR, chords, DURATION, EIGHTH, lines, notesOf, PARTS } from './score.mjs';
import { addReverb, ease, mix, noise, play, seededRandom, silence, TAU } from './signal.mjs';
import { sing } from './voice.mjs';

/** The eighths of a bar on which each instrument plays. */
const PATTERNS = {
  intro: { piano: [0, 4], harp: [], bass: [], kick: [], snare: [], hat: [] },
  verse: { piano: [0], harp: [0, 1, 2, 3, 4, 5, 6, 7], bass: [0, 5], kick: [0, 5], snare: [], hat: [2, 6] },
  bridge: { piano: [0, 3, 6], harp: [1, 2, 4, 5, 7], bass: [0, 3, 4], kick: [0, 3], snare: [4], hat: [0, 2, 4, 6, 7] },
  chorus: {
    piano: [0, 3, 4, 6],
    harp: [0, 1, 1.5, 2, 3, 4, 5, 5.5, 6, 7],
    bass: [0, 1, 3, 4, 6, 7],
    kick: [0, 3, 4],
    snare: [2, 6],
    hat: [0, 1, 2, 3, 4, 5, 6, 7],
    strings: true,
  },
  ending: { piano: [0], harp: [0, 1, 2, 3, 4], bass: [0], kick: [0], snare: [], hat: [], strings: true },
};
const ARPEGGIO = [0, 2, 1, 3, 2, 1, 3, 2];

const patternAt = (bar) => PATTERNS[Object.keys(PARTS).findLast((part) => bar >= PARTS[part])];

function playChord(band, rhythm, chord) {
  const pattern = patternAt(chord.bar);
  const ring = chord.bar === PARTS.ending ? 14 : chord.eighths;
  const notes = (eighths) =>
    eighths
      .filter((eighth) => eighth < chord.eighths)
      .map((eighth, at, kept) => ({
        start: chord.start + eighth * EIGHTH,
        seconds: ((kept[at + 1] ?? ring) - eighth) * EIGHTH,
      }));

  for (const note of notes(pattern.piano)) {
    chord.tones.forEach((tone, at) => piano(band, tone, { ...note, gain: 0.06, pan: -0.5 + 0.12 * at }));
  }
  notes(pattern.harp).forEach(({ start }, at) => {
    harp(band, 2 * chord.tones[ARPEGGIO[at % ARPEGGIO.length]], { start, gain: 0.075, pan: 0.55 });
  });
  for (const note of notes(pattern.bass)) bass(rhythm, chord.bass, { ...note, gain: 0.2 });
  for (const tone of pattern.strings ? chord.tones : []) {
    strings(band, tone, { start: chord.start, seconds: ring * EIGHTH + 0.3, gain: 0.022 });
  }
}

function playDrums(rhythm, bar) {
  const pattern = patternAt(bar);
  const at = (eighth) => bar * BAR + eighth * EIGHTH;
  for (const eighth of pattern.kick) kick(rhythm, { start: at(eighth), gain: 0.36 });
  for (const eighth of pattern.snare) snare(rhythm, { start: at(eighth), gain: 0.2 });
  for (const eighth of pattern.hat) {
    cymbal(rhythm, { start: at(eighth), seconds: 0.09, gain: eighth % 2 ? 0.07 : 0.11, pan: 0.3 });
  }
  const crashes = [PARTS.chorus, PARTS.ending];
  if (crashes.includes(bar)) cymbal(rhythm, { start: at(0), seconds: 2.2, gain: 0.16, pan: -0.3 });
  if (crashes.includes(bar + 1)) {
    [5, 6.5, 7, 7.5].forEach((eighth, hit) => snare(rhythm, { start: at(eighth), gain: 0.09 + 0.03 * hit }));
  }
}

function playMusicBox(track, tune, start, gain) {
  for (const note of notesOf(tune, start)) musicBox(track, note.frequency, { start: note.start, gain, pan: 0.15 });
}

export function song() {
  const [voice, band, rhythm] = [0, 1, 2].map(() => silence(DURATION));
  for (const { syllables, chorus } of lines) {
    sing(voice, syllables, { gain: 0.25 });
    if (!chorus) continue;
    sing(voice, syllables, { gain: 0.055, pan: -0.7, detune: 1.005, delay: 0.017 });
    sing(voice, syllables, { gain: 0.055, pan: 0.7, detune: 0.995, delay: 0.026 });
  }
  for (const chord of chords) playChord(band, rhythm, chord);
  for (let bar = 0; bar <= PARTS.ending; bar++) playDrums(rhythm, bar);
  playMusicBox(band, 'A5 C6 E6:2 G6 E6 C6 A5 D6:1.5 C6:1.5 G5 B5 D6 G5:2', 0, 0.15);
  playMusicBox(band, 'G5 C6 E6 D6 G6 E6 C6', (PARTS.ending + 0.5) * BAR, 0.11);
  return mix([addReverb(voice, 0.4), addReverb(band, 0.5), addReverb(rhythm, 0.08)]);
}

/** The advertisement's tune: other music, which must not be taken for the song. */
export function jingle(seconds) {
  const track = silence(seconds);
  for (const note of notesOf('D5:.5 G5:.5 B5 G5:.5 A5:.5 B5 D6:2 B5 A5:.5 G5:.5 E5 A5 D5 G5:2', 0.3)) {
    harp(track, note.frequency, { start: note.start, gain: 0.3 });
  }
  for (const { frequency, start } of notesOf('G3 D3 G3 D3 G3 B3 C3 E3 C3 D3 D3 G3', 0.3)) {
    piano(track, frequency, { start, seconds: 0.22, gain: 0.3 });
  }
  return mix([addReverb(track, 0.3)], 0.6);
}

/** What is heard around the song: wind, and a wind chime. */
export function ambience(seconds, seed) {
  const track = silence(seconds);
  const random = seededRandom(seed);
  for (const pan of [-1, 1]) {
    const wind = noise(420, 0.7, seed + pan + 1);
    play(track, { start: 0, seconds, gain: 0.25, pan }, (time) => {
      return wind() * (0.7 + 0.3 * Math.sin(TAU * 0.21 * time + pan)) * ease(time) * ease(seconds - time);
    });
  }
  const chimes = notesOf('D6 E6 G6 A6 D7', 0);
  for (let start = 0.4; start < seconds - 1.5; start += 0.3 + 1.4 * random()) {
    musicBox(track, chimes[Math.floor(random() * chimes.length)].frequency, { start, gain: 0.06, pan: random() - 0.5 });
  }
  return addReverb(track, 0.5);
}
