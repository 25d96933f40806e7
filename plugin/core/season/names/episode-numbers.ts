import { stemOf } from '../../util/file-names.ts';

export interface EpisodeNumber {
  /** 0 for a special. Many names do not say. */
  season?: number;
  episode: number;
  /** Where it holds several, as `S01E01-E02` does. */
  last?: number;
}

/** What a release's name says with digits, other than the episode. */
const NOISE = new RegExp(
  [
    String.raw`[[(][\da-f]{8}[\])]`, // CRC
    String.raw`\b\d{3,4} ?[x×] ?\d{3,4}p?\b|\b\d{3,4}[pi]\d{0,3}\b|\b[248]k\b`, // Resolution
    String.raw`\b[xh][ .]?26[456]\b|\b\d{1,2}[ -]?bits?\b|\b\d+(?:\.\d+)? ?(?:fps|kbps|[mg]b|ch)\b`,
    String.raw`\b(?:aac|e?-?ac-?3|ddp?\+?|dts(?:-hd)?|ma|flac|opus|truehd)[ .]?[1-7]\.[01]\b|\b[257]\.[01]\b`, // Channels
    String.raw`\be?-?ac-3\b|\butf-?\d+\b|\bes-419\b`,
    String.raw`\b(?:19|20)\d\d\b`, // Year
    String.raw`(?<=\d|\b)v\d\b`, // Version
  ].join('|'),
  'g',
);

/** An episode such as 12.5 falls between two others. */
const NUMBER = String.raw`(\d{1,4}(?:\.5)?)(?![\da-z])`;
const WITH_SEASON = [/\bs(\d{1,4})[ .-]*ep?[ .]?(\d{1,4}(?:\.5\b)?)/, /\b(\d{1,2})[x×](\d{2,3})(?!\d)/];
const SEASON =
  /\b(?:s|(?:season|series|saison|staffel|temporada)[ .]?)(\d{1,2})\b|\b(\d{1,2})(?:st|nd|rd|th)[ .]season\b|第(\d+)[季期]/;
const SPECIAL = /\b(?:ova|oad|sp|specials?|nc(?:op|ed))(?=[ .-]*\d)/;
const MARKED = new RegExp(
  String.raw`(?:\b(?:e|ep|[eé]pis[oó]d(?:e|io)|folge|cap[ií]tulo)[ .-]*|[#第])${NUMBER}|(\d{1,4})[話话集화]`,
);
const LEADING = new RegExp(`^${NUMBER}`);
/** After a dash, in brackets, or else the last that stands alone. */
const UNMARKED = [` - ${NUMBER}`, String.raw`\[${NUMBER}\]`, String.raw`^.*(?<![\da-z]|\d\.(?=5\b))${NUMBER}`].map(
  (pattern) => new RegExp(pattern),
);

/** What follows the first number in `S01E01-E02`, `S01E01E02`, `1x01-1x02` or `01+02`. */
const FURTHER = /^(?:(?:[-+&~](?:s\d+|\d+x)?(?:ep?)?|[ .]?e|x)(\d{1,4}))+(?![\da-z]|\.5)/;
/** A number further on than this is a title's, or the length of a batch. A judgement. */
const MAX_EPISODES_IN_ONE = 4;

function numbered(episode: string, { index, input, 0: matched }: RegExpExecArray): EpisodeNumber {
  const [first, last] = [episode, FURTHER.exec(input.slice(index + matched.length))?.[1]].map(Number);
  return { episode: first, ...(last > first && last - first < MAX_EPISODES_IN_ONE && { last }) };
}

const plain = (name: string) => stemOf(name).normalize('NFKC').toLowerCase().replaceAll('_', ' ');

/** The season in a folder's name, such as `Season 1` or `Show.S01.1080p`. `Specials` is season 0. */
export function seasonOfFolder(folderName: string): number | undefined {
  const name = plain(`${folderName}.`);
  const named = name === 'specials' ? '0' : SEASON.exec(name)?.slice(1).find(Boolean);
  return named === undefined ? undefined : Number(named);
}

/** The length of what all names start with, short of any number in which they begin to differ. */
function sharedLength([first, ...others]: readonly string[]): number {
  let length = 0;
  while (length < first.length && others.every((name) => name[length] === first[length])) length++;
  return first.slice(0, length).replace(/\d+$/, '').length;
}

/** The episode that each file name stands for. The names of one folder tell which of their numbers is the title's. */
export function episodeNumbers(fileNames: readonly string[]): (EpisodeNumber | undefined)[] {
  const names = fileNames.map(plain);
  const cleaned = names.map((name) => name.replace(NOISE, ' ').replace(SEASON, ' '));
  const shared = names.length > 1 ? sharedLength(cleaned) : undefined;

  return names.map((name, i) => {
    const whole = WITH_SEASON.map((pattern) => pattern.exec(name)).find(Boolean);
    if (whole) return { season: Number(whole[1]), ...numbered(whole[2], whole) };

    const text = cleaned[i];
    const found =
      MARKED.exec(text) ??
      (shared === undefined ? null : LEADING.exec(text.slice(shared))) ??
      UNMARKED.map((pattern) => pattern.exec(text.replace(SPECIAL, ' '))).find(Boolean);
    if (!found) return undefined;
    const named = SPECIAL.test(text) ? '0' : SEASON.exec(name)?.slice(1).find(Boolean);
    return { ...(named && { season: Number(named) }), ...numbered(found[1] ?? found[2], found) };
  });
}
