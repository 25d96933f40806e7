import { lengthOf, totalLength } from '../time/ranges.ts';
import type { EpisodePrint } from './episode.ts';
import { placeOf } from './judge.ts';
import { countEpisodes, median, type Occurrence } from './recurrences.ts';

/** The places, from 0 to 1, that make an opening or an ending of a song that most episodes lack. Set by judgement. */
const [OPENING_BEFORE, ENDING_AFTER] = [0.35, 0.75];

/** Beside an opening, what is this short and starts this early, in seconds, is a logo. Set by judgement. */
const LOGO = { length: 30, start: 15 };

const KINDS = ['opening', 'ending', 'insert'] as const;
type Kind = (typeof KINDS)[number];

const isLogo = (occurrence: Occurrence) => lengthOf(occurrence) < LOGO.length && occurrence.start < LOGO.start;

function kindByPlace(occurrences: readonly Occurrence[], episodes: readonly EpisodePrint[]): Kind {
  const place = median(occurrences.map((occurrence) => placeOf(occurrence, episodes)));
  if (countEpisodes(occurrences) > episodes.length / 2) return place < 0.5 ? 'opening' : 'ending';
  return place < OPENING_BEFORE ? 'opening' : place > ENDING_AFTER ? 'ending' : 'insert';
}

/**
 * Names songs by their place, and puts them in order. An episode has one opening, the song that plays for longest in
 * the season, so another at its head is a second opening only if it takes the first one's place. A logo is left out.
 */
export function nameSongs<Song extends { occurrences: Occurrence[] }>(
  songs: readonly Song[],
  episodes: readonly EpisodePrint[],
): (Song & { name: string })[] {
  const airtime = ({ occurrences }: Song) => totalLength(occurrences);
  const byKind: Record<Kind, Song[]> = { opening: [], ending: [], insert: [] };
  const served = { opening: new Set<number>(), ending: new Set<number>(), insert: new Set<number>() };
  for (const song of songs.toSorted((a, b) => airtime(b) - airtime(a))) {
    const placed = kindByPlace(song.occurrences, episodes);
    const beside = song.occurrences.filter(({ episode }) => served[placed].has(episode));
    const kind = beside.length > song.occurrences.length / 2 ? 'insert' : placed;
    if (kind !== placed && placed === 'opening' && song.occurrences.every(isLogo)) continue;
    byKind[kind].push(song);
    for (const { episode } of song.occurrences) served[kind].add(episode);
  }
  return KINDS.flatMap((kind) =>
    byKind[kind]
      .sort(({ occurrences: [a] }, { occurrences: [b] }) => a.episode - b.episode || a.start - b.start)
      .map((song, i) => ({ name: i ? `${kind}-${i + 1}` : kind, ...song })),
  );
}
