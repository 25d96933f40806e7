// "Akari no Kawa" (River of Lights): the words, tune and chords that the audio and the karaoke are both made from.

export const TITLE = { romaji: 'Akari no Kawa', japanese: '灯りの川', english: 'River of Lights' };

const TEMPO = 112;
export const EIGHTH = 30 / TEMPO;
export const BAR = 8 * EIGHTH;

/** The bar at which each part begins. A line of the lyrics lasts two bars. */
export const PARTS = { intro: 0, verse: 2, bridge: 6, chorus: 10, ending: 17 };
export const DURATION = 19 * BAR;

/** One entry a bar; two chords share their bar equally. The first note is the bass. */
const CHORDS = [
  'F2 A3 C4 E4 G4',
  'G2 G3 C4 D4 G4, G2 G3 B3 D4 G4',
  'C3 G3 C4 E4 G4',
  'B2 G3 B3 D4 G4',
  'A2 A3 C4 E4 A4',
  'E2 G3 B3 E4 G4',
  'F2 A3 C4 F4 A4',
  'E2 G3 C4 E4 G4',
  'D2 A3 C4 D4 F4',
  'G2 G3 B3 D4 G4',
  'F2 A3 C4 E4 A4',
  'G2 B3 D4 G4 B4',
  'E2 G3 B3 D4 G4',
  'A2 A3 C4 E4 A4',
  'D2 F3 A3 C4 F4',
  'E2 G3 B3 D4 E4',
  'F2 A3 C4 F4 A4, G2 B3 D4 G4 B4',
  'C2 G3 C4 E4 G4',
];

/**
 * `sung` has a hyphen between syllables and `tune` one note for each, an eighth long unless a length follows it.
 * `written` is cut by `|`; a number says how many syllables a piece takes, where that is not one.
 */
const LYRICS = [
  {
    sung: 'yu-u-gu-re no ma-chi ka-ze ga fu-ku',
    tune: 'E4 G4 G4 A4 G4 E4 C4:2 D4 E4 G4 E4 D4:3',
    written: '夕2|暮|れ|の|町　2|風2|が|吹|く',
    en: 'A breeze runs through the town at dusk',
    es: 'La brisa cruza el pueblo al atardecer',
  },
  {
    sung: 'chi-i-sa-na a-ka-ri te-no-hi-ra ni',
    tune: 'C4 E4 A4 B4 C5 B4 A4:2 G4 E4 D4 E4 G4:3',
    written: '小2|さ|な|灯2|り　|手|の|ひ|ら|に',
    en: 'A little light in the palm of my hand',
    es: 'Una pequeña luz en la palma de mi mano',
  },
  {
    sung: 'na-ma-e mo shi-ra-na-i ka-wa o ko-e',
    tune: 'A4 A4 G4 F4 F4 G4 A4 C5 G4:2 E4 D4 C4 E4:2',
    written: '名|前2|も|知|ら|な|い　|川2|を|越|え',
    en: 'Across a river I cannot name',
    es: 'Cruzando un río cuyo nombre no sé',
  },
  {
    sung: 'ki-mi no ma-chi ma-de na-ga-re-te-ku',
    tune: 'D4 E4 F4:2 A4 G4 F4 E4 D4 G4 A4 B4 D5:3',
    written: '君2|の|町2|ま|で　|流2|れ|て|く',
    en: 'It drifts away towards your town',
    es: 'Se va flotando hasta tu pueblo',
  },
  {
    sung: 'hi-ka-re hi-ka-re yo-zo-ra e',
    tune: 'A4 C5 E5:2 A4 C5 E5:2 D5:1.5 C5:1.5 B4 D5:3',
    written: '光2|れ　|光2|れ　|夜|空2|へ',
    en: 'Shine, shine, up into the night',
    es: 'Brilla, brilla, hacia el cielo nocturno',
  },
  {
    sung: 'do-ko ni i-te mo mi-tsu-ke-ru yo',
    tune: 'B4 C5 D5:2 G4 B4 D5:2 E5 D5 C5 B4 A4:3',
    written: 'ど|こ|に|い|て|も　|見|つ|け|る|よ',
    en: 'Wherever you are, I will find you',
    es: 'Estés donde estés, te encontraré',
  },
  {
    sung: 'o-na-ji u-ta ga ki-ko-e-ta-ra',
    tune: 'F4 A4 C5:2 D5 C5 A4:2 G4 B4 D5 E5 D5:3',
    written: '同2|じ|歌2|が　|聞|こ|え|た|ら',
    en: 'And when we hear the same song',
    es: 'Y al oír la misma canción',
  },
  {
    sung: 'fu-ta-ri no to-ki ga ka-sa-na-ru',
    tune: 'A4 C5 F5 E5 D5 C5 B4:2 C5 D5 B4 C5:5',
    written: '二2|人|の|時2|が　|重2|な|る',
    en: 'Your time and mine will be as one',
    es: 'Tu tiempo y el mío serán uno',
  },
];

function frequencyOf(note) {
  const semitonesFromA4 = 'C D EF G A B'.indexOf(note[0]) - 9 + (Number(note[1]) - 4) * 12;
  return 440 * 2 ** (semitonesFromA4 / 12);
}

/** Reads a tune that begins at `start` into notes with a frequency, a start and an end in seconds. */
export function notesOf(tune, start) {
  let end = start;
  return tune.split(' ').map((token) => {
    const [note, eighths = 1] = token.split(':');
    return { frequency: frequencyOf(note), start: end, end: (end += eighths * EIGHTH) };
  });
}

export const chords = CHORDS.flatMap((text, bar) =>
  text.split(', ').map((chord, index, { length }) => {
    const [bass, ...tones] = chord.split(' ').map(frequencyOf);
    return { bass, tones, bar, start: (bar + index / length) * BAR, eighths: 8 / length };
  }),
);

export const lines = LYRICS.map(({ sung, tune, written, ...translations }, index) => {
  const bar = PARTS.verse + 2 * index;
  const notes = notesOf(tune, bar * BAR);
  const syllables = sung.match(/[a-z]+ ?/g).map((text, at) => ({ text, ...notes[at] }));
  const unwritten = [...syllables];
  const characters = written.split('|').map((piece) => {
    const taken = unwritten.splice(0, Number(piece.match(/\d/) ?? 1));
    return { text: piece.replace(/\d/, ''), start: taken[0].start, end: taken.at(-1).end };
  });
  if (syllables.length !== notes.length || unwritten.length) throw new Error(`"${sung}" does not fit its tune.`);
  return { syllables, characters, translations, chorus: bar >= PARTS.chorus };
});
