/** Those of XML and WebVTT, and what subtitles use of HTML's. */
const NAMED = new Map(
  Object.entries({
    ...{ amp: '&', lt: '<', gt: '>', quot: '"', apos: "'", nbsp: '\u00a0', lrm: '\u200e', rlm: '\u200f' },
    ...{ hellip: '…', ndash: '–', mdash: '—', lsquo: '‘', rsquo: '’', ldquo: '“', rdquo: '”', bdquo: '„' },
    ...{ laquo: '«', raquo: '»', iexcl: '¡', iquest: '¿', middot: '·', bull: '•', deg: '°', ordf: 'ª', ordm: 'º' },
    ...{ szlig: 'ß', aelig: 'æ', AElig: 'Æ', oelig: 'œ', OElig: 'Œ', oslash: 'ø', Oslash: 'Ø', eth: 'ð', ETH: 'Ð' },
    ...{ thorn: 'þ', THORN: 'Þ', copy: '©', reg: '®', trade: '™', euro: '€', pound: '£', yen: '¥', cent: '¢' },
    ...{ times: '×', hearts: '♥', sung: '♪', larr: '←', rarr: '→', ensp: '\u2002', emsp: '\u2003' },
  }),
);
/** HTML names an accented letter by the letter and its accent, as in `&eacute;`. */
const ACCENTS = new Map(
  Object.entries({
    ...{ grave: '\u0300', acute: '\u0301', circ: '\u0302', tilde: '\u0303' },
    ...{ uml: '\u0308', ring: '\u030a', caron: '\u030c', cedil: '\u0327' },
  }),
);

/** An entity that is not known stays as it is written. */
export function decodeEntities(text: string): string {
  return text.replace(/&(?:#(\d{1,7}|x[\da-f]{1,6})|([a-z]{2,6}));/gi, (whole, number?: string, name: string = '') => {
    const accent = ACCENTS.get(name.slice(1));
    if (!number) return NAMED.get(name) ?? (accent ? (name[0] + accent).normalize() : whole);
    const code = Number(`0${number}`);
    return code > 0 && code <= 0x10ffff ? String.fromCodePoint(code) : whole;
  });
}
