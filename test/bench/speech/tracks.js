// Other subtitlers' versions of a track.
import { seededRandom } from '../../support/music.js';

/**
 * The cues with `share` of them split, joined to the next or missing, in equal parts. Every start is moved by up to
 * `jitter` seconds either way, and every line is held up to `hold` seconds longer where there is room.
 */
export function retold(cues, seed, { share, jitter, hold }) {
  const random = seededRandom(seed);
  const told = [];
  for (let i = 0; i < cues.length; i++) {
    const cue = { ...cues[i] };
    const fate = random() < share ? ['split', 'joined', 'missing'][Math.floor(3 * random())] : 'kept';
    if (fate === 'missing') continue;
    if (fate === 'joined' && cues[i + 1]?.start < cue.end + 2) cue.end = cues[++i].end;
    const at = cue.start + (0.3 + 0.4 * random()) * (cue.end - cue.start);
    told.push(
      ...(fate === 'split'
        ? [
            { ...cue, end: at },
            { ...cue, start: at, text: `${cue.text}, continued` },
          ]
        : [cue]),
    );
  }
  for (const cue of told) cue.start += jitter * (random() + random() - 1);
  return told.map((cue, i) => ({ ...cue, end: Math.min(cue.end + hold * random(), told[i + 1]?.start ?? Infinity) }));
}

/** The cues where `matches` show them. */
export const placed = (cues, matches) =>
  matches.flatMap(({ start, end, sectionStart, rate }) => {
    const toMedia = (time) => Math.max(start, Math.min(end, start + (time - sectionStart) / rate));
    return cues
      .map((cue) => ({ ...cue, start: toMedia(cue.start), end: toMedia(cue.end) }))
      .filter((cue) => cue.end > cue.start);
  });
