// Each instrument adds one note to a stereo track.
import { ease, noise, play, TAU } from './signal.mjs';

const attack = (time) => Math.min(1, time / 0.004);

/** An electric piano: frequency modulation that mellows as the note rings. */
export function piano(track, frequency, note) {
  play(track, note, (time) => {
    const phase = TAU * frequency * time;
    const envelope = attack(time) * Math.exp(-2 * time) * ease((note.seconds - time) / 0.12);
    return envelope * Math.sin(phase + 1.4 * Math.exp(-4 * time) * Math.sin(phase));
  });
}

/** A plucked string, whose higher harmonics die first. */
export function harp(track, frequency, note) {
  play(track, { seconds: 1.3, ...note }, (time) => {
    let sum = 0;
    for (let harmonic = 1; harmonic <= 6; harmonic++) {
      sum += (Math.sin(TAU * frequency * harmonic * time) * Math.exp(-(2 + 2 * harmonic) * time)) / harmonic ** 1.2;
    }
    return attack(time) * sum;
  });
}

export function musicBox(track, frequency, note) {
  play(track, { seconds: 2, ...note }, (time) => {
    const phase = TAU * frequency * time;
    return attack(time) * (Math.sin(phase) * Math.exp(-2.8 * time) + 0.22 * Math.sin(4 * phase) * Math.exp(-11 * time));
  });
}

/** Two soft, slightly detuned saws, one in each ear. */
export function strings(track, frequency, note) {
  for (const pan of [-0.8, 0.8]) {
    play(track, { ...note, pan }, (time) => {
      const phase = TAU * frequency * (1 + 0.003 * pan) * time;
      let sum = 0;
      for (let harmonic = 1; harmonic <= 5; harmonic++) sum += Math.sin(phase * harmonic) / harmonic ** 1.4;
      return sum * ease(time / 0.35) * ease((note.seconds - time) / 0.4);
    });
  }
}

export function bass(track, frequency, note) {
  play(track, note, (time) => {
    const phase = TAU * frequency * time;
    const overtones = (0.5 * Math.sin(2 * phase) + 0.22 * Math.sin(3 * phase)) * Math.exp(-3 * time);
    return attack(time) * Math.exp(-1.3 * time) * ease((note.seconds - time) / 0.04) * (Math.sin(phase) + overtones);
  });
}

export function kick(track, note) {
  play(track, { seconds: 0.3, ...note }, (time) => {
    return Math.sin(TAU * (50 * time + 2.4 * (1 - Math.exp(-38 * time)))) * Math.exp(-15 * time);
  });
}

const seedOf = (note) => Math.round(note.start * 1000);

export function snare(track, note) {
  const wires = noise(3200, 0.6, seedOf(note));
  play(track, { seconds: 0.25, ...note }, (time) => {
    return 1.6 * wires() * Math.exp(-22 * time) + 0.5 * Math.sin(TAU * 190 * time) * Math.exp(-32 * time);
  });
}

/** A hi-hat when `seconds` is short, a crash when it is long. */
export function cymbal(track, note) {
  const metal = noise(8500, 1.1, seedOf(note));
  play(track, note, (time) => metal() * Math.exp((-5 * time) / note.seconds));
}
