// What the title of a track says that it holds.
import type { TrackTraits } from '../../containers/types.ts';

export type TitleRole = 'full' | 'partial' | 'hearing-impaired' | 'commentary' | 'description' | 'music';

/** Matches any of `words` whole, or any of `parts` anywhere, for scripts without spaces. Titles lose their accents first. */
const anyOf = (words: string, parts = '(?!)') => new RegExp(`(?<!\\p{L})(?:${words})(?!\\p{L})|${parts}`, 'u');

const COMMENTARY = anyOf(
  '(?:audio)?[ck]omm?ent(?:a[ar]\\p{L}*|aires?|o|i|s)?|yorum\\p{L}*|(?:аудио)?ком+ентар\\p{L}*|trivia|riff\\p{L}*',
  'コメンタリ|解説|副音声|[评評][论論]|解[说說]|[讲講][评評]|코멘터리',
);
const DESCRIPTION = anyOf(
  'ad|dvs|descri(?:bed|ptive|ptions?)|audio ?(?:des[ck]ri|beschr)\\p{L}*|horfilm\\p{L}*|horfassung|visually impaired|' +
    'syntolk\\p{L}*|тифло\\p{L}*',
  '音声ガイド|口述影像|화면 ?해설',
);
const MUSIC = anyOf('isolated|(?:music|score) only|music (?:&|and) effects|m ?& ?e|karaoke|instrumental');
const HEARING_IMPAIRED = anyOf(
  'sdh|cc|hoh|sme|closed captions?|hearing|deaf|sourds?|malentendants?|horgeschadigte?|sordos|surdos|non udenti|' +
    '(?:слабослыш|глух)\\p{L}*',
  '聴覚|[听聽]障|청각',
);
const FORCED =
  'forced?|forcees?|forces|forzad[oa]s?|forcad[oa]s?|forzat[io]|erzwungen\\p{L}*|geforceerd|wymuszone|форс\\p{L}*';
const SIGNS =
  'signs?|songs?|s ?[&+/n] ?s|lyrics|karaoke|typeset\\p{L}*|on ?screen|op ?[&+/]? ?ed|carteles|letreros|canciones|placas|' +
  'letreiros|cancoes|musicas|panneaux|chansons|schilder|lieder|cartelli|canzoni|znaki|piosenki|надпис\\p{L}*|написи|песни';
const PARTIAL = anyOf(`${FORCED}|${SIGNS}|foreign|titles only`, '強制|强制|看板|歌[詞词]|강제');
const FULL = anyOf(
  'full|dialog\\p{L}*|complet[eoai]?s?|komplett|voll|vollstandig\\p{L}*|integra(?:l|le|les|ux)|pelne|полные|повні',
  '完整|全文|[对對]白|フル|전체',
);
/** "Non-forced" and "no signs" say what a track is not. */
const DENIED = /(?<!\p{L})(?:non?|not|without|sans|sin|sem|ohne|senza|без) \p{L}+(?: (?:&|and|or) \p{L}+)?/gu;
/** Only some of the dialogue. */
const SOME_DIALOGUE = /foreign dialog\p{L}*/gu;
/** "English + songs" has the songs as well. */
const ADDITION = /(?<=\p{L}.*)(?:\+|(?<!\p{L})(?:with|incl\p{L}*|w\/|avec|mit|con|com)(?!\p{L})).*/u;

/** In lower case, without the accents of Latin letters, and with spaces between its words. */
const plain = (title: string) =>
  title
    .normalize('NFKD')
    .replace(/[\u0300-\u036f]/g, '')
    .normalize('NFC')
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
    .toLowerCase()
    .replaceAll('ł', 'l')
    .replace(/[\s_.-]+/g, ' ');

export function roleInTitle(title: string | undefined, kind: 'audio' | 'subtitles'): TitleRole | undefined {
  const text = plain(title?.slice(0, 200) ?? '')
    .replace(DENIED, '')
    .replace(SOME_DIALOGUE, 'foreign');
  if (COMMENTARY.test(text)) return 'commentary';
  if (DESCRIPTION.test(text)) return 'description';
  if (kind === 'audio') return MUSIC.test(text) ? 'music' : undefined;
  const isFull = FULL.test(text);
  if (!isFull && PARTIAL.test(text.replace(ADDITION, ''))) return 'partial';
  if (HEARING_IMPAIRED.test(text)) return 'hearing-impaired';
  return isFull ? 'full' : undefined;
}

/** Whether a track talks about the programme, or stands in for a part of it: a commentary, a description, the score. */
export function isAside({ flags = [], label }: Partial<TrackTraits>, kind: 'audio' | 'subtitles'): boolean {
  const role = roleInTitle(label, kind);
  const isNamed = role === 'commentary' || role === 'description' || role === 'music';
  return isNamed || flags.includes('commentary') || flags.includes('visual-impaired');
}
